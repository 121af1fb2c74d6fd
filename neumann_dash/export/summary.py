"""Sentences on where Theorem 2.1 holds, and on what was found at the selected ρ or λ."""

from collections import Counter

from ..figures.drawing.lettering import minus
from ..options.request import Options
from ..results.digits import eigenvalue_text, norm_text, rounded_up, short
from ..results.records import UNCHECKED, Window
from ..studies.view import View

_LISTED = 6  # values in a sentence
_DIGITS = 8
_HOLDS = {
    "always": "Theorem 2.1 holds at every norm",
    "never": "Theorem 2.1 holds at no norm",
    "not-applicable": "Theorem 2.1 does not apply",
    "unknown": "ρ₀ is not known",
}


def threshold_text(rho0: float | None, holds: str) -> str:
    return _HOLDS.get(holds) or f"Theorem 2.1 holds for ρ < ρ₀ = {short(rho0, 10)}"


def theorem_sentence(view: View) -> str:
    if view.silence:
        return f"Theorem 2.1 does not apply: {view.silence}."
    if view.at_lambda:
        return f"{threshold_text(*view.threshold)}."
    bound, (rho0, _) = view.selected_bound, view.threshold
    at = f"At ρ = {short(view.rho, 10)}"
    if bound.paper_upper is not None:
        return (
            f"{at}, ({bound.condition}) holds at t = {short(bound.t_rho, 3)}, so Theorem 2.1 gives "
            f"eigenvalues of both signs, with |λ| ≤ {rounded_up(bound.paper_upper, 5)}."
        )
    number, reason = min(bound.failures.items())  # of the hypothesis
    if number == 5:
        past = f", past ρ₀ = {short(rho0, 5)}" if rho0 else ""
        return f"{at}{past}, {reason}: Theorem 2.1 is silent, which does not rule out solutions."
    verdict = "was not checked" if number == UNCHECKED else "does not apply"
    return f"{at}, Theorem 2.1 {verdict}: {reason}."


def found_sentence(view: View) -> str:
    result = view.selected
    pairs, so_far = result.eigenpairs, "" if result.complete else " so far"
    if view.at_lambda:
        norms = result.rho
        lambdas = ", ".join(minus(short(value, 10)) for value in view.at_lambda)
        noun, where = "solution", f" at λ = {lambdas}"
        none = f", with ρ from {short(norms[0])} to {short(norms[-1])}"
        unknown, texts = "ρ", [norm_text(pair, _DIGITS) for pair in pairs]
    else:
        noun, where = "eigenpair", ""
        none = f": {result.missing[0].reason}" if result.missing else ""
        unknown, texts = "λ", [minus(eigenvalue_text(pair, _DIGITS)) for pair in pairs]
    if not pairs:
        return f"No {noun} was found{so_far}{where}{none}."
    values = [text + (f" (×{n})" if n > 1 else "") for text, n in Counter(texts).items()]
    listed = ", ".join(values[:_LISTED]) + (", …" if len(values) > _LISTED else ".")
    count = f"{len(pairs)} {noun}{'s' * (len(pairs) > 1)}"
    return f"{count} found{so_far}{where}, with {unknown} = {listed}"


def window_text(window: Window) -> str:
    low, high = window.lambda_min, window.lambda_max
    if low is None:
        return "" if high is None else f"λ ≤ {short(high)}"
    return f"λ ≥ {short(low)}" if high is None else f"{short(low)} ≤ λ ≤ {short(high)}"


def norms_text(options: Options) -> str:
    return f"{short(options.norms[0])} ≤ ρ ≤ {short(options.norms[-1])}"
