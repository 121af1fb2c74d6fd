"""The equation on one mesh, and its Newton step.

On each panel u is a polynomial with n + 2 Chebyshev coefficients. The equation holds at n Gauss
nodes, and u and u' are continuous across edges. A state z is all coefficients, then λ; arrays of
states are (batch, unknowns).

High derivatives of high polynomials are large, but their coefficients are small: this is the
integrated form of the equation with its columns scaled, and as accurate.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from ....budget import Budget
from ....expressions.program import Program
from ....expressions.tree import DDU, DU, POINT_VALUES, ZERO, Node
from ....numerics.arrays import Array, Mask
from ....numerics.chebyshev import at_nodes
from ....numerics.panels import Mesh
from ....problems.equation import Equation
from .linear import Step, System, solve_step
from .points import fixed_conditions, point_row, row_scale

_FLOOR = 0.1  # of the change of λ that would change u by its own size
_HIGHEST_FLOOR = 1e4  # λ may have no effect at all: on a constant, say, or as λ² has at 0
_STEP_NUMBERS = 500_000  # in the matrices of one batch: some tens of megabytes at most

Pin = tuple[Mesh, Array]  # a function, by its coefficients


@dataclass(frozen=True)
class Linearisation:
    """R and its derivatives at the nodes, and the two conditions with their rows.

    `inputs` are u, u', u'', λ and the functionals; `gradients` are those of the functionals, by c.
    """

    inputs: list[Any]
    residual: Any
    by_u: Any
    by_slope: Any
    by_bend: Any
    by_eigenvalue: Any
    by_functional: list[Any]
    gradients: list[Array]
    conditions: Array
    mismatch: Array


class Collocation:
    """`pins` are other eigenfunctions of a multiple eigenvalue, along which no step may move."""

    def __init__(
        self, equation: Equation, mesh: Mesh, count: int, budget: Budget, pins: tuple[Pin, ...] = ()
    ) -> None:
        self.equation, self.mesh, self.count = equation, mesh, count
        self.budget, self.pins = budget, pins
        self.size = count + 2
        self.t, self.weights = mesh.nodes(count), mesh.weights(count)
        self._stretch = 2 / mesh.widths[:, None]
        self._stretch_twice = self._stretch**2
        self._registers: dict[Program, list[Any]] = {}
        self._operator: Array | None = None

    def on(self, mesh: Mesh, count: int | None = None) -> "Collocation":
        return Collocation(self.equation, mesh, count or self.count, self.budget, self.pins)

    @property
    def unknowns(self) -> int:
        return len(self.mesh) * self.size + 1

    @property
    def batch_limit(self) -> int:
        panels, columns = len(self.mesh), len(self.equation.functionals) + 5
        return max(1, _STEP_NUMBERS // (panels * (self.size**2 + 2 * panels * columns)))

    def coefficients(self, z: Array) -> Array:
        return z[..., :-1].reshape(*z.shape[:-1], len(self.mesh), self.size)

    def state(self, c: Array, eigenvalue: Array | float) -> Array:
        z = np.empty((*c.shape[:-2], self.unknowns))
        z[..., :-1], z[..., -1] = c.reshape(*c.shape[:-2], self.unknowns - 1), eigenvalue
        return z

    def adopt(self, z: Array, other: "Collocation") -> Array:
        """States of another discretisation, in this one."""
        if other.size == self.size and other.mesh == self.mesh:
            return z
        return self.state(
            other.mesh.resample(other.coefficients(z), self.mesh, self.size), z[..., -1]
        )

    def nodal(self, c: Array, order: int = 0) -> Array:
        """u, u' or u'' at the nodes, for coefficients of any degree."""
        values = _times(c, at_nodes(c.shape[-1], self.count, order))
        return values * (self._stretch, self._stretch_twice)[order - 1] if order else values

    def run(self, program: Program, inputs: list[Any]) -> list[Any]:
        """A program's outputs at the nodes."""
        if program not in self._registers:
            self._registers[program] = program.on(self.t)
        return program.run(self._registers[program], *inputs)

    def _local_inputs(self, z: Array) -> tuple[Array, list[Any]]:
        c = self.coefficients(z)
        slope = self.nodal(c, 1) if self.equation.uses_slope else 0.0
        return c, [self.nodal(c), slope, self.nodal(c, 2), z[:, -1, None, None]]

    def inputs(self, z: Array) -> list[Any]:
        """u, u', u'', λ and the functionals."""
        c, known = self._local_inputs(z)
        for q in self.equation.functionals:
            if q.op == "int":
                known.append(_total(self.run(self.equation.integrands[q], known)[0] * self.weights))
            else:
                known.append(_total(c * self._point_row(q)))
        return known

    def _point_row(self, q: Node) -> Array:
        return point_row(self.mesh, self.size, POINT_VALUES.index(q.op), q.args[0].value)

    def linearise(self, z: Array, scaled: bool = True) -> Linearisation:
        """If `scaled`, the rows of the conditions are of size one."""
        equation, (c, known) = self.equation, self._local_inputs(z)
        gradients: list[Array] = []
        drifts: list[Any] = []  # ∂q/∂λ, where an integrand holds λ
        for q in equation.functionals:
            if q.op == "int":
                value, gradient, drift = self._integral(q, known, gradients, drifts)
            else:
                gradient, drift = self._point_row(q), None
                value = _total(c * gradient)
            known.append(value)
            gradients.append(gradient)
            drifts.append(drift)
        residual, by_u, by_slope, by_bend, by_eigenvalue, *by_functional = self._with_slopes(
            equation.linearised, known
        )
        return Linearisation(
            known,
            residual,
            by_u,
            by_slope,
            by_bend,
            _chained(by_eigenvalue, by_functional, drifts),
            by_functional,
            gradients,
            *self._conditions(z, known, gradients, drifts, scaled),
        )

    def _with_slopes(self, program: Program, known: list[Any]) -> list[Any]:
        value, *slopes = self.run(program, known)
        if self.equation.moving_switches:  # the slope of sqrt(max(u, 0)) is ∞·0 where it is 0
            slopes = [np.where(np.isnan(s), 0.0, s) if np.ndim(s) else s for s in slopes]
        return [value, *slopes]

    def _integral(
        self, q: Node, known: list[Any], gradients: list[Array], drifts: list[Any]
    ) -> tuple[Array, Array, Any]:
        """Its value, and its derivatives by c and by λ."""
        g, *slopes = self._with_slopes(self.equation.linearised_integrands[q], known)
        gradient = _times(slopes[0] * self.weights, at_nodes(self.size, self.count).T)
        for order, name in ((1, "du"), (2, "ddu")):
            if name in q.args[0].needs:
                weighted = slopes[order] * self.weights * self._stretch**order
                gradient = gradient + _times(weighted, at_nodes(self.size, self.count, order).T)
        by_inner = [_total(slope * self.weights) for slope in slopes[4:]]
        gradient = _chained(gradient, by_inner, gradients)
        drift = None
        if "lambda" in q.args[0].needs or any(each is not None for each in drifts):
            drift = _chained(_total(slopes[3] * self.weights), by_inner, drifts)
        return _total(g * self.weights), gradient, drift

    @cached_property
    def _fixed_conditions(self) -> tuple[Array, Array]:
        return fixed_conditions(self.mesh, self.size, self.equation.point_forms)

    def _conditions(
        self, z: Array, known: list[Any], gradients: list[Array], drifts: list[Any], scaled: bool
    ) -> tuple[Array, Array]:
        """Their rows, and what they lack."""
        if self.equation.point_forms:
            rows, values = self._fixed_conditions
            return rows, values - z @ rows[0].T
        rows, mismatch = np.empty((len(z), 2, self.unknowns)), np.empty((len(z), 2))
        by_c = np.zeros((len(z), len(self.mesh), self.size))
        for k, program in enumerate(self.equation.linearised_conditions):
            value, by_eigenvalue, *by_functional = self.run(program, known)
            by_eigenvalue = np.ravel(_chained(by_eigenvalue, by_functional, drifts))
            rows[:, k] = self.state(_chained(by_c, by_functional, gradients), by_eigenvalue)
            mismatch[:, k] = -np.ravel(value)
        scale = row_scale(self.coefficients(rows)) if scaled else np.ones(2)
        return rows / scale[..., None], mismatch / scale

    def _derivative_blocks(self, at: Linearisation) -> Array:
        """R_u''·D² + R_u'·D; kept if it is the same for every state."""
        if self._operator is not None:
            return self._operator
        bend, slope = _basis(self.size, self.count, 2), _basis(self.size, self.count, 1)
        blocks: Array = (at.by_bend * self._stretch_twice)[..., None] * bend
        slopes = self.equation.slopes
        if slopes[DU] is not ZERO:
            blocks = blocks + (at.by_slope * self._stretch)[..., None] * slope
        if slopes[DDU].needs | slopes[DU].needs <= {"t"}:
            self._operator = blocks
        return blocks

    def system(self, z: Array, at: Linearisation) -> System:
        equation = self.equation
        blocks = np.asarray(at.by_u)[..., None] * _basis(self.size, self.count, 0)
        coupled = [k for k, q in enumerate(equation.functionals) if equation.slopes[q] is not ZERO]
        pulls = [at.by_functional[k] for k in coupled]
        gradients = [at.gradients[k] for k in coupled]
        for mesh, c in self.pins:
            # A term of rank one that is in the Jacobian alone, which is singular without it.
            v = mesh.evaluate(c, self.t)
            pulls.append((np.abs(at.by_bend) + np.abs(at.by_u)) * v)
            gradients.append(_times(v * self.weights, at_nodes(self.size, self.count).T))
        return System(
            self.mesh,
            z,
            blocks + self._derivative_blocks(at),
            pulls,
            gradients,
            at.by_eigenvalue,
            -at.residual,
            at.conditions,
            at.mismatch,
        )

    def step(
        self,
        z: Array,
        row: Array,
        gap: Array | float,
        load: Array | float = 0.0,
        at: Linearisation | None = None,
    ) -> Step:
        """Newton's step for the equation together with the condition row · δz = gap.

        `load`, given at the nodes, asks also for the change of z if it were taken from R.
        """
        self.budget.check()
        return solve_step(self.system(z, at or self.linearise(z)), row, gap, load)

    def mean(self, values: Any, batch: int) -> Array:
        """∫|values| for each state."""
        total = (np.abs(values) * self.weights).sum(axis=(-2, -1))
        return np.broadcast_to(total, (batch,))

    def eigenvalue_floor(self, z: Array, at: Linearisation, height: Array | float) -> Array:
        """A change of λ that is small, but not negligible, for solutions of this height."""
        # The root keeps a singular potential, such as 1/t², from counting for everything.
        stiffness = self.mean(at.by_bend, len(z)) + self.mean(np.abs(at.by_u) ** 0.5, len(z)) ** 2
        effect = self.mean(at.by_eigenvalue, len(z)) / stiffness
        effect = effect + np.abs(at.conditions[..., -1]).sum(axis=-1)
        affine = self.equation.is_affine_in_eigenvalue
        highest = _HIGHEST_FLOOR if affine else np.maximum(1.0, np.abs(z[:, -1]))
        return np.asarray(np.fmin(_FLOOR * height / effect, highest))

    def eigenvalue_scale(self, z: Array, at: Linearisation | None = None) -> Array:
        """What errors of λ are measured against: |λ|, but with a floor if λ may well be zero."""
        if (self.equation.is_linear_at_rest and not self.equation.is_linear) or not len(z):
            return np.abs(z[:, -1])
        height = np.abs(z[:, :-1]).max(axis=1)
        floor = self.eigenvalue_floor(z, at or self.linearise(z), height)
        return np.asarray(np.maximum(np.abs(z[:, -1]), floor))

    def defined_at(self, t: Array, u: Array, inputs: list[Any]) -> Mask:
        """Whether R is finite at one peak of each state. No node lies there, so u can leave the
        domain of R there unnoticed."""
        t, u = np.clip(t, self.t[0, 0], self.t[-1, -1])[:, None, None], u[:, None, None]
        slope, bend = (
            np.mean(x, axis=(1, 2), keepdims=True) if np.ndim(x) else x for x in inputs[1:3]
        )
        residual = self.equation.value(t, u, slope, bend, *inputs[3:])[0]
        return np.broadcast_to(np.isfinite(residual), u.shape).ravel()

    def fault(self, z: Array) -> str | None:
        """What goes wrong with the equation at or between these states, if anything does."""
        ranges = [
            (np.fmin.reduce(x), np.fmax.reduce(x)) if np.ndim(x) == 3 else (x, x)
            for x in self.inputs(z)
        ]
        return self.equation.fault(self.t, ranges)


def _times(rows: Array, matrix: Array) -> Array:
    """rows @ matrix as one product, which is much faster than a batch of small ones."""
    return (rows.reshape(-1, len(matrix)) @ matrix).reshape(*rows.shape[:-1], matrix.shape[1])


def _total(values: Array) -> Array:
    total: Array = np.add.reduce(values, axis=(-2, -1), keepdims=True)
    return total


def _chained(direct: Any, by_functional: list[Any], inner: list[Any]) -> Any:
    """The chain rule: a derivative, with what reaches it through the functionals."""
    for outer, slope in zip(by_functional, inner, strict=True):
        if slope is not None:
            direct = direct + outer * slope
    return direct


@cache
def _basis(size: int, count: int, order: int) -> Array:
    return at_nodes(size, count, order).T.copy()
