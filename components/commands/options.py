"""A command's options are made from its settings, so the two cannot drift apart."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, get_origin

from cyclopts import Group, Parameter

from analysis.core import Settings
from analysis.core.settings import as_text, pairs
from data.readers import ReadOptions
from data.readers.questions import QUESTIONS
from data.tables import SettingsError
from data.tables.layouts import LAYOUTS

_SETTINGS, _READING = Group("Settings", sort_key=2), Group("Reading files", sort_key=3)
Files = Annotated[Path, Parameter(help="Data files or a study file, in any order.")]


def keyword(name: str, kind: Any, about: str, **parameter: Any) -> inspect.Parameter:
    negative = {} if kind is bool else {"negative": (), "allow_leading_hyphen": True}
    annotation = Annotated[
        kind | None, Parameter(help=about, show_default=False, **negative, **parameter)
    ]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


def with_options(command: Any, *keywords: inspect.Parameter) -> Callable[..., None]:
    """Declare the options of a function that takes `*files, **given`."""
    files = inspect.Parameter("files", inspect.Parameter.VAR_POSITIONAL, annotation=Files)
    command.__signature__ = inspect.Signature([files, *keywords])
    command.__annotations__ = {p.name: p.annotation for p in (files, *keywords)}
    return command


def setting_options(settings: type[Settings]) -> list[inspect.Parameter]:
    options = []
    for name, field in settings.model_fields.items():
        kind = (
            bool
            if field.annotation is bool
            else list[str]
            if get_origin(field.annotation) is tuple
            else str
        )
        about = [f"{field.title}.", field.description or ""]
        about += [f"One of {', '.join(choices)}."] if (choices := settings.choices_of(name)) else []
        about += ["Separate several with commas."] * (kind == list[str])
        about += [f"Default {default}."] if (default := as_text(field.default)) else []
        options.append(keyword(name, kind, " ".join(filter(None, about)), group=_SETTINGS))
    return options


def reading_options() -> list[inspect.Parameter]:
    return [
        keyword("layout", str, f"Take the files for one of {', '.join(LAYOUTS)}.", group=_READING),
        keyword(
            "column",
            list[str],
            "NAME=HEADER matches a layout's column to a header. Repeat it for each.",
            group=_READING,
        ),
        *(
            keyword(name, str, f"{title}: {', '.join(choices)}.", group=_READING)
            for name, (title, choices) in QUESTIONS.items()
        ),
    ]


def take_read_options(given: dict[str, Any]) -> ReadOptions:
    """Removes the reading options from `given`."""
    answers = {name: given.pop(name, None) or "" for name in ("layout", *QUESTIONS)}
    columns = pairs(given.pop("column", None) or (), "column", "NAME=HEADER")
    for name, (_, choices) in QUESTIONS.items():
        if name != "encoding" and answers[name] not in ("", *choices):
            raise SettingsError(
                f'--{name} cannot be "{answers[name]}".', f"Use {' or '.join(choices)}."
            )
    return ReadOptions(**answers, columns=columns)


def as_query(given: dict[str, Any]) -> dict[str, str]:
    return {
        name: ",".join(value) if isinstance(value, list) else as_text(value)
        for name, value in given.items()
        if value is not None
    }
