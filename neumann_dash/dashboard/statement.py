"""The head of every tab: the problem as it was understood, and the answer."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from ..export.latex.problem import problem_parts
from ..export.summary import found_sentence, norms_text, theorem_sentence, window_text
from ..figures.curves import clusters, colours_of, curves_of, joint_words, shown_pairs
from ..figures.display import Display
from ..figures.drawing.lettering import minus
from ..problems.problem import Problem
from ..results.digits import eigenvalue_text, norm_text, short
from ..results.records import Eigenpair
from ..results.words import pair_words
from ..studies.view import View
from .graphs import PUT_OFF
from .widgets import attributes, button, maths

_DIGITS = 8
_MOST_CHIPS = 6
_SAME = 1e-10  # relative; two solves agree on an eigenpair to many more digits


def layout(*beside: Component) -> Component:
    """`beside` stands at the end of the row of solutions."""
    formulas = html.Div(
        [html.Div(id="typeset-equation"), html.Div(id="typeset-rest")],
        className="formulas",
        tabIndex=0,
    )
    answer = html.Div([html.Div(id="found"), *beside], className="answer")
    summary = html.Div([answer, html.P(id="theorem")], id="summary")
    return html.Section([formulas, summary], className="card statement")


def formulas(problem: Problem) -> dict[str, Component]:
    """The browser typesets these after the graphs. A new key makes a new Markdown, which is
    needed, since one does not typeset twice."""
    first, *rest = (rf"$\displaystyle {part}$" for part in problem_parts(problem))
    texts = {"typeset-equation": first, "typeset-rest": "\n\n".join(rest)}
    return {name: html.Div(maths(text), key=text) for name, text in texts.items()}


def _headline(view: View, display: Display) -> str:
    count = len(view.selected.eigenpairs)
    kind = "positive solution" if display.positive else "solution"
    so_far = "" if view.selected.complete else " so far"
    at = f"λ = {short(view.at_lambda[0], 10)}" if view.at_lambda else f"ρ = {short(view.rho, 10)}"
    searched = norms_text(view.options) if view.at_lambda else window_text(display.window)
    within = f" ({searched})" * bool(searched)
    unknown = "ρ" if view.at_lambda else "λ"
    return minus(
        f"{count} {kind}{'s' * (count != 1)} found{so_far} at {at}{within}: {unknown}\u00a0="
    )


def _chip(twins: Sequence[Eigenpair], colour: str, by_lambda: bool, is_proved: bool) -> Component:
    pair = twins[0]
    value = (norm_text if by_lambda else eigenvalue_text)(pair, _DIGITS)
    words = joint_words([pair_words(each) for each in twins], len(twins))
    return html.Button(
        minus(value) + f" ×{len(twins)}" * (len(twins) > 1),
        className="chip proved" if is_proved else "chip",
        style={"--branch": colour},
        title=words + ", proved" * is_proved,
        disable_n_clicks=True,
        **attributes(data_rho=repr(float(pair.rho)), data_lambda=repr(float(pair.eigenvalue))),
    )


def is_among(pair: Eigenpair, proofs: Sequence[dict[str, Any]]) -> bool:
    """Whether a proof is of this eigenpair."""
    return any(
        abs(proof["rho"] - pair.rho) <= _SAME * pair.rho
        and abs(proof["lambda"] - pair.eigenvalue) <= _SAME * abs(pair.eigenvalue)
        for proof in proofs
    )


def answer(view: View, display: Display, proofs: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """How many solutions, and their values; then what the theorem says."""
    theorem = f"{PUT_OFF.capitalize()}." if view.theory_put_off else theorem_sentence(view)
    if not view.selected.eigenpairs:
        return {"found": html.Strong(found_sentence(view)), "theorem": theorem}
    curves = curves_of(view.accurate, display.positive)
    pairs = shown_pairs(view.selected, display, curves)
    points, colours = clusters(pairs), colours_of(pairs, curves)
    listed = points if len(points) <= _MOST_CHIPS else points[: _MOST_CHIPS - 1]
    parts: list[Component] = [html.Strong(_headline(view, display))]
    for point in listed:
        twins = [pairs[k] for k in point]
        is_proved = any(is_among(pair, proofs) for pair in twins)
        parts.append(_chip(twins, colours[point[0]], bool(view.at_lambda), is_proved))
    if more := len(view.selected.eigenpairs) - sum(map(len, listed)):
        label = f"{more} {'hidden' if listed == points else 'more'}"
        parts.append(button(label, "See them all in the table", kind="chip more", data_tab="table"))
    return {"found": parts, "theorem": theorem}
