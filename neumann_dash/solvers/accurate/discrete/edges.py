"""The edges that one solution needs of its own: where it meets a kink, and where u' = 0."""

import math

import numpy as np

from ....numerics.arrays import Array
from .collocation import Collocation
from .flux import FLAT
from .switches import Along

_WIDEST, _RATIO = 0.04, 5.0  # of graded panels: each then resolves the singularity beside it
_NEGLIGIBLE = 1e-14  # the error that the innermost panel may cause
_BESIDE, _PLATEAU = 2e-3, 1e-5  # a flux so small this far from its zero is rounding on a plateau
_AT_END = 1e-6  # a flux so small, or a zero so near, belongs to the end


def own_edges(grid: Collocation, z: Array) -> tuple[Array, float]:
    """For a batch of one state; and how far it grazes a switch, as `Along.zeros` says."""
    equation, along = grid.equation, Along(grid, z)
    switches = equation.moving_switches
    places, grazed = along.zeros(switches) if switches else (np.empty(0), 0.0)
    if not equation.in_flux:
        return places, grazed
    singular = _flux_zeros(grid, z[0], along)
    if equation.has_domain_edge:  # as |u|ᵖ⁻²u has, which goes with the p-Laplacian
        singular = np.append(singular, places)
    graded = _graded(grid, singular, min(equation.variables.flux, 1 / equation.variables.flux))
    return np.union1d(places, graded), grazed


def _flux_zeros(grid: Collocation, z: Array, along: Along) -> Array:
    c, ends = grid.coefficients(z), np.array([0.0, 1.0])
    w = grid.mesh.differentiate(grid.potential(c))
    if np.abs(w).max() <= (FLAT * np.abs(c).max()) ** grid.equation.variables.flux:
        return np.empty(0)
    ends = ends[np.abs(grid.mesh.evaluate(w, ends)) < _AT_END * np.abs(w).max()]
    inner = along.zeros(grid.equation.flux)[0]
    apart = np.abs(inner[:, None] - ends).min(axis=1, initial=1.0) > _AT_END
    beside = grid.mesh.evaluate(w, np.add.outer([-_BESIDE, _BESIDE], inner).clip(0, 1).ravel())
    crossed = (np.abs(beside).reshape(2, -1) > _PLATEAU * np.abs(w).max()).all(axis=0)
    return np.append(inner[apart & crossed], ends)


def _graded(grid: Collocation, places: Array, exponent: float) -> Array:
    """Edges that close in on each place, where a derivative is like |t − place|^exponent.

    With n nodes, a panel of width h that ends there errs by about (h/n²)^(1 + exponent).
    """
    innermost = min(grid.count**2 * _NEGLIGIBLE ** (1 / (1 + exponent)), _WIDEST)
    offsets = _WIDEST / _RATIO ** np.arange(1 + math.log(_WIDEST / innermost, _RATIO))
    edges = np.add.outer(places, np.concatenate([-offsets, [0.0], offsets])).ravel()
    return np.asarray(edges[(edges > 0) & (edges < 1)])
