"""Writes docs/validation.md: `python -m tests.published.page`."""

from pathlib import Path

from tests.published import cohorts_and_flow, log_linear, power_and_production, reach

PAGE = Path(__file__).parents[2] / "docs" / "validation.md"
SECTIONS = {
    "Cohorts (Hilborn et al. 1992)": cohorts_and_flow.cohorts,
    "Flow and survival (Hilborn et al. 1992; CDFG 2008)": cohorts_and_flow.flow,
    "Log-linear model of Priest Rapids (Hilborn et al. 1992)": log_linear.priest_rapids,
    "Log-linear model of five hatcheries (Hilborn et al. 1992)": log_linear.five_hatcheries,
    "Whitman Lake coho (Cormack and Skalski 1992)": log_linear.whitman_lake,
    "Snake River reaches (Skalski et al. 1998)": reach.snake_river,
    "Bypass survival (Skalski et al. 1998)": reach.bypass,
    "Simulated violations, 40,000 runs (Skalski et al. 1998)": reach.simulations,
    "Power (Hilborn et al. 1992)": power_and_production.power,
    "Production (CDFG 2008)": power_and_production.production,
}
INTRODUCTION = """# Validation

Every published figure beside ours. `python -m tests.published.page` writes this page from the
bundled data, and a test fails if it is out of date or if a figure stops agreeing.

**{agreeing} of {total} figures agree** to the last digit given, or within the stated margin. The
other {differing} are misprints or differ in rounding; each says why.

"Printed" figures are the papers' own, some carried to more digits from the papers' data. The rest
were computed from the same files without Smoltscope, in R or by a separate script.

Not reproducible, because their data are not printed: the Robertson Creek and Rosewall Creek
analyses, the strata behind Hilborn's Tables 4.1 and 4.2, and the Mossdale and Chipps Island fits.
"""


def _row(figure):
    decimals = max(-figure.last_digit, 0)
    digits = len(figure.published.split("e")[0].lstrip("-")) - 1
    ours = (
        f"{figure.ours:.{digits}e}"
        if "e" in figure.published
        else f"{figure.ours:.{decimals + bool(decimals)}f}"
    )
    margin = f", within {figure.within}" if figure.within else ""
    verdict = f"yes{margin}" if figure.agrees else f"**no**. {figure.erratum}"
    return f"| {figure.what} | {figure.published} | {figure.origin} | {ours} | {verdict} |"


def page_text():
    sections = {title: list(figures()) for title, figures in SECTIONS.items()}
    agree = [figure.agrees for figures in sections.values() for figure in figures]
    lines = [
        INTRODUCTION.format(agreeing=sum(agree), total=len(agree), differing=agree.count(False))
    ]
    for title, figures in sections.items():
        lines += [
            f"## {title}",
            "",
            "| Figure | Reference | From | Ours | Agrees |",
            "|---|--:|---|--:|---|",
            *map(_row, figures),
            "",
        ]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page_text(), "utf-8")
