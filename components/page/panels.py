"""The words around a figure."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from dash import html

from analysis.core import Method
from components.page.glossary import explained
from components.page.shell import button
from components.tabs.tab import Action
from components.view import View, given_settings, query_text
from data.tables import Note, SmoltscopeError
from data.tables.names import counted

_ON_THE_COMMAND_LINE = re.compile(r" \(on the command line[^)]*\)")


def link(prefix: str, action: Action, kind: str = "") -> Any:
    return html.A(
        action.words,
        href=f"{prefix}{action.tab}?{query_text(action.query)}".rstrip("?"),
        className=f"button {kind}".strip(),
    )


def finding(view: View, prefix: str) -> list[Any]:
    warnings = sum(note.level == "warning" for note in view.result.notes) if view.result else 0
    top = [html.H1(view.analysis.title), html.Span(view.dataset.title, className="source")]
    top += [html.A(counted(warnings, "warning"), href="#notes", className="badge")] * bool(warnings)
    if view.problem:
        ways_out = [button("Reset the settings", "reset")] * bool(
            given_settings(view.query) and view.dataset.title
        )
        if view.data != view.analysis.example:
            ways_out.append(link(prefix, Action("Open the example", view.analysis.name, {})))
        ways_out.append(
            link(
                prefix,
                Action(
                    "Go to Your data",
                    "data",
                    {} if view.dataset.credit or not view.dataset.title else {"data": view.data},
                ),
            )
        )
        return [html.Div(top, className="eyebrow"), problem(view.problem, *ways_out)]
    return [
        html.Div(top, className="eyebrow"),
        html.P(explained(view.solved().finding), className="finding"),
    ]


def problem(error: SmoltscopeError, *ways_out: Any) -> Any:
    return html.Div(
        [
            html.P(error.cause, className="cause"),
            html.P(_ON_THE_COMMAND_LINE.sub("", error.remedy)),
            html.Div(ways_out, className="row"),
        ],
        className="problem",
        role="alert",
    )


def note_list(notes: Iterable[Note]) -> Any:
    items = (
        html.Li(
            [note.text, *[html.Span(f" {note.remedy}", className="remedy")] * bool(note.remedy)],
            className=note.level,
        )
        for note in notes
    )
    return html.Ul(list(items), className="notes")


def notes(said: Sequence[Note], credit: str) -> list[Any]:
    every = [*said, *[Note(f"Data: {credit}")] * bool(credit)]
    return [html.H2("Notes"), note_list(every)] if every else []


def method(about: Method) -> list[Any]:
    return [
        html.P(explained(about.summary)),
        *(html.P(equation, className="equation") for equation in about.equations),
        html.H2("Assumptions"),
        html.Ul([html.Li(text) for text in about.assumptions]),
        html.P(about.citation, className="caption"),
    ]
