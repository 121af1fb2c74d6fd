"""One step of the iteration, on the paper's grid of N evenly spaced nodes."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...budget import Budget
from ...expressions.intervals import fault, point
from ...expressions.program import Program
from ...expressions.tree import T
from ...numerics.arrays import Array
from ...numerics.integration import grid_product
from ...problems.hammerstein import Hammerstein

_WORK = 1_000_000  # operations between two looks at the budget: about 10 ms, 0.3 s of Bessel's
_GRACE = 0.05  # seconds past the budget in which runs that converged can still get their residuals


class Iteration:
    """The map u ↦ G f(u) Δs on one grid, for a batch of up to `rows` u, one to a row.

    Expressions are evaluated on one piece of the grid at a time, so that the budget can end a step.
    """

    def __init__(self, form: Hammerstein, grid: int, budget: Budget, rows: int) -> None:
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

    def _inputs(self, u: Array) -> list[Any]:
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
                values = known[1] if q.op == "slope_at" else u
                left, right = values[:, node, None], values[:, node + 1, None]
                known.append(left * (node + 1 - place) + right * (place - node))
        return known + [integrands[q] for q in self.source.reused]

    def _image(self, inputs: list[Any]) -> Array:
        return self._kernel(self._evaluate(self.source.value, inputs))

    def step(self, u: Array, eigenvalue: Array, target: Array) -> tuple[Array, Array, Array]:
        """The next u and λ, and ‖Δu‖∞ + |Δλ|. `target` is σρ."""
        w = self._image(self._inputs(u))
        following = target / _norm(w)
        w *= following[:, None]
        return w, following, _norm(w - u) + np.abs(following - eigenvalue)

    def residual_and_H(self, u: Array, eigenvalue: Array) -> tuple[Array, list[float | None]]:
        """‖u − λGfΔs‖∞, and H[u] if the problem has an H."""
        inputs = self._inputs(u)
        residual = _norm(u - eigenvalue[:, None] * self._image(inputs))
        H = self.source.H(inputs[2 : len(self.source.inputs)])
        return residual, np.broadcast_to(H, (len(u), 1)).ravel().tolist()

    def breakdown(self, u: Array) -> str:
        """Why the step from one u is not finite."""
        inputs = self._inputs(u[None])
        for tree in [*(q.args[0] for q in self.source.integrals), self.form.f]:
            for piece in self._in_time():
                values = zip(self.source.inputs, _within(inputs, piece), strict=False)
                given = {x: point(value) for x, value in [(T, self.t[piece]), *values]}
                if cause := fault(tree, given, self.form.formulas.text):
                    return cause
        return "G f is zero or out of range, so λ = σρ/‖G f‖∞ is undefined"


def _within(inputs: list[Any], piece: slice) -> list[Any]:
    """The inputs on a piece of the grid. A functional is one column, and stays whole."""
    return [x if x is None or x.shape[1] == 1 else x[:, piece] for x in inputs]


def _norm(u: Array) -> Array:
    norms: Array = np.maximum(np.abs(u.max(axis=1)), np.abs(u.min(axis=1)))
    return norms
