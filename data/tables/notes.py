from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Note:
    """Something the reader of a result should know. A warning may change their conclusion."""

    text: str
    remedy: str = ""
    level: Literal["info", "warning"] = "info"

    def __str__(self) -> str:
        return f"{self.text} {self.remedy}".strip()


def warning(text: str, remedy: str = "") -> Note:
    return Note(text, remedy, "warning")
