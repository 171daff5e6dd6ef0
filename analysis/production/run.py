import numpy as np
import pandas as pd

from analysis.core import Result, Shown, Table
from analysis.core.result import interval
from analysis.core.wording import p_phrase
from analysis.production.fitted import link_tables
from analysis.production.link import Link
from analysis.production.links import PRINTED, YOURS, links
from analysis.production.scenarios import NEEDED, Chain, Scenario, Stage
from analysis.production.settings import ProductionSettings
from data.tables import Dataset, Note
from data.tables.names import counted, listing
from data.tables.notes import warning

_USUAL_FLOWS, _USUAL_SPAWNERS = (3500.0, 6000.0), 10_000.0
_ADULTS = "Returning adults"
_COLUMNS = {
    "fish": Shown("Fish", "3s"),
    "adults": Shown("Returning adults", "3s"),
    "source": Shown("Link from", "text", ""),
    "outside": Shown("Outside the data"),
    **interval("3s"),
}


def compute(dataset: Dataset, settings: ProductionSettings) -> Result:
    found, tables = links(dataset), link_tables(dataset, settings.seed)
    notes = _link_notes(found, dataset)
    own = _smolt_sentence(tables) if found["log_linear"].fit else ""
    if not set(NEEDED) <= set(found):
        notes.append(
            Note(
                "Scenarios need the report's tables for the links that these data lack.",
                "Pass the dataset through data.examples.with_reference.",
            )
        )
        return Result(own or "The links are fitted.", tables, tuple(notes), settings)
    settings = _with_defaults(settings, found["log_linear"])
    chain = Chain(found, settings)
    scenarios = {
        n.upper(): Scenario(
            *(
                getattr(settings, f"{part}_{n}")
                for part in ("flow", "spawners", "barrier", "hatchery")
            )
        )
        for n in "ab"
    }
    runs = {
        name: chain.run(scenario, np.array([scenario.flow])) for name, scenario in scenarios.items()
    }
    stages = pd.DataFrame(
        {"scenario": name, "stage": words, **_row(stage)}
        for name, run in runs.items()
        for words, stage in run.items()
    )
    for name, run in runs.items():
        notes += [
            warning(
                f"Scenario {name} is outside the data for {stage.link.form.title.lower()}: "
                f"{stage.given}.",
                "Do not rely on it.",
            )
            for stage in run.values()
            if stage.link and stage.given
        ]
    caption = "Intervals carry the uncertainty of the links that have data, and no other."
    scenario_tables = {
        "stages": Table("Fish at each stage", stages, _COLUMNS, caption),
        "response": Table(
            "Adults against flow",
            _response(chain, scenarios),
            _COLUMNS | {"flow": Shown(found["log_linear"].form.inputs["flow"], ",.0f")},
            caption,
            detail=True,
        ),
    }
    told = _scenario_sentence(
        runs, [link for link in (found[settings.smolt_model], found["return_rate"]) if not link.fit]
    )
    return Result(own or told, scenario_tables | tables, tuple(notes), settings)


def _with_defaults(settings: ProductionSettings, smolts: Link) -> ProductionSettings:
    flows, spawners = _USUAL_FLOWS, _USUAL_SPAWNERS
    if smolts.fit:
        low, high, spawners = (
            float(f"{value:.2g}")
            for value in (*smolts.data.flow.quantile([0.25, 0.75]), smolts.data.spawners.median())
        )
        flows = (low, high)
    usual = {"flow_a": flows[0], "flow_b": flows[1], "spawners_a": spawners, "spawners_b": spawners}
    return settings.but(
        **{name: value for name, value in usual.items() if getattr(settings, name) is None}
    )


def _row(stage: Stage) -> dict[str, object]:
    values = stage.values[0]
    # Wild smolts from a printed link vary only with the hatchery's take, which is falsely narrow.
    printed_smolts = stage.link and not stage.link.fit and "spawners" in stage.link.form.inputs
    varies = np.ptp(values) > 0 and not printed_smolts
    lower, upper = np.quantile(values[1:], [0.025, 0.975]) if varies else (np.nan, np.nan)
    remark = (
        "this link has no uncertainty, and its range is unknown"
        if stage.link and not stage.link.fit
        else ""
    )
    return {
        "fish": values[0],
        "lower": lower,
        "upper": upper,
        "source": stage.link.source if stage.link else "",
        "outside": bool(np.any(stage.outside)),
        "remark": stage.given or remark,
    }


def _response(chain: Chain, scenarios: dict[str, Scenario]) -> pd.DataFrame:
    chosen = [scenario.flow for scenario in scenarios.values()]
    smolts = chain.links["log_linear"]
    top = max(1.3 * max(chosen), smolts.data.flow.max() if smolts.fit else 10_000)
    flows = np.union1d(np.linspace(top / 40, top, 40), chosen)
    frames = []
    for name, scenario in scenarios.items():
        run = chain.run(scenario, flows)
        adults = run[_ADULTS].values
        lower, upper = np.quantile(adults[:, 1:], [0.025, 0.975], axis=1)
        outside = np.any(
            np.broadcast_arrays(flows < 0, *(stage.outside for stage in run.values())), axis=0
        )
        frames.append(
            pd.DataFrame(
                {
                    "scenario": name,
                    "flow": flows,
                    "adults": adults[:, 0],
                    "lower": lower,
                    "upper": upper,
                    "outside": outside,
                }
            )
        )
    return pd.concat(frames)


def _scenario_sentence(runs: dict[str, dict[str, Stage]], printed: list[Link]) -> str:
    first, second = (run[_ADULTS].values[0] for run in runs.values())
    ratios = second / np.maximum(first, 1e-300)
    lower, upper = np.quantile(ratios[1:], [0.025, 0.975])
    counts = [f"{float(f'{adults[0]:.2g}'):,.0f}" for adults in (first, second)]
    finding = f"Scenario A returns about {counts[0]} adults and scenario B about {counts[1]}"
    finding += (
        f": {ratios[0]:.2f} times as many (95% interval {lower:.2f}–{upper:.2f})."
        if upper > lower and first[0] >= 1
        else "."
    )
    if outside := [
        name for name, run in runs.items() if any(stage.given for stage in run.values())
    ]:
        return (
            f"{finding} {listing(outside)} {'lies' if len(outside) == 1 else 'lie'} outside the "
            "data, so that is extrapolation."
        )
    return (
        f"{finding} The true uncertainty is wider: it is unknown for "
        f"{counted(len(printed), 'link')}."
        if printed
        else finding
    )


def _smolt_sentence(tables: dict[str, Table]) -> str:
    fits, qaic = tables["fits"].frame, tables["models"].frame.set_index("model").qaic
    flow = fits[(fits.model == "log_linear") & (fits.term == "flow")].iloc[0]
    trend = (
        f"{'rise' if flow.estimate > 0 else 'fall'} with flow"
        if flow.p_value < 0.05
        else "show no clear trend with flow"
    )
    gap = qaic.ricker - qaic.log_linear
    better = (
        "The log-linear and Ricker models fit about equally well"
        if not abs(gap) >= 2
        else f"The {'log-linear' if gap > 0 else 'Ricker'} model fits better"
    )
    return (
        f"Smolts {trend} ({p_phrase(flow.p_value)}; plain Poisson would claim "
        f"{p_phrase(flow.unscaled_p)}). {better} (ΔQAIC {abs(gap):.1f})."
    )


def _link_notes(found: dict[str, Link], dataset: Dataset) -> list[Note]:
    notes = []
    if printed := [
        link.form.title.lower()
        for link in found.values()
        if link.source == PRINTED and link.form.name != "ricker"
    ]:
        names = listing(name.partition(",")[0] for name in printed)
        notes.append(
            warning(
                f"The links for {names} use the report's printed coefficients. Their data are not "
                "printed, so they carry no uncertainty and their range is unknown.",
                "Load your own series to fit them.",
            )
        )
    if not found["log_linear"].fit:
        notes.append(
            Note(
                "The report's smolt model has a deviance of 2,127,786 on 16 df, so its printed "
                "standard errors are about 365 times too small. They are not used."
            )
        )
    borrowed = [
        link.form.title.lower()
        for link in found.values()
        if link.source != YOURS and link.form.name != "ricker"
    ]
    if borrowed and any(link.source == YOURS for link in found.values()):
        notes.append(
            warning(
                "Scenarios join your data to San Joaquin links, with flow in cfs: "
                f"{listing(borrowed, 3)}. For another river or unit they mean nothing."
            )
        )
    for name, layout in (
        ("log_linear", "spawner_smolt"),
        ("smolts_per_female", "egg_take"),
        ("female_share", "escapement"),
    ):
        if (
            layout in dataset.tables
            and name in found
            and found[name].source == YOURS
            and (lost := len(dataset.tables[layout]) - len(found[name].data))
        ):
            notes.append(
                warning(
                    f"{found[name].form.title} leaves out {counted(lost, 'row')} with an empty "
                    "cell."
                )
            )
    return notes
