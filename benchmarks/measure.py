import multiprocessing
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Row:
    what: str
    value: float
    unit: str
    detail: str = ""
    at_most: float | None = None
    at_least: float | None = None

    def __str__(self) -> str:
        target, met = "", ""
        if self.at_most is not None:
            target, met = f"≤ {self.at_most:g}", "yes" if self.value <= self.at_most else "**no**"
        if self.at_least is not None:
            target, met = f"≥ {self.at_least:g}", "yes" if self.value >= self.at_least else "**no**"
        value = f"{self.value:,.0f}" if self.value >= 100 else f"{self.value:.3g}"
        return f"| {self.what} | {value}{self.unit} | {target} | {met} | {self.detail} |"


def timed(work: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    """The best of a few runs, in seconds, and the last result."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def raced(
    ours: Callable[[], Any], theirs: Callable[[], Any], repeats: int = 3
) -> tuple[float, float]:
    """The best of each, taking turns so that a slow spell of the machine hits both."""
    turns = [(timed(ours, 1)[0], timed(theirs, 1)[0]) for _ in range(repeats)]
    return min(first for first, _ in turns), min(second for _, second in turns)


def against(ours: float, theirs: float) -> str:
    return f"{ours:.3g} s against {theirs:.3g} s"


def peak_megabytes(work: Callable[..., Any], *arguments: Any) -> float:
    """The whole resident memory of a fresh process that does the work, libraries included."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_peak_after, (work, *arguments))


def _peak_after(work: Callable[..., Any], *arguments: Any) -> float:
    work(*arguments)
    # getrusage would carry over the parent's peak.
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024 / 1e6
