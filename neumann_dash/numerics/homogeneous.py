"""The solutions of u'' + c u' + d u = 0 on [0, 1] that start from given values at one end.

They may grow like exp(1000 t), so each comes as a mantissa and an exponent.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from .arrays import Array
from .chebyshev import fitting, gauss, running_integral
from .panels import NARROWEST, Mesh, tail

RADIANS = 4.0  # of oscillation or growth in a panel: integrals by 16 nodes are then good to 1e-12
MAX_PANELS = 600  # twice what ω = 1000 needs; an integral's memory grows with the square of this
_FEWEST_PANELS = 4  # the bounds choose their tests from the nodes of these panels
_CHECKED = 16  # nodes that must resolve the coefficients on a panel: the bounds integrate with 16
_SIZE = 24  # nodes at which a solution is computed: room for its products with the coefficients
_RESOLVED = 1e-13  # a panel's share of the error that unresolved coefficients cause, relative

Start = tuple[float, float]  # u and u' at an end
Coefficients = Callable[[Array], Array]  # p, q and r of p u'' + q u' + r u, along a new first axis


class Scaled(NamedTuple):
    """The numbers mantissa · exp(exponent)."""

    mantissa: Array
    exponent: Array


class UnresolvedError(Exception):
    """The solutions vary too fast to be followed, near `place` if that is given."""

    def __init__(self, place: float | None = None) -> None:
        self.place = place


class Solutions(Protocol):
    """`left` starts at t = 0 and `right` at t = 1; `order` 1 gives the derivative.

    `mesh` resolves both, and `rate` is the most radians or e-foldings that either has per unit
    of t. `precision` is their relative error, for well-conditioned data.
    """

    mesh: Mesh
    rate: float
    precision: float

    def left(self, t: Array, order: int = 0) -> Scaled: ...
    def right(self, t: Array, order: int = 0) -> Scaled: ...
    def drift(self, t: Array) -> Array:
        """∫₀ᵗ c: by Abel's formula the Wronskian is a multiple of exp(−drift)."""


def _rate(c: Array | float, d: Array | float) -> Array:
    """At least the size of either root of μ² + cμ + d."""
    return np.asarray(np.abs(c) / 2 + np.sqrt(np.abs(c * c / 4 - d)))


class ClosedForm:
    """For constant c and d."""

    precision = 1e-15

    def __init__(self, c: float, d: float, starts: tuple[Start, Start]) -> None:
        self._c, self._d, self._starts = c, d, starts
        self.rate = rate = float(_rate(c, d))
        if not rate <= RADIANS * MAX_PANELS:
            raise UnresolvedError
        self.mesh = Mesh(np.linspace(0.0, 1.0, max(_FEWEST_PANELS, math.ceil(rate / RADIANS)) + 1))

    def _start(self, end: int, order: int) -> Start:
        """With constant coefficients u' solves the equation too."""
        value, slope = self._starts[end]
        return (slope, -self._c * slope - self._d * value) if order else (value, slope)

    def left(self, t: Array, order: int = 0) -> Scaled:
        return _exponential(self._c, self._d, *self._start(0, order), t)

    def right(self, t: Array, order: int = 0) -> Scaled:
        value, slope = self._start(1, order)
        return _exponential(-self._c, self._d, value, -slope, 1 - t)

    def drift(self, t: Array) -> Array:
        return self._c * t


def _exponential(c: float, d: float, value: float, slope: float, x: Array) -> Scaled:
    """The solution with this value and slope at x = 0, for x ≥ 0."""
    discriminant = c * c / 4 - d
    omega = math.sqrt(abs(discriminant))
    if omega == 0:
        return Scaled(value + (slope + c * value / 2) * x, -c / 2 * x)
    if discriminant < 0:
        sine = (slope + c * value / 2) / omega
        return Scaled(value * np.cos(omega * x) + sine * np.sin(omega * x), -c / 2 * x)
    # The roots of μ² + cμ + d. The one nearer zero comes from their product, without cancellation.
    far = -c / 2 - math.copysign(omega, c)
    lower, upper = sorted((far, d / far))
    growing = (slope - lower * value) / (2 * omega)
    return Scaled(value * np.exp(-2 * omega * x) - growing * np.expm1(-2 * omega * x), upper * x)


class Spectral:
    """For coefficients that are smooth on each panel of `mesh`, which is refined as they need.

    Each solution is a polynomial on each panel, and is scaled down from one panel to the next.
    """

    precision = 1e-13

    def __init__(self, coefficients: Coefficients, mesh: Mesh, starts: tuple[Start, Start]) -> None:
        even = np.linspace(0.0, 1.0, _FEWEST_PANELS + 1)
        self.mesh = mesh = _refined(coefficients, mesh.including(even))
        p, q, r = coefficients(mesh.nodes(_SIZE))
        c, d, halves = q / p, r / p, mesh.widths[:, None] / 2
        self.rate = float(_rate(c, d).max())
        values, exponents = _march(c, d, halves, starts[0])
        self._left = values @ fitting(_SIZE), exponents
        # From the right it is the same march, with the panels and their nodes in reverse.
        values, exponents = _march(c[::-1, ::-1], d[::-1, ::-1], -halves[::-1], starts[1])
        self._right = values[:, ::-1, ::-1] @ fitting(_SIZE), exponents[::-1]
        across = (c * mesh.weights(_SIZE)).sum(axis=1, keepdims=True)
        drift = np.cumsum(across, axis=0) - across + c @ running_integral(_SIZE) * halves
        self._drift = drift @ fitting(_SIZE)

    def left(self, t: Array, order: int = 0) -> Scaled:
        series, exponents = self._left
        return Scaled(self._sum(series[order], t), exponents[self.mesh.locate(t)[0]])

    def right(self, t: Array, order: int = 0) -> Scaled:
        series, exponents = self._right
        return Scaled(self._sum(series[order], t), exponents[self.mesh.locate(t)[0]])

    def drift(self, t: Array) -> Array:
        return self._sum(self._drift, t)

    def _sum(self, series: Array, t: Array) -> Array:
        """Clenshaw's recurrence: `Mesh.evaluate` would hold every polynomial at every point."""
        panel, x = self.mesh.locate(t)
        last, before = np.zeros_like(x), np.zeros_like(x)
        for coefficient in series.T[:0:-1]:
            last, before = coefficient[panel] + 2 * x * last - before, last
        return np.asarray(series[panel, 0] + x * last - before)


def _refined(coefficients: Coefficients, mesh: Mesh) -> Mesh:
    """Panels on which 1/p, c and d are polynomials, and no solution turns or grows by much."""
    while True:
        p, q, r = coefficients(mesh.nodes(_CHECKED))
        c, d = q / p, r / p
        rate = _rate(c, d).max(axis=1)
        tails = tail(np.array([np.abs(p).min(axis=1, keepdims=True) / p, c, d]) @ fitting(_CHECKED))
        error = mesh.widths * (tails[0] + tails[1] + tails[2] / np.maximum(rate, 1))
        rough = ~((rate * mesh.widths <= RADIANS) & (error <= _RESOLVED))
        if not rough.any():
            return mesh
        narrowest = np.where(rough, mesh.widths, np.inf).argmin()
        if mesh.widths[narrowest] < 2 * NARROWEST or len(mesh) + rough.sum() > MAX_PANELS:
            raise UnresolvedError(float(mesh.edges[narrowest]))
        mesh = mesh.split(rough)


def _march(c: Array, d: Array, halves: Array, start: Start) -> tuple[Array, Array]:
    """The mantissas of u and u' at the nodes, (2, panels, nodes), and each panel's exponent.

    The unknown on a panel is u'' at the nodes, from which u' and u follow by integration: that
    system is well conditioned. `halves` holds half of each width, negative for a march leftwards.
    """
    x, w = gauss(_SIZE)
    past, once = halves * (x + 1), halves[..., None] * running_integral(_SIZE).T
    twice = once @ once
    system = np.eye(_SIZE) + c[..., None] * once + d[..., None] * twice
    # The last axis holds two solutions, which enter the panel with (u, u') = (1, 0) and (0, 1).
    bends = np.linalg.solve(system, -np.stack([d, c + d * past], axis=-1))
    slopes = once @ bends + [0.0, 1.0]
    values = twice @ bends + np.stack([np.ones_like(past), past], axis=-1)
    transfers = np.eye(2) + halves[..., None] * np.stack([w @ slopes, w @ bends], axis=1)
    state, states, sizes = np.array(start), [], []
    for transfer in transfers:
        sizes.append(np.abs(state).max())
        states.append(state / sizes[-1])
        state = transfer @ states[-1]
    entering = np.array(states)[..., None]
    return (np.array([values, slopes]) @ entering)[..., 0], np.cumsum(np.log(sizes))
