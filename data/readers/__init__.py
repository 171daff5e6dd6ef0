"""From files, as people really save them, to a `Dataset`."""

from data.readers.files import read_dataset
from data.readers.options import Limits, ReadOptions

__all__ = ["Limits", "ReadOptions", "read_dataset"]
