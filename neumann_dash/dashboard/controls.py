"""The side panel: the problem, the view, and more settings."""

import math

from dash import dcc, html
from dash.development.base_component import Component

from ..options.limits import Limits
from .service import Service
from .widgets import (
    attributes,
    box,
    button,
    error_place,
    field,
    menu,
    row,
    segments,
    slider,
    switches,
    text_box,
)

# The controls that Dash reports; controls.js reads the boxes and sliders itself.
CHOICES = (
    *("epsilon", "bc", "norm", "select", "only", "swap", "log_rho", "log_lambda", "layers"),
    *("map_axis", "map_paper"),
)
_ENDS = {
    "neumann": "Neumann: u′ = 0 at both ends",
    "dirichlet": "Dirichlet: u = 0 at both ends",
    "dirichlet-neumann": "Mixed: u = 0 left, u′ = 0 right",
    "neumann-dirichlet": "Mixed: u′ = 0 left, u = 0 right",
    "typed": "Other conditions…",
}


def _formula(key: str, label: str, help: str) -> Component:
    area = dcc.Textarea(id=key, value="", rows=1, spellCheck=False)
    return field(key, label, help, area)


def _problem() -> list[Component]:
    forms = {"paper": "εu″ + ω²u = λf", "equation": "Any equation"}
    gallery = button("Examples", "Open the gallery of examples", "preset", data_opens="gallery")
    return [
        html.Div([gallery, error_place("preset"), html.P(id="description")], className="example"),
        field(
            "form",
            "",
            "The paper's form, or any equation of second order. The problem is carried over.",
            segments("form", forms),
            errors=False,
        ),
        _formula(
            "f",
            "f",
            "Of t, u and a functional H: plain, LaTeX, MATLAB… A whole equation works too.",
        ),
        _formula(
            "equation",
            "Equation",
            "As in your paper, with λ anywhere: -u'' - (2/t)u' = lambda*e^u. LaTeX works too.",
        ),
        _formula("H", "H", "One number from the whole of u: int(exp(u)), u(1), int(u'^2)."),
        row(
            field("epsilon", "ε", "The sign of u″.", segments("epsilon", {"-1": "−1", "1": "+1"})),
            box(
                "omega",
                "ω",
                "From 0 to 1000. The box also takes a constant such as pi/2.",
                slider("omega-slider"),
            ),
            kind="operator",
        ),
        field("bc", "Ends", "What vanishes at each end: u or its slope.", menu("bc", _ENDS)),
        _formula(
            "conditions",
            "Conditions",
            "Two, as in u(0) = 0; u'(1) + u(1) = int(u). Also periodic, and regular(0).",
        ),
        row(
            box("interval", "Interval", "Its two ends, as in 0, 2*pi."),
            field(
                "norm",
                "Norm",
                "ρ is the greatest |u|, or the root of the integral of u².",
                segments("norm", {"sup": "max", "l2": "L²"}),
            ),
            kind="domain",
        ),
        html.Div(id="parameters"),
        error_place("param"),
    ]


def _view(limits: Limits) -> list[Component]:
    def ends(stem: str, symbol: str, help: str, placeholder: str = "") -> Component:
        return row(
            box(f"{stem}_min", symbol, f"The least {help}", placeholder=placeholder),
            box(f"{stem}_max", "to", f"The greatest {help}", placeholder=placeholder),
            switches(f"log_{stem}", {"1": "log"}, f"A logarithmic axis of {symbol}."),
            kind="ends",
        )

    return [
        ends("rho", "ρ", "norm of u that is solved for."),
        ends("lambda", "λ", "λ that is searched and shown. Empty lets the curves decide.", "auto"),
        row(
            field(
                "select",
                "At",
                "List the solutions that have a given norm ρ, or those at a given λ.",
                segments("select", {"rho": "ρ", "lambda": "λ"}),
                errors=False,
            ),
            box(
                "rho",
                "Selected ρ",
                "The selected norm. A click on a curve sets it too.",
                slider("rho-slider"),
            ),
            box(
                "at_lambda",
                "Selected λ",
                "The selected λ. Its solutions are looked for in the range of ρ above.",
                slider("at_lambda-slider"),
            ),
            kind="selection",
        ),
        row(
            switches("only", {"1": "Positive solutions only"}, "Only those with u > 0 inside."),
            switches("swap", {"1": "Swap axes"}, "ρ against λ: the usual bifurcation diagram."),
            kind="options",
        ),
        box(
            "grid",
            "Grid size N of the paper's iteration",
            f"Its nodes, 2 to {limits.grid:,}. The curves do not depend on it.",
            slider("grid-slider", min=1, max=math.log10(limits.grid), step=0.1),
        ),
    ]


def _folded(limits: Limits) -> Component:
    fields = [
        field(
            "param",
            "Parameters",
            "Constants, as in a=1, b=pi/2. A new name in a formula is offered a slider too.",
            text_box("param", placeholder="a=1, b=2"),
            errors=False,
        ),
        box("points", "Points", f"How many norms to solve at: 2 to {limits.points}."),
        box("modes", "Modes", "How many linear eigenvalues of each sign start a branch."),
        box(
            "time_limit",
            "Seconds",
            f"The time for one answer, up to {limits.seconds:g} on this server.",
            placeholder=f"{limits.default_seconds:g}",
        ),
        box("tol", "Tolerance", "The paper's iteration stops when a step is smaller than this."),
        box("max_iter", "Iterations", "The paper's iteration gives up after so many steps."),
    ]
    return html.Details([html.Summary("More settings"), html.Div(fields)], id="more")


def layout(service: Service) -> Component:
    groups = [
        html.Div(_problem(), className="group group-problem"),
        html.Div([*_view(service.limits), _folded(service.limits)], className="group group-view"),
    ]
    return html.Aside(groups, **attributes(aria_label="Controls"))
