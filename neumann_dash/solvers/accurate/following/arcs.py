"""Points of a solution curve, and the cubic arcs between them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from ....numerics.arrays import Array
from ....numerics.panels import peaks
from ..discrete.collocation import Collocation
from ..discrete.newton import across, newton

SAMPLES = np.linspace(0.0, 1.0, 17)  # of an arc: enough to draw it and to see ρ or λ turn


@dataclass(frozen=True, eq=False)
class Point:
    """A solution, and the direction of its curve (of any length)."""

    grid: Collocation
    z: Array
    tangent: Array

    @property
    def eigenvalue(self) -> float:
        return float(self.z[-1])

    @property
    def rho(self) -> float:
        return abs(float(peaks(self.grid.coefficients(self.z[None])).value[0]))

    def on(self, grid: Collocation) -> "Point":
        return Point(grid, *grid.adopt(np.array([self.z, self.tangent]), self.grid))

    def reversed(self) -> "Point":
        return Point(self.grid, self.z, -self.tangent)


@dataclass(frozen=True)
class Scale:
    """What counts as a change of size one, in u and in λ."""

    u: float
    eigenvalue: float

    def weights(self, grid: Collocation) -> Array:
        """‖weights · δz‖₂ is the length of δz. Narrow panels count for more than their width."""
        share = np.sqrt((grid.mesh.widths + 1 / len(grid.mesh)) / 2) / self.u
        return np.append(np.repeat(share, grid.size), 1 / self.eigenvalue)

    def normal(self, grid: Collocation, direction: Array) -> Array:
        """The row of a Newton step that stays at right angles to `direction`."""
        weights = self.weights(grid)
        return weights * unit(weights * direction) * self.u


def length(vector: Array) -> float:
    return float(np.sqrt(vector @ vector))


def unit(vector: Array) -> Array:
    return vector / length(vector)


@dataclass(frozen=True)
class Profile:
    """ρ and λ along an arc, and their derivatives by its parameter."""

    rho: Array
    rho_slope: Array
    eigenvalue: Array
    eigenvalue_slope: Array


def profile(grid: Collocation, z: Array, slope: Array) -> Profile:
    peak = peaks(grid.coefficients(z))
    rho_slope = np.sign(peak.value) * peak.of(grid.coefficients(slope))
    at_zero = peak.value == 0  # u has no peak there, and ρ grows with the slope's own norm
    rho_slope[at_zero] = np.abs(slope[at_zero, :-1]).max(axis=1)
    return Profile(np.abs(peak.value), rho_slope, z[:, -1], slope[:, -1])


def _hermite(s: Array) -> tuple[Array, Array]:
    """The cubics that weigh the start, the chord and the two tangents, and their derivatives."""
    r = 1 - s
    values = np.array([np.ones_like(s), s * s * (3 - 2 * s), s * r * r, -s * s * r])
    slopes = np.array([np.zeros_like(s), 6 * s * r, r * (1 - 3 * s), s * (3 * s - 2)])
    return values.T, slopes.T


_AT_SAMPLES = _hermite(SAMPLES)


@dataclass(eq=False)
class Arc:
    """The cubic in s ∈ [0, 1] through two points of one grid, with their directions."""

    start: Point
    end: Point
    scale: Scale
    sampled: Profile = field(init=False)  # at SAMPLES; set by `survey`

    def __post_init__(self) -> None:
        self.grid = self.start.grid
        self.weights = self.scale.weights(self.grid)
        chord = self.end.z - self.start.z
        self.length = length(self.weights * chord)
        slopes = [
            p.tangent * (self.length / length(self.weights * p.tangent))
            for p in (self.start, self.end)
        ]
        self.data = np.array([self.start.z, chord, *slopes])

    def at(self, s: Array) -> tuple[Array, Array]:
        """States and their derivatives by s."""
        values, slopes = _hermite(s)
        return values @ self.data, slopes @ self.data

    def on(self, grid: Collocation) -> "Arc":
        return (
            self if grid is self.grid else Arc(self.start.on(grid), self.end.on(grid), self.scale)
        )

    def reversed(self) -> "Arc":
        return Arc(self.end.reversed(), self.start.reversed(), self.scale)

    @property
    def normal(self) -> Array:
        return self.scale.normal(self.grid, self.data[1])

    def solutions(self, s: Array, tol: float) -> list[Point] | None:
        """The true curve near these places of the cubic; None if Newton's method strays."""
        guess = self.at(s)[0]
        found = newton(self.grid, guess, across(self.normal), tol, 8)
        strayed = np.linalg.norm((found.z - guess) * self.weights, axis=1) > 0.2 * self.length
        if not found.converged.all() or strayed.any():
            return None
        return [Point(self.grid, *pair) for pair in zip(found.z, found.tangent, strict=True)]

    def passes(self, point: Point) -> bool:
        """Whether the arc runs through a point, to the accuracy of a cubic."""
        offset = (self.grid.adopt(point.z, point.grid) - self.start.z) * self.weights
        s = offset @ (self.data[1] * self.weights) / self.length**2
        if not 0 <= s <= 1:
            return False
        miss = offset - (self.at(np.array([s]))[0][0] - self.start.z) * self.weights
        return length(miss) < 0.03 * self.length


def survey(arcs: Sequence[Arc]) -> None:
    """Sample arcs, in one batch for each run that shares a grid."""
    for grid, run in groupby(arcs, key=lambda arc: arc.grid):
        grid.budget.check()
        group = list(run)
        data = np.array([arc.data for arc in group])
        whole = profile(grid, *((part @ data).reshape(-1, data.shape[-1]) for part in _AT_SAMPLES))
        columns = [part.reshape(len(group), -1) for part in vars(whole).values()]
        for number, arc in enumerate(group):
            arc.sampled = Profile(*(column[number] for column in columns))
