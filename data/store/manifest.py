"""What is kept about a dataset besides its files' bytes. The format is in docs/formats.md."""

import json
from typing import Annotated, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from data.readers import ReadOptions
from data.tables import DataError

VERSION = 1


class StoredFile(BaseModel):
    """`options` holds the user's answers, by the name of each table in the file."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    name: Annotated[str, Field(max_length=300)]
    sha256: Annotated[str, Field(pattern="^[0-9a-f]{64}$")]
    size: int
    options: dict[str, ReadOptions] = {}


class Manifest(BaseModel):
    """`settings` holds a query string by tab. A study of a bundled `example` has no files."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    version: int = VERSION
    title: Annotated[str, Field(max_length=300)] = ""
    created: str = ""
    owner: str = ""
    example: str = ""
    files: tuple[StoredFile, ...] = ()
    settings: dict[str, str] = {}

    @classmethod
    def read(cls, text: bytes, what: str) -> Self:
        try:
            content = json.loads(text)
            if content["version"] > VERSION:
                raise DataError(
                    f"{what} was saved by a newer Smoltscope (format {content['version']}).",
                    "Upgrade this copy to open it.",
                )
            return cls.model_validate(content)
        except (ValidationError, ValueError, KeyError, TypeError, RecursionError) as error:
            raise DataError(
                f"{what} is damaged: its description cannot be read.",
                "Restore it from a copy, or load its files again.",
            ) from error

    @property
    def shown_title(self) -> str:
        names = [file.name for file in self.files]
        more = f" and {len(names) - 1} more" * (len(names) > 1)
        return self.title or (names[0] + more if names else "Empty dataset")
