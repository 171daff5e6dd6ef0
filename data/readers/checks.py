"""Faults that show only across cells: duplicates, and totals that cannot be."""

from collections.abc import Callable

import pandas as pd

from data.readers import pit, rmis
from data.readers.gauge import finish_gauge
from data.readers.options import ReadOptions
from data.readers.reading import Reading
from data.readers.typed import PROPORTIONS
from data.tables import AmbiguousError, DataError
from data.tables.names import counted, humanise, listing
from data.tables.schema import Layout

DUPLICATES = {"drop": "They are copies: count each once", "keep": "They are separate samples"}
PER_CODE = ("released", "brood_year", "hatchery")


def check(
    frame: pd.DataFrame, layout: Layout, options: ReadOptions, reading: Reading
) -> pd.DataFrame:
    frame = _FINISHERS.get(layout.name, lambda frame, _: frame)(frame, reading)
    return _without_duplicates(frame, layout, options, reading)


def key_columns(frame: pd.DataFrame, layout: Layout) -> list[str]:
    if layout.key == ("*",):
        return [name for name in frame.columns if name not in layout.measures]
    return [name for name in layout.key if name in frame]


def first_conflict(frame: pd.DataFrame, key: list[str]) -> tuple[int, int, str] | None:
    """Among distinct rows: positions of two that agree on `key`, and a column that differs."""
    repeated = frame.duplicated(key).to_numpy()
    if not repeated.any():
        return None
    later = int(repeated.argmax())
    groups = frame.groupby(key, dropna=False, sort=False).ngroup().to_numpy()
    earlier = int((groups == groups[later]).argmax())
    pair = frame.iloc[[earlier, later]]
    return earlier, later, next(c for c in frame.columns if pair[c].nunique(dropna=False) > 1)


def shown(value: object) -> str:
    return (
        "nothing" if pd.isna(value) else f"{value:.10g}" if isinstance(value, float) else str(value)
    )


def _without_duplicates(
    frame: pd.DataFrame, layout: Layout, options: ReadOptions, reading: Reading
) -> pd.DataFrame:
    key = key_columns(frame, layout)
    if not key or options.duplicates == "keep":
        return frame
    by_stratum = layout.key == ("*",)
    keyed = frame if by_stratum else frame.dropna(subset=key)
    suspects = keyed[keyed.duplicated(key, keep=False)]
    copies = suspects.index[suspects.duplicated()]
    distinct = suspects.drop(copies)
    if conflict := first_conflict(distinct, key):
        earlier, later, column = conflict
        cause = (
            f"{reading.where(distinct.index[later], column)}: this row repeats row "
            f"{distinct.index[earlier]}, but has {shown(distinct[column].iloc[later])} where that "
            f"has {shown(distinct[column].iloc[earlier])}."
        )
        if by_stratum:
            raise AmbiguousError(
                f"{cause} Either one is wrong, and needs deleting, or they are separate samples.",
                "duplicates",
                {"keep": DUPLICATES["keep"]},
            )
        raise DataError(cause, "Delete the wrong one.")
    if len(copies):
        reading.leave_out("exact copy of an earlier row", len(copies))
        reading.note(
            f"left out {counted(len(copies), 'exact copy', 'exact copies')} of earlier rows (the "
            f"first is row {copies[0]}).",
            "If they are separate samples, say so under duplicates.",
            warn=True,
        )
    return frame.drop(copies) if len(copies) else frame


def check_tag_groups(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A code has one release, and cannot give back more fish than that."""
    by_code = frame.groupby("tag_code", sort=False)
    for column in (name for name in PER_CODE if name in frame):
        usual = by_code[column].transform("first")
        differs = ((frame[column] != usual) & frame[column].notna()).fillna(False)
        if differs.any():
            row = frame.index[differs][0]
            raise DataError(
                f"{reading.where(row, column)}: tag code {frame.tag_code[row]} has "
                f"{shown(frame[column][row])} here and {shown(usual[row])} in an earlier row.",
                "Give each tag code one value.",
            )
    for columns in (["observed"], ["expanded"], ["catch", "escapement"]):
        if {"released", *columns} <= set(frame.columns):
            running = frame[columns].sum(axis=1).groupby(frame.tag_code, sort=False).cumsum()
            if (over := running > frame.released).any():
                row = frame.index[over][0]
                raise DataError(
                    f"{reading.where(row, columns[0])}: by this row tag code "
                    f"{frame.tag_code[row]} has {running[row]:,.0f} fish recovered, more than "
                    f"the {frame.released[row]:,.0f} released.",
                    "Check the count, and that the release is in fish, not thousands.",
                )
    return frame


def _finish_survival(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Columns such as survival_mossdale and survival_durham_ferry are stacked."""
    wide = [
        name
        for name in frame.columns
        if name.startswith("survival_") and frame[name].dtype.kind == "f"
    ]
    if "survival" in frame:
        _check_error_scale(frame, reading)
        return frame
    parts = [
        frame.drop(columns=wide).assign(
            estimate=humanise(name.removeprefix("survival_")), survival=frame[name]
        )
        for name in wide
    ]
    for name in wide:
        if (wrong := (frame[name] < 0) | (frame[name] > 1.5)).any():
            raise DataError(
                f"{reading.where(frame.index[wrong][0], name)}: this is not a proportion.",
                "Give survival between 0 and 1, or with a percent sign.",
            )
    if not parts:
        raise DataError(
            f"{reading.name} has no column of numbers for survival.",
            "Check the columns that begin with survival.",
        )
    stacked = pd.concat(parts).dropna(subset="survival").sort_index(kind="stable")
    reading.leave_out("no survival", len(frame) - stacked.index.nunique())
    reading.note(
        f"stacked its columns {listing(wide)}; "
        f"{counted(len(frame) - stacked.index.nunique(), 'row')} had no survival."
    )
    return stacked.rename(columns={"tag_code": "code"})


def _check_error_scale(frame: pd.DataFrame, reading: Reading) -> None:
    """Beside "Survival (%)", a column headed only "SE" is usually in percent too."""
    if "se" not in frame:
        return
    alive = frame[(frame.survival > 0) & frame.se.notna()]
    if (over := alive.se > 2 * alive.survival).mean() > 0.5:
        raise AmbiguousError(
            f"{reading.where(alive.index[over][0], 'se')}: most standard errors are more than "
            "twice their survival. Either they need correcting, or they are percentages.",
            "proportions",
            PROPORTIONS,
        )


def _check_parts(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    for part, whole in (("hatchery", "total"), ("females", "hatchery"), ("adults", "smolts")):
        if part in frame and whole in frame and (over := frame[part] > frame[whole]).any():
            raise DataError(
                f'{reading.where(frame.index[over][0], part)}: this is more than "{whole}", of '
                "which it is a part.",
                "Correct one of the two.",
            )
    return frame


_FINISHERS: dict[str, Callable[[pd.DataFrame, Reading], pd.DataFrame]] = {
    "catch_at_age": check_tag_groups,
    "recoveries": check_tag_groups,
    "survival": _finish_survival,
    "escapement": _check_parts,
    "returns": _check_parts,
    "histories": pit.finish_histories,
    "paired": pit.finish_paired,
    "site_columns": pit.finish_site_columns,
    "pit_events": pit.finish_events,
    "pit_tagging": pit.finish_events,
    "rmis_releases": rmis.finish_releases,
    "rmis_recoveries": rmis.finish_recoveries,
    "rmis_samples": rmis.finish_samples,
    "gauge": finish_gauge,
}
