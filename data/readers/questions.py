"""What a user can settle about a file: each reading option's title and answers."""

from data.readers.checks import DUPLICATES
from data.readers.conventions import DATE_ORDERS, DECIMALS, EPOCHS
from data.readers.decode import ENCODINGS
from data.readers.typed import PROPORTIONS

QUESTIONS = {
    "dates": ("Order of dates", DATE_ORDERS),
    "epoch": ("Dates as numbers", EPOCHS),
    "decimal": ("Decimal mark", DECIMALS),
    "proportions": ("Proportions", PROPORTIONS),
    "duplicates": ("Repeated rows", DUPLICATES),
    "encoding": ("Text encoding", ENCODINGS),
}
