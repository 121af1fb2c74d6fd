"""A few sentences on the selected ρ."""

from collections import Counter

from ..results.digits import eigenvalue_text, rounded_up, short
from ..studies.view import View

_LISTED = 6


def theorem_sentence(view: View) -> str:
    bound, (rho0, _) = view.selected_bound, view.threshold
    at = f"At ρ = {short(view.rho, 10)}"
    if bound.paper_upper is not None:
        return (
            f"{at}, ({bound.condition}) holds at t = {short(bound.t_rho, 3)}, so Theorem 2.1 gives "
            f"eigenvalues of both signs, with |λ| ≤ {rounded_up(bound.paper_upper, 5)}."
        )
    number, reason = min(bound.failures.items())
    if number == 5:
        past = f", past ρ₀ = {short(rho0, 5)}" if rho0 else ""
        return f"{at}{past}, {reason}: Theorem 2.1 is silent, which does not rule out solutions."
    return f"{at}, Theorem 2.1 {'does not apply' if number else 'was not checked'}: {reason}."


def found_sentence(view: View) -> str:
    pairs = view.selected.eigenpairs
    if not pairs:
        return f"No eigenpair was found: {view.selected.missing[0].reason}."
    counts = Counter(
        eigenvalue_text(pair, 8).replace("-", "−", pair.eigenvalue < 0) for pair in pairs
    )
    values = [text + (f" (×{count})" if count > 1 else "") for text, count in counts.items()]
    listed = ", ".join(values[:_LISTED]) + (", …" if len(values) > _LISTED else ".")
    return f"{len(pairs)} eigenpair{'s' * (len(pairs) > 1)} found, with λ = {listed}"


def summarise(view: View) -> tuple[str, str]:
    return theorem_sentence(view), found_sentence(view)
