"""PIT tables: histories in their several shapes, and PTAGIS events."""

import numpy as np
import pandas as pd

from data.readers.codes import restore_history_zeros
from data.readers.reading import Reading
from data.tables import DataError
from data.tables.names import humanise, listing

_PAIR_NAMES = {
    "bypass": "bypass",
    "treatment": "bypass",
    "test": "bypass",
    "control": "control",
    "tailrace": "control",
    "reference": "control",
}


def finish_histories(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    if "start" in frame:
        frame = reading.without(frame, frame.start < 0, "lost at first capture, so never released")
    stretches = frame.groupby("dam", sort=False) if reading.layout == "paired" else [("", frame)]
    restored = [restore_history_zeros(rows.history, reading) for _, rows in stretches]
    frame = frame.assign(history=pd.concat(restored))
    if (
        reading.columns.get("history") == "ch"
        and "start" not in frame
        and not frame.history.str.fullmatch("0+|.*2.*").any()
    ):
        reading.note(
            'its column "ch" was read as RMark writes it: the first 1 is the release.',
            'If the first digit is a detection site, name the column "history".',
        )
        start = frame.history.str.find("1")
        frame = frame.assign(start=start, history=frame.history.str.replace("1", "0", n=1).str[1:])
    impossible = frame.history.str.contains("2.*[12]")
    if impossible.any():
        row = frame.index[impossible][0]
        raise DataError(
            f'{reading.where(row, "history")}: "{frame.history[row]}" has a fish detected after '
            "it was removed (2).",
            "Follow a 2 with zeros, or make it 1 if the fish went back to the river.",
        )
    return frame


def finish_paired(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    groups = frame.group.str.lower().str.rstrip(".").map(_PAIR_NAMES)
    if groups.isna().any():
        row = frame.index[groups.isna()][0]
        raise DataError(
            f'{reading.where(row, "group")}: "{frame.group[row]}" is neither group of a pair.',
            'Write "bypass" or "control".',
        )
    return finish_histories(frame.assign(group=groups), reading)


def finish_site_columns(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """The sites are the numeric columns that hold only 0, 1 and 2, in the file's order."""
    numeric = [name for name in frame.columns if frame[name].dtype == "float64"]
    sites = [name for name in numeric if frame[name].dropna().isin([0, 1, 2]).mean() > 0.5]
    if len(sites) < 2:
        raise DataError(
            f"{reading.name} has fewer than two columns of 0, 1 and 2.",
            "Give each site a column, or use one column named history.",
        )
    for name in sites:
        if (wrong := ~frame[name].isin([0, 1, 2])).any():
            raise DataError(
                f"{reading.where(frame.index[wrong][0], name)}: a site's cell must be 0, 1 or 2.",
                "Use 0 for not detected, 1 for detected, 2 for detected and removed.",
            )
    names = [reading.labels.get(name) or humanise(name) for name in sites]
    if (frame[sites[0]] == 1).all():
        reading.note(f'"{names[0]}" is 1 for every fish, and was taken for the release.')
        frame, sites, names = frame.drop(columns=sites[0]), sites[1:], names[1:]
    reading.note(f"its sites, going downstream, were taken to be {listing(names, 12)}.")
    reading.labels = {**reading.labels, **{f"site {n}": name for n, name in enumerate(names, 1)}}
    digits = np.ascontiguousarray(frame[sites].to_numpy(dtype=np.uint8) + ord("0"))
    histories = pd.array(digits.view(f"S{len(sites)}").ravel().astype(str), dtype="str")
    return finish_histories(frame.drop(columns=sites).assign(history=histories), reading)


def finish_events(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A site may be given as 'GRJ - Lower Granite…', and a spreadsheet turns antenna 01 into 1."""
    for name in (name for name in ("site", "release_site", "antenna") if name in frame):
        codes, distinct = pd.factorize(frame[name])
        tidy = (
            distinct.str.upper().str.zfill(2)
            if name == "antenna"
            else distinct.str.replace(r"^([A-Z0-9_]{2,6}) - .*", r"\1", regex=True)
        )
        tidy = tidy.where(~tidy.str.fullmatch(r"\w{2,6}"), tidy.str.upper())
        frame[name] = tidy.array.take(codes, allow_fill=True)
    if reading.layout == "pit_tagging":
        return frame.assign(event="Mark", site=frame.release_site, time=frame.release_time)
    return frame if "event" in frame else frame.assign(event="Observation")
