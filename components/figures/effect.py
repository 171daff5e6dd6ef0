"""The effect of flow: under every model, and as a posterior."""

import numpy as np
import pandas as pd

from analysis.core import Result, Table
from analysis.core.wording import chance, p_phrase
from components.figures.chart import (
    Spec,
    axis,
    described,
    figure,
    grouped,
    heading,
    label_axis,
    on,
    panel,
    rule,
    safe,
    shares,
    value_axis,
)
from components.figures.labels import padded
from components.figures.marks import (
    band,
    dodge,
    dots,
    line,
    whiskers,
)
from components.figures.theme import BLUE, INK, VERMILION, colour, symbol
from data.tables.names import split_unit

_MOST_POSTERIORS = 4


def curve_numbers(result: Result) -> dict[str, int]:
    """A curve keeps its colour in every figure."""
    return {name: n for n, (name, _) in enumerate(grouped(result["fits"], "group"))}


def _forest(
    table: Table, key: str, labels: list[object], numbers: dict[str, int], number: int
) -> list[Spec]:
    traces = []
    for name, rows in grouped(table.frame, "group"):
        n = numbers[name]
        heights = rows[key].map(labels.index) + dodge(n, len(numbers))
        hover = described(
            table, rows, "group", key, "change", "lower", "upper", "p_value", "remark"
        )
        traces.append(
            dots(
                rows.change,
                heights,
                colour(n),
                name * (number == 1),
                symbol=symbol(n),
                size=10,
                hover=hover,
                error_x=whiskers(rows.change, rows.lower, rows.upper, colour(n)),
                **on(number),
            )
        )
    return traces


def robustness(result: Result) -> Spec:
    table, numbers = result.tables["fits"], curve_numbers(result)
    fits, methods = table.frame, list(table.frame.method.unique())
    labels = [table.shown("method").text(method) for method in methods]
    if len(numbers) == 1:
        labels = [
            f"{label}, {p_phrase(p)}" if p >= 0 else f"{label}: no fit"
            for label, p in zip(labels, fits.p_value, strict=True)
        ]
    others = result.tables.get("leave_one_out")
    every = pd.concat([fits, others.frame]) if others else fits
    reach = 3 * (fits.upper - fits.lower).median() + every.change.abs().max()
    ends = every[["change", "lower", "upper"]].to_numpy().ravel()
    limits = padded(np.append(np.clip(ends, -reach, reach) if reach > 0 else ends, 0), 0.05)
    span = (
        f"{fits.low[0]:,g} to {fits.high[0]:,g} {split_unit(table.shown('flow').label)[1]}".strip()
        if len(numbers) == 1
        else "each curve's low to its high flow"
    )
    scale = value_axis(
        table,
        "change",
        "Change in survival" + " (% of fish)" * table.shown("change").style.endswith("%"),
        range=limits,
    )
    traces, layout = (
        _forest(table, "method", methods, numbers, 1),
        panel(1, scale, label_axis(labels, 44), (0, 0.5 if others else 1)),
    )
    notes, years = [heading("<b>Every model</b>")], []
    if others:
        years = sorted(others.frame.year.unique())
        traces += _forest(others, "year", years, numbers, 2)
        layout |= panel(2, scale, label_axis([f"{year:.0f}" for year in years]), (0.61, 1))
        notes.append(heading(f"<b>Without one {others.shown('year').label.lower()}</b>", 2))
    caption = (
        f"Survival gained from {span}, with 95% intervals. One that crosses zero is no clear "
        "effect."
    )
    caption += " The widest run off the figure; the table has their ends." * bool(
        (np.abs(ends) > reach).any()
    )
    return figure(
        traces,
        caption,
        rows=len(years),
        annotations=notes,
        shapes=[rule("x", 0, n + 1) for n in range(len(notes))],
        legend={"y": 1.08},
        **layout,
    )


def posterior(result: Result) -> Spec:
    effects, parts = result.tables["effects"], grouped(result["posterior"], "group")
    layout: Spec = {}
    classes, traces, notes = dict(grouped(effects.frame, "group")), [], []
    drawn = parts[:_MOST_POSTERIORS]
    for number, ((name, rows), across) in enumerate(
        zip(drawn, shares(len(drawn), 0.05), strict=True), 1
    ):
        density = rows.density / np.maximum(np.gradient(rows.change, rows.slope), 1e-300)
        for row, (ink, opacity) in zip(
            classes[name].itertuples(),
            ((VERMILION, 0.6), (BLUE, 0.2), (BLUE, 0.5), (BLUE, 0.85)),
            strict=True,
        ):
            inside = ~(rows.change < row.above - 1e-9) & ~(rows.change > row.up_to + 1e-9)
            words = (
                f"{row.effect}: {chance(row.probability)}"
                if len(drawn) == 1
                else row.effect * (number == 1)
            )
            traces.append(
                band(
                    rows.change[inside] if inside.any() else [rows.change.iloc[0]],
                    0,
                    density[inside] if inside.any() else [0],
                    ink,
                    words,
                    opacity=opacity,
                    **on(number),
                )
            )
        traces.append(line(rows.change, density, INK, width=2, **on(number)))
        layout |= panel(
            number,
            axis(
                "Survival gained, as a share of the mean" if len(drawn) == 1 else "Survival gained",
                tickformat=".0%",
            ),
            axis(
                "Posterior density" * (number == 1),
                showticklabels=False,
                showgrid=False,
                range=[0, 1.2 * density.max()],
            ),
            across,
        )
        if name:
            notes.append(
                heading(
                    f"<b>{safe(name[:28])}</b><br>positive: "
                    f"{chance(1 - classes[name].probability.iloc[0])}",
                    number,
                    yanchor="top",
                    align="left",
                )
            )
    return figure(
        traces,
        effects.caption + f" The first {len(drawn)} curves are drawn." * (len(parts) > len(drawn)),
        annotations=notes,
        **layout,
    )
