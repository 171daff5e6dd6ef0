"""RMIS downloads: the default rules on which recoveries count."""

import numpy as np
import pandas as pd

from data.readers.reading import Reading
from data.tables import DataError
from data.tables.fisheries import JUVENILE, gear_of, region_of
from data.tables.names import counted, listing

_RENAMED_AGENCIES = {"FWS": "USFWS", "NIFC": "NWIFC"}
_SPECIES = {"1": "chinook", "2": "coho", "3": "steelhead", "4": "sockeye", "5": "chum", "6": "pink"}
_RUNS = {
    "1": "spring",
    "2": "summer",
    "3": "fall",
    "4": "winter",
    "5": "hybrid",
    "6": "landlocked",
    "7": "late fall",
    "8": "late fall upriver bright",
}
_STAGES = {
    "Z": "zygote",
    "E": "emergent fry",
    "F": "fed fry",
    "G": "fingerling",
    "V": "advanced fingerling",
    "Y": "yearling",
    "P": "pre-smolt",
    "S": "smolt",
    "A": "adult",
    "M": "multiple stages",
}
_DAMAGED_ID = (
    r"\d\.\d+E\+\d+|\d\d?-[A-Z][a-z]{2}(-\d+)?|[A-Z][a-z]{2}-\d\d|\d\d?/\d\d?/\d+|\d{4}-\d\d-\d\d.*"
)
_SAME_FISH = ["reporting_agency", "run_year", "recovery_id", "tag_code"]
_YOUNGEST, _OLDEST = 2, 12


def finish_releases(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """To the plain layout of releases."""
    frame = reading.without(
        frame, frame.tag_code_or_release_id.str.startswith("!"), "untagged release"
    )
    first, second = (
        frame.get(f"cwt_{n}_mark_count", pd.Series(0.0, frame.index)).fillna(0)
        for n in ("1st", "2nd")
    )
    releases = pd.DataFrame(
        {
            "tag_code": frame.tag_code_or_release_id,
            "hatchery": _place(frame, "hatchery"),
            "stock": _place(frame, "stock"),
            "species": _text(frame, "species").replace(_SPECIES),
            "run": _text(frame, "run").replace(_RUNS),
            "brood_year": frame.brood_year,
            "release_type": _text(frame, "release_stage").replace(_STAGES),
            "mark": _mark(
                _text(frame, "cwt_1st_mark").where(first >= second, _text(frame, "cwt_2nd_mark"))
            ),
            "integrity": _text(frame, "study_integrity").replace(
                {"N": "normal", "W": "warning", "D": "destroyed"}
            ),
            "released": first + second,
            "release_start": _text(frame, "first_release_date").fillna(
                _text(frame, "last_release_date")
            ),
            "release_end": _text(frame, "last_release_date"),
            "weight_g": frame.get("avg_weight", np.nan),
        }
    )
    releases = reading.without(releases, releases.released == 0, "no tagged fish")
    if releases.empty:
        raise DataError(
            f"{reading.name} has no release with tagged fish.", "Download releases by tag code."
        )
    return releases.dropna(axis=1, how="all")


def finish_recoveries(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    frame = _located(frame, "recovery_location_code")
    reasons = {
        "tag not read correctly (status is not 1)": frame.get("tag_status", "1") != "1",
        "no tag code": frame.tag_code.isna(),
        "sample type 5, which would count twice": _text(frame, "sample_type") == "5",
        JUVENILE: frame.gear == JUVENILE,
    }
    usable = np.ones(len(frame), bool)
    for reason, flagged in reasons.items():
        reading.leave_out(reason, int((usable & flagged).sum()))
        usable &= ~np.asarray(flagged)
    frame = frame[[*_SAME_FISH, "gear", "region", "catch_sample_id", "estimated_number"]][usable]
    ids = _text(frame, "recovery_id").str.lstrip("0")
    damaged = ids.str.fullmatch(_DAMAGED_ID)
    if damaged.any():
        reading.note(
            f"{counted(damaged.sum(), 'recovery id')} (such as {ids[damaged].iloc[0]}) seem to "
            "have been changed by a spreadsheet. Those fish are kept, but would count twice if "
            "another download held them too.",
            "Load the files as RMIS gave them.",
        )
    frame = frame.assign(recovery_id=ids.where(~damaged))
    return reading.without(frame, repeats(frame), "repeat of an earlier recovery")


def finish_samples(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    frame = _located(frame, "catch_location_code")
    numbers = frame.reindex(columns=["number_caught", "number_sampled", "number_estimated"])
    return frame[["reporting_agency", "catch_year", "catch_sample_id", "gear", "region"]].join(
        numbers
    )


def repeats(frame: pd.DataFrame) -> np.ndarray:
    """Recoveries that an earlier row already holds."""
    ids = pd.factorize(frame.recovery_id)[0]
    shared = (ids >= 0) & (np.bincount(ids + 1)[ids + 1] > 1)
    shared[shared] = frame[shared].duplicated(_SAME_FISH)
    return shared


def with_ages(frame: pd.DataFrame, releases: pd.DataFrame | None, reading: Reading) -> pd.DataFrame:
    if releases is None or "brood_year" not in releases:
        raise DataError(
            f"{reading.name} holds RMIS recoveries, which need their releases for brood years and "
            "numbers tagged.",
            "Add the RMIS release file for the same tag codes.",
        )
    codes, distinct = pd.factorize(frame.tag_code)
    broods = releases.drop_duplicates("tag_code").set_index("tag_code").reindex(distinct)
    ages = (
        frame.run_year.to_numpy(dtype=float)
        - broods.brood_year.to_numpy(dtype=float, na_value=np.nan)[codes]
    )
    if np.isnan(ages).all():
        raise DataError(
            f"None of the usable tag codes in {reading.name} "
            f"({listing(distinct) or 'it has none'}) is among the releases.",
            "Load the releases of those codes.",
        )
    tags = np.bincount(codes, minlength=len(distinct))
    if (over := tags > broods.released.to_numpy()).any():
        code = over.argmax()
        raise DataError(
            f"{reading.where(frame.index[codes == code][-1], 'tag_code')}: tag code "
            f"{distinct[code]} has {tags[code]:,} recoveries, more than the "
            f"{broods.released.iloc[code]:,.0f} released.",
            "Check the release's count.",
        )
    frame = reading.without(frame.assign(age=ages), np.isnan(ages), "tag code has no release")
    frame = reading.without(frame, frame.age < _YOUNGEST, f"under age {_YOUNGEST}")
    return reading.without(
        frame, frame.age > _OLDEST, f"over age {_OLDEST}, so a reused or misread code"
    ).astype({"age": int})


def _located(frame: pd.DataFrame, location: str) -> pd.DataFrame:
    return frame.assign(
        gear=gear_of(frame.fishery),
        region=region_of(_text(frame, location)),
        reporting_agency=_text(frame, "reporting_agency").replace(_RENAMED_AGENCIES),
        catch_sample_id=_text(frame, "catch_sample_id").str.lstrip("0"),
    )


def _text(frame: pd.DataFrame, name: str) -> pd.Series:
    return frame[name] if name in frame else pd.Series(None, index=frame.index, dtype="str")


def _place(frame: pd.DataFrame, kind: str) -> pd.Series:
    names = (
        _text(frame, f"{kind}_location_name")
        .str.title()
        .fillna(_text(frame, f"{kind}_location_code"))
    )
    return names.str.replace(r"\s+", " ", regex=True)


def _mark(marks: pd.Series) -> pd.Series:
    """A spreadsheet turns the mark 0000 into 0, and 0009 into 9."""
    return marks.str.zfill(4).str[0].map({"5": "adipose clipped", "0": "unclipped"}).astype("str")
