"""Related tables make one dataset."""

from collections.abc import Sequence
from copy import copy

import pandas as pd

from data.readers import rmis
from data.readers.checks import PER_CODE, check_tag_groups, first_conflict, key_columns, shown
from data.readers.gauge import new_days
from data.readers.reading import Reading
from data.tables import DataError, Dataset, Source
from data.tables.layouts import LAYOUTS
from data.tables.names import counted, listing
from data.tables.notes import warning

_JOINED_TO_RELEASES = ("recoveries", "catch_at_age")


def combine(
    title: str, readings: Sequence[Reading], sources: Sequence[Source]
) -> tuple[Dataset, list[Reading]]:
    """The dataset, and the readings with their accounts brought up to date.

    A table that contradicts an earlier one gets a problem and stays out, so that adding a bad
    file never spoils what was there.
    """
    readings = [_detached(reading) for reading in readings]
    tables: dict[str, pd.DataFrame] = {}
    usable = [reading for reading in readings if reading.frame is not None]
    for reading in sorted(usable, key=lambda reading: LAYOUTS[reading.layout].table != "releases"):
        name = LAYOUTS[reading.layout].table
        try:
            frame = reading.frame
            if name in _JOINED_TO_RELEASES:
                frame = _with_releases(frame, tables.get("releases"), reading)
            if name == "rmis_recoveries":
                frame = rmis.with_ages(frame, tables.get("releases"), reading)
            if name in tables:
                frame = _new_rows(frame, tables[name], reading)
            reading.frame = frame
            tables[name] = pd.concat(
                [tables[name], frame] if name in tables else [frame], ignore_index=True
            )
        except DataError as problem:
            reading.frame, reading.problem = None, problem
    notes = [note for reading in readings if reading.frame is not None for note in reading.notes]
    notes += [warning(f"Not used: {r.problem.cause}") for r in readings if r.problem]
    labels = {name: label for r in readings for name, label in r.labels.items()}
    if tables:
        tables["account"] = _account([r for r in readings if r.frame is not None])
    return Dataset(title, tables, tuple(notes), tuple(sources), labels), readings


def _account(readings: list[Reading]) -> pd.DataFrame:
    rows = [
        (reading.name, fate, count)
        for reading in readings
        for fate, count in (
            ("used", reading.rows_used),
            *((f"left out: {why}", n) for why, n in reading.left_out.items()),
        )
    ]
    return pd.DataFrame(rows, columns=["file", "fate", "rows"])


def _detached(reading: Reading) -> Reading:
    twin = copy(reading)
    twin.notes, twin.left_out = list(reading.notes), dict(reading.left_out)
    return twin


def _with_releases(
    frame: pd.DataFrame, releases: pd.DataFrame | None, reading: Reading
) -> pd.DataFrame:
    if releases is None:
        if "released" not in frame:
            raise DataError(
                f"{reading.name} does not say how many tagged fish were released.",
                "Add a column named released, or add a file of releases by tag code.",
            )
        return frame
    known = frame.tag_code.isin(releases.tag_code)
    if "released" not in frame and not known.all():
        codes = listing(frame.tag_code[~known].unique())
        if not known.any():
            raise DataError(
                f"None of the tag codes in {reading.name} ({codes}) is among the releases.",
                "Load the releases of those codes.",
            )
        reading.leave_out("tag code has no release", int((~known).sum()))
        reading.note(
            f"left out {counted((~known).sum(), 'row')} of codes with no release: {codes}.",
            "Add those codes to the releases.",
            warn=True,
        )
        frame = frame[known]
    joined = releases.drop_duplicates("tag_code").set_index("tag_code").reindex(frame.tag_code)
    joined.index = frame.index
    for column in (name for name in PER_CODE if name in frame and name in joined):
        differs = (frame[column] != joined[column]) & frame[column].notna() & joined[column].notna()
        if differs.any():
            row = frame.index[differs][0]
            raise DataError(
                f"{reading.where(row, column)}: {shown(frame[column][row])} disagrees with "
                f"{shown(joined[column][row])} in the releases.",
                "Correct one of the files.",
            )
    added = joined[[name for name in joined.columns if name not in frame]]
    return check_tag_groups(pd.concat([frame, added], axis=1), reading)


def _new_rows(frame: pd.DataFrame, earlier: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """The rows that an earlier file of the same layout does not already hold."""
    layout = LAYOUTS[reading.layout]
    if layout.name == "rmis_recoveries":
        repeats = rmis.repeats(pd.concat([earlier, frame]))[len(earlier) :]
        return reading.without(frame, repeats, "already in an earlier file")
    if layout.name == "gauge":
        return new_days(frame, earlier, reading)
    _check_stackable(frame, earlier, reading)
    shared = [name for name in frame.columns if name in earlier]
    key = key_columns(frame[shared], layout)
    if not key:
        if frame.reset_index(drop=True).equals(earlier):
            raise DataError(f"{reading.name} is a copy of an earlier file.", "Remove one of them.")
        return frame
    both = pd.concat([earlier[shared], frame[shared]], keys=["earlier", "new"])
    both = both if layout.key == ("*",) else both.dropna(subset=key)
    both = both[both.duplicated(key, keep=False)]
    is_new = both.index.get_level_values(0) == "new"
    same_thing = both.groupby(key, dropna=False, sort=False).ngroup()
    overlap = both[same_thing.isin(set(same_thing[is_new]) & set(same_thing[~is_new]))]
    distinct = overlap.drop_duplicates()
    if conflict := first_conflict(distinct, key):
        first, second, column = conflict
        raise DataError(
            f"{reading.where(distinct.index[second][1], column)}: "
            f"{shown(distinct[column].iloc[second])} contradicts "
            f"{shown(distinct[column].iloc[first])} for the same record in an earlier file.",
            "Correct or remove one of the files.",
        )
    copies = [row for origin, row in overlap.index if origin == "new"]
    if copies:
        reading.leave_out("already in an earlier file", len(set(copies)))
        reading.note(f"left out {counted(len(set(copies)), 'row')} already in an earlier file.")
    return frame.drop(copies)


def _check_stackable(frame: pd.DataFrame, earlier: pd.DataFrame, reading: Reading) -> None:
    layout = LAYOUTS[reading.layout]
    vital = {column.name for column in layout.columns if column.blank == "error"}
    if layout.table != "pit_events" and (
        uneven := sorted(vital & (set(frame.columns) ^ set(earlier.columns)))
    ):
        raise DataError(
            f"{reading.name} and an earlier file of the same kind cannot be stacked: only one has "
            f"{listing(uneven)}.",
            "Give both the same columns, or load them as separate datasets.",
        )
    for name in (name for name in frame.columns if name in earlier):
        if (frame[name].dtype == "str") != (earlier[name].dtype == "str"):
            raise DataError(
                f'{reading.name}: column "{name}" is numbers in one file and text in another.',
                "Make it the same in both.",
            )
    if layout.table == "histories" and len(frame.history.iloc[0]) != len(earlier.history.iloc[0]):
        raise DataError(
            f"{reading.name} has histories of a different length from an earlier file's.",
            "Load them as separate datasets.",
        )
    if reading.layout in _JOINED_TO_RELEASES:
        known = earlier.drop_duplicates("tag_code")
        _with_releases(frame, known[[c for c in ("tag_code", *PER_CODE) if c in known]], reading)
