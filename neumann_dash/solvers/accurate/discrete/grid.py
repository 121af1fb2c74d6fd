"""States on one mesh, and their values at its nodes.

On each panel u is a polynomial with n + 2 Chebyshev coefficients, and there are n Gauss nodes.
A state z is all coefficients, then λ; arrays of states are (batch, unknowns).
"""

from typing import Any

import numpy as np

from ....expressions.program import Program
from ....expressions.tree import POINT_VALUES, Node
from ....numerics.arrays import Array
from ....numerics.chebyshev import at_nodes
from ....numerics.panels import Mesh
from ....problems.equation import Equation
from .flux import potential, resampled
from .points import point_row


class Grid:
    def __init__(self, equation: Equation, mesh: Mesh, count: int) -> None:
        self.equation, self.mesh, self.count = equation, mesh, count
        self.size = count + 2
        self.unknowns = len(mesh) * self.size + 1
        self.t, self.weights = mesh.nodes(count), mesh.weights(count)
        stretch = 2 / mesh.widths[:, None]
        self._stretch = {1: stretch, 2: stretch**2}  # from a panel's own variable to t, by order
        self._registers: dict[Program, list[Any]] = {}

    def coefficients(self, z: Array) -> Array:
        return z[..., :-1].reshape(*z.shape[:-1], len(self.mesh), self.size)

    def state(self, c: Array, eigenvalue: Array | float) -> Array:
        z = np.empty((*c.shape[:-2], self.unknowns))
        z[..., :-1], z[..., -1] = c.reshape(*c.shape[:-2], self.unknowns - 1), eigenvalue
        return z

    def constant(self, u: float, *eigenvalues: float) -> Array:
        """A state with this constant u for each λ."""
        c = np.zeros((len(eigenvalues), len(self.mesh), self.size))
        c[..., 0] = u
        return self.state(c, np.array(eigenvalues))

    def adopt(self, z: Array, other: "Grid") -> Array:
        """States of another grid, on this one."""
        if other.size == self.size and other.mesh == self.mesh:
            return z
        c, power = other.coefficients(z), self.equation.variables.flux
        if self.equation.in_flux:
            return self.state(resampled(other.mesh, c, power, self.mesh, self.size), z[..., -1])
        return self.state(other.mesh.resample(c, self.mesh, self.size), z[..., -1])

    def nodal(self, c: Array, order: int = 0) -> Array:
        """u, u' or u'' at the nodes, for coefficients of any degree."""
        values = product(c, at_nodes(c.shape[-1], self.count, order))
        return values * self._stretch[order] if order else values

    def values(self, z: Array) -> Array:
        """u at the nodes."""
        return self.nodal(self.coefficients(z))

    def potential(self, c: Array) -> Array:
        """The series whose derivatives the equation takes: c itself, unless it is in flux form."""
        return potential(self.mesh, c, self.equation.variables.flux)

    def run(self, program: Program, inputs: list[Any]) -> list[Any]:
        """A program's outputs at the nodes."""
        if program not in self._registers:
            self._registers[program] = program.on(self.t)
        return program.run(self._registers[program], *inputs)

    def inputs(self, z: Array) -> list[Any]:
        """What the equation's programs take: u, u', u'', λ and the functionals."""
        c = self.coefficients(z)
        v = self.potential(c)
        known = self._local_inputs(z, v)
        for q in self.equation.functionals:
            if q.op == "int":
                known.append(total(self.run(self.equation.integrands[q], known)[0] * self.weights))
            else:
                known.append(total((c if q.op == "at" else v) * self._point_row(q)))
        return known

    def mean(self, values: Any, batch: int) -> Array:
        """∫|values| for each state."""
        return np.broadcast_to((np.abs(values) * self.weights).sum(axis=(-2, -1)), (batch,))

    def _local_inputs(self, z: Array, v: Array) -> list[Any]:
        slope = self.nodal(v, 1) if self.equation.uses_slope else 0.0
        return [self.values(z), slope, self.nodal(v, 2), z[:, -1, None, None]]

    def _point_row(self, q: Node) -> Array:
        return point_row(self.mesh, self.size, POINT_VALUES.index(q.op), q.args[0].value)


def product(rows: Array, matrix: Array) -> Array:
    """rows @ matrix as one product, which is much faster than a batch of small ones."""
    return (rows.reshape(-1, len(matrix)) @ matrix).reshape(*rows.shape[:-1], matrix.shape[1])


def total(values: Array) -> Array:
    """The sum over all panels, in a shape that broadcasts against the nodes."""
    return np.asarray(np.add.reduce(values, axis=(-2, -1), keepdims=True))
