"""An R that is infinitely steep at u = 0, as a root of |u| is.

Newton's method would cycle around a node that fell beside a zero of u. So at the node whose own
cell holds the zero, R is replaced by its chord. That cell shrinks as the mesh is refined.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ....numerics.arrays import Array
from .flux import ZONE
from .grid import Grid


def bridged(
    grid: Grid, c: Array, evaluate: Callable[[list[Any]], list[Any]], inputs: list[Any]
) -> list[Any]:
    """`evaluate` gives R, its derivative by u, and its other derivatives; so does this."""
    plain, (u, *others) = evaluate(inputs), inputs
    zone = ZONE / 2 * grid.weights * np.abs(grid.nodal(c, 1))
    inside = np.abs(u) < zone
    if not inside.any():
        return plain
    above, below = evaluate([zone, *others]), evaluate([-zone, *others])
    chord = [(a + b + (a - b) * u / zone) / 2 for a, b in zip(above, below, strict=True)]
    chord[1] = (above[0] - below[0]) / (2 * zone)
    inside &= np.isfinite(chord[1])
    pairs = zip(chord, plain, strict=True)  # what has no axis of states is free of u
    return [np.where(inside, new, old) if np.ndim(old) == u.ndim else old for new, old in pairs]
