import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from data.readers import read_dataset
from data.tables import Dataset, Note, NotFoundError

FILES = Path(__file__).parent / "files"


@cache
def _catalogue() -> dict[str, Any]:
    return tomllib.loads((FILES.parent / "catalogue.toml").read_text(encoding="utf-8"))


def example_titles(analysis: str = "") -> dict[str, str]:
    """Titles by example name: all of them, or those meant for one analysis."""
    return {
        name: entry["title"]
        for name, entry in _catalogue()["examples"].items()
        if not analysis or analysis in entry["presets"]
    }


@cache
def load_example(name: str) -> Dataset:
    catalogue = _catalogue()
    if name not in catalogue["examples"]:
        raise NotFoundError(
            f'There is no example "{name}".', f"The examples are {', '.join(example_titles())}."
        )
    entry = catalogue["examples"][name]
    dataset = read_dataset(FILES / file for file in entry["files"])
    errata = [Note(text) for file in entry["files"] for text in catalogue["errata"].get(file, [])]
    return replace(
        dataset,
        title=entry["title"],
        tables={**dataset.tables, **_printed_tables(entry)},
        notes=(*errata, *map(Note, entry.get("notes", []))),
        labels={**dataset.labels, **catalogue["labels"], **entry.get("labels", {})},
        presets=entry["presets"],
        credit=catalogue["credits"][entry["credit"]],
    )


def _printed_tables(entry: dict[str, Any]) -> dict[str, pd.DataFrame]:
    """A paper's own results, which are shown beside ours and belong to no layout."""
    return {name: pd.read_csv(FILES / file) for name, file in entry.get("printed", {}).items()}
