"""Leaving no gap: searching each level's window for what no traced curve has led to."""

import math
from collections import defaultdict
from dataclasses import replace
from functools import partial

import numpy as np

from ....budget import Budget, OutOfTimeError
from ....numerics.arrays import Array, Index
from ....numerics.panels import sampled_peaks
from ..discrete.collocation import Collocation
from ..discrete.newton import Given
from ..following.course import Course
from ..searching.plan import HURRIED, THOROUGH, Care, Regions, widened
from ..searching.regions import CONVERGED, rough_grid, search_regions
from ..searching.shapes import Rough, from_images, from_shapes
from .crossings import by_grid
from .curves import Crossing
from .diagram import Coverage, Diagram
from .network import EnoughForNow, Network
from .novelty import ROUGHLY_ALIKE, unknown
from .windows import need_search, regions_at

_FEW = 6  # levels that are searched with care; more are searched in a hurry first
_APART = 1.12  # and of norms that lie nearer than this only one: its curves serve the others
_SHORT_SEARCH = 1e6  # steps of single shots: about as long as tracing a few curves takes
_BEYOND = 2.0  # the greatest norm is searched this much further, to tell whether more lie there
_ALIKE = 3e-3  # what the search converged on is a known solution if it is this near
_SHAPE_MODES = 4, 8  # that the shapes are made of where shooting is in doubt
_TRACED_PAST = 1.1  # a curve that fills a gap is followed this far out of its region


def fill(
    diagram: Diagram,
    grid: Collocation,
    given: Given,
    levels: Array,
    course: Course | None,
    thorough: bool = True,
) -> None:
    """Search these levels, and record how far. What is found is traced if there is a course."""
    crossings = diagram.crossings(given, levels)
    regions = regions_at(diagram, grid, given, levels, crossings)
    covered, more = regions.copy(), False
    if len(rows := np.flatnonzero(need_search(diagram, grid, regions))):
        hurry = len(levels) > _FEW
        chosen = rows[_apart(levels[rows])] if hurry and given is Given.NORM else rows
        filler = _Filler(diagram, grid, regions[chosen], _short_course(diagram, regions, course))
        reached, following = filler.run(crossings, hurry, thorough), chosen.searchsorted(rows)
        # Only a limit that the search ran into is passed on to the levels between.
        floor = np.where(reached.low > regions.low[chosen], reached.low, -np.inf)
        ceiling = np.where(reached.high < regions.high[chosen], reached.high, np.inf)
        covered.low[rows] = np.maximum(regions.low[rows], floor[following])
        covered.high[rows] = np.minimum(regions.high[rows], ceiling[following])
        more = filler.more
    table = np.column_stack([levels, regions.low, regions.high, covered.low, covered.high])
    for level, low, high, first, last in table.tolist():
        searched = (first, last) if first <= last else None
        diagram.coverage[given, level] = Coverage((low, high), searched, more)


def covering(diagram: Diagram, given: Given, levels: Array, budget: Budget) -> Diagram:
    """The diagram itself if it has searched these levels, and else a copy that has."""
    fresh = np.array([level for level in levels.tolist() if (given, level) not in diagram.coverage])
    if not len(fresh) or diagram.grid is None or diagram.cut_short or diagram.search_pending:
        return diagram
    copy = replace(diagram, curves=list(diagram.curves), coverage=dict(diagram.coverage))
    grid = diagram.grid.within(budget)
    try:
        fill(copy, grid, given, fresh, None)
    except OutOfTimeError as error:
        copy.cut_short = str(error)
    return copy


def _spread(count: int, most: int) -> Index:
    return np.unique(np.linspace(0, count - 1, most).round().astype(int))


def _apart(norms: Array) -> list[int]:
    """From the greatest down, those that are not just below one that was taken."""
    taken = [len(norms) - 1]
    for k in range(len(norms) - 2, -1, -1):
        if norms[k] * _APART < norms[taken[-1]]:
            taken.append(k)
    return taken[::-1]


def _short_course(diagram: Diagram, regions: Regions, course: Course | None) -> Course | None:
    """Tracing serves only to carry a solution to other norms."""
    if course is None or regions.given is Given.EIGENVALUE or diagram.low == diagram.high:
        return None
    norms = widened(diagram.low, diagram.high, _TRACED_PAST)
    eigenvalues = widened(regions.low.min(), regions.high.max(), _TRACED_PAST)
    return replace(course, norms=norms, eigenvalues=eigenvalues, patience=1.0)


class _Filler:
    """`more` says that it came upon a solution beyond a window that nobody had asked for."""

    def __init__(
        self, diagram: Diagram, grid: Collocation, regions: Regions, course: Course | None
    ) -> None:
        self.diagram, self.grid, self.regions, self.given = diagram, grid, regions, regions.given
        self.network, self.more = Network(diagram, grid, course, filling=True), False

    def run(self, crossings: list[Crossing], hurry: bool, thorough: bool) -> Regions:
        """What was covered. Unless `thorough`, only a short search is made."""
        regions, work = self.regions, math.inf if thorough else _SHORT_SEARCH
        self.network.arcs_left = math.inf if thorough else 0
        if not hurry:
            return self._search(regions, crossings, THOROUGH, work)
        before = len(self.diagram.curves)
        covered = self._search(regions, crossings, HURRIED, work)
        # A curve that only a search could find is a sign that there are more of them.
        if len(self.diagram.curves) > before or self._has_detached_curves():
            some = regions[_spread(len(regions.levels), _FEW)]
            self._search(some, self.diagram.crossings(self.given, some.levels), THOROUGH, work)
        return covered

    def _has_detached_curves(self) -> bool:
        return sum(curve.seed is not None for curve in self.diagram.curves) > 1

    def _search(self, regions: Regions, known: list[Crossing], care: Care, work: float) -> Regions:
        diagram, regions = self.diagram, regions.copy()
        if self.given is Given.NORM and not (care.hurry or diagram.more_modes or diagram.no_modes):
            for ends, asked in zip(
                (regions.low, regions.high), diagram.scope.lambda_ends, strict=True
            ):
                ends[-1] *= _BEYOND if math.isinf(asked) and ends[-1] * asked > 0 else 1.0
        shapes_at = partial(_shapes_at, known)
        found = search_regions(self.grid, regions, diagram.scope.positive, care, shapes_at, work)
        if found is None:
            raise EnoughForNow
        new = [self._take(found.rough)]
        if found.doubtful and not care.hurry:
            modes = int(np.clip(found.phase / np.pi + 1, *_SHAPE_MODES))
            grid = rough_grid(self.grid, min(found.phase, modes * np.pi))
            norms = diagram.low, diagram.high
            new.append(self._take(from_shapes(grid, self.given, regions.levels, norms, modes)))
        for rough in new:
            if len(rough.z):
                self._take(from_images(rough, self.given, CONVERGED))
        self.network.finish()
        return found.covered

    def _take(self, rough: Rough) -> Rough:
        """Add what is new and lies in its region, and return that."""
        own = self.regions[self.regions.levels.searchsorted(rough.levels)]
        other = rough.other(self.given)
        margin = 10 * CONVERGED * np.abs(other)
        inside = (other + margin >= own.low) & (other - margin <= own.high)
        if self.given is Given.NORM:
            low, high = self.diagram.scope.lambda_ends
            beyond = rough[~inside & (other > low) & (other < high)]
            self.more |= len(unknown(self.diagram, beyond, self.given, ROUGHLY_ALIKE).z) > 0
        seeds = []
        for seed in self.network.fresh(rough[inside], self.given, _ALIKE):
            self.network.add_through(seed)
            self.network.follow_waiting()
            seeds.append(seed)
        z = np.array([rough.grid.adopt(seed.point.z, seed.point.grid) for seed in seeds])
        return Rough(rough.grid, z, np.array([seed.level for seed in seeds]))


def _shapes_at(crossings: list[Crossing], t: Array) -> dict[float, Array]:
    shapes: defaultdict[float, list[Array]] = defaultdict(list)
    for rows in by_grid(crossings):
        grid = crossings[rows[0]].grid
        c = grid.coefficients(np.array([crossings[row].guess for row in rows]))
        u = grid.mesh.evaluate(c, t) / np.abs(sampled_peaks(c).value)[:, None]
        for row, shape in zip(rows, u, strict=True):
            shapes[crossings[row].level].append(shape)
    return {level: np.array(own) for level, own in shapes.items()}
