"""The first screen, and the answer to every change of the form."""

from dataclasses import replace
from typing import Any, cast
from urllib.parse import urlencode

from dash import Dash, Input, Output, html, no_update
from dash.development.base_component import Component

from ..errors import InputError
from ..figures.diagram.layers import band_trace
from ..figures.display import LAYERS
from ..options.links import read_query
from ..results.digits import short
from ..studies.scheduling import band_delay
from ..studies.view import View
from . import graphs, ids, notices, statement
from .carrying import carried, pasted
from .form import MAX_QUERY, VIEW_KEYS, read_form
from .protocol import Asked, Band, Request, for_screen
from .service import Service, logged
from .sliders import positions
from .state import PageState, proofs_of, view_for
from .widgets import button, graph_card, switches

_AS_NEAR = 1.001  # times the least gap in λ: mirror images are shown together
_OUTPUTS = {
    **{name: Output(name, "figure") for name in graphs.TITLES},
    **{name: Output(name, "children") for name in ("found", "theorem", ids.NOTICES)},
    "answer": Output(ids.ANSWER, "data"),
}


def layout() -> list[Component]:
    tools = [
        html.Span("Searching for more…", id="searching", role="status"),
        button("Fit", "Fit the axes to the curves. A double click does it too.", "fit"),
        button("Pin", "Keep this diagram, in grey, to compare with the next", "pin"),
    ]
    layers = switches("layers", LAYERS, "The paper's iteration and bounds, each with its panel.")
    diagram, *others = graphs.TITLES.items()
    beside = html.Div([graph_card(*each) for each in others], className="beside")
    return [graph_card(*diagram, tools=[layers, *tools]), beside]


def _lambdas(state: PageState, frame: list[float]) -> list[float]:
    """The range in which a λ can be selected."""
    low, high = state.display.window.lambda_min, state.display.window.lambda_max
    return [frame[0] if low is None else low, frame[1] if high is None else high]


def _usual_lambda(view: View, lambdas: list[float]) -> str:
    """A round λ to start from, near a solution that is on the screen."""
    low, high = lambdas
    values = [pair.eigenvalue for pair in view.selected.eigenpairs] + [(low + high) / 2]
    rounded = (float(short(value, digits)) for value in values for digits in (2, 4, 8, 15))
    return short(next((x for x in rounded if low <= x <= high), low), 15)


def _doubts(request: Request) -> list[str]:
    """Readings of the opened link that are right by the rules, and likely not what was meant."""
    try:
        return read_query(request.get("link", "")[:MAX_QUERY], VIEW_KEYS)[1]
    except InputError:  # the query is refused for the same
        return []


def _show(service: Service, request: Request) -> dict[str, Any]:
    with logged("page") as line:
        state, view = view_for(request, service)
        proofs = proofs_of(state, request)
        drawn = graphs.draw(state, view, request, service)
        found: dict[str, Any] = drawn.figures | statement.answer(view, state.display, proofs)
        remarks = [
            notices.in_words(text, view.accurate)
            for text in view.notices
            if text != found["theorem"]
        ]
        doubts = [*_doubts(request), *view.options.notices, *view.problem.notices]
        listed = notices.listed(doubts, remarks, view.unfinished)
        if listed or not request.get("is_quiet"):  # each output costs the browser several steps
            found["notices"] = listed
        lambdas = _lambdas(state, drawn.shown["frame"])
        found["answer"] = {
            **drawn.to_come,
            **{key: request.get(key) for key in ("query", "dark", "touch")},
            "error": None,
            "shown": drawn.shown,
            "problem": state.problem_key,
            "pairs": [
                {"rho": pair.rho, "lambda": pair.eigenvalue} for pair in view.selected.eigenpairs
            ],
            "band_delay": band_delay(),
            "formulas": statement.formulas(view.problem),
            "carried": carried(view.problem),
            "silent": bool(view.silence),
            "usual_lambda": _usual_lambda(view, lambdas),
            "positions": positions(request["query"], view.problem, lambdas),
        }
        line |= {
            "outcome": "ok" if view.complete else "partial",
            "eigenpairs": len(view.accurate.eigenpairs),
        }
    return found


def _refuse(service: Service, error: InputError, request: Request) -> dict[str, Any]:
    """The graphs stay as they are. With none on the screen yet, those of the preset stand in."""
    form, shown = read_form(request["query"])[0], request.get("shown")
    found: dict[str, Any] = {"answer": {}}
    if not shown:
        found = _show(service, request | {"query": urlencode({"preset": form["preset"]})})
    frame = (shown or found["answer"]["shown"])["frame"]
    message, notice = notices.refusal(error)
    ends = pasted(form) if error.option == "f" else None
    found["answer"] |= {
        "error": {"option": error.option, "message": message, "pasted": ends},
        "positions": positions(request["query"], None, frame),
    }
    doubts = notices.listed(_doubts(request), (), None)
    return found | {"notices": no_update if ends else [notice, *doubts]}


def register(app: Dash, service: Service) -> None:
    @app.callback(
        output=_OUTPUTS, inputs={"request": Input(ids.REQUEST, "data")}, prevent_initial_call=True
    )
    def answer(request: Request) -> dict[str, Any]:
        try:
            found = _show(service, request)
        except InputError as error:
            found = _refuse(service, error, request)
        found["answer"]["number"] = request.get("number")
        return dict.fromkeys(_OUTPUTS, no_update) | found

    @app.callback(
        Output(ids.BAND, "data"), Input(ids.BAND_REQUEST, "data"), prevent_initial_call=True
    )
    def band(request: dict[str, Any]) -> Band:
        with logged("band"):
            state, view = view_for(cast(Asked, request), service)
            trace = band_trace(view.band, state.display, float(request["ceiling"]))
        return {"key": request["key"], "trace": trace}

    @app.callback(
        Output(ids.PREVIEW, "data"), Input(ids.PREVIEW_REQUEST, "data"), prevent_initial_call=True
    )
    def preview(request: dict[str, Any]) -> dict[str, Any]:
        """The eigenfunctions at the point of a curve that is under the pointer."""
        asked, point = cast(Asked, request), request["point"]
        with logged("preview"):
            state, view = view_for(asked, service)
            norms, rho = view.options.norms, float(short(point["rho"], 7))
            found = view.at_norm(min(max(rho, norms[0]), norms[-1]))
            pairs = [pair for pair in found.eigenpairs if state.display.admits(pair)]
            gaps = [abs(pair.eigenvalue - point["lambda"]) for pair in pairs]
            nearest = [p for p, gap in zip(pairs, gaps, strict=True) if gap <= _AS_NEAR * min(gaps)]
            figure = graphs.functions(
                replace(found, eigenpairs=tuple(nearest)), view, state.display, asked
            )
        return {"point": point, "figure": for_screen(figure, asked) if nearest else None}
