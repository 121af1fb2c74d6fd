"""The files that the page saves of what is on the screen: data, the problem and the report."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

from dash import Dash, Input, Output, html, no_update
from dash.development.base_component import Component

from ..errors import InputError
from ..export.csv import to_csv
from ..export.documents import (
    Document,
    bounds_document,
    iteration_document,
    solve_document,
    to_json,
)
from ..export.formats import write_bounds, write_solve
from ..export.latex.citation import BIBTEX
from ..export.report import to_report
from ..export.script import to_script
from ..options.files import write_toml
from ..options.request import Options
from ..studies.view import View
from . import ids
from .protocol import Asked
from .service import Service, logged
from .state import view_for
from .widgets import button, error_message

_SAMPLES = 201
_REPORT = "report.html"  # the one file that shows the view as well
_BOUNDS, _ITERATION = "Bounds", "The paper's iteration"  # offered only where the theory applies
Writer = Callable[[View], str]


def _swept(view: View, method: str = "accurate") -> Options:
    """The options of the curves, which leave out the selected λ."""
    return replace(view.options, method=method, samples=None, scope=view.scope)


def _selected(view: View, samples: int | None) -> Options:
    options = replace(view.options, method="accurate", samples=samples)
    return options if view.at_lambda else replace(options, norms=(view.rho,), span=None)


def _problem(view: View) -> dict[str, Any]:
    options = view.options
    across = "omega" if options.map_param == "omega" else "param"
    spans = {"map_rho": options.map_rho} | (
        {across: options.map_across} if options.map_param else {}
    )
    if options.map_axis == "lambda":
        spans["map_lambda"] = options.map_lambda
    return {
        "preset": view.problem.preset,
        **options.spelled(exact=True),
        "selected_rho": view.rho,
        "envelope_rho": list(options.envelope_rho),
        **({"map_param": options.map_param} if options.map_param not in (None, "omega") else {}),
        **({"map_axis": "lambda"} if options.map_axis == "lambda" else {}),
        **{f"{stem}_min": span.low for stem, span in spans.items()},
        **{f"{stem}_max": span.high for stem, span in spans.items()},
        "map_points": options.map_rho.points,
    }


def _data(name: str, document: Callable[[View], Document]) -> dict[str, tuple[str, Writer]]:
    return {
        f"{name}.csv": ("CSV", lambda view: to_csv(document(view))),
        f"{name}.json": ("JSON", lambda view: to_json(document(view))),
    }


# What is saved -> file name -> its button's label, and its writer.
_EXPORTS: dict[str, dict[str, tuple[str, Writer]]] = {
    "The selected solutions, with their eigenfunctions": {
        **_data("eigenfunctions", lambda v: solve_document(_selected(v, _SAMPLES), v.selected)),
        "selected.tex": ("LaTeX", lambda v: write_solve("latex", _selected(v, None), v.selected)),
    },
    "Eigenvalues along the curves": {
        **_data("eigenvalues", lambda v: solve_document(_swept(v), v.accurate)),
        "eigenvalues.tex": ("LaTeX", lambda v: write_solve("latex", _swept(v), v.accurate)),
    },
    "The problem": {
        "problem.toml": ("TOML", lambda view: write_toml(_problem(view))),
        "problem.json": ("JSON", lambda view: to_json(_problem(view))),
    },
    _BOUNDS: {
        **_data("bounds", lambda v: bounds_document(_swept(v), v.bounds)),
        "bounds.tex": ("LaTeX", lambda v: write_bounds("latex", _swept(v), v.bounds)),
    },
    _ITERATION: _data(
        "iteration", lambda v: iteration_document(_swept(v, "paper"), v.paper, v.accurate)
    ),
    "To reproduce and cite": {
        "reproduce.py": ("Python", lambda view: to_script(view.options)),
        _REPORT: ("Report", to_report),
        "veltri.bib": ("BibTeX", lambda view: BIBTEX),
    },
}
_WRITERS = {name: writer for files in _EXPORTS.values() for name, (_, writer) in files.items()}


def buttons() -> Component:
    def group(what: str, files: dict[str, tuple[str, Writer]]) -> Component:
        each = [
            button(label, f"Save {name}", data_file=name, aria_label=f"{label}: {what}")
            for name, (label, _) in files.items()
        ]
        kind = "export needs-theory" if what in (_BOUNDS, _ITERATION) else "export"
        return html.Div([html.Span(what), *each], className=kind)

    groups = html.Div([group(*each) for each in _EXPORTS.items()], className="exports")
    return html.Section([html.H2("Export what is on the screen"), groups], className="card")


def register(app: Dash, service: Service) -> None:
    @app.callback(
        Output(ids.DOWNLOAD, "data"),
        Output("problem-error", "children", allow_duplicate=True),
        Input(ids.EXPORT, "data"),
        prevent_initial_call=True,
    )
    def save(request: dict[str, Any]) -> tuple[Any, Any]:
        name = request["file"]
        try:
            with logged("export"):
                state, view = view_for(cast(Asked, request | {"thorough": True}), service)
                text = to_report(view, state.display) if name == _REPORT else _WRITERS[name](view)
            return {"content": text, "filename": name}, ""
        except InputError as error:
            return no_update, ["Not saved. ", *error_message(error)]
