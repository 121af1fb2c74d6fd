"""The parts put together, and the callbacks that run in the browser (assets/page/)."""

from importlib.resources import files

from dash import ClientsideFunction, Dash, Input, Output, dcc, html
from dash.development.base_component import Component

from . import (
    controls,
    convergence,
    exports,
    gallery,
    ids,
    loading,
    overview,
    parameter_map,
    print_dialog,
    proofs,
    statement,
    table,
    theory,
)
from .form import TABS
from .service import Service
from .widgets import attributes, button, error_place, maths

_STORES = (
    *(ids.LOAD, ids.LOADED, ids.OPENED, ids.REQUEST, ids.ANSWER, ids.BAND_REQUEST, ids.BAND),
    *(ids.PREVIEW_REQUEST, ids.PREVIEW, ids.EXPORT, ids.PROVED),
    *map(ids.tab_request, ("table", "theory", "convergence", "map")),
)
_LINKED = ("eigenvalues", "eigenfunctions")
# The name of a function in page.callbacks -> the properties whose changes it is told of.
_IN_BROWSER = {
    "loaded": [(ids.LOADED, "data")],
    "opened": [(ids.OPENED, "data")],
    "chosen": [(key, "value") for key in controls.CHOICES],
    "switched": [("form", "value")],
    "answered": [(ids.ANSWER, "data")],
    "banded": [(ids.BAND, "data")],
    "proved": [(ids.PROVED, "data")],
    "zoomed": [("eigenvalues", "relayoutData")],
    "restyled": [("eigenvalues", "restyleData")],
    "pointed": [(graph, "hoverData") for graph in _LINKED],
    "picked": [(graph, "clickData") for graph in (*_LINKED, "residuals")],
    "previewed": [(ids.PREVIEW, "data")],
    "mapped": [("map-data", "data")],
    "mapChosen": [("map_param", "value")],
    "mapPicked": [("map", "clickData")],
}


def _header() -> Component:
    tabs = [
        html.Button(
            label,
            id=f"tab-{tab}",
            role="tab",
            **attributes(data_tab=tab, aria_controls=f"panel-{tab}"),
        )
        for tab, label in TABS.items()
    ]
    logo = html.Span("λ", className="logo", **attributes(aria_hidden="true"))
    copy = button("Copy link", "The link holds the whole view", "copy-link")
    return html.Header(
        [
            html.H1([logo, html.Span("neumann-dash")]),
            html.Div(tabs, role="tablist", **attributes(aria_label="Views")),
            html.Div([*loading.buttons(), copy], className="files"),
            html.Div(className="progress"),
        ]
    )


def _later(service: Service) -> dict[str, list[Component]]:
    """What is put into the page when it is first opened, by the id of its place. Dash looks at
    every component on the page at each of its steps, so these would slow every answer."""
    guide = files(__package__).joinpath("guide.md").read_text(encoding="utf-8")
    return {
        "panel-table": table.layout(),
        "panel-theory": theory.layout(),
        "panel-convergence": convergence.layout(),
        "panel-map": parameter_map.layout(service),
        "panel-guide": [html.Section(maths(guide), className="card prose")],
        "print-settings": print_dialog.settings(),
    }


def _panel(tab: str) -> Component:
    content = overview.layout() if tab == "overview" else None
    labelled = attributes(aria_labelledby=f"tab-{tab}")
    return html.Div(content, id=f"panel-{tab}", role="tabpanel", **labelled)


def layout(service: Service) -> Component:
    messages = html.Div(
        [error_place("problem"), html.Div(id=ids.NOTICES, role="status")], className="messages"
    )
    return html.Div(
        [
            _header(),
            controls.layout(service),
            html.Main([statement.layout(proofs.layout()), messages, *map(_panel, TABS)]),
            gallery.layout(),
            print_dialog.layout(),
            *(dcc.Store(id=name) for name in _STORES),
            dcc.Store(id="later", data=_later(service)),
            dcc.Download(id=ids.DOWNLOAD),
        ],
        id="page",
        className="page",
        disable_n_clicks=True,
    )


def register(app: Dash, service: Service) -> None:
    app.config.suppress_callback_exceptions = True  # they name components that come later
    tabs = (overview, table, theory, convergence, parameter_map)
    for part in (*tabs, loading, gallery, exports, print_dialog):
        part.register(app, service)

    def in_browser(name: str, *dependencies: object, initial: bool = False) -> None:
        app.clientside_callback(  # type: ignore[no-untyped-call]
            ClientsideFunction("page", name), *dependencies, prevent_initial_call=not initial
        )

    in_browser("start", Input("page", "id"), initial=True)
    in_browser("printed", Output("print-preview", "src"), Input("print-figure", "data"))
    for name, properties in _IN_BROWSER.items():
        in_browser(name, *(Input(*each, allow_optional=True) for each in properties))
