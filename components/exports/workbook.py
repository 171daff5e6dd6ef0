"""An Excel workbook: the finding and notes, the settings, and a sheet for each table."""

import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
import xlsxwriter

from analysis.core import Table
from components.exports.about import provenance, settings_rows
from components.view import View

_MOST_ROWS = 1_048_575


def workbook_bytes(view: View) -> bytes:
    result, target = view.solved(), io.BytesIO()
    as_typed = {"strings_to_formulas": False, "strings_to_urls": False, "constant_memory": True}
    with xlsxwriter.Workbook(target, as_typed) as book:
        summary = [
            ("Finding", result.finding),
            *provenance(view),
            *(
                ("Warning" if note.level == "warning" else "Note", str(note))
                for note in result.notes
            ),
            *(
                (f"Sheet {name}", f"{table.title}. {table.caption}")
                for name, table in result.tables.items()
            ),
            ("Method", view.analysis.method.summary),
            ("Source", view.analysis.method.citation),
        ]
        wrapped = {"text_wrap": True, "valign": "top", "num_format": "@"}
        _sheet(
            book,
            "Summary",
            ["Analysis", view.analysis.title],
            summary,
            [(34, wrapped), (110, wrapped)],
        )
        _sheet(
            book,
            "Settings",
            ["Setting", "Value", "Name in links", "Value in links"],
            settings_rows(view),
            [(44, wrapped), (44, wrapped), (22, wrapped), (44, wrapped)],
        )
        for name, table in result.tables.items():
            headers = [table.shown(column).label for column in table.frame.columns]
            looks = [
                (max(len(header) + 3, 12), _look(table, column))
                for header, column in zip(headers, table.frame.columns, strict=True)
            ]
            for start in range(0, max(len(table.frame), 1), _MOST_ROWS):
                part = table.frame.iloc[start : start + _MOST_ROWS]
                rows = zip(*(part[column].tolist() for column in part.columns), strict=True)
                _sheet(
                    book,
                    f"{name} {start // _MOST_ROWS + 1}" if start else name,
                    headers,
                    rows,
                    looks,
                )
    return target.getvalue()


def _sheet(
    book: Any,
    name: str,
    headers: Sequence[str],
    rows: Iterable[Sequence[Any]],
    looks: Sequence[tuple[int, dict[str, Any]]],
) -> None:
    sheet, bold = book.add_worksheet(name), book.add_format({"bold": True, "bottom": 1})
    sheet.freeze_panes(1, 0)
    for column, (header, (width, look)) in enumerate(zip(headers, looks, strict=True)):
        sheet.set_column(column, column, width, book.add_format(look))
        sheet.write_string(0, column, header, bold)
    for row, values in enumerate(rows, 1):
        for column, value in enumerate(values):
            if isinstance(value, str):
                sheet.write_string(row, column, value)
            elif not pd.isna(value):
                sheet.write(row, column, value)


def _look(table: Table, column: str) -> dict[str, Any]:
    """Cells hold full precision, and show what the page shows."""
    if not table.is_numeric(column):
        return {"num_format": "@"} if table.frame[column].dtype.kind != "b" else {}
    if not (style := re.fullmatch(r"\+?(,?)\.(\d)([f%])", table.shown(column).style)):
        return {}
    decimals = ("." + "0" * int(style[2])).rstrip(".")
    return {"num_format": f"{'#,##0' if style[1] else '0'}{decimals}{'%' * (style[3] == '%')}"}
