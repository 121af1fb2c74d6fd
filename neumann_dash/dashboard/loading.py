"""Filling the controls from a link or a problem file."""

import base64
from typing import Any

from dash import Dash, Input, Output, dcc, no_update
from dash.development.base_component import Component

from ..errors import InputError
from ..options.files import read_problem_file
from . import ids
from .form import file_query, for_browser
from .service import Service
from .widgets import button


def buttons() -> list[Component]:
    return [
        dcc.Upload(button("Open…", "Open a problem file: TOML or JSON"), id="problem"),
        button("Save", "Save this problem as a TOML file", "save-toml", data_file="problem.toml"),
        button("Reset", "Put every control back to the example's value", "reset"),
    ]


def register(app: Dash, service: Service) -> None:
    @app.callback(Output(ids.LOADED, "data"), Input(ids.LOAD, "data"), prevent_initial_call=True)
    def restore(load: dict[str, Any]) -> dict[str, Any]:
        return load | for_browser(str(load["query"]))

    @app.callback(
        Output(ids.OPENED, "data"),
        Output("problem-error", "children"),
        Output("problem", "contents"),
        Input("problem", "contents"),
        prevent_initial_call=True,
    )
    def upload(contents: str | None) -> tuple[Any, str, None]:
        """The contents are cleared, so that the same file can be opened again."""
        try:
            data = base64.b64decode((contents or "").partition(",")[2])
            return file_query(read_problem_file(data)), "", None
        except InputError as error:
            return no_update, str(error), None
