import pandas as pd

from analysis.core import Table

_STARTS_A_FORMULA = r"^([=+\-@\t\r])"


def csv_text(table: Table) -> str:
    """At full precision. An apostrophe keeps a spreadsheet from running text as a formula."""
    frame = table.frame
    guarded = {
        name: frame[name].astype("str").str.replace(_STARTS_A_FORMULA, r"'\1", regex=True)
        for name in frame.columns
        if _holds_text(frame[name])
    }
    return frame.assign(**guarded).to_csv(index=False, lineterminator="\n")


def csv_bytes(table: Table) -> bytes:
    """Excel needs a byte-order mark to read anything beyond ASCII."""
    text = csv_text(table)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _holds_text(column: pd.Series) -> bool:
    return pd.api.types.infer_dtype(column) in ("string", "categorical", "mixed")
