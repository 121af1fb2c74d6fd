"""The Table & export tab, and every file that the page saves through the server."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dash import Dash, Input, Output, html
from dash.development.base_component import Component

from ..export.documents import Document, bounds_document, solve_document, to_csv, to_json
from ..export.formats import write_bounds, write_solve
from ..export.latex import BIBTEX
from ..export.pgfplots import to_pgfplots
from ..export.report import to_report
from ..export.script import to_script
from ..export.tables import Table, bounds_table, eigenpair_table, missing_table, turning_table
from ..options.files import write_toml
from ..options.request import MAP_KEYS
from ..results.digits import eigenvalue_text, magnitude, short
from ..studies.view import View, true_error
from . import ids
from .service import Service, logged
from .state import read_state
from .widgets import attributes, html_table

_SAMPLES = 201


def _eigenvalues(view: View) -> Document:
    return solve_document(replace(view.options, method="accurate", samples=None), view.accurate)


def _iterated(view: View) -> Document:
    return solve_document(replace(view.options, method="paper", samples=None), view.paper)


def _bounds(view: View) -> Document:
    return bounds_document(replace(view.options, samples=None), view.bounds)


def _eigenfunctions(view: View) -> Document:
    options = replace(
        view.options, method="accurate", norms=(view.rho,), span=None, samples=_SAMPLES
    )
    return solve_document(options, view.selected)


def _problem(view: View) -> dict[str, Any]:
    options = view.options
    ends = (*list(vars(options.map_omega).values())[:2], *vars(options.map_rho).values())
    return {
        "preset": view.problem.preset,
        **options.spelled(),
        "selected_rho": view.rho,
        "envelope_rho": list(options.envelope_rho),
        **dict(zip(MAP_KEYS, ends, strict=True)),
    }


Writer = Callable[[View], str]


def _data(name: str, document: Callable[[View], Document]) -> dict[str, tuple[str, Writer]]:
    return {
        f"{name}.csv": ("CSV", lambda view: to_csv(document(view))),
        f"{name}.json": ("JSON", lambda view: to_json(document(view))),
    }


# What is saved -> file name -> its button's label, and its writer.
_EXPORTS: dict[str, dict[str, tuple[str, Writer]]] = {
    "Eigenvalues": _data("eigenvalues", _eigenvalues)
    | {"eigenvalues.tex": ("LaTeX", lambda v: write_solve("latex", v.options, v.accurate))},
    "The paper's iteration": _data("iteration", _iterated),
    "Bounds": _data("bounds", _bounds)
    | {"bounds.tex": ("LaTeX", lambda v: write_bounds("latex", v.options, v.bounds))},
    "Eigenfunctions at the selected ρ": _data("eigenfunctions", _eigenfunctions),
    "The problem": {
        "problem.toml": ("TOML", lambda view: write_toml(_problem(view))),
        "problem.json": ("JSON", lambda view: to_json(_problem(view))),
    },
    "To reproduce and cite": {
        "reproduce.py": ("Python", lambda view: to_script(view.options)),
        "report.html": ("Report", to_report),
        "veltri.bib": ("BibTeX", lambda view: BIBTEX),
    },
}
_WRITERS = {name: writer for files in _EXPORTS.values() for name, (_, writer) in files.items()}


def layout() -> list[Component]:
    groups = [
        html.Div(
            [
                html.Span(what),
                *(
                    html.Button(
                        label,
                        title=f"Save {name}",
                        **attributes(data_file=name, aria_label=f"{label}: {what}"),
                    )
                    for name, (label, _) in files.items()
                ),
            ],
            className="export",
        )
        for what, files in _EXPORTS.items()
    ]
    note = html.P(
        "Each graph has its own SVG, PNG and TeX (pgfplots) buttons, in its corner.",
        className="muted",
    )
    exports = html.Section(
        [html.H2("Export what is on the screen"), html.Div(groups, className="exports"), note],
        className="card",
    )
    return [exports, html.Div(id="tables", className="stack")]


def _comparison(view: View) -> Table:
    rows = [
        [
            short(p.rho, 15),
            eigenvalue_text(p),
            p.branch,
            magnitude(true_error(p, view.accurate)),
            magnitude(p.residual),
        ]
        for p in view.paper.eigenpairs
    ]
    caption = (
        f"The paper's iteration at N = {view.options.scheme.grid}, with its true relative error"
    )
    return Table(caption, ("ρ", "λ", "sign", "true error", "residual"), rows)


def register(app: Dash, service: Service) -> None:
    def view_of(request: dict[str, Any]) -> View:
        return View(read_state(request["query"], service.limits).options, service.cache)

    @app.callback(
        Output("tables", "children"),
        Input(ids.tab_request("table"), "data"),
        prevent_initial_call=True,
    )
    def fill(request: dict[str, Any]) -> list[Component]:
        with logged("table"):
            view = view_of(request)
            tables = [
                replace(eigenpair_table(view.selected), caption="Eigenpairs at the selected ρ"),
                *(
                    table(view.accurate)
                    for table in (eigenpair_table, turning_table, missing_table)
                ),
                bounds_table(view.bounds),
                _comparison(view),
                replace(
                    missing_table(view.paper), caption="Where the paper's iteration gives nothing"
                ),
            ]
        return [html_table(table) for table in tables if table.rows]

    @app.callback(
        Output(ids.DOWNLOAD, "data"), Input(ids.EXPORT, "data"), prevent_initial_call=True
    )
    def export(request: dict[str, Any]) -> dict[str, str]:
        """A graph comes as it stands in the browser, zoomed or not; the rest from the query."""
        with logged("export"):
            name = request["file"]
            text = (
                to_pgfplots(request["figure"])
                if "figure" in request
                else _WRITERS[name](view_of(request))
            )
        return {"content": text, "filename": name}
