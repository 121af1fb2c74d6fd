"""The gallery: a grid of the examples' own diagrams, sent when it is first opened."""

from urllib.parse import quote, urlencode

from dash import Dash, Input, Output, html
from dash.development.base_component import Component

from ..problems import gallery
from .service import Service
from .widgets import button, dialog

NEW_PROBLEM = {"equation": "-u'' = lambda*(1 + u^2)", "conditions": "u(0) = 0; u(1) = 0"}


def layout() -> Component:
    return dialog("gallery", "Examples", html.Div(id="tiles"))


def _tile(picture: Component, title: str, description: str, query: dict[str, str]) -> Component:
    link = urlencode(query, quote_via=quote)
    return button([picture, html.Span(title)], description, kind="tile", data_example=link)


def _example(name: str) -> Component:
    entry = gallery.entry(name)
    picture = html.Img(src="data:image/svg+xml," + quote(gallery.picture(name)), alt="")
    return _tile(picture, entry.title, entry.description, {"preset": name})


def _groups() -> list[Component]:
    blank = html.Span("+", className="blank")
    new = _tile(blank, "New problem", "Type any equation and its conditions.", NEW_PROBLEM)
    groups = {"Your own": [new]}
    groups |= {group: list(map(_example, names)) for group, names in gallery.groups().items()}
    return [
        html.Section([html.H3(group), html.Div(tiles)]) for group, tiles in groups.items() if tiles
    ]


def register(app: Dash, service: Service) -> None:
    @app.callback(
        Output("tiles", "children"), Input("preset", "n_clicks"), prevent_initial_call=True
    )
    def fill(clicks: int) -> list[Component]:
        return _groups()
