"""A curve of solutions, and where it crosses given norms or values of λ."""

from bisect import bisect, bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....numerics.arrays import Array
from ....results.records import Branch
from ..discrete.collocation import Collocation
from ..discrete.newton import Given
from ..following.arcs import SAMPLES, Arc, Point
from ..following.legs import Leg

_TRACED = 1e-6  # the relative accuracy of a traced point
_LEVEL = 1e-10  # an arc along which a quantity varies less keeps it constant
_FOLD = 0.1  # an arc ends in a fold if its slope there is below this share of the greatest


@dataclass(frozen=True, eq=False)
class Crossing:
    """A state that has about this level. `slope` is its derivative along `arc`, if it is on one."""

    curve: "Curve"
    level: float
    grid: Collocation
    guess: Array
    arc: Arc | None = None
    slope: Array | None = None
    rising: bool = True  # whether the level grows along the arc


@dataclass(frozen=True)
class Seed:
    """A solution that the search found."""

    given: Given
    level: float
    point: Point


@dataclass(eq=False)
class Curve:
    """One leg from a start; or, from a seed, two in opposite directions or none at all.

    A `filler` was found by searching a window for gaps, and counts only inside that window.
    """

    label: str
    legs: list[Leg]
    seed: Seed | None = None
    filler: bool = False

    def spans(self) -> Iterator[tuple[float, float]]:
        """The least and the greatest ρ of each leg."""
        for leg in self.legs:
            if ends := [arc.sampled.rho[end] for arc in leg.arcs for end in (0, -1)]:
                yield min(ends), max(ends)

    def crossings(self, given: Given, levels: list[float]) -> Iterator[Crossing]:
        """`levels` must be sorted."""
        seed, untraced = self.seed, not any(leg.arcs for leg in self.legs)
        if seed and untraced and seed.given is given and seed.level in levels:
            yield Crossing(self, seed.level, seed.point.grid, seed.point.z)
        for leg in self.legs:
            before = None
            for arc in leg.arcs:
                values = arc.sampled.of(given)[0].tolist()
                # Neighbours on different meshes disagree a little on the value that they share.
                slack = _TRACED * abs(values[0]) if before is None else 0.0
                values[0], before = values[0] if before is None else before, values[-1]
                for first, last in _monotone_parts(values):
                    low, high = sorted((values[first], values[last]))
                    wanted = levels[bisect_left(levels, low - slack) : bisect(levels, high + slack)]
                    if wanted and not _is_level(values):
                        yield from self._on_arc(arc, given, slice(first, last + 1), wanted)

    def _on_arc(
        self, arc: Arc, given: Given, part: slice, levels: list[float]
    ) -> Iterator[Crossing]:
        values, slopes = (each[part] for each in arc.sampled.of(given))
        guesses = arc.at(_places(SAMPLES[part], values, slopes, np.array(levels)))
        for level, guess, slope in zip(levels, *guesses, strict=True):
            yield Crossing(self, level, arc.grid, guess, arc, slope, values[-1] > values[0])

    def plateaus(self, given: Given, levels: Sequence[float]) -> dict[float, tuple[float, float]]:
        """The levels that the given quantity keeps, each with the range of the other meanwhile."""
        other = Given.EIGENVALUE if given is Given.NORM else Given.NORM
        found: dict[float, tuple[float, float]] = {}
        for own in (arc.sampled for leg in self.legs for arc in leg.arcs):
            values, moving = own.of(given)[0].tolist(), own.of(other)[0]
            for level in levels if _is_level(values) else ():
                if abs(values[0] - level) <= _LEVEL * abs(level):
                    ends = [*found.get(level, ()), float(moving[0]), float(moving[-1])]
                    found[level] = min(ends), max(ends)
        return found

    def branch(self) -> Branch:
        columns: list[list[Any]] = [[np.zeros(0, kind)] for kind in (float, float, int, bool)]
        for leg, order in zip(self.legs[::-1], (-1, 1)[-len(self.legs) :], strict=False):
            for own in (arc.sampled for arc in leg.arcs[::order]):
                zeros = own.zeros * (1 + leg.start.point.grid.equation.halved)
                parts = own.rho, own.eigenvalue, zeros, own.positive
                for column, part in zip(columns, parts, strict=True):
                    column.append(part[::order])
        return Branch(self.label, *map(np.concatenate, columns))


def _is_level(values: Sequence[float]) -> bool:
    return max(values) - min(values) <= _LEVEL * abs(values[0])


def _monotone_parts(values: list[float]) -> list[tuple[int, int]]:
    """The first and the last sample of each part of an arc.

    Arcs are cut at the turns of the quantity that was given when they were traced. For the other
    one, the samples have to do.
    """
    (low, high), last = sorted((values[0], values[-1])), len(values) - 1
    margin = _TRACED * max(-low, high)
    for extreme in (min(values), max(values)):
        if not low - margin <= extreme <= high + margin:
            return [(0, values.index(extreme)), (values.index(extreme), last)]
    return [(0, last)]


def _places(s: Array, values: Array, slopes: Array, levels: Array) -> Array:
    """Inverse interpolation; in the root of the distance from a fold, if the arc ends in one."""
    flat = np.abs(slopes) < _FOLD * np.abs(slopes).max()
    end, order = (-1, -1) if flat[-1] else (0, 1)
    power = 0.5 if flat[end] else 1.0
    reached = np.maximum.accumulate(np.abs(values - values[end])[::order]) ** power
    return np.asarray(np.interp(np.abs(levels - values[end]) ** power, reached, s[::order]))
