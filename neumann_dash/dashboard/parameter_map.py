"""The Map tab. The browser asks for the map piece by piece and keeps what it has, so the server
holds no job: any worker can do the next piece, and cancelling is not asking again."""

from dataclasses import asdict
from time import monotonic
from typing import Any

from dash import Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from ..figures.parameter_map import map_figure
from ..figures.style import themed
from ..studies.parameter_map import Column, column
from . import ids
from .service import Service, logged
from .state import PageState, read_state
from .widgets import attributes, field, graph_card, switches, text_box

_PIECE_SECONDS = 0.25


def layout(service: Service) -> list[Component]:
    boxes = {
        "omega_min": ("ω from", "The least ω of the map."),
        "omega_max": ("to", "The greatest ω of the map."),
        "map_rho_min": ("ρ from", "The least norm of the map."),
        "map_rho_max": ("to", "The greatest norm of the map."),
        "map_points": ("Cells a side", f"From 2 to {service.limits.map_points}."),
    }
    fields = [field(option, *texts, text_box(option)) for option, texts in boxes.items()]
    actions = [
        html.Button(
            "Compute",
            id="map-start",
            className="primary",
            title="Fill in the map, or go on with it",
        ),
        html.Button("Cancel", id="map-cancel", disabled=True, title="Stop, and keep what is there"),
        switches(
            "map_paper",
            {"1": "Show where the paper's iteration converges"},
            "Runs it in every cell, which takes longer.",
        ),
        html.Progress(
            id="map-progress", value="0", max="1", **attributes(aria_label="Progress of the map")
        ),
        html.Span(id="map-status", role="status", className="muted"),
    ]
    tools = [html.Div(fields, className="row"), html.Div(actions, className="tools")]
    return [
        graph_card("map", "Eigenpairs found: a click opens that problem", *tools),
        dcc.Store(id="map-data"),
    ]


def _key(state: PageState) -> str:
    """What the columns depend on, which leaves out the ω on the page."""
    options, problem = state.options, state.options.problem
    fixed = (problem.epsilon, problem.f, problem.H, problem.bc, problem.params)
    return repr((fixed, options.map_omega, options.map_rho, options.scope.modes, options.scheme))


def register(app: Dash, service: Service) -> None:
    @app.callback(
        Output("map", "figure"),
        Output("map-data", "data"),
        Input(ids.tab_request("map"), "data"),
        State("map-data", "data"),
        prevent_initial_call=True,
    )
    def advance(request: dict[str, Any], held: dict[str, Any] | None) -> tuple[Any, ...]:
        state = read_state(request["query"], service.limits)
        options, omegas = state.options, state.options.map_omega.values
        same = held is not None and held["key"] == _key(state)
        done = [Column(**each) for each in held["columns"][: len(omegas)]] if held and same else []

        def finished() -> int:
            return next(
                (k for k, each in enumerate(done) if state.map_paper and each.paper is None),
                len(done),
            )

        if request.get("compute") and finished() < len(omegas):
            with logged("map"):
                end = monotonic() + _PIECE_SECONDS
                while (k := finished()) < len(omegas) and monotonic() < end:
                    done[k : k + 1] = [
                        column(options, options.map_rho.values, state.map_paper, omegas[k])
                    ]
        figure = map_figure(options.map_omega, options.map_rho, done, state.map_paper)
        figure["layout"]["uirevision"] = _key(state)
        progress = {
            "done": finished(),
            "total": len(omegas),
            "fresh": not same and not request.get("compute"),
        }
        return themed(figure, bool(request["dark"])), {
            "key": _key(state),
            "columns": list(map(asdict, done)),
            **progress,
        }
