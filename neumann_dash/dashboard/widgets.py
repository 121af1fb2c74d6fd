"""Pieces of layout that several parts of the page use."""

import re
from collections.abc import Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from ..errors import InputError
from ..figures.drawing.elements import Figure

BLANK: Figure = {
    "data": [],
    "layout": {
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "xaxis": {"visible": False},
        "yaxis": {"visible": False},
    },
}
# How a message beside a control names it, where that is not by its key.
_NAMES = {
    "omega": "ω",
    "epsilon": "ε",
    "param": "parameters",
    "rho": "selected ρ",
    "at_lambda": "selected λ",
    "grid": "N",
    "tol": "tolerance",
    "max_iter": "iterations",
    "time_limit": "time limit",
    "envelope_rho": "norms to compare",
    "map_points": "cells a side",
    "map_param": "map",
    **{
        f"{stem}_{end}": f"the {words} {symbol}"
        for stem, symbol in {"rho": "ρ", "lambda": "λ", "omega": "ω", "param": "value"}.items()
        for stem in (stem, f"map_{stem}")
        for end, words in (("min", "least"), ("max", "greatest"))
    },
}
_KEY = re.compile(r"\b[a-z]+(?:_[a-z]+)+\b")


def attributes(**values: str) -> dict[str, Any]:
    """aria_label="…" as the keyword aria-label="…"."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def button(label: Any, title: str, id: str | None = None, kind: str = "", **more: str) -> Component:
    """`more` are its attributes, by which the scripts know what it does."""
    own: dict[str, Any] = {"id": id} if id else {"disable_n_clicks": True}
    return html.Button(label, title=title, className=kind, **own, **attributes(**more))


def error_place(key: str) -> Component:
    return html.Div(id=f"{key}-error", className="error", role="alert")


def error_message(error: InputError) -> list[Any]:
    """In the page's own words, with the text at fault marked."""
    reason = _KEY.sub(lambda key: _NAMES.get(key[0], key[0]), error.reason)
    message: list[Any] = [f"{_NAMES.get(error.option, error.option)}: {reason}"]
    if error.span:
        before, fault, after = error.excerpt(16)
        message.append(html.Code([before, html.Mark(fault), after]))
    return message


def field(key: str, label: Any, help: str, *controls: Component, errors: bool = True) -> Component:
    """Controls with their label, their help text, and a place for their error."""
    parts = [
        *([html.Label(label, htmlFor=key, id=f"{key}-label")] if label else []),
        *controls,
        html.Span(help, id=f"{key}-help", className="help"),
        *([error_place(key)] if errors else []),
    ]
    return html.Div(parts, className=f"field field-{key}")


def row(*fields: Component, kind: str = "") -> Component:
    return html.Div(fields, className=f"row {kind}".strip())


def text_box(id: str | dict[str, str], **more: Any) -> Component:
    """Dash's `debounce` moves the caret under fast typing, so request.js does the waiting."""
    return dcc.Input(id=id, type="text", spellCheck=False, **{"value": "", **more})


def box(key: str, label: Any, help: str, *more: Component, placeholder: str = "") -> Component:
    return field(key, label, help, text_box(key, placeholder=placeholder), *more)


def slider(id: str | dict[str, str], **more: Any) -> Component:
    ends: dict[str, Any] = {"min": 0, "max": 1, "step": 0.01}
    return dcc.Input(id=id, type="range", className="slider", **ends | more)


def _options(labels: dict[str, str]) -> Any:
    return [{"label": label, "value": value} for value, label in labels.items()]


def switches(key: str, labels: dict[str, str], help: str) -> Component:
    boxes = dcc.Checklist(id=key, options=_options(labels), value=[], inline=True)
    return field(key, "", help, boxes, errors=False)


def segments(key: str, labels: dict[str, str]) -> Component:
    """One of a few, side by side."""
    return dcc.RadioItems(id=key, options=_options(labels), inline=True, className="segments")


def menu(key: str, labels: dict[str, str]) -> Component:
    return dcc.Dropdown(id=key, options=_options(labels), clearable=False, searchable=False)


def dialog(id: str, title: str, *content: Component) -> Component:
    close = button("×", "Close", kind="close", data_closes="", aria_label="Close")
    head = html.Div([html.H2(title), close], className="card-head")
    return html.Dialog(html.Div([head, *content]), id=id, **attributes(aria_label=title))


def graph_card(
    id: str, title: str, *, tools: Sequence[Component] = (), above: Sequence[Component] = ()
) -> Component:
    """`tools` stand in its head, and `above` between that and the graph."""
    export = button(
        "Export",
        "Save this graph for a manuscript: SVG, PNG or pgfplots",
        data_graph=id,
        data_opens="print",
        aria_label=f"Export: {title}",
    )
    enlarge = button(
        None,
        "Enlarge this panel, or put it back",
        kind="enlarge",
        data_enlarge=id,
        aria_label=f"Enlarge: {title}",
    )
    graph = dcc.Graph(
        id=id,
        figure=BLANK,
        responsive=True,
        clear_on_unhover=True,
        config={"displayModeBar": False, "doubleClick": "reset", "showTips": False},
    )
    actions = html.Div([*tools, export, enlarge], className="actions")
    head = html.Div([html.H2(title, id=f"{id}-title"), actions], className="card-head")
    return html.Section([head, *above, graph], className=f"card graph-card card-{id}")


def maths(text: str, **more: Any) -> Component:
    """Markdown with formulas. Only the project's own text may go in: never anything typed."""
    return dcc.Markdown(text, mathjax=True, **more)
