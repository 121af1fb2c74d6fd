"""The side panel, and filling its controls from a link, a preset or a file."""

import base64
import math
from typing import Any

from dash import Dash, Input, Output, dcc, html, no_update
from dash.development.base_component import Component

from ..errors import InputError
from ..options.files import read_problem_file
from ..problems import gallery
from . import ids
from .service import Service
from .state import TEXT_BOXES, file_query, form_values
from .widgets import attributes, field, slider, text_box

CHOICES = ("preset", "epsilon", "bc", "show", "swap", "map_paper")
_ENDS = {
    "neumann": "Neumann: u′(0) = u′(1) = 0",
    "dirichlet": "Dirichlet: u(0) = u(1) = 0",
    "dirichlet-neumann": "Mixed: u(0) = u′(1) = 0",
    "neumann-dirichlet": "Mixed: u′(0) = u(1) = 0",
}


def _menu(option: str, labels: dict[str, str]) -> Component:
    options: Any = [{"label": label, "value": value} for value, label in labels.items()]
    return dcc.Dropdown(
        id=option, options=options, clearable=False, searchable=False, maxHeight=560
    )


def _box(option: str, label: str, help: str, *more: Component) -> Component:
    return field(option, label, help, text_box(option), *more)


def _row(*fields: Component) -> Component:
    return html.Div(fields, className="row")


def layout(service: Service) -> Component:
    presets = {name: gallery.entry(name).title for name in gallery.names()}
    signs: Any = [{"label": "−1", "value": "-1"}, {"label": "+1", "value": "1"}]
    limits = service.limits
    problem = [
        field(
            "preset",
            "Example",
            "A problem to start from. Choosing another resets every control.",
            _menu("preset", presets),
        ),
        html.P(id="description", className="description"),
        _box("f", "f(t, u, H)", "Type or paste it: plain, MATLAB, NumPy, Mathematica or LaTeX."),
        _box("H", "H[u]", "Integrals and point values: int(exp(u)), u(1), int(u'^2)."),
        field(
            "param",
            "Parameters",
            "Constants of f and H, as in a=1, b=pi/2. Each gets a slider.",
            text_box("param", placeholder="a=1, b=2"),
        ),
        html.Div(id="parameters"),
        field(
            "bc",
            "Boundary conditions",
            "What vanishes at each end: u or its slope.",
            _menu("bc", _ENDS),
        ),
        _row(
            field(
                "epsilon",
                "ε",
                "The sign of u″.",
                dcc.RadioItems(id="epsilon", options=signs, inline=True),
            ),
            _box(
                "omega",
                "ω",
                "From 0 to 1000. The box also takes a constant such as pi/2.",
                slider("omega-slider"),
            ),
        ),
    ]
    norms = [
        _row(
            _box("rho_min", "ρ from", "The least norm ‖u‖∞ on the graphs."),
            _box("rho_max", "to", "The greatest norm on the graphs."),
            _box("points", "Points", f"How many norms to solve at: 2 to {limits.points}."),
        ),
        _box(
            "rho",
            "Selected ρ",
            "The norm of the eigenfunctions and envelopes. A click on a curve sets it too.",
            slider("rho-slider"),
        ),
        _box(
            "grid",
            "Grid size N",
            f"Nodes of the paper's iteration, 2 to {limits.grid:,}. The curves do not use it.",
            slider("grid-slider", min=1, max=math.log10(limits.grid), step=0.1),
        ),
    ]
    folded = _row(
        _box("tol", "Tolerance", "The paper's iteration stops when a step is smaller than this."),
        _box("max_iter", "Iterations", "The paper's iteration gives up after so many steps."),
        _box(
            "modes",
            "Modes",
            "Where f vanishes at u = 0: how many linear eigenvalues of each sign start a branch.",
        ),
    )
    opener = html.Button("Open a file…", title="A problem file: TOML or JSON")
    files = _row(
        dcc.Upload(opener, id="problem"),
        html.Button("Save", id="save-toml", title="Save this problem as a TOML file"),
        html.Button("Reset", id="reset", title="Put every control back to the example's value"),
    )
    return html.Aside(
        [
            *problem,
            html.Hr(),
            *norms,
            html.Details([html.Summary("More settings"), folded]),
            files,
            html.Div(id="problem-error", className="error", role="alert"),
        ],
        **attributes(aria_label="Controls"),
    )


def register(app: Dash, service: Service) -> None:
    @app.callback(
        *(Output(option, "value") for option in CHOICES),
        Output(ids.TAB, "data"),
        Output("description", "children"),
        Output(ids.LOADED, "data"),
        Input(ids.LOAD, "data"),
        prevent_initial_call=True,
    )
    def restore(load: dict[str, Any]) -> list[Any]:
        """page.js fills the text boxes, since the user may be typing in one already."""
        values, defaults, unheld = form_values(str(load["query"]))
        own = values["f"] == defaults["f"]
        description = gallery.entry(values["preset"]).description if own else ""
        texts = {option: values[option] for option in TEXT_BOXES}
        loaded = {**load, "texts": texts, "defaults": defaults, "unheld": unheld}
        return [*(values[option] for option in CHOICES), values["tab"], description, loaded]

    @app.callback(
        Output(ids.LOAD, "data"),
        Output("problem-error", "children"),
        Output("problem", "contents"),
        Input("problem", "contents"),
        prevent_initial_call=True,
    )
    def upload(contents: str | None) -> tuple[Any, str, None]:
        """The contents are cleared, so that the same file can be opened again."""
        try:
            data = base64.b64decode((contents or "").partition(",")[2])
            return {"query": file_query(read_problem_file(data)), "push": True}, "", None
        except InputError as error:
            return no_update, str(error), None
