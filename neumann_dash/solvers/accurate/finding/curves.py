"""A traced curve, and where it crosses given norms."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from ....budget import Budget
from ....numerics.arrays import Array, Mask
from ....numerics.panels import Mesh
from ....results.records import Branch
from ..discrete.collocation import Collocation
from ..following.arcs import SAMPLES, Arc, profile, survey
from ..following.tracing import Tracer
from ..following.turns import Turn, locate, split_at_turns
from .jumps import sharpened
from .polish import Solution, polish


@dataclass(frozen=True)
class Crossing:
    """A place on an arc that has about the norm `rho`."""

    curve: "Curve"
    arc: Arc
    rho: float
    guess: Array
    slope: Array


@dataclass(eq=False)
class Leg:
    """What one tracer has traced, as arcs on which ρ is monotone."""

    tracer: Tracer
    arcs: list[Arc] = field(default_factory=list)
    turns: list[Turn] = field(default_factory=list)
    forks_seen: int = 0
    _seen: int = 0

    def catch_up(self) -> None:
        new = self.tracer.arcs[self._seen :]
        survey(new)
        for arc in new:
            # The arc from an anchor starts at a singular point, where nothing can be located.
            from_anchor = arc.start is self.tracer.start.anchor
            arcs, turns = ([arc], []) if from_anchor else split_at_turns(arc)
            self.arcs += arcs
            self.turns += turns
            self._seen += 1


@dataclass(eq=False)
class Curve:
    """One leg from a start; or two, in opposite directions, from a point that the search found."""

    label: str
    legs: list[Leg]

    def spans(self) -> Iterator[tuple[float, float]]:
        """The least and the greatest ρ of each leg."""
        for leg in self.legs:
            if ends := [arc.sampled.rho[end] for arc in leg.arcs for end in (0, -1)]:
                yield min(ends), max(ends)

    def crossings(self, norms: Array) -> Iterator[Crossing]:
        for leg in self.legs:
            start = leg.arcs[0].sampled.rho[0] if leg.arcs else 0.0
            for number, arc in enumerate(leg.arcs):
                # Neighbours on different meshes disagree a little on the ρ that they share.
                low, high = sorted((start, arc.sampled.rho[-1]))
                slack = 0.0 if number else 1e-6 * start
                start = arc.sampled.rho[-1]
                wanted = norms[(norms >= low - slack) & (norms <= high + slack)]
                if len(wanted):
                    guesses, slopes = arc.at(_places(arc, wanted))
                    for parts in zip(wanted.tolist(), guesses, slopes, strict=True):
                        yield Crossing(self, arc, *parts)

    def branch(self) -> Branch:
        rho: list[Array] = [np.empty(0)]
        eigenvalue = rho.copy()
        for leg, order in zip(self.legs[::-1], (-1, 1)[-len(self.legs) :], strict=True):
            rho += [arc.sampled.rho[::order] for arc in leg.arcs[::order]]
            eigenvalue += [arc.sampled.eigenvalue[::order] for arc in leg.arcs[::order]]
        return Branch(self.label, np.concatenate(rho), np.concatenate(eigenvalue))


def _places(arc: Arc, norms: Array) -> Array:
    """Inverse interpolation; in √|ρ − ρ*| if the arc ends in a fold at ρ*."""
    rho, slope = arc.sampled.rho, np.abs(arc.sampled.rho_slope)
    end = -1 if slope[-1] < 0.1 * slope.max() else 0
    power = 0.5 if slope[end] < 0.1 * slope.max() else 1.0
    order = 1 if end == 0 else -1
    reached = np.maximum.accumulate(np.abs(rho - rho[end])[::order]) ** power
    return np.asarray(np.interp(np.abs(norms - rho[end]) ** power, reached, SAMPLES[::order]))


def solve_crossings(
    crossings: Sequence[Crossing], budget: Budget
) -> Iterator[tuple[Crossing, Solution | None]]:
    """Polish crossings, in one batch for each mesh."""
    groups: defaultdict[Mesh, list[Crossing]] = defaultdict(list)
    for crossing in crossings:
        groups[crossing.arc.grid.mesh].append(crossing)
    for group in groups.values():
        traced = group[0].arc.grid
        grid = Collocation(traced.problem, traced.mesh, traced.count, budget)
        guesses, norms = np.array([c.guess for c in group]), np.array([c.rho for c in group])
        solutions = polish(grid, guesses, norms)
        for crossing, solution, right in zip(
            group, solutions, _on_arcs(grid, group, solutions), strict=True
        ):
            yield crossing, sharpened(solution if right else _bracket(grid, crossing))


def _on_arcs(grid: Collocation, group: list[Crossing], solutions: list[Solution | None]) -> Mask:
    """Whether each solution is the crossing that was meant, and not its twin across a fold."""
    right = np.zeros(len(group), dtype=bool)
    by_grid: defaultdict[Collocation, list[int]] = defaultdict(list)
    points = {k: solution.point for k, solution in enumerate(solutions) if solution}
    for k, point in points.items():
        by_grid[point.grid].append(k)
    for own, rows in by_grid.items():
        z, by_rho = grid.adopt(
            np.array([[points[k].z for k in rows], [points[k].tangent for k in rows]]), own
        )
        arcs = [group[k].arc for k in rows]
        weights = np.array([arc.weights for arc in arcs])
        moved = np.linalg.norm((z - [group[k].guess for k in rows]) * weights, axis=1)
        rising = np.array([arc.sampled.rho[-1] - arc.sampled.rho[0] for arc in arcs])
        agrees = (by_rho * weights**2 * [group[k].slope for k in rows]).sum(axis=1) * rising > 0
        right[rows] = (moved < 1e-7) | (
            agrees & (moved < 0.3 * np.array([a.length for a in arcs]) + 1e-5)
        )
    return right


def _bracket(grid: Collocation, crossing: Crossing) -> Solution | None:
    """The slow and sure way: close in on the crossing along the curve."""
    found = locate(
        crossing.arc.on(grid), lambda arc, s: profile(arc.grid, *arc.at(s)).rho > crossing.rho
    )
    if found is None:
        return None
    return polish(found[0].grid, found[0].z[None], np.array([crossing.rho]))[0]
