"""The equation between the nodes: where a solution meets a kink, or passes a narrow bump."""

from typing import Any

import numpy as np

from ....expressions.program import Program
from ....numerics.arrays import Array, Index, Mask
from ....numerics.chebyshev import polynomials, sampling
from ....numerics.roots import boundary
from .collocation import Collocation

_INSET = 1e-9  # at an end itself the equation may be singular, and a zero of u is no crossing
_GRAZE = 1e-7  # a few times the root of the rounding error
_SECANTS = 5  # steps of the secant method: from samples this close, enough for twelve digits
_ROUNDS = 13  # of 16-fold subdivision, to rounding


class Along:
    """Evaluates programs along a batch of states, at any t."""

    def __init__(self, grid: Collocation, z: Array, inputs: list[Any] | None = None) -> None:
        self.grid, mesh, c = grid, grid.mesh, grid.coefficients(z)
        slope = mesh.differentiate(grid.potential(c))
        self._series = np.stack([c, slope, mesh.differentiate(slope)], axis=2)
        numbers = (inputs or grid.inputs(z))[3:]
        self._numbers = [np.broadcast_to(np.ravel(x), len(z)) for x in numbers]

    def __call__(self, program: Program, rows: Index, t: Array) -> Array:
        """The outputs, along a first axis, for the states `rows` at the points `t`."""
        rows, t = np.broadcast_arrays(rows, t)
        panel, x = self.grid.mesh.locate(t)
        local = self._series[rows, panel] @ polynomials(x, self.grid.size)[..., None]
        outputs = program(t, *np.moveaxis(local[..., 0], -1, 0), *(q[rows] for q in self._numbers))
        return np.array(np.broadcast_arrays(*outputs, t)[:-1])

    def _sampled(self, program: Program) -> tuple[Array, Array]:
        """Points throughout, and the outputs there: (outputs, states, points)."""
        mesh, (x, basis) = self.grid.mesh, sampling(self.grid.size)
        t = (mesh.edges[:-1, None] + mesh.widths[:, None] * (x + 1) / 2).ravel()
        local = np.moveaxis(self._series @ basis, 2, 0).reshape(3, len(self._series), -1)
        inside = (t > _INSET) & (t < 1 - _INSET)
        t, local = t[inside], local[..., inside]
        outputs = program(t, *local, *(q[:, None] for q in self._numbers))
        return t, np.array(np.broadcast_arrays(*outputs, local[0])[:-1])

    def crosses(self, program: Program) -> Mask:
        """Whether an output changes sign, for each state."""
        return np.asarray(_changes(self._sampled(program)[1]).any(axis=(0, 2)))

    def zeros(self, program: Program) -> tuple[Array, float]:
        """To rounding, where the outputs change sign along the first state. They may jump.

        Where one only touches zero, rounding makes two crossings of that. They are left out, and
        the second value is the length of all such stretches.
        """
        t, values = self._sampled(program)
        output, index = np.nonzero(_changes(values[:, 0]))
        before, first = np.sign(values[output, 0, index])[:, None], np.zeros(1, dtype=int)

        def unchanged(points: Array) -> Mask:
            found = self(program, first, points)[output, np.arange(len(output))]
            return np.asarray(np.sign(found) == before)

        if not len(index):
            return np.empty(0), 0.0
        places = boundary(unchanged, t[index], t[index + 1], _ROUNDS)[1]
        apart = (np.diff(places) > _GRAZE) | (np.diff(output) != 0)
        starts = np.flatnonzero(np.append(True, apart))
        ends = np.flatnonzero(np.append(apart, True))
        crossed = before[starts, 0] != np.sign(values[output, 0, index + 1][ends])
        grazed = (places[ends] - places[starts])[~crossed].sum()
        return np.sort(places[starts[crossed]]), float(grazed)

    def smooth_zeros(self, program: Program) -> tuple[Index, Array]:
        """The states and the places at which smooth outputs change sign."""
        t, values = self._sampled(program)
        output, rows, index = np.nonzero(_changes(values))
        low, high = a, b = t[index], t[index + 1]
        at_a, at_b = values[output, rows, index], values[output, rows, index + 1]
        for _ in range(_SECANTS * bool(len(rows))):
            step = np.nan_to_num(at_b * (b - a) / (at_b - at_a), posinf=0.0, neginf=0.0)
            a, at_a, b = b, at_b, np.minimum(np.maximum(b - step, low), high)
            if np.abs(step).max() < _INSET:
                break
            at_b = self(program, rows, b)[output, np.arange(len(rows))]
        return rows, b


def _changes(values: Array) -> Mask:
    signs = np.sign(values)
    return np.asarray(np.abs(signs[..., 1:] - signs[..., :-1]) > 0)
