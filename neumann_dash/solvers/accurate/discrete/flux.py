"""The discrete flux w = |u'|ᵖ⁻²u' of an equation in flux form: see problems/degenerate.py.

A state holds u, as always. On each panel w is the polynomial of the degree of u' that is right at
the Gauss points. It is kept as the coefficients v of its integral, so that w and w' come from v
just as u' and u'' come from c.

w is smooth where u' is not. So it is w that Newton's method moves, and that is carried from one
mesh to another; u is then integrated anew.
"""

from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebint

from ....numerics.arrays import Array
from ....numerics.chebyshev import at_nodes, fitting, gauss
from ....numerics.panels import Mesh

ZONE = 0.7  # makes the linear zone about as wide as the change of w across a point's cell
FLAT = 1e-8  # of the height of u: a slope so small stands for that of a constant


@cache
def _matrices(size: int) -> tuple[Array, Array]:
    """From coefficients to the derivative at size − 1 Gauss points, and back but for a constant."""
    integrate = chebint(fitting(size - 1), axis=1)
    integrate[:, 0] = 0.0
    return at_nodes(size, size - 1, 1), integrate


def _derivative(mesh: Mesh, c: Array) -> Array:
    return c @ _matrices(c.shape[-1])[0] * (2 / mesh.widths[:, None])


def _integral(mesh: Mesh, values: Array) -> Array:
    return values @ _matrices(values.shape[-1] + 1)[1] * (mesh.widths[:, None] / 2)


def _linear_zone(values: Array, exponent: float = 1.0) -> Array:
    """Below this size, w and u' are taken to be proportional; `exponent` is 1/power for u'.

    du'/dw or its inverse is infinite at zero, and Newton's method would cycle around a point that
    fell there. The zone only touches panels that hold a zero, and shrinks with them.
    """
    cells = ZONE * gauss(values.shape[-1])[1] / 2
    return np.asarray(np.abs(values).max(axis=-1, keepdims=True) * cells**exponent)


def _raised(values: Array, exponent: float, zone: Array) -> Array:
    size = np.maximum(np.abs(values), zone)
    return np.where(size > 0, values / size * size**exponent, values)


def potential(mesh: Mesh, c: Array, power: float) -> Array:
    """v, which for an ordinary equation is c."""
    if power == 1:
        return c
    slopes = _derivative(mesh, c)
    return _integral(mesh, _raised(slopes, power, _linear_zone(slopes, 1 / power)))


def with_flux(mesh: Mesh, w: Array, power: float, mean: Array) -> Array:
    """The continuous u that has this flux at the Gauss points, and this mean."""
    if power > 1:  # or the rounding in the flux of a constant would grow, as its root is taken
        w = w * (np.abs(w).max(axis=(-2, -1)) > (FLAT * np.abs(mean)) ** power)[..., None, None]
    c = _integral(mesh, _raised(w, 1 / power, _linear_zone(w)))
    right, left = c.sum(axis=-1), c @ (-1.0) ** np.arange(c.shape[-1])
    c[..., 1:, 0] = np.cumsum(right[..., :-1] - left[..., 1:], axis=-1)
    c[..., 0] += (mean - _mean(mesh, c))[..., None]
    return c


def _mean(mesh: Mesh, c: Array) -> Array:
    size = c.shape[-1]
    return np.asarray((c @ at_nodes(size, size) * mesh.weights(size)).sum(axis=(-2, -1)))


def resampled(mesh: Mesh, c: Array, power: float, onto: Mesh, size: int) -> Array:
    """As `Mesh.resample`, but through the flux."""
    w = mesh.evaluate(mesh.differentiate(potential(mesh, c, power)), onto.nodes(size - 1))
    return with_flux(onto, w, power, _mean(mesh, c))


class Flux:
    """How δc follows from δv, the unknowns of a Newton step, at a batch of states.

    δv₀ stands for δc₀, as the constant of v itself means nothing.
    """

    def __init__(self, mesh: Mesh, c: Array, power: float) -> None:
        self._mesh, self._c, self._power = mesh, c, power
        self.v = potential(mesh, c, power)
        w, height = _derivative(mesh, self.v), np.abs(c).max(axis=(1, 2), keepdims=True)
        zone = np.maximum(_linear_zone(w), (FLAT * height) ** power)
        ratio = np.maximum(np.abs(w), zone) ** (1 / power - 1)
        by_flux = np.where(np.abs(w) < zone, ratio, ratio / power)  # du'/dw
        differentiate, integrate = _matrices(c.shape[-1])
        by_v = (differentiate * by_flux[..., None, :]) @ integrate
        by_v[..., 0, 0] = 1.0
        self.matrix = by_v.swapaxes(-1, -2)  # δc = matrix @ δv, on each panel

    def row(self, row: Array) -> Array:
        """A linear form in δc, (…, panels, size), as one in δv."""
        return np.asarray(row[..., None, :] @ self.matrix)[..., 0, :]

    def change(self, step: Array) -> Array:
        """δc from δv, to first order."""
        return np.asarray(self.matrix @ step[..., None])[..., 0]

    def moved(self, step: Array) -> Array:
        """The c that has the flux of v + δv."""
        mesh, c = self._mesh, self._c
        mean = _mean(mesh, c + self.change(step))
        return with_flux(mesh, _derivative(mesh, self.v + step), self._power, mean)
