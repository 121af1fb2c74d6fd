"""Leaving no gap: searching each level's window for what no traced curve has led to."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from ....budget import Budget, OutOfTimeError
from ....numerics.arrays import Array, Mask
from ....numerics.panels import sampled_peaks
from ....options.request import Scope
from ..discrete.collocation import Collocation
from ..discrete.newton import Given
from ..discrete.norms import norm
from ..following.course import Course
from ..searching.plan import HURRIED, THOROUGH, Care, Regions
from ..searching.regions import CONVERGED, rough_grid, search_regions
from ..searching.shapes import Rough, from_images, from_shapes
from ..searching.waves import are_simple, reach_of_modes
from .crossings import by_grid
from .curves import Crossing
from .diagram import Coverage, Diagram
from .network import EnoughForNow, Network

_FEW = 4  # levels: more are first searched in a hurry, and again only if that shows a gap
_MOST = 64  # levels that are searched; the curves found at these serve the ones between
_SLACK = 1.02  # the last eigenvalue of a traced curve is known to better than this
_BEYOND = 2.0  # the greatest norm is searched this much further, to tell whether more lie there
_ALIKE = 3e-3  # what the search converged on is a known solution if it is this near
_MORE_MODES = 8  # that the shapes are made of where shooting is in doubt
_TRACED_PAST = 1.1  # a curve that fills a gap is followed this far out of its region


def limits(scope: Scope) -> tuple[float, float]:
    """The window that was asked for; infinite at an open end."""
    low, high = (scope.window.lambda_min, scope.window.lambda_max) if scope.window else (None, None)
    return -math.inf if low is None else low, math.inf if high is None else high


def _regions(
    diagram: Diagram, grid: Collocation, given: Given, levels: Array, crossings: list[Crossing]
) -> Regions:
    """Where no window is given, that of a norm reaches the last eigenvalue found of each sign.

    A sign that has none is searched as far as the other. Where nothing was found, or no linear
    mode could start a curve, the window reaches as far as `modes` of them could lie.
    """
    if given is Given.EIGENVALUE:
        return Regions(
            given, levels, np.full(len(levels), diagram.low), np.full(len(levels), diagram.high)
        )
    scope, asked = diagram.scope, limits(diagram.scope)
    reach = np.zeros((2, len(levels)))  # below zero, and above
    for crossing in crossings:
        if not crossing.curve.filler:
            at = int(crossing.guess[-1] > 0), levels.searchsorted(crossing.level)
            reach[at] = max(reach[at], abs(crossing.guess[-1]) * _SLACK)
    reach = np.where(reach > 0, reach, reach[::-1])
    unled = (diagram.trivial and diagram.no_modes is not None) | (reach[0] == 0)
    ends = []
    for side, sign in enumerate((-1, 1)):
        own, other = sign * asked[side], sign * asked[1 - side]
        start, lacking = max(other, 0.0), unled | (reach[side] <= other)
        if math.isfinite(own):
            reach[side] = own
        elif lacking.any():
            far = reach_of_modes(
                grid, levels[lacking], np.full(lacking.sum(), sign * start), sign, scope.modes
            )
            reach[side, lacking] = np.maximum(reach[side, lacking], sign * far)
        ends.append(sign * reach[side])
    return Regions(given, levels, *ends)


def fill(
    diagram: Diagram,
    grid: Collocation,
    given: Given,
    levels: Array,
    course: Course | None,
    thorough: bool = True,
) -> None:
    """Search these levels, and record how far. What is found is traced only if there is a course."""
    if diagram.cut_short:
        return
    crossings = diagram.crossings(given, levels)
    regions = _regions(diagram, grid, given, levels, crossings)
    open_ = np.flatnonzero(~_need_no_search(diagram, grid, regions))
    if len(open_) and not thorough:
        raise EnoughForNow
    covered, more = regions.copy(), False
    if len(open_):
        chosen = open_[np.unique(np.linspace(0, len(open_) - 1, _MOST).round().astype(int))]
        filler = _Filler(diagram, grid, regions[chosen], course, crossings)
        found = filler.run()
        nearest = chosen.searchsorted(open_)
        # Only a limit that the search ran into is passed on to the levels between.
        covered.low[open_] = np.where(found.low > regions.low[chosen], found.low, -np.inf)[
            nearest
        ].clip(regions.low[open_])
        covered.high[open_] = np.where(found.high < regions.high[chosen], found.high, np.inf)[
            nearest
        ].clip(None, regions.high[open_])
        more = filler.more
    if diagram.cut_short:
        return
    for level, *ends in zip(
        *(x.tolist() for x in (levels, regions.low, regions.high, covered.low, covered.high)),
        strict=True,
    ):
        searched = (ends[2], ends[3]) if ends[2] <= ends[3] else None
        diagram.coverage[given, level] = Coverage((ends[0], ends[1]), searched, more)


def _need_no_search(diagram: Diagram, grid: Collocation, regions: Regions) -> Mask:
    led_by_modes = all(curve.label[0] == "L" for curve in diagram.curves) and not diagram.no_modes
    if grid.equation.is_linear and led_by_modes:
        return np.ones(len(regions.levels), dtype=bool)
    if regions.given is Given.EIGENVALUE or diagram.scope.window or diagram.scope.positive:
        return np.zeros(len(regions.levels), dtype=bool)
    # The balls are nested, so what holds for the greatest norm and all windows holds for each.
    hull = regions.levels[-1:], regions.low.min(keepdims=True), regions.high.max(keepdims=True)
    simple = np.repeat(are_simple(grid, *hull), len(regions.levels))
    return (
        simple
        if simple[0] or len(simple) == 1
        else are_simple(grid, regions.levels, regions.low, regions.high)
    )


class _Filler:
    def __init__(
        self,
        diagram: Diagram,
        grid: Collocation,
        regions: Regions,
        course: Course | None,
        crossings: list[Crossing],
    ) -> None:
        self.diagram, self.grid, self.regions, self.given = diagram, grid, regions, regions.given
        self._crossings, self.more = crossings, False
        if course is not None and (self.given is Given.EIGENVALUE or diagram.low == diagram.high):
            course = None
        if course is not None:
            low, high = float(regions.low.min()), float(regions.high.max())
            course = replace(
                course,
                norms=(diagram.low / _TRACED_PAST, diagram.high * _TRACED_PAST),
                eigenvalues=(
                    min(low * _TRACED_PAST, low / _TRACED_PAST),
                    max(high * _TRACED_PAST, high / _TRACED_PAST),
                ),
                patience=1.0,
            )
        self.network = Network(diagram, grid, course, filling=True)

    def run(self) -> Regions:
        """What was covered."""
        if len(self.regions.levels) > _FEW:
            before = len(self.diagram.curves)
            covered = self._search(HURRIED)
            if len(self.diagram.curves) == before:
                return covered
            self._crossings = self.diagram.crossings(self.given, self.regions.levels)
        return self._search(THOROUGH)

    def _search(self, care: Care) -> Regions:
        regions, diagram = self.regions.copy(), self.diagram
        if (
            self.given is Given.NORM
            and not (diagram.more_modes or diagram.no_modes)
            and care is THOROUGH
        ):
            for ends, asked in zip((regions.low, regions.high), limits(diagram.scope), strict=True):
                if math.isinf(asked) and ends[-1] * asked > 0:
                    ends[-1] *= _BEYOND
        found = search_regions(self.grid, regions, diagram.scope.positive, care, self._known)
        new = self._take(found.rough)
        if found.doubtful and care is THOROUGH:
            levels = regions.levels[:: len(regions.levels) // _FEW + 1]
            modes = int(np.clip(found.phase / np.pi + 1, 4, _MORE_MODES))
            grid = rough_grid(self.grid, min(found.phase, modes * np.pi))
            new += self._take(
                from_shapes(grid, self.given, levels, (diagram.low, diagram.high), modes)
            )
        for rough in new:
            self._take(from_images(rough, self.given, CONVERGED))
        self.network.finish()
        return found.covered

    def _take(self, rough: Rough) -> list[Rough]:
        """Add what is new and lies in its region. Returns those, if there are any."""
        own = self.regions[self.regions.levels.searchsorted(rough.levels)]
        other = (
            rough.z[:, -1] if self.given is Given.NORM else norm(rough.grid, rough.z, rough=True)
        )
        margin = 10 * CONVERGED * np.abs(other)
        inside = (other + margin >= own.low) & (other - margin <= own.high)
        if self.given is Given.NORM and not inside.all():
            low, high = limits(self.diagram.scope)
            outside = ~inside & (other > low) & (other < high)
            self.more |= bool(
                len(
                    self.network.unknown(
                        Rough(rough.grid, rough.z[outside], rough.levels[outside]), self.given, 0.02
                    ).z
                )
            )
        seeds = []
        for seed in self.network.fresh(
            Rough(rough.grid, rough.z[inside], rough.levels[inside]), self.given, _ALIKE
        ):
            self.network.plant(seed)
            self.network.follow_waiting()
            seeds.append(seed)
        z = np.array([rough.grid.adopt(seed.point.z, seed.point.grid) for seed in seeds])
        return [Rough(rough.grid, z, np.array([seed.level for seed in seeds]))] if seeds else []

    def _known(self, t: Array) -> dict[float, Array]:
        shapes: defaultdict[float, list[Array]] = defaultdict(list)
        for rows in by_grid(self._crossings):
            grid = self._crossings[rows[0]].grid
            c = grid.coefficients(np.array([self._crossings[row].guess for row in rows]))
            u = grid.mesh.evaluate(c, t) / np.abs(sampled_peaks(c).value)[:, None]
            for row, shape in zip(rows, u, strict=True):
                shapes[self._crossings[row].level].append(shape)
        return {
            level: np.reshape(shapes[level], (-1, len(t))) for level in self.regions.levels.tolist()
        }


def covering(diagram: Diagram, given: Given, levels: Array, budget: Budget) -> Diagram:
    """The diagram itself if it has searched these levels, and else a copy that has."""
    fresh = np.array([level for level in levels.tolist() if (given, level) not in diagram.coverage])
    if not len(fresh) or diagram.grid is None or diagram.cut_short or diagram.search_pending:
        return diagram
    copy = replace(diagram, curves=list(diagram.curves), coverage=dict(diagram.coverage))
    grid = Collocation(diagram.grid.equation, diagram.grid.mesh, diagram.grid.count, budget)
    try:
        fill(copy, grid, given, fresh, None)
    except OutOfTimeError as error:
        copy.cut_short = str(error)
    return copy
