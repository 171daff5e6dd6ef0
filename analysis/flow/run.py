from contextlib import suppress

import numpy as np
import pandas as pd

from analysis.core import Result, Shown, Table
from analysis.core.definition import Choices
from analysis.core.result import NOT_ESTIMABLE
from analysis.flow.finding import finding
from analysis.flow.fits import Curve, fit_curve, permutation_p, summary
from analysis.flow.points import Points, covariates, groupings, point_names, points
from analysis.flow.posterior import posterior
from analysis.flow.sample import Sample, samples
from analysis.flow.settings import FITS, SOURCES, FlowSettings
from analysis.flow.survivals import source_of, sources, survivals
from analysis.groups.recoveries import fishery_choices
from analysis.groups.selection import FILTERS, group_choices
from analysis.reach.run import history_choices
from data.tables import Dataset, EstimationError, Note
from data.tables.names import listing, sentence_case, split_unit
from data.tables.notes import warning

METHODS = {**FITS, "permutation": "Permutation of brood years"}
_NUMBERS = ["n", "change", "lower", "upper", "p_value", "prob_positive", "slope", "se", "intercept"]
_MOST_LEFT_OUT = 100
_MOST_OFFERED = 500


def compute(dataset: Dataset, settings: FlowSettings) -> Result:
    found = points(dataset, settings)
    notes = list(found.notes)
    by_group = samples(found, settings, notes)
    rows, drawn = [], {}
    for group, sample in by_group.items():
        curves, fitted = _all_fits(sample, settings)
        rows += [{"group": group, **row, "low": sample.low, "high": sample.high} for row in fitted]
        if settings.fit in curves:
            drawn[group] = curves[settings.fit]
        if sample.low < sample.flow.min() - 0.05 * np.ptp(
            sample.flow
        ) or sample.high > sample.flow.max() + 0.05 * np.ptp(sample.flow):
            notes.append(
                warning(
                    f"{group or 'The data'}: flows of {sample.low:g} to {sample.high:g} go beyond "
                    "those observed, so the change is an extrapolation."
                )
            )
    fits = pd.DataFrame(
        rows, columns=["group", "method", *_NUMBERS, "low", "high", "remark"]
    ).astype(dict.fromkeys(_NUMBERS, float))
    for row in fits[(fits.method == settings.fit) & fits.slope.isna()].itertuples():
        notes.append(
            warning(
                f'No "{FITS[settings.fit]}" curve can be drawn'
                + f" for {row.group}" * bool(row.group)
                + f": {row.remark}.",
                "Choose another curve.",
            )
        )
    columns = _columns(found, settings)
    tables = {
        "fits": Table(
            "Fits",
            fits,
            columns,
            "Change is in survival, from the low to the high flow. Slopes are on each model's "
            "own scale.",
        ),
        "points": Table(
            "Points", found.frame, columns | {"se": Shown("SE", columns["survival"].style)}
        ),
        **_drawn_tables(drawn, found, settings, columns, notes),
        **found.tables,
    }
    tables = {name: _without_unused_group(table) for name, table in tables.items()}
    used = settings.but(flow=found.flow, source=source_of(dataset, settings))
    return Result(finding(fits, found, settings.fit), tables, tuple(notes), used)


def _all_fits(
    sample: Sample, settings: FlowSettings
) -> tuple[dict[str, Curve], list[dict[str, object]]]:
    curves, rows = {}, []
    for method in (m for m in FITS if m != "controls" or settings.controls or settings.fit == m):
        try:
            curves[method] = fit_curve(method, sample)
            rows.append({"method": method, **summary(curves[method])})
        except EstimationError as error:
            rows.append({"method": method, "remark": error.cause})
    if "years" in curves:
        p_value = permutation_p(sample, settings.permutations, settings.seed)
        years = summary(curves["years"])
        rows.append(
            {
                "method": "permutation",
                **{n: years[n] for n in ("n", "change", "slope")},
                "p_value": p_value,
                "remark": "",
            }
        )
    return curves, rows


def _drawn_tables(
    drawn: dict[str, Curve],
    found: Points,
    settings: FlowSettings,
    columns: dict[str, Shown],
    notes: list[Note],
) -> dict[str, Table]:
    parts: dict[str, list[pd.DataFrame]] = {
        name: [] for name in ("leave_one_out", "effects", "adjustments", "curve", "posterior")
    }
    flows = found.frame.flow.dropna()
    for group, curve in drawn.items():
        sample = curve.sample
        seen = [sample.flow.min(), sample.flow.max()]
        grid = np.union1d(
            np.linspace(min(flows.min(), sample.low), max(flows.max(), sample.high), 120), seen
        )
        centre, lower, upper = curve.band(grid)
        frames = {
            "curve": pd.DataFrame(
                {
                    "flow": grid,
                    "survival": centre,
                    "lower": lower,
                    "upper": upper,
                    "extrapolated": (grid < seen[0]) | (grid > seen[1]),
                }
            )
        }
        if curve.slope[1] > 0 and 0 < curve.change(np.array(1e-3 * curve.slope[1])) < np.inf:
            frames["effects"], frames["posterior"] = posterior(curve, settings)
        frames["leave_one_out"] = _leave_one_out(sample, settings.fit)
        if len(
            flipped := frames["leave_one_out"].year[
                frames["leave_one_out"].slope * curve.slope[0] < 0
            ]
        ):
            notes.append(
                warning(
                    f"{group or 'The trend'} changes direction without {found.year_label} "
                    f"{listing((f'{y:.0f}' for y in flipped), last='or')}."
                )
            )
        if sample.others.size:
            terms = range(2, len(curve.fit.beta))
            frames["adjustments"] = pd.DataFrame(
                {
                    "covariate": list(found.others.columns),
                    "slope": curve.fit.beta[2:],
                    "se": map(curve.fit.se, terms),
                    "p_value": map(curve.fit.p_value, terms),
                }
            )
        for name, frame in frames.items():
            parts[name] += (
                [pd.concat([pd.Series(group, frame.index, name="group"), frame], axis=1)]
                if len(frame)
                else []
            )
    prior = (
        f"a normal prior of {settings.prior_mean:g}% ± {settings.prior_sd:g}%"
        if settings.prior_sd
        else "a flat prior"
    )
    about = {
        "leave_one_out": (
            "Leave one year out",
            f'The "{FITS[settings.fit]}" curve, refitted without each year.',
            False,
        ),
        "effects": (
            "Size of effect",
            f'For the "{FITS[settings.fit]}" curve, with {prior}. An effect is the survival '
            "gained from the low to the high flow, as a share of mean survival.",
            False,
        ),
        "adjustments": ("Other covariates", "", False),
        "curve": ("Curve", "With its 95% confidence band.", True),
        "posterior": ("Posterior", "", True),
    }
    shares = {"change": Shown("Effect", ".0%")}
    return {
        name: Table(
            about[name][0],
            pd.concat(frames),
            columns | (shares if name == "posterior" else {}),
            *about[name][1:],
        )
        for name, frames in parts.items()
        if frames
    }


def _leave_one_out(sample: Sample, method: str) -> pd.DataFrame:
    rows = []
    years = np.unique(sample.year[~np.isnan(sample.year)])
    for year in years if 1 < len(years) <= _MOST_LEFT_OUT else ():
        with suppress(EstimationError):
            rows.append(
                {"year": year, **summary(fit_curve(method, sample.rows(sample.year != year)))}
            )
    return pd.DataFrame(
        rows, columns=["year", "change", "lower", "upper", "p_value", "slope", "se"]
    ).astype(float)


def _columns(found: Points, settings: FlowSettings) -> dict[str, Shown]:
    style = (
        ".2f"
        if found.survival_label == "Relative survival"
        else ".2%"
        if found.frame.survival.max() < 0.2
        else ".1%"
    )
    return {
        "method": Shown(
            "Model",
            words=lambda name: (
                METHODS[name]
                .replace("Brood-year", sentence_case(found.year_label.replace(" ", "-")))
                .replace("brood year", found.year_label)
            ),
        ),
        "group": Shown("Curve", "text"),
        "year": Shown(sentence_case(found.year_label), ".0f"),
        "n": Shown("Points", ",.0f"),
        "flow": Shown(found.flow_label, "5s"),
        "low": Shown("Low flow", ",g"),
        "high": Shown("High flow", ",g"),
        "survival": Shown(found.survival_label, style),
        "change": Shown("Change", f"+{style}", NOT_ESTIMABLE),
        "lower": Shown("95% lower", style),
        "upper": Shown("95% upper", style),
        "slope": Shown(f"Slope per {split_unit(found.flow_label)[1] or 'unit'}"),
        "prob_positive": Shown("P(slope > 0)", ".3f"),
        "probability": Shown("Probability", ".1%"),
        "above": Shown("Above", ".0%"),
        "up_to": Shown("Up to", ".0%"),
    }


def _without_unused_group(table: Table) -> Table:
    frame = table.frame
    unused = [
        name
        for name in ("group", "released")
        if name in frame and not frame[name].dropna().astype(bool).any()
    ]
    return (
        Table(table.title, frame.drop(columns=unused), table.columns, table.caption, table.detail)
        if unused
        else table
    )


def choices(dataset: Dataset, settings: FlowSettings) -> Choices:
    offered = {
        "source": {name: SOURCES[name] for name in sources(dataset)},
        **group_choices(dataset),
    }
    groups = survivals(dataset, settings)[0]
    labels = {name: dataset.label(name) for name in covariates(groups, dataset)}
    names = point_names(groups)
    return {
        **offered,
        **(history_choices(dataset, settings) if source_of(dataset, settings) == "reach" else {}),
        "flow": labels,
        "also": labels if len(labels) > 1 else {},
        "by": {name: dataset.label(name) for name in groupings(groups)},
        "controls": offered["hatchery"],
        "omit": {name: name for name in (*names[:_MOST_OFFERED], *settings.omit)},
        "pool": {name: dataset.label(name) for name in FILTERS if offered[name]},
        "regroup": fishery_choices(dataset, settings),
    }
