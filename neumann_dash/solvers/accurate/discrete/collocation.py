"""The equation on one mesh, and its Newton step.

On each panel u is a polynomial with n + 2 Chebyshev coefficients. The equation holds at n Gauss
nodes, and u and u' are continuous across edges. A state z is all coefficients, then λ; arrays of
states are (batch, unknowns).

High derivatives of high polynomials are large, but their coefficients are small: this is the
integrated form of the equation with its columns scaled, and as accurate.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from threading import Lock
from typing import Any

import numpy as np
from cachetools import LRUCache, cached

from ....budget import Budget
from ....expressions.tree import Node
from ....numerics.arrays import Array, Mask
from ....numerics.chebyshev import at_nodes, differentiation, polynomials
from ....numerics.panels import Mesh
from ....problems.problem import Problem
from ....problems.source import Source
from .linear import Step, System, solve_step


@dataclass(frozen=True)
class Linearisation:
    """f and its derivatives at the nodes. `gradients` are those of the functionals, by c."""

    u: Array
    f: Array
    by_u: Any
    by_functional: list[Any]
    gradients: list[Array]
    inputs: list[Any]


class Collocation:
    def __init__(self, problem: Problem, mesh: Mesh, count: int, budget: Budget) -> None:
        self.problem, self.mesh, self.count, self.budget = problem, mesh, count, budget
        self.source = Source.of(problem)
        self.size = count + 2
        self.t, self.weights = mesh.nodes(count), mesh.weights(count)
        self._stretch = 2 / mesh.widths[:, None]
        self._basis = at_nodes(self.size, count).T.copy()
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
        return self.state(
            other.mesh.resample(other.coefficients(z), self.mesh, self.size), z[..., -1]
        )

    def nodal(self, c: Array, order: int = 0) -> Array:
        """u, u' or u'' at the nodes, for coefficients of any degree."""
        values = _times(c, at_nodes(c.shape[-1], self.count, order))
        return values * self._stretch**order if order else values

    @cached_property
    def operator(self) -> Array:
        """ε u'' + ω² u at the nodes from the coefficients: (panels, nodes, size)."""
        bend = at_nodes(self.size, self.count, 2).T * self._stretch[:, :, None] ** 2
        return self.problem.epsilon * bend + self.problem.omega**2 * self._basis

    @property
    def coupling(self) -> tuple[Array, Array]:
        """Not kept here: it grows with the square of the panels, and a diagram has many grids."""
        return _coupling(self.mesh, self.size, self.problem.pinned)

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
                value, gradient = g * self.weights, _times(by_u * self.weights, basis.T)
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

    def _run(
        self, run: Callable[..., list[Any]], registers: list[Any], known: list[Any]
    ) -> list[Any]:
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
        at = self.linearise(c)
        coupling, matrix = self.coupling
        system = System(
            blocks=self.operator - (eigenvalue * at.by_u)[..., None] * self._basis,
            pulls=[eigenvalue * by_q for by_q in at.by_functional],
            gradients=at.gradients,
            f=at.f,
            defect=eigenvalue * at.f - self.apply_operator(c, at.u),
            load=load,
            coupling=coupling,
            mismatch=-z[:, :-1] @ matrix.T,
            row=row,
            gap=gap,
        )
        return solve_step(system)

    def defined_at(self, t: Array, u: Array, at: Linearisation) -> Mask:
        """Whether f is finite at one point of each state. No node lies at the peak of u, so u can
        leave the domain of f there unnoticed."""
        t, u = np.clip(t, self.t[0, 0], self.t[-1, -1])[:, None, None], u[:, None, None]
        f = self.source.value(t, u, None, *at.inputs[2:])[0]
        return np.broadcast_to(np.isfinite(f), u.shape).ravel()

    def fault(self, c: Array) -> str | None:
        """What goes wrong with f at or between these functions, if anything does."""
        inputs = self.linearise(c).inputs
        ranges = [None if x is None else (np.fmin.reduce(x), np.fmax.reduce(x)) for x in inputs]
        return self.source.fault(self.t, ranges)

    def apply_operator(self, c: Array, u: Array) -> Array:
        return self.problem.epsilon * self.nodal(c, 2) + self.problem.omega**2 * u

    @property
    def batch_limit(self) -> int:
        """How many states to step at once, so that a step takes some tens of megabytes at most."""
        panels, columns = len(self.mesh), len(self.source.functionals) + 5
        return max(1, 500_000 // (panels * (self.size**2 + 2 * panels * columns)))


def _times(rows: Array, matrix: Array) -> Array:
    """rows @ matrix as one product, which is much faster than a batch of small ones."""
    return (rows.reshape(-1, len(matrix)) @ matrix).reshape(*rows.shape[:-1], -1)


def _total(values: Array) -> Array:
    total: Array = values.sum(axis=(-2, -1), keepdims=True)
    return total


@cached(LRUCache(48e6, getsizeof=lambda pair: pair[0].nbytes + 10_000), lock=Lock())
def _coupling(mesh: Mesh, size: int, pinned: tuple[bool, bool]) -> tuple[Array, Array]:
    """The boundary and continuity conditions, as (panels, 2·panels conditions, size), and the
    same numbers as one matrix."""
    panels, widths = len(mesh), mesh.widths
    value = np.array([(-1.0) ** np.arange(size), np.ones(size)])
    slope = value @ differentiation(size).T
    matrix = np.zeros((2 * panels, panels, size))
    rows = matrix.transpose(1, 0, 2)
    rows[0, 0] = (value if pinned[0] else slope)[0]
    rows[-1, -1] = (value if pinned[1] else slope)[1]
    edge = np.arange(panels - 1)
    narrower = np.minimum(widths[:-1], widths[1:])
    rows[edge, 2 * edge + 1], rows[edge + 1, 2 * edge + 1] = value[1], -value[0]
    rows[edge, 2 * edge + 2] = slope[1] * (narrower / widths[:-1])[:, None]
    rows[edge + 1, 2 * edge + 2] = -slope[0] * (narrower / widths[1:])[:, None]
    return rows, matrix.reshape(2 * panels, -1)
