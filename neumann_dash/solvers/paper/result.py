"""The runs that a request asks for, as a Result."""

import math
from collections.abc import Sequence

import numpy as np

from ...budget import Budget
from ...options.request import Scheme, Scope
from ...problems.hammerstein import hammerstein
from ...problems.problem import Problem
from ...results.records import Eigenpair, Missing, Result
from .runs import failed, run_all

_COARSE = 0.3  # radians or e-foldings of k in a step: the sum then misses ∫k ds by about 1%


@np.errstate(all="ignore")
def solve_paper(
    problem: Problem, norms: Sequence[float], scheme: Scheme, budget: Budget, scope: Scope
) -> Result:
    """One run for each norm and sign. The iteration cannot aim at `scope`, which only filters."""
    low, high = scope.lambda_ends
    signs = [sign for sign, reached in ((1, high > 0), (-1, low < 0)) if reached]
    targets = [sign * rho for rho in norms for sign in signs]
    form, notices = hammerstein(problem), list(problem.notices)
    outcomes: list[Eigenpair | Missing]
    if isinstance(form, str):
        outcomes = [failed(target, form) for target in targets]
        notices.append(f"The paper's method does not apply: {form}.")
    else:
        outcomes = run_all(form, targets, scheme, budget)
        if scheme.grid < (enough := math.ceil(form.kernel.solutions.rate / _COARSE) + 1):
            notices.append(
                f"N = {scheme.grid} is too coarse for Green's function: take {enough} or more."
            )
    outcomes.sort(key=lambda outcome: (outcome.rho, outcome.branch or ""))
    missing = tuple(outcome for outcome in outcomes if isinstance(outcome, Missing))
    complete = not any(budget.out_of_time in outcome.reason for outcome in missing)
    if not complete:
        notices.append(f"The paper's method stopped early, as {budget.reason}.")
    pairs = [outcome for outcome in outcomes if isinstance(outcome, Eigenpair)]
    in_window = (pair for pair in pairs if low <= pair.eigenvalue <= high)
    found = tuple(pair for pair in in_window if pair.positive or not scope.positive)
    if empty := {pair.rho for pair in pairs} - {pair.rho for pair in found}:
        notices.append(
            f"At {len(empty)} of the norms the paper's iteration converged only to solutions that "
            "were not asked for. It makes one run for each sign, and does not look for others."
        )
    return Result(
        problem, "paper", tuple(norms), found, missing, notices=tuple(notices), complete=complete
    )
