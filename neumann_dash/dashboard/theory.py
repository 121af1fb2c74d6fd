"""The Theory tab: Theorem 2.1's hypotheses at the selected ρ, one by one."""

from typing import Any

import numpy as np
from dash import Dash, Input, Output, html
from dash.development.base_component import Component

from ..export.summary import found_sentence, theorem_sentence
from ..export.tables import threshold_text
from ..figures.overview import envelope_figure
from ..figures.style import figure, minus, themed
from ..numerics.green import Kernel
from ..problems.problem import Problem
from ..results.digits import rounded_down, rounded_up, short
from ..results.records import Bound
from ..studies.view import View
from . import ids
from .service import Service, logged
from .state import read_state
from .widgets import field, graph_card, maths, text_box

_PANELS = ("envelopes-1", "envelopes-2", "envelopes-3")
_HYPOTHESES = {
    1: r"Green's function $k(t,s)$ is continuous and $k \ge 0$.",
    2: r"$H$ is continuous and bounded on the ball $\|u\|_\infty \le \rho$.",
    3: r"$f$ is continuous for $t \in [0,1]$, $|u| \le \rho$ and $H$ in that range.",
    4: r"Continuous envelopes enclose it there: $f_{\rm low}(t) \le f \le f_{\rm up}(t)$.",
    5: r"With $F_{\rm low} = \int_0^1 k\,f_{\rm low}\,ds$ and $F_{\rm up}$ likewise, (5a) "
    r"$F_{\rm up} < 0$ somewhere, or (5b) $F_{\rm low} > 0$ somewhere.",
}


def layout() -> list[Component]:
    chooser = field(
        "envelope_rho",
        "Norms to compare",
        "Up to three, as in 0.1; 0.15; 1. Empty for the ends and the middle of the range.",
        text_box("envelope_rho"),
    )
    return [
        html.Section(
            [html.H2("Theorem 2.1 at the selected ρ"), html.Div(id="hypotheses")], className="card"
        ),
        html.Section([html.H2("The envelopes as ρ grows"), chooser], className="card inline"),
        html.Div([graph_card(name, "Envelopes") for name in _PANELS], className="triple"),
    ]


def _between(name: str, ends: tuple[float, float]) -> str:
    return minus(f"{short(ends[0], 5)} ≤ {name} ≤ {short(ends[1], 5)}")


def _kernel_text(problem: Problem) -> str:
    kernel, t = Kernel(problem.epsilon, problem.omega, problem.pinned), np.linspace(0.0, 1.0, 201)
    k = kernel(t[:, None], t)
    k = np.where(np.abs(k) < 1e-15 * np.abs(k).max(), 0.0, k)
    flipped = " So k ≤ 0, and the theorem is applied to −k and −f." if kernel.sign < 0 else ""
    return f"{_between('k', (k.min(), k.max()))} on a grid of the square.{flipped}"


def _findings(problem: Problem, bound: Bound) -> dict[int, str]:
    """The numbers behind each hypothesis that could be checked."""
    ranges = bound.ranges
    found = {} if problem.resonant else {1: _kernel_text(problem)}
    functionals = [_between(name, x) for name, x in ranges.items() if name == "H" or "(" in name]
    if "f" in ranges or (3 in bound.failures and 2 not in bound.failures):
        found[2] = ", ".join(functionals) + "." if functionals else "f has no functional term."
    if "f" in ranges:
        found[3] = (
            "It has no pole, jump or edge of its domain there." if 3 not in bound.failures else ""
        )
        if not {2, 3} & set(bound.failures):
            found[4] = f"By interval arithmetic, {_between('f', ranges['f'])}."
    if "F_low" in ranges and 4 in found:
        found[5] = minus(
            f"min F_up = {short(ranges['F_up'][0], 5)} "
            f"and max F_low = {short(ranges['F_low'][1], 5)}."
        )
    return found


def _hypotheses(view: View, bound: Bound) -> list[Component]:
    findings, items = _findings(view.problem, bound), []
    for number, statement in _HYPOTHESES.items():
        failure = bound.failures.get(number)
        verdict = "fails" if failure else "holds" if number in findings else "not checked"
        detail = findings.get(number, "") + (f" It fails: {failure}." if failure else "")
        badge = html.Span(verdict, className=f"verdict {verdict.replace(' ', '-')}")
        body = html.Div([maths(f"**({number})** {statement}"), html.P(detail, className="muted")])
        items.append(html.Li([badge, body], id=f"hypothesis-{number}"))
    return [
        html.Ol(items),
        html.P(
            [
                html.Strong("Conclusion. "),
                theorem_sentence(view),
                f" {threshold_text(*view.threshold)}.",
            ],
            id="conclusion",
        ),
        html.P(
            [html.Strong("Sharper bounds, not in the paper. "), _sharper_text(bound)], id="sharper"
        ),
        html.P([html.Strong("The solver. "), found_sentence(view)]),
    ]


def _sharper_text(bound: Bound) -> str:
    if bound.lower is None and bound.upper is None:
        return "There are none here: they need a Green's function, and f bounded on the ball."
    below = f"{rounded_down(bound.lower, 5)} ≤ " if bound.lower else ""
    above = (
        f" ≤ {rounded_up(bound.upper, 5)}" if bound.upper else ", and no test gave an upper bound"
    )
    caveat = "These are computed in floating point, not proved."
    return f"Every eigenvalue at this norm has {below}|λ|{above}. {caveat}"


def register(app: Dash, service: Service) -> None:
    @app.callback(
        Output("hypotheses", "children"),
        *[Output(name, "figure") for name in _PANELS],
        *[Output(f"{name}-title", "children") for name in _PANELS],
        Input(ids.tab_request("theory"), "data"),
        prevent_initial_call=True,
    )
    def fill(request: dict[str, Any]) -> tuple[Any, ...]:
        with logged("theory"):
            view = View(read_state(request["query"], service.limits).options, service.cache)
            hypotheses = _hypotheses(view, view.bounds_at((view.rho,), sharper=True)[0])
            compared = view.bounds_at(view.options.envelope_rho, sharper=False)
        spare = len(_PANELS) - len(compared)
        figures = [
            *(envelope_figure(bound, low=False) for bound in compared),
            *[figure([], {}, {}, "no norm is chosen")] * spare,
        ]
        titles = [f"ρ = {short(bound.rho)}" for bound in compared] + ["Envelopes"] * spare
        return hypotheses, *(themed(each, bool(request["dark"])) for each in figures), *titles
