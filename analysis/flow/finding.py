"""The flow tab's answer, in words that reflect every model."""

import pandas as pd

from analysis.core.wording import p_phrase, p_text
from analysis.flow.points import Points
from analysis.flow.settings import FITS
from data.tables.names import counted, listing, split_unit

_CLEAR = 0.05


def finding(fits: pd.DataFrame, found: Points, drawn: str) -> str:
    what = split_unit(found.flow_label)[0]
    what = what if what[1:2].isupper() else what[:1].lower() + what[1:]
    tested = fits.dropna(subset="p_value")
    if tested.empty:
        return (
            f"Survival cannot be tested against {what}: "
            f"{fits.remark.iloc[0] or 'the points fit exactly'}."
        )
    used = found.frame[found.frame.used]
    years = used.year.nunique()
    shared = (
        f"The {len(used):,} groups share {counted(years, found.year_label)}, so they are not "
        "independent"
        if 0 < years < len(used)
        else ""
    )
    caution = f"{shared}, and no fit shows a cause." if shared else "No fit shows a cause."
    if fits.group.nunique() > 1:
        told = (
            f"{name} {_verdict(rows)} it ({_spread(rows)})"
            for name, rows in tested.groupby("group")
        )
        return f"Survival against {what}, over all models: {listing(told, 3)}. {caution}"
    one = tested[tested.method == drawn]
    lead = (
        f"{FITS[drawn].lower().replace('gam', 'GAM')} fit, {p_phrase(one.p_value.iloc[0])}; "
        if len(one)
        else ""
    )
    return (
        f"Survival {_verdict(tested)} {what} ({lead}over {counted(len(tested), 'model')}, "
        f"{_spread(tested)}). {caution}"
    )


def _verdict(tested: pd.DataFrame) -> str:
    clear, signs = tested.p_value < _CLEAR, set(tested.slope > 0)
    if len(signs) > 1 and not clear.any() or tested.p_value.min() > 0.3:
        return "shows no clear trend with"
    if len(signs) > 1:
        return "rises or falls, depending on the model, with"
    rises = "rise" if signs.pop() else "fall"
    if clear.all():
        return f"{rises}s, in every model, with"
    return (
        f"{rises}s, in some models only, with"
        if clear.any()
        else f"may {rises}, but not clearly, with"
    )


def _spread(tested: pd.DataFrame) -> str:
    least, most = p_text(tested.p_value.min()), p_text(tested.p_value.max())
    return p_phrase(tested.p_value.min()) if least == most else f"P from {least} to {most}"
