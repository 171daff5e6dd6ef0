"""Your data: load files, see what they were taken for, and keep or delete them."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html

from analysis import ANALYSES
from components.config import Config
from components.page import panels
from components.page.reading_card import reading_card
from components.page.shell import DATA_PAGE, button
from components.tabs.tab import Action
from components.view import DATA, parse_query
from data.store import Loaded
from data.tables import SmoltscopeError
from data.tables.layouts import LAYOUTS


def data_page(
    config: Config,
    own: Mapping[str, str],
    query: Mapping[str, str],
    opened: Loaded | SmoltscopeError | None,
    links: Mapping[str, str],
) -> list[Any]:
    prefix, data = config.url_prefix, query.get(DATA, "")
    listed = [
        html.Li(
            html.A(
                title,
                href=f"{prefix}{DATA_PAGE}?{DATA}={name}",
                **{"aria-current": str(name == data).lower()},
            )
        )
        for name, title in own.items()
    ]
    side = [
        html.H2("Your datasets"),
        html.Ul(listed, className="datasets") if own else html.P("None yet.", className="caption"),
    ]
    side += [panels.link(prefix, Action("New dataset", DATA_PAGE, {}))] * bool(
        data and config.uploads
    )
    side.append(
        html.P(
            "This browser lists what it uploaded. Anyone with a link can look; only this browser "
            "can change or delete. A study file is your own copy to keep.",
            className="caption",
        )
    )
    if isinstance(opened, Loaded):
        body = _dataset(config, opened, query, links, editable=data in own)
    else:
        body = [
            html.H1("Your data"),
            *([panels.problem(opened)] if opened else []),
            _drop_zone(config, ""),
        ]
    return [
        html.Div(side, className="side"),
        html.Div([*body, _templates(prefix, unfolded=not data)], className="body"),
    ]


def _drop_zone(config: Config, data: str) -> Any:
    if not config.uploads:
        return html.P(
            "Uploads are turned off on this site. The published examples are on each tab.",
            className="card",
        )
    limits = (
        f"Up to {config.limits.megabytes:,g} MB, also once unpacked, and {config.limits.rows:,} "
        "rows."
    )
    words = [
        html.P(
            "Drop related files here to add them" if data else "Drop your files here",
            className="cause",
        ),
        html.P(
            "Releases, recoveries and flows that belong together make one dataset. CSV, TSV, "
            f"text, Excel, zip, gzip or a study file. {limits}",
            className="caption",
            hidden=bool(data),
        ),
        button("Choose files", "chooseFiles", "" if data else "primary"),
    ]
    return html.Div(words, className="drop small" if data else "drop", **{"data-into": data})


def _dataset(
    config: Config,
    loaded: Loaded,
    query: Mapping[str, str],
    links: Mapping[str, str],
    *,
    editable: bool,
) -> list[Any]:
    title, data = loaded.manifest.shown_title, query[DATA]
    users = [
        panels.link(
            config.url_prefix, Action(analysis.title, name, parse_query(links[name])), "primary"
        )
        for name, analysis in ANALYSES.items()
        if analysis.uses(loaded.dataset)
    ]
    waiting = [
        html.P(f"For {analysis.title}, add {lack}.", className="caption")
        for analysis in ANALYSES.values()
        if analysis.starts_from(loaded.dataset) and (lack := analysis.lacks(loaded.dataset))
    ]
    troubled_first = sorted(enumerate(loaded.readings), key=lambda entry: not entry[1][1].problem)
    tools = [button("Save a study file", "saveStudy")]
    if editable:
        name = dmc.TextInput(value=title, name="title", **{"aria-label": "Name of the dataset"})
        rename = html.Form(
            [name, html.Button("Rename", className="button")],
            key=data + title,
            className="row",
            **{"data-sends": "title"},
        )
        tools = [rename, *tools, button("Delete the dataset", "deleteDataset", "danger")]
    nothing = html.P(
        "No tab can use these files yet. Settle any question below, or add the files that go "
        "with them, such as releases for recoveries."
    )
    return [
        html.H1(title),
        html.Div(tools, className="row")
        if editable
        else html.Div(
            [*tools, html.Span("Shared with you to look at.", className="caption")], className="row"
        ),
        html.Section(
            [html.H2("Analyse"), html.Div(users, className="row") if users else nothing, *waiting],
            className="card",
        ),
        *([_drop_zone(config, data)] if editable else []),
        *(
            reading_card(number, file, reading, query, editable=editable and config.uploads)
            for number, (file, reading) in troubled_first
        ),
    ]


def _templates(prefix: str, *, unfolded: bool) -> Any:
    items = [
        html.Li(
            [
                html.A(layout.title, href=f"{prefix}templates/{name}.csv", download=f"{name}.csv"),
                html.Span(layout.about),
            ]
        )
        for name, layout in LAYOUTS.items()
        if layout.template
    ]
    about = html.P(
        "Agency downloads load as they are. For your own tables, start from a template; its rows "
        "are invented.",
        className="caption",
    )
    return html.Details(
        [html.Summary("Layouts and templates"), about, html.Ul(items, className="templates")],
        open=unfolded,
        className="card",
    )
