"""Runs of the iteration from u = ρ, each to an eigenpair or to the reason why there is none.

A run is named by its *target* σρ, the norm with the sign of λ.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from ...budget import Budget, OutOfTimeError
from ...numerics.arrays import Array
from ...numerics.signs import sign_pattern
from ...options.request import Scheme
from ...problems.hammerstein import Hammerstein
from ...results.records import Eigenpair, Function, Missing
from .iteration import Iteration

_BATCH = 32_000  # numbers in one batch of iterates: it then stays in the processor's cache
_KEPT_NODES = 20_001  # of a finer u only so many are kept: that costs far less than O(1/N)
_CHECKPOINT = 12  # cycles of up to this period are noticed
_CYCLE = 1e-7  # a return this near, relative to one step, is a cycle and not slow convergence
_NOISE = 1e-12  # of the norm: a smaller value is the rounding of a zero, and has no sign


def _interpolate(nodes: Array, values: Array, t: Array) -> Array:
    return np.asarray(np.interp(t, nodes, values))


def _label(target: float) -> str:
    return "+" if target > 0 else "-"


def failed(target: float, reason: str) -> Missing:
    return Missing(abs(target), _label(target), reason)


def _iterate(iteration: Iteration, target: Array, scheme: Scheme) -> Iterator[Eigenpair | Missing]:
    """One outcome for each σρ in `target`. Rows leave the batch as they finish."""
    u = np.repeat(np.abs(target)[:, None], len(iteration.t), axis=1)
    eigenvalue, budget = np.sign(target), iteration.budget
    saved, saved_eigenvalue, saved_at = u, eigenvalue, 0  # a cycle comes back to this iterate
    finished: list[tuple[Array, Array, Array]] = []
    for count in range(1, scheme.max_iter + 1):
        before = u
        u, eigenvalue, change = iteration.step(u, eigenvalue, target)
        broken = ~np.isfinite(change) | (eigenvalue == 0)
        converged = (change < scheme.tol) & ~broken
        may_cycle = np.abs(eigenvalue - saved_eigenvalue) < _CYCLE * change
        last = count == scheme.max_iter or not budget.left
        reasons: dict[int, str] = {}
        for row in np.flatnonzero((broken | may_cycle | last) & ~converged).tolist():
            if broken[row]:
                cause = iteration.breakdown(before[row])
                reasons[row] = f"the iteration broke down at step {count}: {cause}"
            elif np.abs(u[row] - saved[row]).max() < _CYCLE * change[row]:
                reasons[row] = f"the iteration fell into a cycle of period {count - saved_at}"
            elif last:
                limit = f"no convergence in {count} iterations" if budget.left else budget.reason
                reasons[row] = f"{limit}; the last step was still {change[row]:.1e}"
        if count % _CHECKPOINT == 0:
            saved, saved_eigenvalue, saved_at = u, eigenvalue, count
        if converged.any():
            finished.append((u[converged], eigenvalue[converged], target[converged]))
        for row, reason in reasons.items():
            yield failed(float(target[row]), reason)
        going = ~converged
        going[list(reasons)] = False
        if not going.any():
            break
        if not going.all():
            u, eigenvalue, target = u[going], eigenvalue[going], target[going]
            saved, saved_eigenvalue = saved[going], saved_eigenvalue[going]
    if finished:
        yield from _eigenpairs(iteration, *map(np.concatenate, zip(*finished, strict=True)))


def _eigenpairs(
    iteration: Iteration, u: Array, eigenvalue: Array, target: Array
) -> Iterator[Eigenpair | Missing]:
    residual, H = iteration.residual_and_H(u, eigenvalue)
    count = len(iteration.t)
    kept = np.linspace(0, count - 1, min(count, _KEPT_NODES)).round().astype(int)
    t, samples = iteration.t[kept], u if count == len(kept) else u[:, kept]
    zeros, positive = sign_pattern(samples, _NOISE)
    for row, aim in enumerate(target.tolist()):
        if not np.isfinite(residual[row]):
            yield failed(aim, f"at the last iterate, {iteration.breakdown(u[row])}")
            continue
        interpolant = partial(_interpolate, t, samples[row])
        yield Eigenpair(
            rho=abs(aim),
            eigenvalue=float(eigenvalue[row]),
            branch=_label(aim),
            error=None,
            residual=float(residual[row]),
            H=H[row],
            u=Function(interpolant, iteration.form.formulas.interval),
            zeros=int(zeros[row]),
            positive=bool(positive[row]),
        )


def run_all(
    form: Hammerstein, targets: list[float], scheme: Scheme, budget: Budget
) -> list[Eigenpair | Missing]:
    """One outcome for each σρ."""
    outcomes: list[Eigenpair | Missing] = []
    rows = max(1, min(len(targets), _BATCH // scheme.grid))
    try:
        _ = form.breakpoints  # too many are refused, as by the accurate solver
        iteration = Iteration(form, scheme.grid, budget, rows)
        for start in range(0, len(targets), rows):
            budget.check()
            outcomes.extend(_iterate(iteration, np.array(targets[start : start + rows]), scheme))
    except OutOfTimeError:
        done = {(outcome.rho, outcome.branch) for outcome in outcomes}
        left = [aim for aim in targets if (abs(aim), _label(aim)) not in done]
        outcomes += [failed(aim, budget.reason) for aim in left]
    return outcomes


@np.errstate(all="ignore")
def history(
    form: Hammerstein, target: float, scheme: Scheme, steps: int, budget: Budget
) -> list[tuple[float, float]]:
    """λ and ‖Δu‖∞ + |Δλ| at each step from σρ = `target`, until the stopping rule is met."""
    aim = np.array([target])
    u, eigenvalue = np.full((1, scheme.grid), abs(target)), np.sign(aim)
    trail: list[tuple[float, float]] = []
    with suppress(OutOfTimeError):
        iteration = Iteration(form, scheme.grid, budget, rows=1)
        for _ in range(min(steps, scheme.max_iter)):
            u, eigenvalue, change = iteration.step(u, eigenvalue, aim)
            if not np.isfinite(change[0]):
                break
            trail.append((float(eigenvalue[0]), float(change[0])))
            if change[0] < scheme.tol:
                break
    return trail
