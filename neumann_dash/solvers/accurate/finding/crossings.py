"""Polishing the crossings of curves, in batches, each to the solution that was meant."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from ....budget import Budget
from ....numerics.arrays import Array, Mask
from ....numerics.panels import Mesh
from ..discrete.collocation import Collocation
from ..discrete.newton import Given
from ..following.turns import locate
from ..searching.fingerprints import LENGTH, fingerprints
from .curves import Crossing
from .jumps import sharpened
from .polish import polish
from .solution import Solution

_BATCH_COST = 40  # a batch takes about as long to set up as so many panels take to solve
_TRIED = 4  # batches that a group may join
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
    for mesh, groups in _batches([[own[row] for row in rows] for rows in by_grid(own)]):
        for crossing, solution in _solve_batch(mesh, groups, given, budget):
            yield crossing, solution
            if crossing in images:
                yield images[crossing], solution and solution.image()


def _batches(groups: list[list[Crossing]]) -> list[tuple[Mesh, list[list[Crossing]]]]:
    """Groups that each share a grid, joined on a common mesh where that costs few panels."""
    batches: list[tuple[Mesh, list[list[Crossing]]]] = []
    for group in sorted(groups, key=lambda group: -len(group[0].grid.mesh)):
        grid = group[0].grid
        for k, (mesh, joined) in enumerate(batches[-_TRIED:], max(0, len(batches) - _TRIED)):
            common = Mesh(np.union1d(mesh.edges, grid.mesh.edges))
            added = (len(common) - len(mesh)) * sum(map(len, joined))
            added += (len(common) - len(grid.mesh)) * len(group)
            if added < _BATCH_COST and not (grid.pins or joined[0][0].grid.pins):
                batches[k] = common, [*joined, group]
                break
        else:
            batches.append((grid.mesh, [group]))
    return batches


def _solve_batch(
    mesh: Mesh, groups: list[list[Crossing]], given: Given, budget: Budget
) -> Iterator[tuple[Crossing, Solution | None]]:
    common = groups[0][0].grid.within(budget).on(mesh)
    guesses = [common.adopt(np.array([c.guess for c in group]), group[0].grid) for group in groups]
    levels = np.array([crossing.level for group in groups for crossing in group])
    polished = iter(polish(common, np.concatenate(guesses), given, levels))
    for group in groups:
        grid, solutions = common.on(group[0].grid.mesh), list(islice(polished, len(group)))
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
        weights = np.array([arc.weights for arc in arcs])
        slopes = np.array([group[k].slope for k in rows])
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
