"""How many waves a solution of a given height and λ can have. The search's effort follows this.

Near a solution the equation is v'' + qv = 0, with q = R_u/R_u''. Each mode needs about π more of
the phase ∫√q⁺. Here q is sampled over the values that u may take.
"""

import numpy as np

from ....numerics.arrays import Array, Mask
from ....numerics.signs import signed_power
from ....problems.equation import Equation
from ..discrete.collocation import Collocation
from ..discrete.norms import is_sup, least_height
from .shapes import sine_modes

_T = (np.arange(16) + 0.5) / 16
_SHARES = np.array([-1.0, -0.7, -0.45, -0.2, 0.2, 0.45, 0.7, 1.0])  # of the height
_SLOPE = 2.0  # a typical u' over the height
_STIFF = 0.3  # growth needs this share of the samples that oscillation needs
_HUGE = 1e12
_HEIGHTS = np.array([1.1, 1.5, 2.05, 2.8, 3.8])  # over the least for an L² norm
_LADDER = np.append(0.0, 2 ** np.arange(0, 24, 0.5))  # values of λ, in its unit
_NO_MODES = 15  # the rung, 128 units, that is taken where λ brings no modes
_STILL = 1.0  # radians: a phase that can change by no more than this meets one mode at most


class Waves:
    """For heights, λ and fixed functionals that broadcast against each other."""

    def __init__(
        self, equation: Equation, heights: Array, eigenvalues: Array, functionals: Array
    ) -> None:
        self._equation = equation
        parts = np.broadcast_arrays(heights, eigenvalues, *functionals)
        self._heights, (heights, eigenvalues, *fixed) = parts[0], (x[..., None] for x in parts)
        self._u = u = np.multiply.outer(_SHARES, heights)
        flux = signed_power(_SLOPE * u, equation.variables.flux)
        q, self._drift, self._effect = equation.rates(_T, u, flux, 0.0, eigenvalues, *fixed)
        q = equation.local_rate(q, u)
        self._q = self._sampled(np.where(np.isnan(q), 0.0, q).clip(-_HUGE, _HUGE))
        self._top = self._q.max(axis=0)

    def _sampled(self, values: Array) -> Array:
        """By value of u, then as the arguments are, then by t if it matters."""
        return np.broadcast_to(values, np.broadcast_shapes(np.shape(values), self._u.shape))

    def most(self) -> Array:
        """The greatest phase that a solution can have."""
        return np.asarray(np.sqrt(np.maximum(self._top, 0)).mean(axis=-1))

    def highest(self) -> Array:
        """The greatest q at each sampled t, along a last axis."""
        return np.asarray(self._top)

    def least(self) -> Array:
        return np.asarray(np.sqrt(np.maximum(self._q.min(axis=0), 0)).mean(axis=-1))

    def calm(self) -> Mask:
        """Whether the second mode is out of reach; or any, if the conditions may add to q."""
        equation = self._equation
        usual = equation.is_linear_at_rest and equation.is_separated
        return self.most() <= np.pi / 2 * (1 + sum(equation.pinned)) * usual

    def typical(self) -> Array:
        """The phase of a solution that ranges over all values, with some of its e-foldings."""
        sizes, half = np.sort(np.abs(self._q), axis=0), len(_SHARES) // 2
        middle = (sizes[half - 1] * sizes[half]) ** 0.25
        return np.asarray((middle * np.where(self._top > 0, 1.0, _STIFF)).mean(axis=-1))

    def fastest(self) -> Array:
        """The greatest rate that such a solution meets."""
        drift = self._sampled(np.nan_to_num(np.abs(self._drift)))
        inner = drift[..., 2:-2] if drift.shape[-1] > 1 else drift  # u'/t is large only at its end
        rate = np.sqrt(np.abs(self._q).max(axis=(0, -1)))
        return np.asarray(np.maximum(rate, inner.max(axis=(0, -1))))

    def unit(self) -> Array:
        """The λ at which its term first matters; 1 where there is nothing to go by."""
        effect = self._sampled(np.where(np.isfinite(self._effect), np.abs(self._effect), 0.0))
        unit = self._heights**self._equation.variables.flux / effect.mean(axis=-1).max(axis=0)
        return np.where(np.isfinite(unit) & (unit > 0), unit, 1.0)


def heights_for(grid: Collocation, norms: Array) -> Array:
    """The sup norms to search, in a row for each norm."""
    return np.asarray(least_height(grid, norms[:, None]) * (1.0 if is_sup(grid) else _HEIGHTS))


def typical_functionals(grid: Collocation, heights: Array, eigenvalues: Array) -> Array:
    """Their values for a few shapes of these heights: (functionals, …, shapes)."""
    equation = grid.equation
    if equation.is_local:
        return np.zeros((len(equation.functionals), *heights.shape, 1))
    ends = equation.pinned if any(equation.pinned) else (True, True)  # a constant has no slope
    phi = sine_modes(grid.mesh, grid.size, ends, 3)
    shapes = np.array([phi[0], -phi[0], phi[1], -phi[1], phi[2]])
    c = (heights.reshape(-1, 1, 1, 1) * shapes).reshape(-1, *shapes.shape[1:])
    values = grid.inputs(grid.state(c, np.repeat(eigenvalues, len(shapes))))[4:]
    by_state = np.array([np.broadcast_to(np.ravel(q), len(c)) for q in values])
    return by_state.reshape(len(values), *heights.shape, len(shapes))


def are_simple(grid: Collocation, norms: Array, low: Array, high: Array) -> Mask:
    """Whether at most one mode is within reach between these λ: then no curve can hide."""
    heights = heights_for(grid, norms)[:, -1:]
    fixed = typical_functionals(grid, heights, high[:, None])
    found = Waves(grid.equation, heights[..., None], np.column_stack([low, high])[..., None], fixed)
    still = found.most().max(axis=(1, 2)) - found.least().min(axis=(1, 2)) < _STILL
    return np.asarray(grid.equation.is_linear_at_rest & (found.calm().all(axis=(1, 2)) | still))


def reach_of_modes(grid: Collocation, norms: Array, start: Array, sign: int, modes: int) -> Array:
    """The λ past `start`, in this direction, at which so many more modes come within reach."""
    heights = heights_for(grid, norms)[:, :1]
    fixed, heights = typical_functionals(grid, heights, start[:, None]), heights[..., None]
    unit = Waves(grid.equation, heights, np.ones(1), fixed).unit().min(axis=2)
    ladder = start[:, None] + sign * unit * _LADDER ** ((1 + grid.equation.variables.flux) / 2)
    phase = Waves(grid.equation, heights, ladder[..., None], fixed).typical().max(axis=2)
    enough = np.abs(phase - phase[:, :1]) > (modes + 0.5) * np.pi
    rung = np.where(enough.any(axis=1), enough.argmax(axis=1), _NO_MODES)
    return np.asarray(ladder[np.arange(len(norms)), rung])
