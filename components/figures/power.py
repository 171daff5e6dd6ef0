from analysis.core import Result
from analysis.core.wording import chance, p_phrase
from components.figures.chart import (
    Chart,
    Spec,
    axis,
    described,
    figure,
    grouped,
    heading,
    log_axis,
    on,
    panel,
    rule,
    safe,
    shares,
)
from components.figures.labels import padded
from components.figures.marks import dots, line
from components.figures.theme import BLUE, GREY, SEQUENTIAL, VERMILION, colour, symbol

# The heatmap looks the same in both schemes, so what is drawn on it must not be recoloured.
_ON_HEATMAP, _HALO = "#c2410c", "#fffffe"


def _heatmap(result: Result) -> Spec:
    surface, marked = (
        result["surface"].pivot(index="cv", columns="percent_change", values="power"),
        result["design"].iloc[0],
    )
    grid = {"x": surface.columns, "y": surface.index, "z": surface.to_numpy().round(4)}
    scale = [(n / (len(SEQUENTIAL) - 1), shade) for n, shade in enumerate(SEQUENTIAL)]
    bar = {
        "title": {"text": "Power"},
        "tickformat": ".0%",
        "x": 0.505,
        "thickness": 12,
        "outlinewidth": 0,
    }
    contour = {
        "type": "contour",
        **grid,
        "showscale": False,
        "showlegend": False,
        "hoverinfo": "skip",
        "autocontour": False,
    }
    level = {
        "coloring": "none",
        "start": marked.target,
        "end": marked.target,
        "size": 1,
        "showlabels": True,
        "labelformat": ".0%",
        "labelfont": {"color": _HALO, "size": 16},
    }
    traces = [
        {
            "type": "heatmap",
            **grid,
            "zmin": 0,
            "zmax": 1,
            "zsmooth": "best",
            "colorscale": scale,
            "colorbar": bar,
            "hovertemplate": "Effect %{x:.3~r}%, CV %{y:.3~r}<br>Power %{z:.0%}<extra></extra>",
        },
        contour | {"contours": level, "line": {"color": _HALO, "width": 3}},
        dots([marked.percent_change], [marked.cv], cliponaxis=False)
        | {"marker": {"size": 17, "color": _ON_HEATMAP, "line": {"color": _HALO, "width": 2.5}}},
    ]
    across, up = (
        [min(values.min(), at), max(values.max(), at)]
        for values, at in ((surface.columns, marked.percent_change), (surface.index, marked.cv))
    )
    layout = panel(
        1,
        axis("Effect: survival gained per step of flow (%)", range=across, showgrid=False),
        axis("CV of survival", range=up, showgrid=False),
        (0, 0.5),
    )
    studies, titles = (
        _studies(result, traces, layout),
        [heading(f"Power at the mark: <b>{chance(marked.power)}</b>")],
    )
    caption = (
        f"Left: exact power, with the {marked.target:.0%} contour. Right: six simulated studies "
        "at the mark, survival against flow."
    )
    click = {"set": {"change": "x", "cv": "y"}, "hint": "Click the map to move the mark."}
    return figure(traces, caption, click=click, annotations=titles + studies, **layout)


def _studies(result: Result, traces: list[Spec], layout: Spec) -> list[Spec]:
    """Adds a small panel for each simulated study, and returns their headings."""
    studies, titles = result["examples"], []
    places = [(across, up) for up in shares(3, 0.1)[::-1] for across in shares(2, 0.02, 0.63)]
    bare = {"showticklabels": False, "showgrid": False, "showline": True, "fixedrange": True}
    x, y = (bare | {"range": padded(studies[name].to_numpy())} for name in ("flow", "survival"))
    for number, ((_, rows), place) in enumerate(
        zip(grouped(studies, "study"), places, strict=True), 2
    ):
        p_value = rows.p_value.iloc[0]
        found = p_value < float(result.settings.as_query()["alpha"])
        ink, rows = BLUE if found else GREY, rows.sort_values("flow")
        traces += [
            dots(rows.flow, rows.survival, ink, size=6, **on(number)),
            line(rows.flow, rows.fitted, ink, width=2, **on(number)),
        ]
        layout |= panel(number, x, y, *place)
        titles.append(
            heading(
                f"{'<b>Found</b>' if found else 'Missed'}, {safe(p_phrase(p_value))}",
                number,
            )
        )
    return titles


def _tagging(result: Result) -> Spec:
    table, traces = result.tables["tagging"], []
    needed = result.tables["tags_needed"]
    for n, row in enumerate(needed.frame.itertuples()):
        name = f"{table.shown(row.method).label}: {needed.shown('tags').text(row.tags)}"
        traces += [
            line(table.frame.tags, table.frame[row.method], colour(n)),
            dots(
                table.frame.tags,
                table.frame[row.method],
                colour(n),
                name,
                symbol=symbol(n),
                size=9,
                hover=described(table, table.frame, "tags", row.method),
            ),
        ]
    return figure(
        traces,
        needed.caption,
        shapes=[rule("y", result["design"].target[0], dash="dash")],
        xaxis=log_axis("Tags in each group (log scale)", table.frame.tags),
        yaxis=axis("Power", tickformat=".0%", range=[0, 1.03]),
    )


def _printed(result: Result) -> Spec:
    table = result.tables["printed"]
    traces = [line([0, 1], [0, 1], VERMILION, width=1.5)]
    traces += [
        dots(
            rows.power,
            rows.printed,
            colour(n),
            f"α = {alpha}",
            symbol=symbol(n),
            size=7,
            opacity=0.8,
            hover=described(table, rows, *rows.columns),
        )
        for n, (alpha, rows) in enumerate(grouped(table.frame, "alpha"))
    ]
    return figure(
        traces,
        table.caption,
        xaxis=axis("Exact power", tickformat=".0%"),
        yaxis=axis("Power printed in the report", tickformat=".0%"),
    )


CHARTS = (
    Chart("power", "Power to detect flow", _heatmap, "surface"),
    Chart("tagging", "Tags needed", _tagging, "tagging"),
    Chart("printed", "Against the printed tables", _printed, "printed"),
)
