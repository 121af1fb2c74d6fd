"""The floor for painting: a callback that computes nothing and redraws the same four graphs."""

from typing import Any

from dash import Dash, Input, Output, dcc, html

from neumann_dash.figures.eigenvalues import Display, eigenvalue_figure
from neumann_dash.figures.overview import TITLES, overview_figures
from neumann_dash.figures.style import themed
from neumann_dash.options.request import read_options
from neumann_dash.studies.view import View

_SIZES = [(630, 640), (420, 190), (420, 190), (420, 190)]  # as on the page at 1440 × 900


def _figures(omega: float) -> list[Any]:
    view = View(read_options({"omega": omega}))
    figures = overview_figures(view) | {
        "eigenvalues": eigenvalue_figure(view, Display(), with_band=False)
    }
    return [themed(figures[name], dark=False) for name in TITLES]


_READY = [_figures(1.0), _figures(1.1)]
app = Dash(__name__, health_endpoint="healthz", update_title="")
server = app.server
graphs = [
    dcc.Graph(
        id=name,
        responsive=True,
        config={"displayModeBar": False},
        style={"width": w, "height": h, "float": "left"},
    )
    for name, (w, h) in zip(TITLES, _SIZES, strict=True)
]
app.layout = html.Div([html.Div(dcc.Input(id="omega", value="1")), *graphs])


@app.callback(*(Output(name, "figure") for name in TITLES), Input("omega", "value"))
def redraw(omega: str) -> list[Any]:
    return _READY[int(omega[-1]) % 2]
