"""The equation on one grid, and its Newton step.

The equation holds at the nodes, and u and u' are continuous across edges.

High derivatives of high polynomials are large, but their coefficients are small: this is the
integrated form of the equation with its columns scaled, and as accurate.
"""

from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import Any

import numpy as np

from ....budget import Budget
from ....expressions.program import Program
from ....expressions.tree import DDU, DU, ZERO, Node
from ....numerics.arrays import Array
from ....numerics.chebyshev import at_nodes
from ....numerics.panels import Mesh
from ....problems.equation import Equation
from .cusps import bridged
from .flux import Flux
from .grid import Grid, product, total
from .linear import Step, System, solve_step
from .points import fixed_conditions, row_scale

_STEP_NUMBERS = 500_000  # in the matrices of one batch: some tens of megabytes at most

Pin = tuple[Mesh, Array]  # a function, by its coefficients


@dataclass(frozen=True)
class Linearisation:
    """R and its derivatives at the nodes, and the two conditions with their rows.

    `inputs` are u, u', u'', λ and the functionals; `gradients` are those of the functionals, by c.
    If there is a `flux`, they and the rows are by its unknowns.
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
    flux: Flux | None


class Collocation(Grid):
    """`pins` are other eigenfunctions of a multiple eigenvalue, along which no step may move."""

    def __init__(
        self, equation: Equation, mesh: Mesh, count: int, budget: Budget, pins: tuple[Pin, ...] = ()
    ) -> None:
        super().__init__(equation, mesh, count)
        self.budget, self.pins = budget, pins
        self._operator: Array | None = None

    def on(self, mesh: Mesh, count: int | None = None) -> "Collocation":
        return Collocation(self.equation, mesh, count or self.count, self.budget, self.pins)

    def of(self, equation: Equation) -> "Collocation":
        return Collocation(equation, self.mesh, self.count, self.budget)

    def within(self, budget: Budget) -> "Collocation":
        return Collocation(self.equation, self.mesh, self.count, budget, self.pins)

    @property
    def batch_limit(self) -> int:
        panels, columns = len(self.mesh), len(self.equation.functionals) + 5
        return max(1, _STEP_NUMBERS // (panels * (self.size**2 + 2 * panels * columns)))

    def linearise(self, z: Array, scaled: bool = True) -> Linearisation:
        """If `scaled`, the rows of the conditions are of size one."""
        equation, c = self.equation, self.coefficients(z)
        flux = Flux(self.mesh, c, equation.variables.flux) if equation.in_flux else None
        v = flux.v if flux else c
        known = self._local_inputs(z, v)
        gradients: list[Array] = []
        drifts: list[Any] = []  # ∂q/∂λ, where an integrand holds λ
        for q in equation.functionals:
            if q.op == "int":
                value, gradient, drift = self._integral(q, known, gradients, drifts, flux)
            else:
                gradient, drift = self._point_row(q), None
                value = total((c if q.op == "at" else v) * gradient)
                gradient = flux.row(gradient) if flux and q.op == "at" else gradient
            known.append(value)
            gradients.append(gradient)
            drifts.append(drift)
        evaluate = partial(self._with_slopes, equation.linearised)
        residual, by_u, by_slope, by_bend, by_eigenvalue, *by_functional = (
            bridged(self, c, evaluate, known) if equation.has_cusp else evaluate(known)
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
            flux,
        )

    def _with_slopes(self, program: Program, known: list[Any]) -> list[Any]:
        """The slope of sqrt(abs(u)) is ∞·0 where u = 0. Of R's, the terms without λ then remain."""
        value, *slopes = self.run(program, known)
        if self.equation.has_kinks and any(np.isnan(s).any() for s in slopes):
            of_r = program is self.equation.linearised
            rests = self.run(self.equation.slopes_at_rest, known) if of_r else [0.0] * len(slopes)
            slopes = [
                np.where(np.isnan(s), np.nan_to_num(rest), s) if np.isnan(s).any() else s
                for s, rest in zip(slopes, rests, strict=True)
            ]
        return [value, *slopes]

    def _integral(
        self,
        q: Node,
        known: list[Any],
        gradients: list[Array],
        drifts: list[Any],
        flux: Flux | None,
    ) -> tuple[Array, Array, Any]:
        """Its value, and its derivatives by c and by λ."""
        g, *slopes = self._with_slopes(self.equation.linearised_integrands[q], known)
        gradient = product(slopes[0] * self.weights, at_nodes(self.size, self.count).T)
        gradient = flux.row(gradient) if flux else gradient
        for order, name in ((1, "du"), (2, "ddu")):
            if name in q.args[0].needs:
                weighted = slopes[order] * self.weights * self._stretch[order]
                gradient = gradient + product(weighted, at_nodes(self.size, self.count, order).T)
        by_inner = [total(slope * self.weights) for slope in slopes[4:]]
        gradient = _chained(gradient, by_inner, gradients)
        drift = None
        if "lambda" in q.args[0].needs or any(each is not None for each in drifts):
            drift = _chained(total(slopes[3] * self.weights), by_inner, drifts)
        return total(g * self.weights), gradient, drift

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
        blocks: Array = (at.by_bend * self._stretch[2])[..., None] * bend
        slopes = self.equation.slopes
        if slopes[DU] is not ZERO:
            blocks = blocks + (at.by_slope * self._stretch[1])[..., None] * slope
        if slopes[DDU].needs | slopes[DU].needs <= {"t"}:
            self._operator = blocks
        return blocks

    def system(self, z: Array, at: Linearisation) -> System:
        equation = self.equation
        blocks = np.asarray(at.by_u)[..., None] * _basis(self.size, self.count, 0)
        blocks = blocks @ at.flux.matrix if at.flux else blocks
        coupled = [k for k, q in enumerate(equation.functionals) if equation.slopes[q] is not ZERO]
        pulls = [at.by_functional[k] for k in coupled]
        gradients = [at.gradients[k] for k in coupled]
        for mesh, c in self.pins:
            # A term of rank one that is in the Jacobian alone, which is singular without it.
            v = mesh.evaluate(c, self.t)
            pulls.append((np.abs(at.by_bend) + np.abs(at.by_u)) * v)
            gradients.append(product(v * self.weights, at_nodes(self.size, self.count).T))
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
            at.flux,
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


def _chained(direct: Any, by_functional: list[Any], inner: list[Any]) -> Any:
    """The chain rule: a derivative, with what reaches it through the functionals."""
    for outer, slope in zip(by_functional, inner, strict=True):
        if slope is not None:
            direct = direct + outer * slope
    return direct


@cache
def _basis(size: int, count: int, order: int) -> Array:
    return at_nodes(size, count, order).T.copy()
