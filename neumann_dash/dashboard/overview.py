"""The first screen: the problem, a summary, and the four main graphs."""

from typing import Any
from urllib.parse import urlencode

from dash import Dash, Input, Output, Patch, html, no_update
from dash.development.base_component import Component

from ..errors import InputError
from ..export.latex import problem_parts
from ..export.summary import summarise
from ..figures.eigenvalues import LAYERS, band_trace, eigenvalue_figure, far_limit, rules
from ..figures.overview import TITLES, eigenfunction_figure, envelope_figure, residual_figure
from ..figures.style import Figure, themed
from ..studies.view import View
from . import ids
from .service import Service, logged
from .sliders import positions
from .state import PageState, form_values, read_state
from .widgets import graph_card, maths, switches

_MOST_NOTICES = 6
_OUTPUTS = {
    **{name: Output(name, "figure") for name in TITLES},
    "summary": Output("summary", "children"),
    "notices": Output(ids.NOTICES, "children"),
    "answer": Output(ids.ANSWER, "data"),
}


def heading() -> Component:
    formulas = html.Div(
        [html.Div(id="equation"), html.Div(id="conditions")], className="formulas", tabIndex=0
    )
    return html.Section([formulas, html.P(id="summary")], className="card statement")


def layout() -> list[Component]:
    tools = html.Div(
        [
            switches("show", LAYERS, "What is drawn beside the accurate curves."),
            switches("swap", {"1": "Swap axes"}, "ρ against λ: the usual bifurcation diagram."),
        ],
        className="tools",
    )
    return [
        graph_card(name, title, *([tools] if name == "eigenvalues" else []))
        for name, title in TITLES.items()
    ]


def _frame(state: PageState) -> str:
    """What the eigenvalue graph's axes and band depend on. Zoom is kept while this stays."""
    options = state.options
    return repr((options.problem, options.span, options.scope.modes, state.display.swapped))


def _graphs(view: View, state: PageState, old: PageState | None, dark: bool) -> dict[str, Any]:
    """Only what differs from the state on the screen is sent, and so only that is redrawn."""
    options, display = state.options, state.display
    before = old.options if old else None
    curves = before is None or (before.problem, before.norms, before.scope.modes) != (
        options.problem,
        options.norms,
        options.scope.modes,
    )
    iterated = curves or before is None or before.scheme != options.scheme
    moved = before is None or before.selected_rho != options.selected_rho

    def finished(figure: Figure, revision: str) -> Figure:
        figure["layout"]["uirevision"] = revision
        return themed(figure, dark)

    def with_rules(upright: bool, named: bool) -> Patch:
        patch = Patch()
        patch["layout"]["shapes"] = rules(view, upright, named)
        return patch

    found: dict[str, Any] = {}
    if moved:
        found |= {
            "eigenvalues": with_rules(not display.swapped, True),
            "residuals": with_rules(True, False),
        }
    if iterated or old is None or old.display != display:
        found["eigenvalues"] = finished(
            eigenvalue_figure(view, display, view.band_is_ready), _frame(state)
        )
    if iterated:
        found["residuals"] = finished(residual_figure(view), _frame(state))
    if curves or moved:
        found["eigenfunctions"] = finished(eigenfunction_figure(view), _frame(state))
        found["envelopes"] = finished(envelope_figure(view.selected_bound), _frame(state))
    return found


def _formulas(state: PageState) -> dict[str, Component]:
    """The browser typesets these after the graphs. A new key makes a new Markdown, which is
    needed, since one does not typeset twice."""
    first, *rest = (rf"$\displaystyle {part}$" for part in problem_parts(state.options.problem))
    texts = {"equation": first, "conditions": "\n\n".join(rest)}
    return {name: html.Div(maths(text), key=text) for name, text in texts.items()}


def _notices(texts: list[str]) -> list[Component]:
    items: list[Component] = [html.P(text, className="notice") for text in texts]
    if len(items) <= _MOST_NOTICES:
        return items
    rest = items[_MOST_NOTICES - 1 :]
    return [
        *items[: _MOST_NOTICES - 1],
        html.Details([html.Summary(f"{len(rest)} more notices"), *rest]),
    ]


def _show(service: Service, query: str, request: dict[str, Any]) -> dict[str, Any]:
    with logged("page") as line:
        state = read_state(query, service.limits)
        old = None if request.get("shown") is None else read_state(request["shown"], service.limits)
        view = View(state.options, service.cache)
        found = _graphs(view, state, old, bool(request.get("dark")))
        theorem, eigenvalues = summarise(view)
        found["summary"] = [html.Span(theorem), " ", html.Strong(eigenvalues)]
        found["notices"] = _notices(view.notices)
        redrawn = isinstance(found.get("eigenvalues"), dict)
        found["answer"] = {
            "query": query,
            "frame": _frame(state),
            "formulas": _formulas(state),
            "ceiling": far_limit(view),
            "band_missing": ("band" not in state.display.hidden and not view.band_is_ready)
            if redrawn
            else None,
            "uses_H": view.problem.formulas.H is not None,
        }
        complete = view.accurate.complete and view.paper.complete
        line |= {
            "outcome": "ok" if complete else "partial",
            "eigenpairs": len(view.accurate.eigenpairs),
        }
    return found


def _refuse(service: Service, error: InputError, request: dict[str, Any]) -> dict[str, Any]:
    """The graphs stay as they are. With none on the screen yet, those of the preset stand in."""
    found: dict[str, Any] = {"answer": {}}
    if request.get("shown") is None:
        preset = form_values(request["query"])[0]["preset"]
        found = _show(service, urlencode({"preset": preset}), request)
    message: list[Any] = [f"{error.option}: {error.reason}"]
    if error.span:
        before, fault, after = error.excerpt(16)
        message.append(html.Code([before, html.Mark(fault), after]))
    found["answer"]["error"] = {"option": error.option, "message": message}
    found["notices"] = html.P(
        [html.Strong("The graphs are not current. "), str(error)], className="notice problem"
    )
    return found


def register(app: Dash, service: Service) -> None:
    @app.callback(
        output=_OUTPUTS, inputs={"request": Input(ids.REQUEST, "data")}, prevent_initial_call=True
    )
    def answer(request: dict[str, Any]) -> dict[str, Any]:
        try:
            found = _show(service, request["query"], request)
        except InputError as error:
            found = _refuse(service, error, request)
        found["answer"] |= {key: request.get(key) for key in ("number", "dark")}
        found["answer"]["positions"] = positions(request["query"])
        return dict.fromkeys(_OUTPUTS, no_update) | found

    @app.callback(
        Output(ids.BAND, "data"), Input(ids.BAND_REQUEST, "data"), prevent_initial_call=True
    )
    def band(request: dict[str, Any]) -> dict[str, Any]:
        with logged("band"):
            state = read_state(request["query"], service.limits)
            trace = band_trace(
                View(state.options, service.cache), state.display, float(request["ceiling"])
            )
        return {"frame": _frame(state), "trace": trace}
