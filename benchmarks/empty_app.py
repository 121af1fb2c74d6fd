"""The floor for painting: a callback that computes nothing and redraws the same four graphs."""

from typing import Any

from dash import Dash, Input, Output, dcc, html

from neumann_dash.dashboard.graphs import TITLES, draw
from neumann_dash.dashboard.protocol import Request
from neumann_dash.dashboard.service import Service
from neumann_dash.dashboard.state import view_for
from neumann_dash.options.limits import SHARED
from neumann_dash.studies.cache import Cache

_SIZES = [(640, 660), (440, 200), (440, 200), (440, 200)]  # as on the page at 1440 × 900


def _figures(omega: float) -> list[Any]:
    request, service = Request(query=f"omega={omega}"), Service(SHARED, Cache(0))
    figures = draw(*view_for(request, service), request, service).figures
    return [figures[name] for name in TITLES]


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
