"""The norm of a state, which is the sup or the L² norm, and how it changes."""

from functools import cache
from typing import Any

import numpy as np

from ....numerics.arrays import Array
from ....numerics.chebyshev import at_nodes, gauss
from ....numerics.panels import peaks, sampled_peaks
from .collocation import Collocation


@cache
def _gram(size: int) -> Array:
    values = at_nodes(size, size)
    return (values * gauss(size)[1]) @ values.T


def _l2(grid: Collocation, c: Array) -> tuple[Array, Array]:
    """The norm over the user's interval, and its gradient by c."""
    start, end = grid.equation.formulas.interval
    weighted = c @ _gram(grid.size) * (grid.mesh.widths[:, None] * (end - start) / 2)
    rho = np.sqrt((c * weighted).sum(axis=(1, 2)))
    return rho, weighted / rho[:, None, None]


def _of_peak(grid: Collocation, value: Array) -> tuple[Array, Array]:
    """The sup norm, and its derivative by the value at the peak."""
    rho = of_height(grid, np.abs(value))
    power = grid.equation.variables.kirchhoff
    return rho, np.sign(value) if power == 1 else rho / value / power


def is_sup(grid: Collocation) -> bool:
    return grid.equation.formulas.norm == "sup"


def norm(grid: Collocation, z: Array, rough: bool = False) -> Array:
    """If `rough`, to about three digits."""
    c = grid.coefficients(z)
    if not is_sup(grid) or not len(z):
        return _l2(grid, c)[0]
    return _of_peak(grid, (sampled_peaks if rough else peaks)(c).value)[0]


def norm_and_gradient(grid: Collocation, z: Array, rough: bool = False) -> tuple[Array, Array]:
    """The sup norm is ±u(t*) at the peak t*, whose own movement is of second order."""
    c = grid.coefficients(z)
    if not is_sup(grid):
        rho, gradient = _l2(grid, c)
        return rho, grid.state(gradient, 0.0)
    peak, gradient = (sampled_peaks if rough else peaks)(c), np.zeros(c.shape)
    rho, by_peak = _of_peak(grid, peak.value)
    gradient[np.arange(len(z)), peak.panel] = peak.basis * by_peak[:, None]
    return rho, grid.state(gradient, 0.0)


def norm_and_slope(grid: Collocation, z: Array, direction: Array) -> tuple[Array, Array]:
    """The norm, and its derivative in this direction."""
    c, change = grid.coefficients(z), grid.coefficients(direction)
    if is_sup(grid):
        peak = peaks(c)
        rho, by_peak = _of_peak(grid, peak.value)
        slope = by_peak * peak.of(change)
    else:
        rho, gradient = _l2(grid, c)
        slope = (gradient * change).sum(axis=(1, 2))
    at_zero = rho == 0  # the norm has no gradient there, and grows in any direction
    slope[at_zero] = np.abs(direction[at_zero, :-1]).max(axis=1)
    return rho, slope


def least_height(grid: Collocation, rho: Any) -> Any:
    """The least peak that a state of this norm has."""
    start, end = grid.equation.formulas.interval
    return rho**grid.equation.variables.kirchhoff if is_sup(grid) else rho / np.sqrt(end - start)


def of_height(grid: Collocation, height: Any) -> Any:
    """The inverse of `least_height`: the greatest norm that a state with this peak has."""
    start, end = grid.equation.formulas.interval
    if is_sup(grid):
        return height ** (1 / grid.equation.variables.kirchhoff)
    return height * np.sqrt(end - start)
