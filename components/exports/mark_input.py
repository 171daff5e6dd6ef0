"""Capture histories as an input file for Program MARK."""

import re

from analysis.core import Result


def inp_text(result: Result) -> str:
    """The release becomes the first 1. A fish removed at its last detection counts as negative."""
    histories = result["histories"]
    releases = {name: n for n, name in enumerate(histories.release.unique())}
    lines = [_comment(f"Group {n + 1}: {name}") for name, n in releases.items()]
    lines.append(_comment(f"Occasions: {', '.join(result['places'].place)}"))
    starts = histories["start"] if "start" in histories else [0] * len(histories)
    for release, history, count, start in zip(
        histories.release, histories.history, histories["count"], starts, strict=True
    ):
        counts = [0] * len(releases)
        counts[releases[release]] = -count if "2" in history else count
        marked = "0" * start + "1" + history[start:].replace("2", "1")
        lines.append(f"{marked} {' '.join(map(str, counts))};")
    return "\n".join(lines) + "\n"


def _comment(text: str) -> str:
    return "/* " + re.sub(r"\*/|/\*|[;\r\n]", " ", text) + " */"
