"""The Table & export tab."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dash import Dash, Input, Output, html
from dash.development.base_component import Component

from ..export.tables import (
    Table,
    bounds_table,
    eigenpair_table,
    iteration_table,
    missing_table,
    turning_table,
)
from ..figures.display import Display
from ..figures.drawing.lettering import minus
from ..results.records import Result
from ..results.words import branch_words
from ..studies.view import View
from . import exports, ids
from .protocol import Asked
from .service import Service, logged
from .state import proofs_of, view_for
from .statement import is_among
from .widgets import attributes

_NUMBER = re.compile(r"(-?\d+)((?:\.\d*)?(?:e[-+]?\d+)?)")
_CLAUSE = re.compile(r"(?<!PARTIAL)[.,] ")  # the first makes a title
_SIGN = re.compile(r"(?<= )-(?=\d)")
_MINOR = ("residual", "H", "condition", "t", "branch")  # a phone has no room for these
_FIGURE_SPACE = "\u2007"  # as wide as a digit, and so as any sign in the tables' type


def layout() -> list[Component]:
    return [exports.buttons(), html.Div(id="tables", className="stack")]


def _aligned(cells: Sequence[str]) -> list[str] | None:
    """Numbers padded to line up at the decimal point; None for a column of words."""
    numbers = [_NUMBER.fullmatch(cell) for cell in cells if cell]
    if not all(numbers):
        return None
    width = max((len(number[1]) for number in numbers if number), default=0)
    parts = (_NUMBER.fullmatch(cell) for cell in cells)
    return [minus(part[1].rjust(width, _FIGURE_SPACE) + part[2]) if part else "" for part in parts]


def html_table(table: Table) -> Component:
    columns, kinds = [], []
    for name, cells in zip(table.header, zip(*table.rows, strict=True), strict=True):
        numbers = _aligned(cells)
        columns.append(numbers or list(cells))
        kinds.append(" ".join(["number"] * bool(numbers) + ["minor"] * (name in _MINOR)))

    def line(cell: Any, texts: Sequence[str]) -> Component:
        return html.Tr(
            [cell(text, className=kind) for text, kind in zip(texts, kinds, strict=True)]
        )

    head = html.Thead(line(html.Th, table.header))
    body = html.Tbody([line(html.Td, row) for row in zip(*columns, strict=True)])
    frame = html.Div(
        html.Table([head, body]),
        className="scroll",
        tabIndex=0,
        role="region",
        **attributes(aria_label=table.caption),
    )
    title, rest = [*_CLAUSE.split(table.caption, maxsplit=1), ""][:2]
    caption = html.P(_SIGN.sub("−", rest[:1].upper() + rest[1:]), className="caption")
    return html.Section([html.H2(title), caption, frame], className="card")


def _in_words(table: Table, words: dict[str, str]) -> Table:
    """With its branches named as the diagram names them."""
    if "branch" not in table.header:
        return table
    at = table.header.index("branch")
    rows = [[*row[:at], words.get(row[at], row[at]), *row[at + 1 :]] for row in table.rows]
    if "shape" in table.header:  # where it says no more than the branch's name, it is left out
        shape = table.header.index("shape")
        if all(row[at].startswith(row[shape]) for row in rows):
            rows = [[*row[:shape], "", *row[shape + 1 :]] for row in rows]
    return replace(table, rows=rows).filled()


def _eigenpairs(result: Result, proofs: Sequence[dict[str, Any]]) -> Table:
    table = eigenpair_table(result)
    marks = ["✓ proved" * is_among(pair, proofs) for pair in result.eigenpairs]
    rows = [[*row, mark] for row, mark in zip(table.rows, marks, strict=True)]
    return Table(table.caption, [*table.header, "proof"], rows).filled()


def _tables(view: View, display: Display, proofs: Sequence[dict[str, Any]]) -> list[Table]:
    selected = _eigenpairs(view.selected, proofs)
    caption = f"At the selected {'λ' if view.at_lambda else 'ρ'}. {selected.caption}"
    accurate = [
        replace(selected, caption=caption),
        _eigenpairs(view.accurate, proofs),
        turning_table(view.accurate),
        missing_table(view.accurate),
    ]
    words = branch_words(view.accurate)
    tables = [_in_words(table, words) for table in accurate]
    if display.layers & {"bound", "band"} and not view.silence:
        tables.append(bounds_table(view.bounds))
    if "paper" in display.layers and not view.silence:
        nothing = "Where the paper's iteration gives nothing"
        tables.append(iteration_table(view.paper, view.accurate, view.options.scheme.grid))
        tables.append(replace(missing_table(view.paper), caption=nothing))
    return tables


def register(app: Dash, service: Service) -> None:
    @app.callback(
        Output("tables", "children"),
        Input(ids.tab_request("table"), "data"),
        prevent_initial_call=True,
    )
    def fill(asked: Asked) -> list[Component]:
        with logged("table"):
            state, view = view_for(asked, service)
            tables = _tables(view, state.display, proofs_of(state, asked))
        return [html_table(table) for table in tables if table.rows]
