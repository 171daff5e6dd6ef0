"""A result for a terminal."""

import re
import textwrap
from collections.abc import Iterable

from analysis.core import Result, Table
from data.tables import Note

_WIDTH = 100
_MOST_ROWS = 40


def printable(text: str) -> str:
    """Without the control characters that a file's text could use to drive the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)


def result_text(result: Result) -> str:
    shown = [
        table_text(name, table)
        for name, table in result.tables.items()
        if not table.detail and len(table.frame)
    ]
    details = [name for name, table in result.tables.items() if table.detail]
    more = [f"Also with --table: {', '.join(details)}."] if details else []
    return "\n\n".join(
        filter(
            None, [textwrap.fill(result.finding, _WIDTH), *shown, notes_text(result.notes), *more]
        )
    )


def notes_text(notes: Iterable[Note]) -> str:
    return "\n".join(
        textwrap.fill(
            f"{'Warning' if note.level == 'warning' else 'Note'}: {note}",
            _WIDTH,
            subsequent_indent="  ",
        )
        for note in notes
    )


def table_text(name: str, table: Table) -> str:
    columns = []
    for column, cells in table.as_text(_MOST_ROWS).items():
        cells = [table.shown(column).label, *cells]
        align, width = str.rjust if table.is_numeric(column) else str.ljust, max(map(len, cells))
        columns.append([align(cell, width) for cell in cells])
    lines = [
        f"{table.title} [{name}]",
        *("  ".join(row).rstrip() for row in zip(*columns, strict=True)),
    ]
    if len(table.frame) > _MOST_ROWS:
        lines.append(f"… {len(table.frame) - _MOST_ROWS:,} more rows; --table {name} prints all.")
    return "\n".join([*lines, *textwrap.wrap(table.caption, _WIDTH)])
