"""The Theory tab: Theorem 2.1's hypotheses at the selected ρ, one by one."""

import re
from typing import Any

from dash import Dash, Input, Output, html, no_update
from dash.development.base_component import Component

from ..errors import InputError
from ..export.summary import theorem_sentence, threshold_text
from ..figures.drawing.elements import figure, legend_above
from ..figures.drawing.lettering import minus
from ..figures.functions import envelope_figure
from ..problems.hammerstein import hammerstein
from ..problems.problem import Problem
from ..results.digits import rounded_down, rounded_up, short
from ..results.records import Bound
from ..studies.view import View
from . import ids
from .form import without
from .protocol import Asked, for_screen
from .service import Service, logged
from .state import by_norm, view_for
from .widgets import box, error_message, graph_card, maths

_PANELS = ("envelopes-1", "envelopes-2", "envelopes-3")
_DIGITS = 5
_ABOVE_NOISE = 13  # digits; or an end of 0.8 and one rounding error would read 0.80001
_VANISHED = 1e-10  # of an envelope's size; a boundary layer leaves 5e-11 at a Dirichlet end
_HYPOTHESES = {
    1: r"Green's function $k(t,s)$ is continuous and $k \ge 0$.",
    2: r"$H$ is continuous and bounded on the ball $\|u\|_\infty \le \rho$.",
    3: r"$f$ is continuous for $t$ in the interval, $|u| \le \rho$ and $H$ in that range.",
    4: r"Continuous envelopes enclose it there: $f_{\rm low}(t) \le f \le f_{\rm up}(t)$.",
    5: r"With $F_{\rm low} = \int k\,f_{\rm low}\,ds$ and $F_{\rm up}$ likewise, (5a) "
    r"$F_{\rm up} < 0$ somewhere, or (5b) $F_{\rm low} > 0$ somewhere.",
}
_FORM = (
    r"The theorem is about $Lu = \lambda f$, where $L$ is linear and has a Green's function under "
    "linear, homogeneous conditions, one at each end. The curves do not depend on it."
)


def layout() -> list[Component]:
    chooser = box(
        "envelope_rho",
        "Norms to compare",
        "Up to three, as in 0.1; 0.15; 1. Empty for the ends and the middle of the range.",
    )
    return [
        html.Section(
            [html.H2("Theorem 2.1 at the selected ρ"), html.Div(id="hypotheses")], className="card"
        ),
        html.Section(
            [html.H2("The envelopes as ρ grows"), chooser], className="card inline needs-theory"
        ),
        html.Div(
            [graph_card(name, "Envelopes") for name in _PANELS], className="triple needs-theory"
        ),
    ]


def _between(name: str, ends: tuple[float, float]) -> str:
    """Rounded outwards, so that the inequality holds as it is printed."""
    low, high = (float(short(end, _ABOVE_NOISE)) for end in ends)
    low, high = float(rounded_down(low, _DIGITS)), float(rounded_up(high, _DIGITS))
    return f"{minus(short(low, _DIGITS))} ≤ {name} ≤ {minus(short(high, _DIGITS))}"


def _extreme(value: float, opposite: float, is_used: bool) -> str:
    """An envelope vanishes at a Dirichlet end, where a rounding error would give it a sign."""
    is_noise = abs(value) < _VANISHED * abs(opposite) and not is_used
    return "0" if is_noise else minus(short(value, _DIGITS))


def _kernel_text(problem: Problem) -> str:
    form = hammerstein(problem)
    assert not isinstance(form, str)
    flipped = " So k ≤ 0, and the theorem is applied to −k and −f." if form.kernel.sign < 0 else ""
    return (
        f"{form.description} {_between('k', form.kernel_range())} on a grid of the square.{flipped}"
    )


def _findings(problem: Problem, bound: Bound) -> dict[int, str]:
    """The numbers behind each hypothesis that could be checked."""
    ranges = bound.ranges
    found = {1: _kernel_text(problem)}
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
        least = _extreme(*ranges["F_up"], is_used=bound.condition == "5a")
        most = _extreme(*ranges["F_low"][::-1], is_used=bound.condition == "5b")
        found[5] = f"min F_up = {least} and max F_low = {most}."
    return found


def _with_indices(text: str) -> list[Any]:
    parts = re.split(r"(?<=\bF)_(low|up)\b", text)
    return [html.Sub(part) if k % 2 else part for k, part in enumerate(parts)]


def _hypotheses(view: View) -> list[Component]:
    if view.silence:
        return [html.P(theorem_sentence(view), id="conclusion"), maths(_FORM, className="muted")]
    bound = view.bounds_at((view.rho,), sharper=True)[0]
    findings, items = _findings(view.problem, bound), []
    for number, statement in _HYPOTHESES.items():
        failure = bound.failures.get(number)
        verdict = "fails" if failure else "holds" if number in findings else "not checked"
        detail = findings.get(number, "") + (f" It fails: {failure}." if failure else "")
        badge = html.Span(verdict, className=f"verdict {verdict.replace(' ', '-')}")
        numbers = html.P(_with_indices(detail), className="muted")
        body = html.Div([maths(f"**({number})** {statement}"), numbers])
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
    ]


def _sharper_text(bound: Bound) -> str:
    if bound.lower is None and bound.upper is None:
        return "There are none here: they need a Green's function, and f bounded on the ball."
    below = f"{rounded_down(bound.lower, _DIGITS)} ≤ " if bound.lower else ""
    above = (
        f" ≤ {rounded_up(bound.upper, _DIGITS)}"
        if bound.upper
        else ", and no test gave an upper bound"
    )
    caveat = "These are computed in floating point, not proved."
    return f"Every eigenvalue at this norm has {below}|λ|{above}. {caveat}"


def _compared(view: View, asked: Asked) -> list[Any]:
    """The envelopes at up to three norms, and then their titles."""
    compared = () if view.silence else view.bounds_at(view.options.envelope_rho, sharper=False)
    spare = len(_PANELS) - len(compared)
    figures = [
        *(legend_above(envelope_figure(bound)) for bound in compared),
        *[figure([], {}, {}, "no norm is chosen")] * spare,
    ]
    titles = [f"ρ = {short(bound.rho)}" for bound in compared] + ["Envelopes"] * spare
    return [*(for_screen(each, asked) for each in figures), *titles]


def register(app: Dash, service: Service) -> None:
    @app.callback(
        Output("hypotheses", "children"),
        Output("envelope_rho-error", "children"),
        *[Output(name, "figure") for name in _PANELS],
        *[Output(f"{name}-title", "children") for name in _PANELS],
        Input(ids.tab_request("theory"), "data"),
        prevent_initial_call=True,
    )
    def fill(asked: Asked) -> list[Any]:
        """A slip in the norms to compare leaves the rest of the tab as it should be."""
        message, asked = None, by_norm(asked)
        with logged("theory"):
            try:
                view = view_for(asked, service)[1]
            except InputError as error:
                message = error_message(error)
                view = view_for(
                    asked | {"query": without(asked["query"], "envelope_rho")}, service
                )[1]
            panels = [no_update] * 2 * len(_PANELS) if message else _compared(view, asked)
            return [_hypotheses(view), message, *panels]
