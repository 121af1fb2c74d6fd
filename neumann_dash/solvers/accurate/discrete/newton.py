"""Newton's method on a batch of states, each under a condition that fixes its place."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum

import numpy as np

from ....numerics.arrays import Array, Index, Mask
from .collocation import Collocation, Linearisation
from .linear import Step
from .norms import norm_and_gradient
from .scales import eigenvalue_scale, relative_size

# From the states still being iterated and their numbers: `row` and `gap` of Collocation.step.
Condition = Callable[[Collocation, Array, Index], tuple[Array, Array]]


class Given(Enum):
    """Which of ρ and λ is prescribed. Its values are called levels."""

    NORM = "ρ"
    EIGENVALUE = "λ"

    def condition(self, levels: Array, rough: bool = False) -> Condition:
        def of_norm(grid: Collocation, z: Array, which: Index) -> tuple[Array, Array]:
            rho, gradient = norm_and_gradient(grid, z, rough)
            return gradient, levels[which] - rho

        def of_eigenvalue(grid: Collocation, z: Array, which: Index) -> tuple[Array, Array]:
            row = np.zeros(grid.unknowns)
            row[-1] = 1.0
            return row, levels[which] - z[:, -1]

        return of_norm if self is Given.NORM else of_eigenvalue


def across(direction: Array) -> Condition:
    """Stay in the plane through the starting guess that has this normal."""
    return lambda grid, z, which: (direction, np.zeros(len(z)))


@dataclass(frozen=True)
class Outcome:
    """`last` is the final step, of the states that took the longest, and `at` where it began."""

    z: Array
    tangent: Array
    converged: Mask
    steps: int
    last: Step
    at: Linearisation


def newton(grid: Collocation, z: Array, condition: Condition, tol: float, limit: int) -> Outcome:
    """Iterate until a step is smaller than `tol`, which leaves an error of about its square."""
    z, tangent = z.copy(), np.empty_like(z)
    converged = np.zeros(len(z), dtype=bool)
    live = np.arange(len(z))
    steps = 0
    while True:
        current = z[live]
        at = grid.linearise(current)
        step = grid.step(current, *condition(grid, current, live), at=at)
        steps += 1
        current = step.state
        z[live], tangent[live] = current, step.tangent
        size = relative_size(step.correction, current, eigenvalue_scale(grid, current, at))
        converged[live] = size < tol
        live = live[(size >= tol) & np.isfinite(size)]
        if not len(live) or steps == limit:
            return Outcome(z, tangent, converged, steps, step, at)
