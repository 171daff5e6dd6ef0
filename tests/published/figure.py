"""A published figure beside ours. It must agree to its last digit unless it says otherwise."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cache

import analysis
from data.examples import load_example

PRINTED, R, CALCULATED = "printed", "R 4.2", "separate script"


@dataclass(frozen=True)
class Figure:
    what: str
    published: str
    ours: float
    origin: str = PRINTED
    within: float | None = None
    erratum: str = ""

    @property
    def last_digit(self):
        return Decimal(self.published).as_tuple().exponent

    @property
    def agrees(self):
        allowed = 0.5 * 10.0**self.last_digit if self.within is None else self.within
        return abs(self.ours - float(self.published)) <= allowed * (1 + 1e-9)


def each(what, names, published, ours, origin=PRINTED, **more):
    """`published` holds one figure for each name, separated by spaces."""
    rows = zip(names, published.split(), ours, strict=True)
    return [
        Figure(what.format(name), text, float(value), origin, **more) for name, text, value in rows
    ]


@cache
def run(name, example, **settings):
    return analysis.run(name, load_example(example), **settings)
