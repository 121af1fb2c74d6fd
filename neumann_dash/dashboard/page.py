"""The parts put together, and the callbacks that run in the browser (assets/page.js)."""

from importlib.resources import files

from dash import ClientsideFunction, Dash, Input, State, dcc, html
from dash.development.base_component import Component

from ..figures.style import template
from . import controls, convergence, ids, overview, parameter_map, table, theory
from .service import Service
from .state import TABS
from .widgets import attributes, maths

_STORES = (
    ids.LOAD,
    ids.LOADED,
    ids.REQUEST,
    ids.ANSWER,
    ids.BAND_REQUEST,
    ids.BAND,
    ids.TAB,
    ids.EXPORT,
)


def _tabs(service: Service) -> list[Component]:
    guide = files(__package__).joinpath("guide.md").read_text(encoding="utf-8")
    contents: dict[str, list[Component]] = {
        "overview": overview.layout(),
        "table": table.layout(),
        "theory": theory.layout(),
        "convergence": convergence.layout(),
        "map": parameter_map.layout(service),
        "guide": [html.Section(maths(guide), className="card prose")],
    }
    buttons = [
        html.Button(
            label,
            id=f"tab-{tab}",
            role="tab",
            **attributes(data_tab=tab, aria_controls=f"panel-{tab}"),
        )
        for tab, label in TABS.items()
    ]
    panels = [
        html.Div(
            contents[tab],
            id=f"panel-{tab}",
            role="tabpanel",
            **attributes(aria_labelledby=f"tab-{tab}"),
        )
        for tab in TABS
    ]
    return [html.Div(buttons, role="tablist", **attributes(aria_label="Views")), *panels]


def layout(service: Service) -> Component:
    tabs, *panels = _tabs(service)
    header = html.Header(
        [
            html.H1(
                [html.Span("λ", className="logo", **attributes(aria_hidden="true")), "neumann-dash"]
            ),
            tabs,
            html.Button("Copy link", id="copy-link", title="The link holds the whole view"),
            html.Div(className="progress"),
        ]
    )
    notices = html.Div(id=ids.NOTICES, role="status")
    stores = [dcc.Store(id=name) for name in (*_STORES, *map(ids.tab_request, TABS))]
    return html.Div(
        [
            header,
            controls.layout(service),
            html.Main([overview.heading(), notices, *panels]),
            *stores,
            dcc.Store(id="print-template", data=template(dark=False)),
            dcc.Download(id=ids.DOWNLOAD),
        ],
        className="page",
    )


def register(app: Dash, service: Service) -> None:
    for part in (controls, overview, table, theory, convergence, parameter_map):
        part.register(app, service)

    def in_browser(name: str, *dependencies: object, initial: bool = False) -> None:
        app.clientside_callback(  # type: ignore[no-untyped-call]
            ClientsideFunction("page", name), *dependencies, prevent_initial_call=not initial
        )

    in_browser("start", Input("print-template", "data"), initial=True)
    in_browser(
        "changed",
        *(Input(option, "value") for option in controls.CHOICES),
        Input(ids.TAB, "data"),
        Input(ids.LOADED, "data"),
    )
    in_browser("answered", Input(ids.ANSWER, "data"))
    in_browser("banded", Input(ids.BAND, "data"), State("eigenvalues", "figure"))
    in_browser("picked", Input("eigenvalues", "clickData"), Input("residuals", "clickData"))
    in_browser("mapped", Input("map-data", "data"))
    in_browser("mapPicked", Input("map", "clickData"))
