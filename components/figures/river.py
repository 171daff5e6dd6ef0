"""Survival from release, drawn along the river."""

import numpy as np
import pandas as pd

from analysis.core import Result
from components.figures.chart import Spec, axis, described, figure, heading, rule, wrapped
from components.figures.marks import band, dots, line, whiskers
from components.figures.theme import BLUE, GREY, faint

_MOST_TO_SCALE = 5
_MOST_RELEASES = 60
_MOST_LABELLED = 10


def along_the_river(result: Result) -> Spec:
    places, releases = result["places"], result["reaches"].groupby("release", sort=False)
    table = result.tables.get("means") or result.tables["reaches"]
    reaches, x = table.frame, _positions(places.river_km)
    alive, spread = (
        np.append(1, reaches.cumulative),
        1.96 * np.append(np.nan, reaches.cumulative_se),
    )
    known = np.isfinite(alive)
    traces = [band(x[:-1], 0, alive, BLUE, opacity=0.14)]
    if 1 < len(releases) <= _MOST_RELEASES:
        for n, (_, rows) in enumerate(releases):
            traces.append(
                line(
                    x[:-1],
                    np.append(1, rows.cumulative),
                    faint(GREY, 0.7),
                    "Each release" * (n == 0),
                    width=1,
                )
            )
    hover = [
        "Release",
        *described(
            table, reaches, "name", "survival", "se", "cumulative", "cumulative_se", "remark"
        ),
    ]
    traces.append(
        line(x[:-1][known], alive[known], BLUE, "Weighted mean" * (len(releases) > 1), width=4)
    )
    traces.append(
        dots(
            x[:-1],
            alive,
            size=14,
            hover=hover,
            error_y=whiskers(alive, np.maximum(alive - spread, 0), alive + spread),
        )
    )
    roomy = len(places) <= _MOST_TO_SCALE
    told = [
        *(_estimate(row, " " if roomy else "<br>") for _, row in reaches.iterrows()),
        "joint with<br>detection",
    ]
    middles = (x[1:] + x[:-1]) / 2
    notes = [
        heading(text, xref="x", x=middle, xanchor="center", yanchor="top")
        for text, middle in zip(told, middles, strict=True)
    ]
    names = [
        wrapped(row.place, 18 if roomy else 11)
        + f"<br>km {row.river_km:g}" * bool(row.river_km > 0)
        for row in places.itertuples()
    ]
    last = {
        "type": "rect",
        "layer": "below",
        "x0": x[-2],
        "x1": x[-1],
        "y0": 0,
        "y1": 1,
        "yref": "y domain",
        "fillcolor": faint(GREY, 0.1),
        "line": {"width": 0},
    }
    top = 1.27 * max(np.nanmax(alive), 1)
    caption = (
        "Downstream from left to right, with 95% intervals. Above each reach is its own survival "
        "± one SE. In the last, survival and detection cannot be told apart."
    )
    few = len(places) <= _MOST_LABELLED
    return figure(
        traces,
        caption,
        annotations=notes if few else [],
        shapes=[last, *(rule("x", at, width=4, color=faint(GREY, 0.45)) for at in x[1:])],
        xaxis=axis(
            "",
            tickvals=x,
            ticktext=names,
            range=[-0.07, 1.07],
            showgrid=False,
            **({"tickangle": 0} if few else {}),
        ),
        yaxis=axis(
            "Survival from release",
            range=[0, top],
            **({"tickvals": np.arange(6) / 5} if top < 2 else {}),
        ),
    )


def _positions(river_km: pd.Series) -> np.ndarray:
    """To scale where the distances are known and leave room for the names; otherwise even."""
    distance = np.abs(river_km.to_numpy(dtype=float) - river_km[0])
    if (
        len(distance) <= _MOST_TO_SCALE
        and distance[-1] > 0
        and (np.diff(distance) > 0.17 * distance[-1]).all()
    ):
        return distance / distance[-1]
    return np.linspace(0, 1, len(distance))


def _estimate(reach: pd.Series, gap: str) -> str:
    if pd.isna(reach.survival):
        return f"not{gap}estimable"
    return f"<b>{reach.survival:.3f}</b>" + f"{gap}± {reach.se:.3f}" * bool(reach.se > 0)
