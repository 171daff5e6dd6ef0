"""Commands about data rather than results."""

import sys
from pathlib import Path
from typing import Any

from analysis import ANALYSES
from analysis.core import Table
from components.commands import options
from components.config import Config
from components.exports.csv_table import csv_text
from components.exports.plain_text import notes_text, printable, table_text
from data.readers import read_dataset
from data.readers.options import MEGABYTE
from data.tables import SettingsError
from data.tables.layouts import LAYOUTS, template_of


def _inspect(*files: Path, **given: Any) -> None:
    """Show what files are taken for, and what becomes of every row."""
    if not files:
        raise SettingsError("No file was given.", "Name one or more.")
    dataset = read_dataset(
        files, options.take_read_options(given), Config.from_environment().limits
    )
    held = {name: frame for name, frame in dataset.tables.items() if name in LAYOUTS}
    if given.get("rows"):
        sys.stdout.write("\n".join(csv_text(Table(name, frame)) for name, frame in held.items()))
        return
    lines = [
        f"{LAYOUTS[name].title}: {len(frame):,} rows of {', '.join(frame.columns)}"
        for name, frame in held.items()
    ]
    usable = [name for name, analysis in ANALYSES.items() if analysis.uses(dataset)]
    lines += [f"Can be used by: {', '.join(usable) or 'nothing yet; add the related files'}", ""]
    lines += [
        table_text("files", Table("Rows read", dataset.tables["account"])),
        notes_text(dataset.notes),
    ]
    print(printable("\n".join(lines).rstrip()))


inspect = options.with_options(
    _inspect,
    options.keyword("rows", bool, "Print the rows as they were read, as CSV."),
    *options.reading_options(),
)


def template(layout: str, /) -> None:
    """Print a layout's template as CSV."""
    sys.stdout.write(template_of(layout))


def datasets(*, delete: str | None = None) -> None:
    """List everybody's stored datasets, or delete one by its id. For whoever runs the site."""
    store = Config.from_environment().store()
    if delete:
        store.delete(delete, store.manifest(delete).owner)
    print(f"Stored in {store.root}")
    for dataset, manifest in store.listed(None).items():
        size = sum(file.size for file in manifest.files) / MEGABYTE
        print(
            printable(f"{dataset}  {manifest.created[:10]}  {size:8.1f} MB  {manifest.shown_title}")
        )
