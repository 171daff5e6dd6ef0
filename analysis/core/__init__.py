"""What every analysis shares: its settings, its result and its description."""

from analysis.core.definition import Analysis, Method
from analysis.core.result import Deferred, Result, Shown, Table
from analysis.core.settings import Items, Numbers, Settings, option

__all__ = [
    "Analysis",
    "Deferred",
    "Items",
    "Method",
    "Numbers",
    "Result",
    "Settings",
    "Shown",
    "Table",
    "option",
]
