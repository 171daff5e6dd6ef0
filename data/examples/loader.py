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
        tables={**dataset.tables, **_reference_tables()},
        notes=(*errata, *map(Note, entry.get("notes", []))),
        labels={**dataset.labels, **catalogue["labels"], **entry.get("labels", {})},
        presets=entry["presets"],
        credit=catalogue["credits"][entry["credit"]],
    )


def with_reference(dataset: Dataset) -> Dataset:
    """Add the published tables that stand in for missing links, or beside our results."""
    return replace(dataset, tables={**dataset.tables, **_reference_tables()})


@cache
def _reference_tables() -> dict[str, pd.DataFrame]:
    return {name: pd.read_csv(FILES / file) for name, file in _catalogue()["reference"].items()}
