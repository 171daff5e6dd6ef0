from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from analysis.core import Items, Settings, option
from analysis.core.settings import split_items

Months = Annotated[
    tuple[Annotated[int, Field(ge=1, le=12)], ...],
    BeforeValidator(split_items),
    Field(max_length=12),
]


class GroupSettings(Settings):
    """Which tag groups are used, and how RMIS recoveries are counted."""

    hatchery: Items = option((), "Only these hatcheries")
    stock: Items = option((), "Only these stocks")
    run: Items = option((), "Only these runs")
    brood_year: Items = option((), "Only these brood years")
    release_type: Items = option((), "Only these release types")
    mark: Items = option((), "Only these marks", "Visual sampling finds only adipose-clipped fish.")
    min_released: int = option(0, "Smallest release", "In tagged fish.", ge=0, le=10**9)
    blanks: Literal["one", "zero", "mean", "sample"] = option(
        "one",
        "A blank expansion counts as",
        "A blank means that the agency did not expand the tag, not that there was no fish.",
        choices={
            "one": "One fish",
            "zero": "Nothing",
            "mean": "The mean of its fishery",
            "sample": "Its catch sample's expansion, else one",
        },
    )
    fisheries: Literal["both", "gear", "region"] = option(
        "both",
        "Group fisheries by",
        choices={"both": "Region and gear", "gear": "Gear", "region": "Region"},
    )
    regroup: Items = option(
        (),
        "Rename or merge fisheries",
        "Fisheries given one name are merged. As in AK troll=Alaska.",
    )


class WindowSettings(Settings):
    """How daily gauge values become one number for each release."""

    window_from: Literal["last", "first"] = option(
        "last",
        "Window starts on",
        choices={"last": "The last release date", "first": "The first release date"},
    )
    window_days: int = option(30, "Window length (days)", ge=1, le=366)
    window_lag: int = option(
        0, "Window lag (days)", "Days from the release date to the window's start.", ge=-366, le=366
    )
    months: Months = option(
        (),
        "Or use fixed months",
        "From the first named to the last, in the year of release: 4,6 is April to June.",
    )
    coverage: float = option(
        0.8,
        "Share of days needed",
        "A window with fewer days of data is flagged and gets no mean.",
        gt=0,
        le=1,
    )
