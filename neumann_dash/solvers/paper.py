"""The paper's fixed-point iteration (its Algorithm 2), for any problem with a Green's function.

From u = ρ and λ = σ = ±1, repeat w = G f(u) Δs, λ = σρ/‖w‖∞, u = λw. Every node has the full
weight Δs, the ends too. That makes the error O(1/N); it is the published method, and it stays.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..budget import Budget
from ..expressions.intervals import point
from ..numerics.arrays import Array
from ..numerics.green import NO_KERNEL, GridKernel, Kernel
from ..options.request import Scheme
from ..problems.problem import Problem
from ..problems.source import Source
from ..results.records import Eigenpair, Function, Missing, Result

_BATCH = 32_000  # numbers in one batch of iterates: it then stays in the processor's cache
_KEPT_NODES = 20_001  # of a finer u only so many are kept: that costs far less than O(1/N)
_CHECKPOINT = 12  # cycles of up to this period are noticed
_CYCLE = 1e-7  # a return this near, relative to one step, is a cycle and not slow convergence


class Iteration:
    """The map u ↦ G f(u) Δs on one grid, for a batch of u."""

    def __init__(self, problem: Problem, grid: int) -> None:
        self.source = Source.of(problem)
        self.t, self.ds = np.linspace(0.0, 1.0, grid), 1 / (grid - 1)
        self._kernel = GridKernel(
            Kernel(problem.epsilon, problem.omega, problem.pinned), self.t, self.ds
        )
        self._f = self.source.value.on(self.t)
        self._integrands = {q: g.on(self.t) for q, g in self.source.integrands.items()}

    def inputs(self, u: Array) -> list[Any]:
        """u, u' by second-order differences, and the functionals."""
        slope = None
        if self.source.uses_slope:
            slope = np.gradient(u, self.ds, axis=1, edge_order=2 if len(self.t) > 2 else 1)
        known: list[Any] = [u, slope]
        for q in self.source.functionals:
            if q.op == "int":  # the trapezoid rule
                g = np.broadcast_to(
                    self.source.integrands[q].run(self._integrands[q], *known)[0], u.shape
                )
                known.append((g.sum(axis=1, keepdims=True) - (g[:, :1] + g[:, -1:]) / 2) * self.ds)
            else:  # linear interpolation
                place = q.args[0].value * (len(self.t) - 1)
                node = min(int(place), len(self.t) - 2)
                pair = known[q.op == "slope_at"][:, node : node + 2]
                known.append(pair[:, :1] * (node + 1 - place) + pair[:, 1:] * (place - node))
        return known

    def __call__(self, u: Array) -> Array:
        f = self.source.value.run(self._f, *self.inputs(u))[0]
        return self._kernel(np.broadcast_to(f, u.shape))

    def step(self, u: Array, eigenvalue: Array, target: Array) -> tuple[Array, Array, Array]:
        """The next u and λ, and ‖Δu‖∞ + |Δλ|. `target` is σρ."""
        w = self(u)
        following = target / _norm(w)
        w *= following[:, None]
        return w, following, _norm(w - u) + np.abs(following - eigenvalue)

    def breakdown(self, u: Array) -> str:
        """Why the step from one u is not finite."""
        ranges = [None if values is None else point(values) for values in self.inputs(u[None])]
        cause = self.source.fault(self.t, ranges)
        return cause or "G f is zero or out of range, so λ = σρ/‖G f‖∞ is undefined"


def _norm(u: Array) -> Array:
    norms: Array = np.maximum(np.abs(u.max(axis=1)), np.abs(u.min(axis=1)))
    return norms


def _interpolate(nodes: Array, values: Array, t: Array) -> Array:
    return np.asarray(np.interp(t, nodes, values))


def _label(target: float) -> str:
    return "+" if target > 0 else "-"


def _iterate(
    iteration: Iteration, target: Array, scheme: Scheme, budget: Budget
) -> Iterator[Eigenpair | Missing]:
    """One outcome for each σρ in `target`. Rows leave the batch as they finish."""
    u = np.repeat(np.abs(target)[:, None], len(iteration.t), axis=1)
    eigenvalue = np.sign(target)
    saved, saved_eigenvalue, saved_at = u, eigenvalue, 0
    finished: list[tuple[Array, Array, Array]] = []
    for count in range(1, scheme.max_iter + 1):
        before = u
        u, eigenvalue, change = iteration.step(u, eigenvalue, target)
        broken = ~np.isfinite(change) | (eigenvalue == 0)
        converged = (change < scheme.tol) & ~broken
        returned = np.abs(eigenvalue - saved_eigenvalue) < _CYCLE * change
        last = count == scheme.max_iter or not budget.left
        reasons: dict[int, str] = {}
        for row in np.flatnonzero((broken | returned | last) & ~converged).tolist():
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
            yield Missing(abs(float(target[row])), _label(target[row]), reason)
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
    residual = _norm(u - eigenvalue[:, None] * iteration(u))
    functional = iteration.source.H(iteration.inputs(u)[2:])
    values = [None] * len(u) if functional is None else (functional + 0 * u[:, :1])[:, 0].tolist()
    kept = (
        np.linspace(0, len(iteration.t) - 1, min(len(iteration.t), _KEPT_NODES)).round().astype(int)
    )
    t = iteration.t[kept]
    for row, (aim, value) in enumerate(zip(target.tolist(), values, strict=True)):
        if not np.isfinite(residual[row]):
            yield Missing(
                abs(aim), _label(aim), f"at the last iterate, {iteration.breakdown(u[row])}"
            )
            continue
        function = Function(partial(_interpolate, t, u[row, kept]))
        yield Eigenpair(
            abs(aim),
            float(eigenvalue[row]),
            _label(aim),
            None,
            float(residual[row]),
            value,
            function,
        )


@np.errstate(all="ignore")
def solve_paper(problem: Problem, norms: Sequence[float], scheme: Scheme, budget: Budget) -> Result:
    targets = np.array([sign * rho for rho in norms for sign in (1, -1)])
    notices = list(problem.notices)
    outcomes: list[Eigenpair | Missing] = []
    if problem.resonant:
        outcomes += [Missing(abs(aim), _label(aim), NO_KERNEL) for aim in targets.tolist()]
        notices.append(f"The paper's method does not apply: {NO_KERNEL}.")
    else:
        iteration, rows = Iteration(problem, scheme.grid), max(1, _BATCH // scheme.grid)
        for start in range(0, len(targets), rows):
            batch = targets[start : start + rows]
            if budget.left:
                outcomes += _iterate(iteration, batch, scheme, budget)
            else:
                outcomes += [
                    Missing(abs(aim), _label(aim), budget.reason) for aim in batch.tolist()
                ]
        if problem.omega * iteration.ds > 0.3:  # the sum then misses ∫k ds by about 1%, or more
            notices.append(f"N = {scheme.grid} is too coarse for ω = {problem.omega:g}: raise it.")
    outcomes.sort(key=lambda outcome: (outcome.rho, outcome.branch or ""))
    missing = tuple(outcome for outcome in outcomes if isinstance(outcome, Missing))
    complete = not any(budget.reason in outcome.reason for outcome in missing)
    if not complete:
        notices.append(f"The paper's method stopped early, as {budget.reason}.")
    found = tuple(outcome for outcome in outcomes if isinstance(outcome, Eigenpair))
    return Result(problem, "paper", tuple(norms), found, missing, (), (), tuple(notices), complete)


@np.errstate(all="ignore")
def history(
    problem: Problem, target: float, scheme: Scheme, steps: int, budget: Budget
) -> list[tuple[float, float]]:
    """λ and ‖Δu‖∞ + |Δλ| at each step from σρ = `target`, until the stopping rule is met."""
    iteration, aim = Iteration(problem, scheme.grid), np.array([target])
    u, eigenvalue = np.full((1, scheme.grid), abs(target)), np.sign(aim)
    trail: list[tuple[float, float]] = []
    while len(trail) < min(steps, scheme.max_iter) and budget.left:
        u, eigenvalue, change = iteration.step(u, eigenvalue, aim)
        if not np.isfinite(change[0]):
            break
        trail.append((float(eigenvalue[0]), float(change[0])))
        if change[0] < scheme.tol:
            break
    return trail
