from typing import Any

import numpy as np
import pandas as pd

from analysis.core import Result, Table
from components.figures.chart import (
    Chart,
    Spec,
    across_axis,
    axis,
    described,
    figure,
    heading,
    label_axis,
    log_axis,
    on,
    panel,
    rule,
    safe,
    shares,
    value_axis,
)
from components.figures.marks import bars, dodge, dots, whiskers
from components.figures.river import along_the_river
from components.figures.theme import BLUE, INK, ORANGE, VERMILION, colour, symbol

_MOST_NAMED = 12
_MOST_DRAWN = 100
_MOST_SITES = 4


def _by_release(
    table: Table,
    place: str,
    value: str,
    ends: tuple[str, str],
    y: Spec,
    caption: str,
    **layout: Any,
) -> Spec:
    """Places across, with the releases side by side at each."""
    places, releases = (
        list(table.frame[place].unique()),
        list(table.frame.groupby("release", sort=False)),
    )
    drawn, traces = releases[:_MOST_DRAWN], []
    for n, (name, rows) in enumerate(drawn):
        look = n if len(drawn) <= _MOST_NAMED else 0
        x = rows[place].map(places.index).astype(float) + dodge(n, len(drawn), 0.7)
        errors = whiskers(rows[value], rows[ends[0]], rows[ends[1]], colour(look))
        traces.append(
            dots(
                x,
                rows[value],
                colour(look),
                name if 1 < len(drawn) <= _MOST_NAMED else "",
                symbol=symbol(look),
                hover=described(table, rows, "release", place, value, *ends, "remark"),
                error_y=errors,
            )
        )
    caption += f" The first {len(drawn)} releases are drawn." * (len(releases) > len(drawn))
    return figure(traces, caption, xaxis=across_axis(places), yaxis=y, **layout)


def _reaches(result: Result) -> Spec:
    table = result.tables["reaches"]
    wild = table.frame.upper.max() > 2
    y = axis(
        "Survival in the reach",
        **({"range": [0, max(1.1 * table.frame.survival.max(), 2)]} if wild else {}),
    )
    return _by_release(
        table,
        "name",
        "survival",
        ("lower", "upper"),
        y,
        "With 95% intervals. Estimates above 1 are shown as they are.",
        shapes=[rule("y", 1)],
    )


def _detection(result: Result) -> Spec:
    sites = result.tables["sites"]
    table = Table(
        sites.title, sites.frame[sites.frame.site != result["places"].place.iloc[-1]], sites.columns
    )
    return _by_release(
        table,
        "site",
        "p",
        ("lower", "upper"),
        axis("Probability of detection", range=[0, 1.03]),
        "The chance that a fish passing a site is detected, with 95% intervals.",
    )


def _travel(result: Result) -> Spec:
    table = result.tables["travel"]
    ends = ("first_quartile", "third_quartile")
    return _by_release(
        table,
        "name",
        "median",
        ends,
        log_axis("Travel time (days, log scale)", table.frame[list(ends)]),
        f"Medians and quartiles. {table.caption}",
    )


def _arrivals(result: Result) -> Spec:
    sites = list(result["arrivals"].groupby("site", sort=False))
    named: set[str] = set()
    layout: Spec = {}
    drawn, traces, titles = sites[:_MOST_SITES], [], []
    for number, ((site, rows), up) in enumerate(
        zip(drawn, shares(len(drawn), 0.08)[::-1], strict=True), 1
    ):
        for above, ink, name in (
            (False, BLUE, "Not seen at the site above"),
            (True, ORANGE, "Seen at the site above"),
        ):
            part = rows[rows.seen_above == above]
            traces.append(
                bars(
                    part.date,
                    part.fish,
                    ink,
                    name * (name not in named),
                    width=86_400_000,
                    hover=described(result.tables["arrivals"], part, "date", "fish"),
                    **on(number),
                )
            )
            named |= {name} if len(part) else set()
        dates = axis(
            "",
            type="date",
            showticklabels=number == len(drawn),
            **({"matches": "x"} if number > 1 else {}),
        )
        layout |= panel(number, dates, axis("Fish a day" * (number == 1), nticks=3), (0, 1), up)
        titles.append(heading(f"<b>{safe(site)}</b>", number, x=1, xanchor="right", yanchor="top"))
    caption = (
        "First detections by day. If detected and missed fish mix, the two colours rise and fall "
        "together."
    )
    return figure(
        traces,
        caption + f" The first {len(drawn)} sites are drawn." * (len(sites) > len(drawn)),
        barmode="stack",
        annotations=titles,
        **layout,
    )


def _bypass(result: Result) -> Spec:
    pairs, table = result["bypass_pairs"], result.tables["modified"]
    means = pairs[
        (pairs.release == "Weighted mean") | ~pairs.duplicated(["dam", "method"], keep=False)
    ]
    taus = pd.concat([means, result["bypass"].assign(method="Modified model")]).sort_values(
        "dam", kind="stable", key=lambda dams: dams.map(list(result["bypass"].dam).index)
    )
    traces = [
        dots(
            taus.tau,
            range(len(taus)),
            hover=described(result.tables["bypass_pairs"], taus, "tau", "se"),
            error_x=whiskers(taus.tau, taus.tau - taus.se, taus.tau + taus.se),
        )
    ]
    for n, (column, error, name) in enumerate(
        (
            ("single_release", "single_release_se", "Single release"),
            ("survival", "se", "Modified model"),
        )
    ):
        value, se = table.frame[column], table.frame[error]
        traces.append(
            dots(
                table.frame.index + dodge(n, 2, 0.4),
                value,
                colour(n + 1),
                name,
                symbol=symbol(n + 1),
                hover=described(table, table.frame, "name", column, error),
                error_y=whiskers(value, value - se, value + se, colour(n + 1)),
                **on(2),
            )
        )
    left = panel(
        1,
        axis("Survival through the bypass"),
        label_axis([f"{row.dam}: {row.method.lower()}" for row in taus.itertuples()], 20, 2),
        (0, 0.42),
    )
    right = panel(
        2,
        across_axis(list(table.frame.name), most=max(len(table.frame), 7), tickangle=0),
        axis("Survival in the reach"),
        (0.56, 1),
    )
    return figure(
        traces,
        "Bars are ± one SE. Deaths in a bypass make the single-release model too high for the "
        "reach above it.",
        shapes=[rule("x", 1)],
        legend={"x": 0.56},
        **left,
        **right,
    )


def _planning(result: Result) -> Spec:
    table = result.tables["planning"]
    rows = table.frame
    labels = [f"{row.name}: {table.shown('fish').text(row.fish)}" for row in rows.itertuples()]
    trace = dots(rows.fish, rows.index, size=14, hover=described(table, rows, *rows.columns[1:]))
    return figure(
        [trace],
        table.caption,
        rows=len(rows),
        xaxis=log_axis("Fish to tag (log scale)", [*rows.fish / 2, *rows.fish * 2]),
        yaxis=label_axis(labels, 60, showgrid=True),
    )


def _violations(result: Result) -> Spec:
    table = result.tables["robustness"]
    rows = table.frame
    labels = label_axis(
        [f"{row.violation}, reach {row.reach}" for row in rows.itertuples()], 28, 2, showgrid=True
    )
    hover = described(table, rows, "truth", "mean", "bias", "coverage")
    traces = [
        dots(rows.truth, rows.index, INK, "Truth", symbol="diamond-open", size=14, hover=hover),
        dots(rows["mean"], rows.index, BLUE, "Mean estimate", hover=hover),
        bars(
            rows.coverage,
            rows.index,
            np.where(rows.coverage < 0.92, VERMILION, BLUE),
            orientation="h",
            width=0.5,
            hover=hover,
            **on(2),
        ),
    ]
    right = panel(
        2,
        value_axis(table, "coverage", "Coverage of the 95% interval", range=[0, 1]),
        labels | {"showticklabels": False},
        (0.6, 1),
    )
    return figure(
        traces,
        table.caption,
        shapes=[rule("x", 0.95, 2, dash="dash") | {"layer": "above"}],
        **panel(1, axis("Survival"), labels, (0, 0.54)),
        **right,
    )


CHARTS = (
    Chart("river", "Along the river", along_the_river, "reaches"),
    Chart("reaches", "By reach", _reaches, "reaches"),
    Chart("detection", "Detection", _detection, "sites"),
    Chart("travel", "Travel time", _travel, "travel"),
    Chart("arrivals", "Arrivals", _arrivals, "arrivals"),
    Chart("bypass", "Bypass", _bypass, "bypass"),
    Chart("planning", "Fish to tag", _planning, "planning"),
    Chart("violations", "Simulated violations", _violations, "robustness"),
)
