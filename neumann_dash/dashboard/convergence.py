"""The Convergence tab."""

from dataclasses import replace
from typing import Any

from dash import Dash, Input, Output, html
from dash.development.base_component import Component

from ..figures.convergence import TITLES, convergence_figures
from ..figures.curves import clusters
from ..figures.display import Display
from ..figures.iteration import RUNS
from ..results.digits import short
from ..studies.convergence import Convergence, study_convergence
from ..studies.view import View
from . import ids
from .protocol import Asked, for_screen
from .service import Service, logged
from .state import by_norm, view_for
from .widgets import graph_card


def layout() -> list[Component]:
    cards = [graph_card(name, title) for name, title in TITLES.items()]
    return [
        html.Section(html.P(id="convergence-summary"), className="card"),
        html.Div(cards, className="pairs"),
    ]


def shown_study(view: View, display: Display) -> Convergence:
    """Without the eigenpairs that the answer leaves out."""
    study = study_convergence(view)
    admitted = [(pair, errors) for pair, errors in study.by_resolution if display.admits(pair)]
    return replace(study, by_resolution=admitted)


def summary(view: View, study: Convergence) -> str:
    measured = "Errors are measured against the accurate solver's final value."
    drawn = len(clusters([pair for pair, _ in study.by_resolution]))
    if drawn < (listed := len(clusters(view.selected.eigenpairs))):
        measured += f" Its own error is drawn for {drawn} of the {listed} eigenvalues."
    if view.silence:
        at = f"At ρ = {short(view.rho, 10)}"
        return f"{at}. {measured} The paper's method does not apply: {view.silence}."
    parts = [f"At ρ = {short(view.rho, 10)} and N = {view.options.scheme.grid}:"]
    for label, outcome in sorted(study.outcomes.items()):
        order = study.orders.get(label)
        rate = f", and its error falls with measured order {order:.2f} in 1/N" if order else ""
        if not order and label in study.by_grid:
            rate = ", and its error shows no steady order on these grids"
        parts.append(f"for {RUNS[label].name}, {outcome}{rate};")
    return " ".join(parts)[:-1] + f". {measured}"


def register(app: Dash, service: Service) -> None:
    @app.callback(
        Output("convergence-summary", "children"),
        *[Output(name, "figure") for name in TITLES],
        Input(ids.tab_request("convergence"), "data"),
        prevent_initial_call=True,
    )
    def fill(asked: Asked) -> tuple[Any, ...]:
        with logged("convergence"):
            state, view = view_for(by_norm(asked), service)
            study = shown_study(view, state.display)
        figures = convergence_figures(study, view.accurate)
        return summary(view, study), *(for_screen(figures[name], asked) for name in TITLES)
