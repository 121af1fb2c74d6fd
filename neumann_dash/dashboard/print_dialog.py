"""The dialog that saves a graph for a manuscript. assets/page/exports.js draws its pictures."""

from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from ..errors import InputError
from ..export.latex.pgfplots import to_pgfplots
from ..figures.printing import Print, printable, read_print
from . import ids
from .service import Service, logged
from .widgets import box, button, dialog, error_message, error_place, row

# For each box: its label, its help, and what it stands for when empty.
_BOXES = {
    "width": ("Width, cm", "In print. The lettering is 9 points at any width.", f"{Print.width:g}"),
    "title": ("Title", "Above the figure. Mathematics goes between dollar signs.", "none"),
    "x_label": ("Horizontal axis", "Its label, as in $\\|u\\|_\\infty$.", "as on the screen"),
    "y_label": ("Vertical axis", "Its label, as in $\\lambda$.", "as on the screen"),
}


def layout() -> Component:
    return dialog("print", "Export the figure", html.Div(id="print-settings", className="print"))


def settings() -> list[Component]:
    fields = [
        box(f"print-{key}", label, help, placeholder=placeholder)
        for key, (label, help, placeholder) in _BOXES.items()
    ]
    formats = row(
        button("TeX (pgfplots)", "A standalone file for pdflatex", "print-tex", kind="primary"),
        button("SVG", "A vector picture", data_picture="svg"),
        button("PNG", "A picture of 600 dots an inch", data_picture="png"),
    )
    preview = html.Div(html.Img(id="print-preview", alt="The figure as it will be saved"))
    choices = html.Div([*fields, error_place("print"), formats])
    stores = [dcc.Store(id="print-source"), dcc.Store(id="print-figure")]
    return [preview, choices, *stores]


def _print(texts: tuple[str, ...]) -> Print:
    return read_print(dict(zip(_BOXES, texts, strict=True)))


def register(app: Dash, service: Service) -> None:
    @app.callback(
        Output("print-figure", "data"),
        Output("print-error", "children"),
        Input("print-source", "data"),
        *(Input(f"print-{key}", "value") for key in _BOXES),
        prevent_initial_call=True,
    )
    def preview(source: dict[str, Any] | None, *texts: str) -> tuple[Any, Any]:
        """A graph comes as it stands in the browser, zoomed or not."""
        try:
            return source and printable(source["figure"], _print(texts)), None
        except InputError as error:
            return None, error_message(error)

    @app.callback(
        Output(ids.DOWNLOAD, "data", allow_duplicate=True),
        Input("print-tex", "n_clicks"),
        State("print-source", "data"),
        *(State(f"print-{key}", "value") for key in _BOXES),
        prevent_initial_call=True,
    )
    def save_tex(clicks: int | None, source: dict[str, Any], *texts: str) -> Any:
        if not clicks:  # the button has only just been put into the page
            return no_update
        try:
            with logged("export"):
                text = to_pgfplots(source["figure"], _print(texts))
        except InputError:  # the dialog shows it already
            return no_update
        return {"content": text, "filename": f"{source['name']}-graph.tex"}
