"""How a copy is set up, from the environment variables in docs/hosting.md."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from typing import Self

import platformdirs

from data.readers import Limits
from data.store import Store
from data.tables import SettingsError

_SWITCH = {
    "on": True,
    "1": True,
    "true": True,
    "yes": True,
    "off": False,
    "0": False,
    "false": False,
    "no": False,
}


def version() -> str:
    try:
        return metadata.version("smoltscope")
    except metadata.PackageNotFoundError:
        return "(not installed)"


@dataclass(frozen=True)
class Config:
    """`loopback_only` refuses requests addressed to any other name, as a rebound one would be."""

    data_dir: Path
    url_prefix: str = "/"
    password: str = field(default="", repr=False)
    uploads: bool = True
    quota_megabytes: float | None = None
    limits: Limits = field(default_factory=Limits)
    most_seconds: float = 300
    loopback_only: bool = False

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> Self:
        def text(name: str) -> str:
            return environment.get(f"SMOLTSCOPE_{name}", "")

        def refusal(name: str, remedy: str) -> SettingsError:
            return SettingsError(f'SMOLTSCOPE_{name} cannot be "{text(name)}".', remedy)

        def number(name: str) -> float | None:
            if text(name) and not (re.fullmatch(r"\d+(\.\d+)?", text(name)) and float(text(name))):
                raise refusal(name, "Give a number above 0.")
            return float(text(name)) if text(name) else None

        if (uploads := _SWITCH.get(text("UPLOADS").lower() or "on")) is None:
            raise refusal("UPLOADS", "Use on or off.")
        if not re.fullmatch(r"[\w./~-]*", prefix := text("URL_PREFIX").strip("/"), re.ASCII):
            raise refusal("URL_PREFIX", "Give a path, such as /smoltscope/.")
        return cls(
            data_dir=Path(
                text("DATA_DIR") or platformdirs.user_data_dir("smoltscope", False)
            ).absolute(),
            url_prefix=f"/{prefix}/" if prefix else "/",
            password=text("PASSWORD"),
            uploads=uploads,
            quota_megabytes=number("QUOTA_MB"),
            limits=Limits(
                number("MAX_MB") or Limits.megabytes, int(number("MAX_ROWS") or Limits.rows)
            ),
            most_seconds=number("MAX_SECONDS") or cls.most_seconds,
        )

    def store(self) -> Store:
        return Store(self.data_dir, self.limits, self.quota_megabytes)
