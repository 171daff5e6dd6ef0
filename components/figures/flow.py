import numpy as np
import pandas as pd

from analysis.core import Result, Table
from analysis.core.wording import chance, p_phrase
from components.figures.chart import (
    Chart,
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
from components.figures.labels import padded, placed
from components.figures.marks import (
    band,
    bars,
    curve,
    dodge,
    dot_size,
    dots,
    line,
    thinned,
    whiskers,
)
from components.figures.theme import BLUE, GREY, INK, VERMILION, colour, faint, symbol
from data.tables.names import split_unit

_MOST_WHISKERS = 300
_MOST_POSTERIORS = 4


def _numbers(result: Result) -> dict[str, int]:
    """A curve keeps its colour in every figure."""
    return {name: n for n, (name, _) in enumerate(grouped(result["fits"], "group"))}


def _scatter(result: Result) -> Spec:
    table, numbers, traces = result.tables["points"], _numbers(result), []
    points, merged = thinned(table.frame, "flow", "survival")
    curves = (
        result["curve"]
        if "curve" in result.tables
        else points.iloc[:0].assign(lower=0, upper=0, extrapolated=False)
    )
    seen = curves[~curves.extrapolated.astype(bool)]
    top = points.survival.max()
    heights = np.concatenate([points.survival, np.minimum(seen.upper, 1.25 * top), [0]])
    ranges = [padded(np.concatenate([points.flow, curves.flow]), 0.05), padded(heights)]
    years = [f"{year:.0f}" if year > 0 else "" for year in points.year]
    text, side = placed(points[["flow", "survival"]].to_numpy(), years, ranges)
    points = points.assign(text=text, side=side)
    for name, rows in grouped(curves, "group") if len(curves) else ():
        traces += curve(rows, "flow", "survival", "extrapolated", colour(numbers[name]))

    def marks(rows: pd.DataFrame, ink: str, name: str, shape: str) -> Spec:
        errors = (
            {
                "error_y": whiskers(
                    rows.survival,
                    rows.survival - rows.se,
                    rows.survival + rows.se,
                    faint(ink, 0.5),
                    1.5,
                )
            }
            if len(points) <= _MOST_WHISKERS and rows.se.notna().any()
            else {}
        )
        labels = (
            {"mode": "markers+text", "text": rows.text, "textposition": rows.side}
            if any(text)
            else {}
        )
        hover = described(table, rows, "point", "year", "flow", "survival", "se", "remark")
        return dots(
            rows.flow,
            rows.survival,
            ink,
            name,
            symbol=shape,
            size=dot_size(len(points)),
            opacity=rows.ink,
            hover=hover,
            customdata=rows.point,
            **errors,
            **labels,
        )

    traces += [
        marks(rows, colour(numbers[name]), name, symbol(numbers[name]))
        for name, rows in grouped(points[points.used], "group")
    ]
    for n, (why, rows) in enumerate(
        grouped(points[~points.used], "remark") if not points.used.all() else ()
    ):
        traces.append(marks(rows, GREY, f"Not fitted: {why}", f"{symbol(n)}-open"))
    drawn = result.tables["fits"].shown("method").text(result.settings.as_query()["fit"])
    caption = (
        f"{drawn} fit with its 95% "
        f"band{', dotted beyond the data' * bool(curves.extrapolated.any())}."
        if len(curves)
        else "No curve could be fitted."
    )
    caption += f" Labels are {table.shown('year').label.lower()}s." * any(
        text
    ) + " Bars are ± one SE." * bool(points.se.notna().any() and len(points) <= _MOST_WHISKERS)
    click = {"toggle": "omit", "hint": "Click a point to leave it out."}
    return figure(
        traces,
        caption + merged,
        click=click,
        xaxis=value_axis(table, "flow", range=ranges[0]),
        yaxis=value_axis(table, "survival", range=ranges[1]),
    )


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


def _robustness(result: Result) -> Spec:
    table, numbers = result.tables["fits"], _numbers(result)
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


def _posterior(result: Result) -> Spec:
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


def _hydrograph(result: Result) -> Spec:
    daily, table = result["hydrograph"], result.tables["windows"]
    windows = table.frame.dropna(subset="start").drop_duplicates(["start", "end"])
    traces = [line(daily.date, daily.flow, BLUE, "Daily", width=1.2)]
    top = daily.flow.max()
    for rows, ink, name in (
        (windows[windows["mean"].notna()], VERMILION, "Window and its mean"),
        (windows[windows["mean"].isna()], GREY, "Window with too few days"),
    ):
        if len(rows):
            length = (
                pd.to_datetime(rows.end) - pd.to_datetime(rows.start)
            ).dt.total_seconds() * 1000 + 86_400_000
            traces.append(
                bars(rows.start, [top] * len(rows), faint(ink, 0.18), width=length, offset=0)
            )
            traces.append(
                dots(
                    rows.start,
                    rows["mean"].fillna(0),
                    ink,
                    name,
                    size=9,
                    hover=described(table, rows, "point", "start", "end", "days", "mean", "remark"),
                )
            )
    return figure(
        traces,
        "Each release's window on the daily record. Drag to zoom; double-click to go back.",
        barmode="overlay",
        xaxis=axis("Date", type="date"),
        yaxis=value_axis(table, "mean"),
    )


CHARTS = (
    Chart("scatter", "Survival against flow", _scatter, "points"),
    Chart(
        "robustness",
        "How robust is this?",
        _robustness,
        "fits",
        when=lambda result: result["fits"].change.notna().any(),
    ),
    Chart("posterior", "Size of effect", _posterior, "posterior"),
    Chart("hydrograph", "Hydrograph", _hydrograph, "hydrograph"),
)
