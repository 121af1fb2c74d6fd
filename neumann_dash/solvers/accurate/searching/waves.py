"""How many waves a solution of a given height and λ can have. The search's effort follows this.

Near a solution the equation is v'' + qv = 0, with q = R_u/R_u''. Each mode needs about π more of
the phase ∫√q⁺. Here q is sampled over the values that u may take.
"""

from dataclasses import dataclass

import numpy as np

from ....numerics.arrays import Array
from ..discrete.collocation import Collocation
from .shapes import sine_modes

_T = (np.arange(24) + 0.5) / 24
_SHARES = np.array([-1.0, -0.7, -0.45, -0.2, 0.2, 0.45, 0.7, 1.0])[:, None]  # of the height
_SLOPE = 2.0  # a typical u' over the height
_STIFF = 0.3  # growth needs this share of the samples that oscillation needs
_HUGE = 1e12
TYPICAL_SHAPES = 5


@dataclass(frozen=True)
class Waves:
    """`most` and `least` are the phases at the extremes of q. `typical` is that of a solution
    that ranges over all values, and `fastest` the greatest rate that it meets. `unit` is the λ at
    which its term first matters."""

    most: Array
    least: Array
    typical: Array
    fastest: Array
    unit: Array


def typical_functionals(grid: Collocation, heights: Array, eigenvalues: Array) -> Array:
    """Their values for a few shapes of these heights: (functionals, …, shapes)."""
    equation = grid.equation
    if equation.is_local:
        return np.zeros((len(equation.functionals), *heights.shape, 1))
    phi = sine_modes(
        grid.mesh, grid.size, (True, True) if not any(equation.pinned) else equation.pinned, 3
    )
    shapes = np.array([phi[0], -phi[0], phi[1], -phi[1], phi[2]])
    c = (heights.reshape(-1, 1, 1, 1) * shapes).reshape(-1, *shapes.shape[1:])
    values = grid.inputs(grid.state(c, np.repeat(eigenvalues, TYPICAL_SHAPES)))[4:]
    return np.array([np.broadcast_to(np.ravel(q), len(c)) for q in values]).reshape(
        len(values), *heights.shape, -1
    )


def waves(grid: Collocation, heights: Array, eigenvalues: Array, functionals: Array) -> Waves:
    """The arguments broadcast against each other; `functionals` has one more axis, in front."""
    heights, eigenvalues, *frozen = (
        x[..., None, None] for x in np.broadcast_arrays(heights, eigenvalues, *functionals)
    )
    u = heights * _SHARES
    q, drift, effect = grid.equation.rates(_T, u, _SLOPE * u, 0.0, eigenvalues, *frozen)
    q = np.where(np.isnan(q), 0.0, q).clip(-_HUGE, _HUGE) + np.zeros((*u.shape[:-1], 1))
    top, bottom = q.max(axis=-2), q.min(axis=-2)
    rates = np.sort(np.sqrt(np.abs(q)), axis=-2)
    middle = np.sqrt(rates[..., 3, :] * rates[..., 4, :])
    drift = np.nan_to_num(np.abs(drift + 0 * u * _T)) if np.any(drift) else np.zeros((1, 1))
    inner = drift[..., 2:-2] if drift.shape[-1] > 4 else drift  # u'/t is large only near its end
    effect = np.abs(np.where(np.isfinite(effect), effect, 0.0) + 0 * u).mean(axis=-1).max(axis=-1)
    return Waves(
        np.sqrt(np.maximum(top, 0)).mean(axis=-1),
        np.sqrt(np.maximum(bottom, 0)).mean(axis=-1),
        (middle * np.where(top > 0, 1.0, _STIFF)).mean(axis=-1),
        np.maximum(rates[..., -1, :].max(axis=-1), inner.max(axis=(-2, -1))),
        heights[..., 0, 0] / effect,
    )
