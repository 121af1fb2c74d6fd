"""Whether states lie where the equation is defined."""

from typing import Any

import numpy as np

from ....numerics.arrays import Array, Mask
from ....numerics.panels import peaks
from .grid import Grid


def defined_at_peak(grid: Grid, z: Array, inputs: list[Any] | None = None) -> Mask:
    """Whether R is finite at the peak of each state. No node lies there, so u can leave the
    domain of R there unnoticed."""
    if not grid.equation.has_domain_edge:
        return np.ones(len(z), dtype=bool)
    peak, inputs = peaks(grid.coefficients(z)), inputs or grid.inputs(z)
    t = np.clip(peak.t(grid.mesh), grid.t[0, 0], grid.t[-1, -1])[:, None, None]
    u = peak.value[:, None, None]
    slope, bend = (np.mean(x, axis=(1, 2), keepdims=True) if np.ndim(x) else x for x in inputs[1:3])
    residual = grid.equation.value(t, u, slope, bend, *inputs[3:])[0]
    return np.broadcast_to(np.isfinite(residual), u.shape).ravel()


def fault(grid: Grid, z: Array) -> str | None:
    """What goes wrong with the equation at or between these states, if anything does."""
    ranges = [
        (np.fmin.reduce(x), np.fmax.reduce(x)) if np.ndim(x) == 3 else (x, x)
        for x in grid.inputs(z)
    ]
    return grid.equation.fault(grid.t, ranges)
