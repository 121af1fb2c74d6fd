"""All bounds of a problem, as one result."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..budget import Budget, OutOfTimeError
from ..numerics.arrays import Array
from ..problems.hammerstein import hammerstein
from ..problems.problem import Problem
from ..results.records import UNCHECKED, Bound, Bounds
from .ball import Ball
from .hypotheses import standing_failures
from .setting import Setting
from .sharper import lower_bounds, upper_bounds
from .theorem import apply_theorem
from .threshold import threshold


@np.errstate(all="ignore")
def find_threshold(problem: Problem, budget: Budget) -> tuple[float | None, str]:
    """ρ₀, and for which norms the theorem holds."""
    form = hammerstein(problem)
    if isinstance(form, str) or standing_failures(form):
        return None, "not-applicable"
    try:
        return threshold(Setting(form, budget))
    except OutOfTimeError:
        return None, "unknown"


@np.errstate(all="ignore")
def find_bounds(
    problem: Problem, norms: Sequence[float], budget: Budget, sharper: bool = True
) -> tuple[Bound, ...]:
    """The bounds at each norm. One that time did not allow has the failure numbered 0."""
    form = hammerstein(problem)
    standing = {1: form} if isinstance(form, str) else standing_failures(form)
    if isinstance(form, str) or 2 in standing:  # no k, or no range of H: nothing to compute
        return tuple(Bound(rho, failures=standing) for rho in norms)
    found: list[Bound] = []
    try:
        setting = Setting(form, budget)
        for batch in setting.batches(np.array(norms)):
            found += _batch_of_bounds(setting, batch, sharper)
    except OutOfTimeError:
        found += [Bound(rho, failures={UNCHECKED: budget.reason}) for rho in norms[len(found) :]]
    return tuple(found)


def _batch_of_bounds(setting: Setting, norms: Array, sharper: bool) -> list[Bound]:
    ball = Ball(setting, norms)
    found, bounded = apply_theorem(ball)
    if sharper and bounded.any():
        ball = ball if bounded.all() else Ball(setting, norms[bounded])
        both = zip(np.flatnonzero(bounded), upper_bounds(ball), lower_bounds(ball), strict=True)
        for row, upper, lower in both:
            upper = min(_positive(upper) or math.inf, found[row].paper_upper or math.inf)
            found[row] = replace(found[row], upper=_positive(upper), lower=_positive(lower))
    return found


def _positive(value: float) -> float | None:
    return float(value) if 0 < value < math.inf else None


def compute_bounds(problem: Problem, norms: Sequence[float], budget: Budget) -> Bounds:
    rho0, holds = find_threshold(problem, budget.share(0.5))
    return assemble(problem, rho0, holds, find_bounds(problem, norms, budget))


def assemble(problem: Problem, rho0: float | None, holds: str, found: tuple[Bound, ...]) -> Bounds:
    notices = [*problem.notices, *_explanations(found)]
    if holds == "unknown":
        notices.append("ρ₀ was not found within the time budget.")
    complete = holds != "unknown" and not any(UNCHECKED in bound.failures for bound in found)
    return Bounds(problem, rho0, holds, found, tuple(notices), complete)


def _explanations(found: Sequence[Bound]) -> Iterator[str]:
    by_reason: dict[tuple[int, str], list[float]] = {}
    for bound in found:
        for failure in bound.failures.items():
            by_reason.setdefault(failure, []).append(bound.rho)
    for (number, reason), norms in by_reason.items():
        least, most = min(norms), max(norms)
        where = f"ρ = {least:g}" if least == most else f"ρ from {least:g} to {most:g}"
        if number:
            verb = "is silent" if number == 5 else "does not apply"
            yield f"Theorem 2.1 {verb} for {where}: {reason}."
        else:
            yield f"No bounds were computed for {where}, as {reason}."
