"""In Chromium, on loopback. Every change makes a new link, so no result comes from a cache."""

import re
import tempfile
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from playwright.sync_api import Page, sync_playwright

from benchmarks.measure import Row
from components.page.controls import control_id
from tests.browser.visitor import Visitor
from tests.hosting import Server, launch_chromium, two_workers

_CHANGES, _WARM_UP = 60, 8
_STEPS = (
    "brood_year",
    "season",
    "age",
    "area",
    "age:area",
    "season:area",
    "season:age",
    "brood_year:area",
    "brood_year:age",
    "brood_year:season",
)
# From a control's new value to the frame after Plotly has drawn.
_TIME_A_CHANGE = """([id, value]) => new Promise((done, fail) => {
    const start = performance.now();
    const drawn = () => requestAnimationFrame(() => done(performance.now() - start));
    document.querySelector(".js-plotly-plot").once("plotly_afterplot", drawn);
    setTimeout(() => fail(new Error(`No redraw for ${value}`)), 30000);
    window.dash_clientside.set_props(id, { value });
})"""


def _changes() -> dict[str, tuple[Any, list[Any], str]]:
    """By tab: a control, its values, and for one with few, a setting that keeps each link new."""
    generator, steps = np.random.default_rng(1), range(_CHANGES + _WARM_UP)
    dams = [f"flow_{dam}_kcfs" for dam in ("mcnary", "john_day", "priest_rapids")]
    orders = [
        [*generator.permutation(_STEPS[:4]), *generator.permutation(_STEPS[4:])] for _ in steps
    ]
    return {
        "flow": (control_id("flow"), [dams[n % 3] for n in steps], "seed"),
        "vpa": (control_id("mortality"), [f"{0.2 + n / 200},0.3,0.2,0.1" for n in steps], ""),
        "deviance": (control_id("steps"), orders, ""),
        "residuals": (
            control_id("residual"),
            [("anscombe", "raw")[n % 2] for n in steps],
            "late_after",
        ),
        "reach": (
            control_id("drop"),
            [[] if n % 2 else ["Lower Granite"] for n in steps],
            "sim_replicates",
        ),
        "power": (control_id("years", 1), [16 + n % 40 for n in steps], "seed"),
        "production": (control_id("flow_a", 1), [3600 + 100 * n for n in steps], ""),
    }


def _percentile(page: Page, control: Any, values: Sequence[Any], fresh: str = "") -> float:
    page.wait_for_selector(".main-svg")
    milliseconds = []
    for number, value in enumerate(values):
        page.wait_for_selector("html:not([data-busy])")
        page.wait_for_timeout(250)
        if fresh:
            page.evaluate(
                "query => history.replaceState(null, '', query)",
                f"?{_kept(page)}{fresh}={100 + number}",
            )
        milliseconds.append(page.evaluate(_TIME_A_CHANGE, [control, value]))
    return float(np.quantile(milliseconds[min(_WARM_UP, len(values) // 4) :], 0.95))


def _kept(page: Page) -> str:
    return "".join(re.findall(r"data=\w+", page.url)) + "&"


def _first_visit(visitor: Visitor) -> float:
    visitor.open().page.wait_for_selector("#grid .ag-row")
    return (
        visitor.page.evaluate(
            "performance.getEntries().reduce((sum, e) => sum + (e.transferSize || 0), 0)"
        )
        / 1e6
    )


def _many_points(visitor: Visitor, folder: Path) -> Iterator[Row]:
    generator = np.random.default_rng(1)
    flow = generator.uniform(50, 300, 100_000)
    groups = {
        "brood_year": generator.integers(1990, 2020, len(flow)),
        "flow_kcfs": flow,
        "survival": generator.beta(flow / 50, 100),
    }
    pd.DataFrame(groups).to_csv(folder / "groups.csv", index=False)
    page = visitor.open("data").uploads(folder / "groups.csv").presses("Flow and survival").page
    yield Row(
        "100,000 points: a change, 95th percentile",
        _percentile(page, control_id("fit"), ["log", "linear"] * 6, "seed"),
        " ms",
        "every model refitted",
    )
    zoom = (
        "async (n) => { const t = performance.now(); await "
        "Plotly.relayout(document.querySelector('.js-plotly-plot'), {'xaxis.range': [50 + n, "
        "300]}); return performance.now() - t }"
    )
    yield Row(
        "100,000 points: a zoom, slowest of ten",
        max(page.evaluate(zoom, n) for n in range(10)),
        " ms",
        "overlapping points drawn once",
    )


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        with Server(folder, partial(two_workers, module="benchmarks.bare")) as server:
            page = browser.new_page()
            page.goto(server.url)
            bare = _percentile(page, "seed", range(2, _CHANGES + _WARM_UP))
            page.close()
        with Server(folder) as server:
            visitor = Visitor(browser, server.url)
            yield Row(
                "First visit, transferred", _first_visit(visitor), " MB", "Brotli", at_most=2.5
            )
            for tab, change in _changes().items():
                ours = _percentile(visitor.open(tab).page, *change)
                yield Row(
                    f"{tab}: change to redrawn figure, to a bare app",
                    ours / bare,
                    "×",
                    f"95th percentiles: {ours:.0f} ms against {bare:.0f} ms",
                    at_most=3,
                )
            yield from _many_points(visitor, Path(folder))
