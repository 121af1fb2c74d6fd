"""Polishing the crossings of curves, in batches, each to the solution that was meant."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ....budget import Budget
from ....numerics.arrays import Array, Mask
from ..discrete.collocation import Collocation
from ..discrete.newton import Given
from ..following.turns import locate
from ..searching.fingerprints import LENGTH, fingerprints
from .curves import Crossing
from .jumps import sharpened
from .polish import Solution, polish

_UNMOVED = 1e-7  # a guess that polishing moves by less was the solution already
_ON_ARC, _TRACED = 0.3, 1e-5  # else it may move by this part of its arc, and the error of that


def by_grid(crossings: Sequence[Crossing]) -> list[list[int]]:
    groups: defaultdict[object, list[int]] = defaultdict(list)
    for number, crossing in enumerate(crossings):
        groups[crossing.grid.mesh, id(crossing.grid.pins)].append(number)
    return list(groups.values())


def fingerprints_of(crossings: Sequence[Crossing]) -> Array:
    prints = np.empty((len(crossings), LENGTH))
    for rows in by_grid(crossings):
        guesses = np.array([crossings[row].guess for row in rows])
        prints[rows] = fingerprints(crossings[rows[0]].grid, guesses)
    return prints


def solve_crossings(
    crossings: Sequence[Crossing], given: Given, budget: Budget
) -> Iterator[tuple[Crossing, Solution | None]]:
    """In no particular order. The image of a crossing under a symmetry is not solved again."""
    originals: defaultdict[object, list[Crossing]] = defaultdict(list)
    for crossing in crossings:
        originals[crossing.arc, crossing.level].append(crossing)
    images: dict[Crossing, Crossing] = {}
    for crossing in crossings:
        original = crossing.arc and crossing.arc.image_of
        if original and given is Given.NORM and len(originals[original, crossing.level]) == 1:
            images[originals[original, crossing.level][0]] = crossing
    spared = set(images.values())
    own = [crossing for crossing in crossings if crossing not in spared]
    for rows in by_grid(own):
        for crossing, solution in _solve_group([own[row] for row in rows], given, budget):
            yield crossing, solution
            if crossing in images:
                yield images[crossing], solution and solution.image()


def _solve_group(
    group: list[Crossing], given: Given, budget: Budget
) -> Iterator[tuple[Crossing, Solution | None]]:
    traced = group[0].grid
    grid = Collocation(traced.equation, traced.mesh, traced.count, budget, traced.pins)
    guesses, levels = np.array([c.guess for c in group]), np.array([c.level for c in group])
    solutions = polish(grid, guesses, given, levels)
    for crossing, solution, meant in zip(
        group, solutions, _meant(grid, group, solutions), strict=True
    ):
        yield crossing, sharpened(solution if meant else _bracket(grid, crossing, given))


def _meant(grid: Collocation, group: list[Crossing], solutions: list[Solution | None]) -> Mask:
    """Whether each solution is the crossing that was meant, and not its twin across a fold."""
    meant = np.array([crossing.arc is None for crossing in group])
    groups: defaultdict[Collocation, list[int]] = defaultdict(list)
    points = {k: each.point for k, each in enumerate(solutions) if each and not meant[k]}
    for k, point in points.items():
        groups[point.grid].append(k)
    for own, rows in groups.items():
        polished = np.array([[points[k].z for k in rows], [points[k].tangent for k in rows]])
        z, by_level = grid.adopt(polished, own)
        arcs = [arc for k in rows if (arc := group[k].arc)]
        weights, slopes = (
            np.array([arc.weights for arc in arcs]),
            np.array([group[k].slope for k in rows]),
        )
        guesses = np.array([group[k].guess for k in rows])
        moved = np.linalg.norm((z - guesses) * weights, axis=1)
        rising = np.array([group[k].rising for k in rows]) * 2 - 1
        agrees = (by_level * weights**2 * slopes).sum(axis=1) * rising > 0
        near = moved < _ON_ARC * np.array([arc.length for arc in arcs]) + _TRACED
        meant[rows] = (moved < _UNMOVED) | (agrees & near)
    return meant


def _bracket(grid: Collocation, crossing: Crossing, given: Given) -> Solution | None:
    """The slow and sure way: close in on the crossing along the curve."""
    assert crossing.arc
    found = locate(crossing.arc.on(grid), lambda arc, s: arc.measure(given, s)[0] > crossing.level)
    if found is None:
        return None
    return polish(found[0].grid, found[0].z[None], given, np.array([crossing.level]))[0]
