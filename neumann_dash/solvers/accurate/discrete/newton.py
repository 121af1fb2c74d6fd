"""Newton's method on a batch of states, each under a condition that fixes its place."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ....numerics.arrays import Array, Index, Mask
from ....numerics.panels import Peaks, peaks
from .collocation import Collocation
from .linear import Step

# From the states still being iterated and their numbers: `row` and `gap` of Collocation.step.
Condition = Callable[[Collocation, Array, Index], tuple[Array, Array]]


def of_norm(rho: Array, find: Callable[[Array], Peaks] = peaks) -> Condition:
    """±u(t*) = ρ at the peak t*. The peak's own movement is of second order, as u'(t*) = 0."""

    def condition(grid: Collocation, z: Array, which: Index) -> tuple[Array, Array]:
        peak = find(grid.coefficients(z))
        row = np.zeros((len(z), len(grid.mesh), grid.size))
        row[np.arange(len(z)), peak.panel] = peak.basis * np.sign(peak.value)[:, None]
        return grid.state(row, 0.0), rho[which] - np.abs(peak.value)

    return condition


def across(direction: Array) -> Condition:
    """Stay in the plane through the starting guess that has this normal."""
    return lambda grid, z, which: (direction, np.zeros(len(z)))


@dataclass(frozen=True)
class Outcome:
    """`last` is the final step, of the states that took the longest."""

    z: Array
    tangent: Array
    converged: Mask
    steps: int
    last: Step


def relative_size(change: Array, z: Array) -> Array:
    """The larger of the relative changes in u and in λ."""
    change, z = np.abs(change), np.abs(z)
    in_u = change[:, :-1].max(axis=1) / z[:, :-1].max(axis=1)
    return np.asarray(np.maximum(in_u, change[:, -1] / z[:, -1]))


def newton(grid: Collocation, z: Array, condition: Condition, tol: float, limit: int) -> Outcome:
    """Iterate until a step is smaller than `tol`, which leaves an error of about its square."""
    z, tangent = z.copy(), np.empty_like(z)
    converged = np.zeros(len(z), dtype=bool)
    live = np.arange(len(z))
    steps = 0
    while True:
        current = z[live]
        step = grid.step(current, *condition(grid, current, live))
        steps += 1
        current += step.correction
        z[live], tangent[live] = current, step.tangent
        size = relative_size(step.correction, current)
        converged[live] = size < tol
        live = live[(size >= tol) & np.isfinite(size)]
        if not len(live) or steps == limit:
            return Outcome(z, tangent, converged, steps, step)
