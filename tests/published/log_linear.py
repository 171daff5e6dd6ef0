import numpy as np
import pandas as pd

from data.examples.loader import FILES
from tests.published.cohorts_and_flow import BROODS
from tests.published.figure import Figure, R, each, run

MAIN_EFFECTS = "hatchery + age + area + recovery_year"


def _deviances(what, rows, deviances, dfs):
    yield from each(what + ": deviance", rows.term, deviances, rows.deviance)
    yield from each(what + ": df", rows.term, dfs, rows.df)


def priest_rapids():
    result = run("deviance", "priest-rapids-broods")
    steps, terms = result["steps"], result["coefficients"].set_index("term")
    deviances = "2485.2 2257.0 1849.0 1168.8 1006.0 870.30 631.67 597.96 420.26 298.47 270.63"
    yield from _deviances("Step {}", steps, deviances, "143 137 136 133 130 121 118 115 100 82 76")
    yield from each(
        "Step {}: kept (1) or dropped (0)", steps.term[1:], "1 1 1 1 1 1 0 1 1 0", steps.kept[1:]
    )
    yield Figure("Final scale", "3.640", result["fit"].scale[0])
    for term, published in (("intercept", "-10.90 1.336"), ("brood_year[1977]", "0.5870 0.7694")):
        yield from each(
            term + ", {}", ("estimate", "SE"), published, terms.loc[term, ["estimate", "se"]]
        )
    table = pd.read_csv(FILES / "priest_rapids_survival_flow.csv").set_index("tag_code").survival
    by_vpa = table[run("vpa", "priest-rapids-broods")["groups"].tag_code.astype(int)]
    for ratios, published, correlation in (
        ("coefficients", "1.000 1.799 1.604 0.867 0.277 1.672 0.653", "0.22"),
        ("standardised", "1.000 0.621 1.078 0.663 0.613 1.277 1.071", "0.97"),
    ):
        ours = run("deviance", "priest-rapids-broods", ratios=ratios)["relative_survival"].ratio
        yield from each(f"Brood {{}}, relative survival ({ratios})", BROODS, published, ours, R)
        yield Figure(
            f"Correlation with VPA ({ratios})", correlation, np.corrcoef(ours, by_vpa)[0, 1], R
        )


def five_hatcheries():
    result = run("deviance", "five-hatcheries")
    yield from _deviances(
        "Step {}",
        result["steps"],
        "4318.0 3874.9 3285.9 3252.0 2381.9 1730.1 1475.7",
        "348 345 337 335 325 321 309",
    )
    yield Figure("Final scale", "4.776", result["fit"].scale[0])
    without = run("deviance", "five-hatcheries", model=MAIN_EFFECTS)["drop_one"]
    yield from _deviances(
        "Main effects without {}", without, "4974.8 5068.7 6537.8 4786.1", "352 349 351 351"
    )
    residuals = run("residuals", "five-hatcheries")
    printed = pd.read_csv(FILES / "five_hatchery_published_fit.csv")
    yield Figure(
        "Largest gap from the 360 fitted values of Appendix 6",
        "0.000",
        (residuals["residuals"].fitted - printed.fitted).abs().max(),
        within=0.003,
    )
    yield from each(
        "Priest Rapids {}",
        ("rows", "codes"),
        "46 7",
        (len(residuals["points"]), len(residuals["groups"])),
    )


def whitman_lake():
    for words, model, deviance, pearson, df in (
        ("T×A×W", "treatment*area*week", "62.83", "54.74", "60"),
        ("T×A + T×W + A×W", "(treatment + area + week)^2", "93.60", "89.68", "84"),
        ("T×A + A×W", "treatment*area + area*week", "102.75", "105.59", "92"),
        ("T + A×W", "treatment + area*week", "112.47", "115.65", "98"),
        ("T + A + W", "treatment + area + week", "207.09", "240.05", "110"),
    ):
        fit = run("deviance", "whitman-lake", model=model)["fit"].iloc[0]
        yield from each(
            words + ": {}", ("deviance", "df"), f"{deviance} {df}", (fit.deviance, fit.df)
        )
        yield Figure(f"{words}: Pearson χ²", pearson, fit.pearson, R)
    result = run("deviance", "whitman-lake")
    treatments = result["coefficients"][1:3]
    yield from each("Treatment {}", (2, 3), "0.3760 -0.5651", treatments.estimate)
    yield from each("Treatment {}, Poisson SE", (2, 3), "0.0996 0.1256", treatments.unscaled_se)
    yield from each("Treatment {}, scaled SE", (2, 3), "0.1082 0.1365", treatments.se, R)
    spread = run(
        "deviance", "whitman-lake", model="treatment + area*week", variance="negative_binomial"
    )
    yield Figure("Negative binomial k", "23.86", spread["fit"].k[0], R)
    yield from each(
        "Negative binomial, treatment {}",
        (2, 3),
        "0.396 -0.495",
        spread["coefficients"].estimate[1:3],
        R,
    )
    yield from each(
        "Negative binomial, treatment {}, SE",
        (2, 3),
        "0.123 0.144",
        spread["coefficients"].se[1:3],
        R,
    )
    moved = result["sensitivity"].set_index("handling").log_ratio
    for handling, published in (
        ("Zeros left out", "0.360 -0.572"),
        ("Pooled over week", "0.452 -0.338"),
        ("Pooled over area", "0.437 -0.534"),
        ("Pooled over area and week", "0.436 -0.359"),
    ):
        yield from each(handling + ", treatment {}", (2, 3), published, moved[handling], R)
    anscombe = run("residuals", "whitman-lake", model="treatment + area + week")[
        "residuals"
    ].anscombe
    yield from each(
        "T + A + W, Anscombe residual {}", range(1, 7), "-0.8 2.1 2.6 0.8 1.4 2.6", anscombe[:6]
    )
