"""Points of a solution curve, and the cubic arcs between them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any

import numpy as np

from ....numerics.arrays import Array, Index, Mask
from ....numerics.signs import sign_pattern
from ..discrete.collocation import Collocation
from ..discrete.newton import Given, across, newton
from ..discrete.norms import norm, norm_and_slope

SAMPLES = np.linspace(0.0, 1.0, 17)  # of an arc: enough to draw it and to see ρ or λ turn
_STRAY = 0.2  # of an arc's length: a solution this far from the cubic is on another curve
_ON_CUBIC = 0.03  # and one this near is on the same
_SIGNLESS = 1e-5  # of the height of u: about the error of a traced point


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
        return float(norm(self.grid, self.z[None])[0])

    def on(self, grid: Collocation) -> "Point":
        return Point(grid, *grid.adopt(np.array([self.z, self.tangent]), self.grid))

    def reversed(self) -> "Point":
        return Point(self.grid, self.z, -self.tangent)

    def image(self) -> "Point":
        """Under the equation's symmetry."""
        signs = image_signs(self.grid)
        return Point(self.grid, signs * self.z, signs * self.tangent)


def image_signs(grid: Collocation) -> Array:
    assert grid.equation.symmetry
    signs = np.full(grid.unknowns, -1.0)
    signs[-1] = grid.equation.symmetry.eigenvalue
    return signs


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
    """ρ and λ at the samples of an arc, their derivatives by its parameter, and the signs of u."""

    rho: Array
    rho_slope: Array
    eigenvalue: Array
    eigenvalue_slope: Array
    zeros: Index
    positive: Mask
    negative: Mask

    def of(self, given: Given) -> tuple[Array, Array]:
        if given is Given.NORM:
            return self.rho, self.rho_slope
        return self.eigenvalue, self.eigenvalue_slope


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
    image_of: "Arc | None" = None
    sampled: Profile = field(init=False)  # set by `survey`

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

    def image(self) -> "Arc":
        """A surveyed arc under the equation's symmetry."""
        image, own = Arc(self.start.image(), self.end.image(), self.scale, self), self.sampled
        sign = image_signs(self.grid)[-1]
        image.sampled = replace(
            own,
            eigenvalue=sign * own.eigenvalue,
            eigenvalue_slope=sign * own.eigenvalue_slope,
            positive=own.negative,
            negative=own.positive,
        )
        return image

    def measure(self, given: Given, s: Array) -> tuple[Array, Array]:
        """ρ or λ at these places, and its derivative by s."""
        z, slope = self.at(s)
        if given is Given.NORM:
            return norm_and_slope(self.grid, z, slope)
        return z[:, -1], slope[:, -1]

    @property
    def normal(self) -> Array:
        return self.scale.normal(self.grid, self.data[1])

    def solutions(self, s: Array, tol: float) -> list[Point] | None:
        """The true curve near these places of the cubic; None if Newton's method strays."""
        guess = self.at(s)[0]
        found = newton(self.grid, guess, across(self.normal), tol, 8)
        strayed = np.linalg.norm((found.z - guess) * self.weights, axis=1) > _STRAY * self.length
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
        return length(miss) < _ON_CUBIC * self.length


def survey(arcs: Sequence[Arc]) -> None:
    """Sample arcs, in one batch for each run that shares a grid."""
    for grid, run in groupby(arcs, key=lambda arc: arc.grid):
        grid.budget.check()
        group = list(run)
        data = np.array([arc.data for arc in group])
        z, slope = ((part @ data).reshape(-1, data.shape[-1]) for part in _AT_SAMPLES)
        shape = np.where(z[:, :-1].any(axis=1, keepdims=True), z, slope)  # u = 0 has its curve's
        u = grid.values(shape).reshape(len(z), -1)
        zeros, positive = sign_pattern(u, _SIGNLESS)
        parts = (*norm_and_slope(grid, z, slope), z[:, -1], slope[:, -1], zeros, positive)
        columns: list[Any] = [x.reshape(len(group), -1) for x in (*parts, (zeros == 0) & ~positive)]
        for number, arc in enumerate(group):
            arc.sampled = Profile(*(column[number] for column in columns))
