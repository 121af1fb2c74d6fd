"""What changes of u and of λ are measured against."""

import numpy as np

from ....numerics.arrays import Array
from .collocation import Collocation, Linearisation

_FLOOR = 0.1  # of the change of λ that would change u by its own size
_HIGHEST_FLOOR = 1e4  # λ may have no effect at all: on a constant, say, or as λ² has at 0


def eigenvalue_floor(
    grid: Collocation, z: Array, at: Linearisation, height: Array | float
) -> Array:
    """A change of λ that is small, but not negligible, for solutions of this height."""
    # The root keeps a singular potential, such as 1/t², from counting for everything.
    stiffness = grid.mean(at.by_bend, len(z)) * height ** (grid.equation.variables.flux - 1)
    stiffness = stiffness + grid.mean(np.abs(at.by_u) ** 0.5, len(z)) ** 2
    effect = grid.mean(at.by_eigenvalue, len(z)) / stiffness
    effect = effect + np.abs(at.conditions[..., -1]).sum(axis=-1)
    affine = grid.equation.is_affine_in_eigenvalue
    highest = _HIGHEST_FLOOR if affine else np.maximum(1.0, np.abs(z[:, -1]))
    return np.asarray(np.fmin(_FLOOR * height / effect, highest))


def eigenvalue_scale(grid: Collocation, z: Array, at: Linearisation | None = None) -> Array:
    """|λ|, but with a floor if λ may well be zero."""
    if (grid.equation.is_linear_at_rest and not grid.equation.is_linear) or not len(z):
        return np.abs(z[:, -1])
    height = np.abs(z[:, :-1]).max(axis=1)
    floor = eigenvalue_floor(grid, z, at or grid.linearise(z), height)
    return np.asarray(np.maximum(np.abs(z[:, -1]), floor))


def relative_size(change: Array, z: Array, of_eigenvalue: Array) -> Array:
    """The larger of the relative changes in u and in λ, whose scale is given."""
    change = np.abs(change)
    in_u = change[:, :-1].max(axis=1) / np.abs(z[:, :-1]).max(axis=1)
    return np.asarray(np.maximum(in_u, change[:, -1] / of_eigenvalue))
