"""Where a sign changes, by repeated sampling: few calls, each vectorised, and no smoothness."""

from collections.abc import Callable

import numpy as np

from .arrays import Array, Mask

_CUTS = np.linspace(0.0, 1.0, 17)


def boundary(
    holds: Callable[[Array], Mask], inside: Array, outside: Array, rounds: int
) -> tuple[Array, Array]:
    """Narrow each bracket around the first place where `holds` fails, 16-fold in a round.

    `holds` takes one row of points for each bracket, and is taken as true at `inside` and false at
    `outside`.
    """
    rows = np.arange(len(inside))
    for _ in range(rounds):
        points = inside[:, None] + (outside - inside)[:, None] * _CUTS
        points[:, -1] = outside
        passed = np.logical_and.accumulate(holds(points[:, 1:-1]), axis=1).sum(axis=1)
        inside, outside = points[rows, passed], points[rows, passed + 1]
    return inside, outside


def zeros(function: Callable[[Array], Array], grid: Array) -> Array:
    """The points, to rounding, where a function changes sign between neighbours on a grid."""
    signs = np.sign(np.broadcast_to(function(grid), grid.shape))
    change = np.flatnonzero((signs[:-1] != signs[1:]) & ~np.isnan(signs[:-1] + signs[1:]))
    if not len(change):
        return np.empty(0)
    before = signs[change, None]
    _, after = boundary(
        lambda t: np.sign(function(t)) == before, grid[change], grid[change + 1], 13
    )
    return after


def distinct(points: Array, gap: float) -> Array:
    """Sorted, without the points that lie within `gap` of the one before."""
    points = np.sort(points)
    return points[np.diff(points, prepend=-np.inf) > gap]
