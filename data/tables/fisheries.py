"""What the PSC's fishery and location codes mean."""

import numpy as np
import pandas as pd

ESCAPEMENT = "Escapement"
JUVENILE = "juvenile sampling"
_BY_TENS = {
    1: "troll",
    2: "net",
    3: "aboriginal",
    4: "sport",
    5: ESCAPEMENT,
    6: "test",
    7: JUVENILE,
    8: "high seas",
}
_EXCEPTIONS = {55: "other", 56: "other", 88: JUVENILE}
_REGIONS = {"1": "AK", "2": "BC", "3": "WA", "4": "ID", "5": "OR", "6": "CA", "7": "High seas"}


def gear_of(fisheries: pd.Series) -> pd.Series:
    codes, distinct = pd.factorize(fisheries)
    names = [
        _EXCEPTIONS.get(code)
        or ("high seas" if 800 <= code < 900 else _BY_TENS.get(code // 10, "other"))
        for code in distinct
    ]
    return pd.Series(pd.array(names, dtype="str").take(codes), index=fisheries.index)


def region_of(locations: pd.Series) -> pd.Series:
    """'WA' at sea, 'WA river' in fresh water."""
    codes, distinct = pd.factorize(locations, use_na_sentinel=False)
    texts = ["" if pd.isna(code) else code for code in np.asarray(distinct)]
    names = [_REGIONS.get(text[:1], "Unknown") + " river" * (text[1:2] == "F") for text in texts]
    return pd.Series(pd.array(names, dtype="str").take(codes), index=locations.index)
