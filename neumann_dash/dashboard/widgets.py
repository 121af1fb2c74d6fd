"""Pieces of layout that several parts of the page use."""

from collections.abc import Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from ..export.tables import Table
from ..figures.style import Figure

_BLANK: Figure = {
    "data": [],
    "layout": {
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "xaxis": {"visible": False},
        "yaxis": {"visible": False},
    },
}
_GRAPH_FORMATS = {"svg": "SVG", "png": "PNG", "tex": "TeX"}


def attributes(**values: str) -> dict[str, Any]:
    """aria_label="…" as the keyword aria-label="…"."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def field(option: str, label: str, help: str, control: Component, *more: Component) -> Component:
    """A control with its label, its help text, and a place for its error."""
    return html.Div(
        [
            html.Label(label, htmlFor=option, id=f"{option}-label"),
            html.Div([control, *more], className="controls"),
            html.Span(help, id=f"{option}-help", className="help"),
            html.Div(id=f"{option}-error", className="error", role="alert"),
        ],
        className=f"field field-{option}",
    )


def text_box(id: str | dict[str, str], **more: Any) -> Component:
    """Dash's `debounce` moves the caret under fast typing, so page.js does the waiting."""
    return dcc.Input(id=id, type="text", spellCheck=False, **{"value": "", **more})


def slider(id: str | dict[str, str], **more: Any) -> Component:
    ends: dict[str, Any] = {"min": 0, "max": 1, "step": 0.01}
    return dcc.Input(id=id, type="range", className="slider", **ends | more)


def switches(id: str, labels: dict[str, str], help: str) -> Component:
    options: Any = [{"label": label, "value": value} for value, label in labels.items()]
    boxes = dcc.Checklist(id=id, options=options, value=[], inline=True)
    return html.Div(
        [boxes, html.Span(help, id=f"{id}-help", className="help")], className="field switches"
    )


def graph_card(id: str, title: str, *tools: Component) -> Component:
    buttons = [
        html.Button(
            label,
            title=f"Save this graph as {'a pgfplots file' if format == 'tex' else label}, on white",
            **attributes(data_graph=id, data_format=format, aria_label=f"{label}: {title}"),
        )
        for format, label in _GRAPH_FORMATS.items()
    ]
    graph = dcc.Graph(
        id=id,
        figure=_BLANK,
        responsive=True,
        config={"displayModeBar": False, "doubleClick": "reset"},
    )
    head = html.Div(
        [html.H2(title, id=f"{id}-title"), html.Div(buttons, className="save")],
        className="card-head",
    )
    return html.Section([head, *tools, graph], className=f"card graph-card card-{id}")


def html_table(table: Table) -> Component:
    kinds = [
        "minor" if name in ("residual", "H", "condition", "t") else "" for name in table.header
    ]

    def line(cell: Any, texts: Sequence[str]) -> Component:
        return html.Tr(
            [cell(text, className=kind) for text, kind in zip(texts, kinds, strict=True)]
        )

    head, body = (
        html.Thead(line(html.Th, table.header)),
        html.Tbody([line(html.Td, row) for row in table.rows]),
    )
    frame = html.Div(
        html.Table([head, body]),
        className="scroll",
        tabIndex=0,
        role="region",
        **attributes(aria_label=table.caption),
    )
    return html.Section([html.H2(table.caption), frame], className="card")


def maths(text: str = "", **more: Any) -> Component:
    """Markdown with formulas. Only the project's own text may go in: never anything typed."""
    return dcc.Markdown(text, mathjax=True, **more)
