"""The equation on one mesh, and its Newton step.

On each panel u is a polynomial with n + 2 Chebyshev coefficients. The equation holds at n Gauss
nodes, and u and u' are continuous across edges. A state z is all coefficients, then λ; arrays of
states are (batch, unknowns).

A step eliminates each panel's n highest coefficients on its own. What is left has two unknowns
for a panel, one for each functional, and λ, so the cost is nearly linear in the panels.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...arrays import Array, Mask
from ...budget import Budget
from ...expressions.tree import Node
from ...numerics.chebyshev import at_nodes, differentiation, polynomials
from ...numerics.panels import Mesh
from ...problem import Problem
from ...source import Source


@dataclass(frozen=True)
class Linearisation:
    """f and its derivatives at the nodes. `gradients` are those of the functionals, by c."""

    u: Array
    f: Array
    by_u: Any
    by_functional: list[Any]
    gradients: list[Array]
    inputs: list[Any]


@dataclass(frozen=True)
class Step:
    """`tangent` solves the linearised equation and raises the condition by one."""

    correction: Array
    tangent: Array
    response: Array  # to the extra load, if one was given
    _matrices: tuple[Array, Array]

    @property
    def orientation(self) -> Array:
        """The sign of the Jacobian's determinant, which changes at a branch point."""
        local, reduced = self._matrices
        signs: Array = np.linalg.slogdet(local)[0].prod(axis=1) * np.linalg.slogdet(reduced)[0]
        return signs


class Collocation:
    def __init__(self, problem: Problem, mesh: Mesh, count: int, budget: Budget) -> None:
        self.problem, self.mesh, self.count, self.budget = problem, mesh, count, budget
        self.source = Source.of(problem)
        self.size = count + 2
        self.t, self.weights = mesh.nodes(count), mesh.weights(count)
        self._stretch = 2 / mesh.widths[:, None]
        self._values = at_nodes(self.size, count)
        self._f = self.source.linearised.on(self.t)
        self._integrands = {q: g.on(self.t) for q, g in self.source.linearised_integrands.items()}

    def on(self, mesh: Mesh, count: int | None = None) -> "Collocation":
        return Collocation(self.problem, mesh, count or self.count, self.budget)

    def coefficients(self, z: Array) -> Array:
        return z[..., :-1].reshape(*z.shape[:-1], len(self.mesh), self.size)

    def state(self, c: Array, eigenvalue: Array | float) -> Array:
        z = np.empty((*c.shape[:-2], len(self.mesh) * self.size + 1))
        z[..., :-1], z[..., -1] = c.reshape(*c.shape[:-2], -1), eigenvalue
        return z

    def adopt(self, z: Array, other: "Collocation") -> Array:
        """States of another discretisation, in this one."""
        if other is self:
            return z
        return self.state(other.mesh.resample(other.coefficients(z), self.mesh, self.size), z[..., -1])

    def nodal(self, c: Array, order: int = 0) -> Array:
        """u, u' or u'' at the nodes, for coefficients of any degree."""
        values = c.reshape(-1, c.shape[-1]) @ at_nodes(c.shape[-1], self.count, order)
        values = values.reshape(*c.shape[:-1], self.count)
        return values * self._stretch**order if order else values

    @cached_property
    def operator(self) -> Array:
        """ε u'' + ω² u at the nodes from the coefficients: (panels, nodes, size)."""
        bend = at_nodes(self.size, self.count, 2).T * self._stretch[:, :, None] ** 2
        return self.problem.epsilon * bend + self.problem.omega**2 * self._values.T

    @cached_property
    def coupling(self) -> Array:
        """The boundary and continuity conditions: (panels, 2·panels conditions, size)."""
        panels, widths = len(self.mesh), self.mesh.widths
        value = np.array([(-1.0) ** np.arange(self.size), np.ones(self.size)])
        slope = value @ differentiation(self.size).T
        rows = np.zeros((panels, 2 * panels, self.size))
        rows[0, 0] = (value if self.problem.pinned[0] else slope)[0]
        rows[-1, -1] = (value if self.problem.pinned[1] else slope)[1]
        edge = np.arange(panels - 1)
        narrower = np.minimum(widths[:-1], widths[1:])
        rows[edge, 2 * edge + 1], rows[edge + 1, 2 * edge + 1] = value[1], -value[0]
        rows[edge, 2 * edge + 2] = slope[1] * (narrower / widths[:-1])[:, None]
        rows[edge + 1, 2 * edge + 2] = -slope[0] * (narrower / widths[1:])[:, None]
        return rows

    def _point_row(self, q: Node, size: int) -> Array:
        """u(a) or u'(a) as a linear form in the coefficients."""
        panel, x = self.mesh.locate(np.array(q.args[0].value))
        row = np.zeros((len(self.mesh), size))
        row[panel] = polynomials(x, size)
        return row @ differentiation(size).T * self._stretch if q.op == "slope_at" else row

    def linearise(self, c: Array) -> Linearisation:
        source, basis = self.source, at_nodes(c.shape[-1], self.count)
        known: list[Any] = [self.nodal(c), self.nodal(c, 1) if source.uses_slope else None]
        gradients: list[Array] = []
        for q in source.functionals:
            if q.op == "int":
                g, by_u, by_slope, *by_inner = self._run(
                    source.linearised_integrands[q].run, self._integrands[q], known
                )
                value, gradient = g * self.weights, (by_u * self.weights) @ basis.T
                if source.uses_slope:
                    slopes = at_nodes(c.shape[-1], self.count, 1)
                    gradient = gradient + (by_slope * self.weights * self._stretch) @ slopes.T
                for by_q, inner in zip(by_inner, gradients, strict=True):
                    gradient = gradient + _total(by_q * self.weights) * inner
            else:
                gradient = self._point_row(q, c.shape[-1])
                value = c * gradient
            known.append(_total(value))
            gradients.append(gradient)
        f, by_u, *by_functional = self._run(source.linearised.run, self._f, known)
        if np.shape(f) != known[0].shape:
            f = np.broadcast_to(f, known[0].shape)
        return Linearisation(known[0], f, by_u, by_functional, gradients, known)

    def _run(self, run: Callable[..., list[Any]], registers: list[Any], known: list[Any]) -> list[Any]:
        value, *slopes = run(registers, *known)
        if self.source.switches:  # the slope of sqrt(max(u, 0)) comes out as ∞·0 where it is 0
            slopes = [np.where(np.isnan(slope), 0.0, slope) for slope in slopes]
        return [value, *slopes]

    def step(self, z: Array, row: Array, gap: Array | float, load: Array | float = 0.0) -> Step:
        """Newton's step for the equation together with the condition row · δz = gap.

        `load`, given at the nodes, asks also for the change of z if it were added to λf.
        """
        self.budget.check()
        c, eigenvalue = self.coefficients(z), z[:, -1, None, None]
        batch, panels, size = c.shape
        at = self.linearise(c)
        extra = len(at.gradients)

        # In each panel, δc = local · (its two lowest δc, δq…, δλ, the step, the load).
        blocks = self.operator - (eigenvalue * at.by_u)[..., None] * self._values.T
        sides = np.empty((batch, panels, self.count, extra + 5))
        sides[..., :2] = -blocks[..., :2]
        for column, by_q in enumerate(at.by_functional, start=2):
            sides[..., column] = eigenvalue * by_q
        sides[..., -3] = at.f
        sides[..., -2] = eigenvalue * at.f - self.apply_operator(c, at.u)
        sides[..., -1] = load
        local = np.zeros((batch, panels, size, extra + 5))
        local[:, :, 0, 0] = local[:, :, 1, 1] = 1.0
        local[:, :, 2:] = _solve(blocks[..., 2:], sides)

        # The other equations: coupling, δq = gradient · δc, and the condition.
        forms = np.empty((batch, panels, extra + 1, size))
        for number, gradient in enumerate(at.gradients):
            forms[:, :, number] = gradient
        forms[:, :, -1] = self.coefficients(row)
        seen = np.concatenate([self.coupling @ local, forms @ local], axis=2)
        shared = seen[..., 2:].sum(axis=1)
        order = 2 * panels + extra + 1
        reduced = np.concatenate(
            [seen[..., :2].transpose(0, 2, 1, 3).reshape(batch, order, -1), shared[..., :-2]], axis=2
        )
        for number in range(2 * panels, order - 1):
            reduced[:, number, number] -= 1.0
        reduced[:, -1, -1] += row[..., -1]
        right = np.zeros((batch, order, 3))
        right[..., :2] = -shared[..., -2:]
        right[:, : 2 * panels, 0] -= (self.coupling @ c[..., None]).sum(axis=1)[..., 0]
        right[:, -1, 0] += gap
        right[:, -1, 2] = 1.0
        rows = np.abs(reduced).max(axis=2, keepdims=True)
        solved = _solve(reduced / rows, right / rows)

        change = local[..., :2] @ solved[:, : 2 * panels].reshape(batch, panels, 2, 3)
        change += local[..., 2:-2] @ solved[:, None, 2 * panels :]
        change[..., :2] += local[..., -2:]
        whole = np.concatenate([change.reshape(batch, -1, 3), solved[:, -1:]], axis=1)
        return Step(whole[..., 0], whole[..., 2], whole[..., 1], (blocks[..., 2:], reduced))

    def defined_at(self, t: Array, u: Array, at: Linearisation) -> Mask:
        """Whether f is finite at one point of each state. No node lies at the peak of u, so u can
        leave the domain of f there unnoticed."""
        t, u = np.clip(t, self.t[0, 0], self.t[-1, -1])[:, None, None], u[:, None, None]
        f = self.source.value(t, u, None, *at.inputs[2:])[0]
        return np.broadcast_to(np.isfinite(f), u.shape).ravel()

    def apply_operator(self, c: Array, u: Array) -> Array:
        return self.problem.epsilon * self.nodal(c, 2) + self.problem.omega**2 * u

    @property
    def batch_limit(self) -> int:
        """How many states to step at once, so that a step takes some tens of megabytes at most."""
        panels, columns = len(self.mesh), len(self.source.functionals) + 5
        return max(1, 500_000 // (panels * (self.size**2 + 2 * panels * columns)))


def _total(values: Array) -> Array:
    total: Array = values.sum(axis=(-2, -1), keepdims=True)
    return total


def _solve(matrices: Array, sides: Array) -> Array:
    """A batch of linear systems. A singular one gives NaN and leaves the others alone."""
    try:
        return np.linalg.solve(matrices, sides)
    except np.linalg.LinAlgError:
        singular = ~(np.abs(np.linalg.slogdet(matrices)[0]) > 0)[..., None, None]
        safe = np.where(singular, np.eye(matrices.shape[-1]), matrices)
        return np.where(singular, np.nan, np.linalg.solve(safe, sides))
