"""The Map tab. The browser asks for the map piece by piece and keeps what it has, so the server
holds no job: any worker can do the next piece, and stopping is not asking again."""

from dataclasses import asdict, replace
from time import thread_time
from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from ..errors import InputError
from ..export.summary import norms_text, window_text
from ..figures.drawing.elements import figure
from ..figures.drawing.lettering import minus
from ..figures.map import map_figure
from ..options.limits import Limits
from ..options.parameter_map import mappable
from ..options.request import Options, Span
from ..results.digits import short
from ..studies.parameter_map import Column, column
from . import ids
from .form import without
from .protocol import Asked, for_screen, key_of
from .service import Service, logged
from .sliders import spellings
from .state import PageState, formulas_of, read_state
from .widgets import (
    attributes,
    box,
    button,
    error_message,
    error_place,
    field,
    graph_card,
    menu,
    row,
    segments,
    switches,
)

_PIECE_SECONDS = 0.25
_NO_PARAMETER = "the map needs a parameter: write a name such as a into the equation"
_IDLE: dict[str, Any] = {
    "key": None,
    "columns": [],
    "done": 0,
    "total": 0,
    "status": "",
    "placeholders": {},
}


def layout(service: Service) -> list[Component]:
    def ends(stem: str, what: str) -> list[Component]:
        return [
            box(f"{stem}_min", "from", f"The least {what} of the map."),
            box(f"{stem}_max", "to", f"The greatest {what} of the map."),
        ]

    settings = [
        row(
            field(
                "map_param", "Across", "ω, or any parameter.", menu("map_param", {}), errors=False
            ),
            *ends("omega", "ω"),
            *ends("param", "value"),
        ),
        row(
            field(
                "map_axis",
                "Up",
                "Count the solutions of each norm, or those at each λ.",
                segments("map_axis", {"rho": "ρ", "lambda": "λ"}),
                errors=False,
            ),
            *ends("map_rho", "norm"),
            *ends("map_lambda", "λ"),
        ),
        box("map_points", "Cells a side", f"From 2 to {service.limits.map_points}."),
    ]
    tools = [
        switches(
            "map_paper",
            {"1": "Where the paper's iteration converges"},
            "Runs it in every cell, which takes longer.",
        ),
        html.Span(id="map-status", role="status", className="muted"),
        html.Progress(
            id="map-progress", value="0", max="1", **attributes(aria_label="Progress of the map")
        ),
        button("Stop", "Stop and keep what is there, or go on", "map-stop"),
    ]
    above = [html.Div(settings, className="settings"), error_place("map")]
    title = "Solutions found"
    return [graph_card("map", title, tools=tools, above=above), dcc.Store(id="map-data")]


def _up(options: Options) -> Span:
    return options.map_rho if options.map_axis == "rho" else options.map_lambda


def _key(state: PageState, name: str) -> str:
    """What the columns depend on, which leaves out the mapped parameter's value on the page."""
    options, problem = state.options, state.options.problem
    numbers = {"omega": problem.omega, **problem.params} | {name: None}
    spans = (options.map_across, options.map_axis, _up(options))
    norms = options.map_axis == "lambda" and options.span
    scheme = state.map_paper and options.scheme
    scope = replace(options.scope, at_lambda=())
    return key_of(
        name, numbers, formulas_of(problem), problem.interval, spans, norms, scheme, scope
    )


def coarse_first(count: int) -> list[int]:
    """The ends, then the middle, then the middles of the halves, and so on."""
    order, gaps = [0, count - 1], [(0, count - 1)]
    for low, high in gaps:
        if high - low > 1:
            middle = (low + high) // 2
            order.append(middle)
            gaps += [(low, middle), (middle, high)]
    return order


def _advance(state: PageState, name: str, held: dict[str, Any] | None) -> list[Column]:
    options, key = state.options, _key(state, name)
    values, end = options.map_across.values, thread_time() + _PIECE_SECONDS
    kept = held["columns"] if held and held["key"] == key else []
    done = [Column(**each) for each in kept[: len(values)]]
    for place in coarse_first(len(values))[len(done) :]:
        done.append(column(options, _up(options).values, state.map_paper, values[place]))
        if thread_time() > end:
            break
    return done


def _progress(state: PageState, name: str, done: list[Column], query: str) -> dict[str, Any]:
    options = state.options
    across, up, total = options.map_across, _up(options), len(options.map_across.values)
    stems = {"omega" if name == "omega" else "param": across, f"map_{options.map_axis}": up}
    placeholders = {
        f"{stem}_{end}": short(value)
        for stem, span in stems.items()
        for end, value in (("min", span.low), ("max", span.high))
    }
    cut_short = sum(not each.complete for each in done)
    return {
        "key": _key(state, name),
        "columns": list(map(asdict, done)),
        "done": len(done),
        "total": total,
        "status": f"{len(done)} of {total} columns" + f", {cut_short} cut short" * bool(cut_short),
        "title": _title(state),
        "across": name,
        "spelling": spellings(query).get(name, name),
        "spans": {"across": asdict(across), "up": asdict(up)},
        "placeholders": placeholders | {"map_points": str(across.points)},
    }


def _read(query: str, limits: Limits) -> PageState:
    """A parameter that has left the problem gives way to one that it has."""
    try:
        return read_state(query, limits)
    except InputError as error:
        if error.option != "map_param":
            raise
        return read_state(without(query, "map_param"), limits)


def _title(state: PageState) -> str:
    """What is counted."""
    options = state.options
    within = window_text(state.display.window)
    if options.map_axis == "lambda":
        within = norms_text(options)
    counted = "Positive solutions" if options.scope.positive else "Solutions"
    return minus(f"{counted} found{f' with {within}' * bool(within)}: a click opens that problem")


def register(app: Dash, service: Service) -> None:
    @app.callback(
        Output("map", "figure"),
        Output("map-data", "data"),
        Output("map-error", "children"),
        Output("map_param", "options"),
        Output("map_param", "value"),
        Input(ids.tab_request("map"), "data"),
        State("map-data", "data"),
        prevent_initial_call=True,
    )
    def advance(asked: Asked, held: dict[str, Any] | None) -> tuple[Any, ...]:
        try:
            state = _read(asked["query"], service.limits)
        except InputError as error:
            blank = for_screen(figure([], {}, {}, "mend the setting above"), asked)
            return blank, (held or {}) | _IDLE, error_message(error), no_update, no_update
        options, name = state.options, state.options.map_param
        if name is None:
            return for_screen(figure([], {}, {}, _NO_PARAMETER), asked), _IDLE, None, [], None
        with logged("map"):
            done = _advance(state, name, held)
        drawn = map_figure(
            name, options.map_across, options.map_axis, _up(options), done, state.map_paper
        )
        progress = _progress(state, name, done, asked["query"])
        names = mappable(options.problem)
        choices = [{"label": "ω" if each == "omega" else each, "value": each} for each in names]
        progress["names"] = names
        # The menu is left alone between the pieces of one map: the user may be choosing in it.
        is_same_map = held and held["key"] == progress["key"]
        chosen = (no_update, no_update) if is_same_map else (choices, name)
        return for_screen(drawn, asked, progress["key"]), progress, None, *chosen
