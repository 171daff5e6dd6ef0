"""Any table as a sortable grid. Cells sort by their numbers and show their words."""

from typing import Any

import pandas as pd

from analysis.core import Table
from components.page.glossary import meaning

MOST_ROWS = 5000
_ROWS_A_PAGE = 25
_WIDEST = 46
_FIT_WITHOUT_SCROLLING = 9
GRID_OPTIONS = {
    "domLayout": "autoHeight",
    "pagination": True,
    "paginationPageSize": _ROWS_A_PAGE,
    "paginationPageSizeSelector": False,
    "animateRows": False,
    "enableCellTextSelection": True,
    "ensureDomOrder": True,
    "suppressColumnVirtualisation": True,
    "suppressMovableColumns": True,
    "tooltipShowDelay": 200,
    "localeText": {"noRowsToShow": "This table has no rows."},
}


def grid_props(name: str, table: Table) -> dict[str, Any]:
    fields: dict[str, list[Any]] = {}
    frame, columns = table.frame.head(MOST_ROWS), []
    for number, (column, cells) in enumerate(table.as_text(MOST_ROWS).items()):
        label, longest = table.shown(column).label, max(map(len, cells), default=0)
        letters = max(
            min(longest, _WIDEST), *(0.85 * len(word) for word in label.split()), 0.5 * len(label)
        )
        definition: dict[str, Any] = {
            "colId": f"{name}-{number}",
            "field": f"t{number}",
            "headerName": label,
            "headerTooltip": meaning(label),
            "minWidth": round(28 + 9.2 * min(letters, 12) + 7.2 * max(letters - 12, 0)),
            "flex": letters,
            "wrapHeaderText": True,
            "autoHeaderHeight": True,
            "cellDataType": False,
        }
        fields[f"t{number}"] = cells
        if table.is_numeric(column):
            fields[f"n{number}"] = [
                None if pd.isna(value) else value for value in frame[column].tolist()
            ]
            definition |= {
                "field": f"n{number}",
                "type": "rightAligned",
                "valueFormatter": {"function": f"params.data.t{number}"},
            }
        elif longest > _WIDEST:
            definition |= {"wrapText": True, "autoHeight": True}
        if number == 0 and len(frame.columns) > _FIT_WITHOUT_SCROLLING:
            definition |= {"pinned": "left", "width": definition["minWidth"]}
        columns.append(definition)
    rows = [dict(zip(fields, row, strict=True)) for row in zip(*fields.values(), strict=True)]
    return {
        "columnDefs": columns,
        "rowData": rows,
        "className": "paged" if len(rows) > _ROWS_A_PAGE else "whole",
    }


def grid_caption(table: Table) -> str:
    cut = (
        f" The first {MOST_ROWS:,} of {len(table.frame):,} rows are shown and sorted; the CSV has "
        "all."
    )
    return table.caption + cut * (len(table.frame) > MOST_ROWS)
