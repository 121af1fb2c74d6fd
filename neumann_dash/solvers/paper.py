"""The paper's fixed-point iteration (its Algorithm 2), for any problem with a Green's function.

From u = ρ and λ = σ = ±1, repeat w = G f(u) Δs, λ = σρ/‖w‖∞, u = λw. Every node has the full
weight Δs, the ends too. That makes the error O(1/N); it is the published method, and it stays.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from ..budget import Budget, OutOfTimeError
from ..errors import InputError
from ..expressions.intervals import fault, point
from ..expressions.program import Program
from ..expressions.tree import T
from ..numerics.arrays import Array
from ..numerics.integration import grid_product
from ..numerics.signs import sign_pattern
from ..options.request import Scheme, Scope
from ..problems.hammerstein import Hammerstein, hammerstein
from ..problems.problem import Problem
from ..results.records import Eigenpair, Function, Missing, Result, Window

_BATCH = 32_000  # numbers in one batch of iterates: it then stays in the processor's cache
_WORK = 1_000_000  # operations between two looks at the budget: about 10 ms, 0.3 s of Bessel's
_GRACE = 0.05  # seconds past the budget in which runs that converged can still get their residuals
_KEPT_NODES = 20_001  # of a finer u only so many are kept: that costs far less than O(1/N)
_CHECKPOINT = 12  # cycles of up to this period are noticed
_CYCLE = 1e-7  # a return this near, relative to one step, is a cycle and not slow convergence
_COARSE = 0.3  # radians or e-foldings of k in a step: the sum then misses ∫k ds by about 1%
_NOISE = 1e-12  # of the norm: a smaller value is the rounding of a zero, and has no sign
_EVERYTHING = Scope()


class Iteration:
    """The map u ↦ G f(u) Δs on one grid, for a batch of up to `rows` u.

    Expressions are evaluated on one piece of the grid at a time, so that the budget can end a step.
    """

    def __init__(self, form: Hammerstein, grid: int, budget: Budget, rows: int = 1) -> None:
        self.form, self.source, self.budget = form, form.source, budget
        self.t, self.ds = np.linspace(0.0, 1.0, grid), 1 / (grid - 1)
        self._kernel = grid_product(form.kernel, grid)
        width = math.ceil(_WORK / (rows * self.source.size))
        self._pieces = [slice(start, start + width) for start in range(0, grid, width)]
        self._registers = {
            program: [program.on(self.t[piece]) for piece in self._in_time()]
            for program in (self.source.value, *self.source.integrands.values())
        }

    def _in_time(self) -> Iterator[slice]:
        for piece in self._pieces:
            self.budget.check(_GRACE)
            yield piece

    def _evaluate(self, program: Program, inputs: list[Any]) -> Array:
        """The program's values at every node."""
        parts = []
        for piece, registers in zip(self._in_time(), self._registers[program], strict=True):
            u, *others = inputs if len(self._pieces) == 1 else _within(inputs, piece)
            values = program.run(registers, u, *others)[0]
            parts.append(values if np.shape(values) == u.shape else values + np.zeros_like(u))
        return np.asarray(parts[0] if len(parts) == 1 else np.hstack(parts))

    def inputs(self, u: Array) -> list[Any]:
        """u, u' by second-order differences, the functionals, and the integrands that f reuses."""
        slope = None
        if self.source.uses_slope:
            slope = np.gradient(u, self.ds, axis=1, edge_order=2 if len(self.t) > 2 else 1)
        known: list[Any] = [u, slope]
        integrands = {}
        for q in self.source.functionals:
            if q.op == "int":  # the trapezoid rule
                g = self._evaluate(self.source.integrands[q], known)
                integrands[q] = g
                known.append((g.sum(axis=1, keepdims=True) - (g[:, :1] + g[:, -1:]) / 2) * self.ds)
            else:  # linear interpolation
                place = q.args[0].value * (len(self.t) - 1)
                node = min(int(place), len(self.t) - 2)
                pair = known[q.op == "slope_at"][:, node : node + 2]
                known.append(pair[:, :1] * (node + 1 - place) + pair[:, 1:] * (place - node))
        return known + [integrands[q] for q in self.source.reused]

    def __call__(self, u: Array, inputs: list[Any] | None = None) -> Array:
        return self._kernel(self._evaluate(self.source.value, inputs or self.inputs(u)))

    def step(self, u: Array, eigenvalue: Array, target: Array) -> tuple[Array, Array, Array]:
        """The next u and λ, and ‖Δu‖∞ + |Δλ|. `target` is σρ."""
        w = self(u)
        following = target / _norm(w)
        w *= following[:, None]
        return w, following, _norm(w - u) + np.abs(following - eigenvalue)

    def breakdown(self, u: Array) -> str:
        """Why the step from one u is not finite."""
        inputs = self.inputs(u[None])
        for tree in [*(q.args[0] for q in self.source.integrals), self.form.f]:
            for piece in self._in_time():
                values = zip(self.source.inputs, _within(inputs, piece), strict=False)
                given = {x: point(value) for x, value in [(T, self.t[piece]), *values]}
                if cause := fault(tree, given, self.form.formulas.text):
                    return cause
        return "G f is zero or out of range, so λ = σρ/‖G f‖∞ is undefined"


def _within(inputs: list[Any], piece: slice) -> list[Any]:
    return [x if x is None or x.shape[1] == 1 else x[:, piece] for x in inputs]


def _norm(u: Array) -> Array:
    norms: Array = np.maximum(np.abs(u.max(axis=1)), np.abs(u.min(axis=1)))
    return norms


def _interpolate(nodes: Array, values: Array, t: Array) -> Array:
    return np.asarray(np.interp(t, nodes, values))


def _label(target: float) -> str:
    return "+" if target > 0 else "-"


def _missing(target: float, reason: str) -> Missing:
    return Missing(abs(target), _label(target), reason)


def _iterate(iteration: Iteration, target: Array, scheme: Scheme) -> Iterator[Eigenpair | Missing]:
    """One outcome for each σρ in `target`. Rows leave the batch as they finish."""
    u = np.repeat(np.abs(target)[:, None], len(iteration.t), axis=1)
    eigenvalue, budget = np.sign(target), iteration.budget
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
            yield _missing(float(target[row]), reason)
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
    inputs = iteration.inputs(u)
    residual = _norm(u - eigenvalue[:, None] * iteration(u, inputs))
    functional = iteration.source.H(inputs[2 : len(iteration.source.inputs)])
    values = [None] * len(u) if functional is None else (functional + 0 * u[:, :1])[:, 0].tolist()
    count = len(iteration.t)
    kept = np.linspace(0, count - 1, min(count, _KEPT_NODES)).round().astype(int)
    t, samples = iteration.t[kept], u if count == len(kept) else u[:, kept]
    zeros, positive = sign_pattern(samples, _NOISE)
    for row, (aim, value) in enumerate(zip(target.tolist(), values, strict=True)):
        if not np.isfinite(residual[row]):
            yield _missing(aim, f"at the last iterate, {iteration.breakdown(u[row])}")
            continue
        yield Eigenpair(
            abs(aim),
            float(eigenvalue[row]),
            _label(aim),
            None,
            float(residual[row]),
            value,
            Function(partial(_interpolate, t, samples[row]), iteration.form.formulas.interval),
            int(zeros[row]),
            bool(positive[row]),
        )


def _runs(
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
        outcomes += [_missing(aim, budget.reason) for aim in left]
    return outcomes


@np.errstate(all="ignore")
def solve_paper(
    problem: Problem,
    norms: Sequence[float],
    scheme: Scheme,
    budget: Budget,
    scope: Scope = _EVERYTHING,
) -> Result:
    """One run for each norm and sign. The iteration cannot aim at `scope`, which only filters."""
    if scope.at_lambda:
        raise InputError("at_lambda", "needs the accurate method: the paper's finds λ from a norm")
    window = scope.window or Window()
    low = -math.inf if window.lambda_min is None else window.lambda_min
    high = math.inf if window.lambda_max is None else window.lambda_max
    signs = [sign for sign, reached in ((1, high > 0), (-1, low < 0)) if reached]
    targets = [sign * rho for rho in norms for sign in signs]
    form, notices = hammerstein(problem), list(problem.notices)
    outcomes: list[Eigenpair | Missing]
    if isinstance(form, str):
        outcomes = [_missing(aim, form) for aim in targets]
        notices.append(f"The paper's method does not apply: {form}.")
    else:
        outcomes = _runs(form, targets, scheme, budget)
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
    found = tuple(
        pair for pair in pairs if low <= pair.eigenvalue <= high and pair.positive >= scope.positive
    )
    if empty := {pair.rho for pair in pairs} - {pair.rho for pair in found}:
        notices.append(
            f"At {len(empty)} of the norms the paper's iteration converged only to solutions that "
            "were not asked for. It makes one run for each sign, and does not look for others."
        )
    return Result(problem, "paper", tuple(norms), found, missing, (), (), tuple(notices), complete)


@np.errstate(all="ignore")
def history(
    form: Hammerstein, target: float, scheme: Scheme, steps: int, budget: Budget
) -> list[tuple[float, float]]:
    """λ and ‖Δu‖∞ + |Δλ| at each step from σρ = `target`, until the stopping rule is met."""
    aim = np.array([target])
    u, eigenvalue = np.full((1, scheme.grid), abs(target)), np.sign(aim)
    trail: list[tuple[float, float]] = []
    with suppress(OutOfTimeError):
        iteration = Iteration(form, scheme.grid, budget)
        for _ in range(min(steps, scheme.max_iter)):
            u, eigenvalue, change = iteration.step(u, eigenvalue, aim)
            if not np.isfinite(change[0]):
                break
            trail.append((float(eigenvalue[0]), float(change[0])))
            if change[0] < scheme.tol:
                break
    return trail
