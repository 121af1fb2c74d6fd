"""Laying out the shots for regions: a range of λ at a given norm, or of norms at a given λ."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ....numerics.arrays import Array, Index, Mask
from ....problems.equation import Equation
from ..discrete.collocation import Collocation
from ..discrete.newton import Given
from ..discrete.norms import is_sup, of_height
from .shooting import EIGENVALUE, FUNCTIONALS, PEAK, RATE
from .waves import Waves, heights_for, typical_functionals

MOST_PHASE = 130.0  # radians, about forty modes; the work grows like its cube
CALM_PHASE = 10.0  # what a stiff stretch with no mode in reach is sampled for
INEXACT = 1.5  # with functionals held fixed, or under the L² norm, λ may be off by this factor
_EXACT = 1.01  # and else by this one
_MOST_CELLS = 160  # along a side, which caps that work
_KNOTS = 21  # along a line of λ, at which the waves are counted; twice that along heights
_UNITS = 4.0  # λ is sampled evenly up to its unit over this, and geometrically beyond
_DECADES = 1e-12  # but from no less than this share of its greatest
_SLOPES = np.linspace(0.0, 1.0, 9)[1:]  # places beyond an end, where the peak may have any slope
_FLAT = np.array([0.02])  # and where it has none


@dataclass(frozen=True)
class Care:
    """How closely to search. `cell` is in radians of phase, and in the logarithm of λ or of the
    height; `step` is in radians.

    Trajectories within `resolved` peaks of each other count as one cell's; one within `alike` of
    a known solution, as that solution. In a `hurry`, what is unlikely to hold more is passed over.
    """

    cell: float
    step: float
    resolved: float
    alike: float
    hurry: bool


THOROUGH, HURRIED = Care(0.4, 0.4, 0.5, 0.025, False), Care(1.0, 0.8, 1.6, 0.2, True)


@dataclass(frozen=True)
class Regions:
    """At each level of the given quantity, the other one runs from `low` to `high`."""

    given: Given
    levels: Array
    low: Array
    high: Array

    def __getitem__(self, rows: Mask | Index) -> "Regions":
        return Regions(self.given, self.levels[rows], self.low[rows], self.high[rows])

    def copy(self) -> "Regions":
        return self[np.arange(len(self.levels))]


@dataclass(frozen=True)
class Sheet:
    """Every place of the peak, with every column of `line`: shots whose place is not yet set."""

    region: int
    places: Array
    line: Array


@dataclass
class Plan:
    """`covered` is what the sheets reach; nothing, where low > high."""

    sheets: list[Sheet]
    covered: Regions
    phase: float = 0.0
    fastest: float = 0.0


@dataclass(frozen=True)
class _Lines:
    """Lines of (height, λ), one in each row, along which `knots` is a kind of logarithm."""

    given: Given
    regions: Index
    fixed: Array
    unit: Array
    knots: Array

    def at(self, rows: Index | int, s: Array) -> tuple[Array, Array]:
        if self.given is Given.NORM:
            return self.fixed[rows] + 0 * s, self.unit[rows] * np.sinh(s)
        return np.exp(s), self.fixed[rows] + 0 * s


def widened(low: Any, high: Any, factor: float) -> tuple[Any, Any]:
    return np.minimum(low * factor, low / factor), np.maximum(high * factor, high / factor)


def _lines(grid: Collocation, regions: Regions) -> _Lines:
    rows = np.arange(len(regions.levels))
    if regions.given is Given.EIGENVALUE:
        ends = heights_for(grid, regions.low)[:, 0], heights_for(grid, regions.high)[:, -1]
        low, high = np.log(widened(*ends, _EXACT))
        knots = np.linspace(low, high, 2 * _KNOTS - 1, axis=1)
        return _Lines(regions.given, rows, regions.levels, regions.levels, knots)
    heights = heights_for(grid, regions.levels)
    rows, heights = np.repeat(rows, heights.shape[1]), heights.ravel()
    factor = _EXACT if grid.equation.is_local and is_sup(grid) else INEXACT
    low, high = widened(regions.low[rows], regions.high[rows], factor)
    far = np.maximum(-low, high)
    fixed = typical_functionals(grid, heights, far)[..., 0]
    unit = Waves(grid.equation, heights, far, fixed).unit()
    unit = (unit / _UNITS).clip(_DECADES * far, far)
    knots = np.linspace(np.arcsinh(low / unit), np.arcsinh(high / unit), _KNOTS, axis=1)
    return _Lines(regions.given, rows, heights, unit, knots)


def _extreme_functionals(grid: Collocation, lines: _Lines, care: Care) -> list[Array]:
    """At the knots: those of the shape that brings the most waves, and of that with the fewest."""
    rows, ends = np.arange(len(lines.knots))[:, None], slice(None, None, _KNOTS - 1)
    heights, eigenvalues = lines.at(rows, lines.knots)
    along = slice(-1, None) if lines.given is Given.NORM else slice(None)
    fixed = typical_functionals(grid, heights[:, along], eigenvalues[:, along])
    order = np.zeros((len(rows), 1), dtype=int)
    if not grid.equation.is_local:
        arguments = heights[:, ends, None], eigenvalues[:, ends, None], fixed[:, :, ends]
        found = Waves(grid.equation, *arguments)
        order = np.argsort((found.typical() + 1 / found.unit()).max(axis=1), axis=1)
        order = order[:, [-1] if care.hurry else [-1, 0]]
    chosen = (np.take_along_axis(fixed, k[None, :, None, None], axis=3)[..., 0] for k in order.T)
    return [np.broadcast_to(each, (len(each), *heights.shape)) for each in chosen]


def _beyond(equation: Equation, end: int) -> Array:
    """The places past an end that stand for a peak at it."""
    for form in equation.point_forms:
        if len(form.terms) == 1 and not form.value and form.terms[0][2] == end:
            return (np.empty(0), _FLAT, _SLOPES)[form.terms[0][1]]
    return _FLAT if equation.singular[end] else _SLOPES


def _within_reach(phases: Array) -> slice:
    """The knots around the calmest one, as far as the phase stays below the limit."""
    calmest, wild = int(phases.argmin()), np.flatnonzero(phases > MOST_PHASE)
    first = wild[wild <= calmest].max(initial=-1) + 1
    return slice(first, wild[wild >= calmest].min(initial=len(phases)))


def _without_calm_ends(kept: slice, calm: Mask) -> slice:
    lively = np.flatnonzero(~calm[kept]) + kept.start
    if not len(lively):
        return slice(0, 0)
    return slice(max(kept.start, lively[0] - 1), min(kept.stop, lively[-1] + 2))


def _restrict(covered: Regions, region: int, kept: slice, values: Array) -> None:
    if kept.start > 0:
        covered.low[region] = max(covered.low[region], values[min(kept.start, len(values) - 1)])
    if kept.stop < len(values):
        covered.high[region] = min(covered.high[region], values[max(kept.stop - 1, 0)])
    if kept.start >= kept.stop:
        covered.low[region] = np.inf


def _line(lines: _Lines, row: int, kept: slice, phases: Array, fixed: Array, care: Care) -> Array:
    """Shots that lie about a cell apart."""
    knots, cell = lines.knots[row, kept], max(care.cell, phases.max() / _MOST_CELLS)
    cells = np.cumsum(np.append(0, np.hypot(np.diff(phases) / cell, np.diff(knots) / care.cell)))
    s = np.interp(np.linspace(0, cells[-1], 3 + int(cells[-1])), cells, knots)
    line = np.zeros((FUNCTIONALS + len(fixed), len(s)))
    line[PEAK], line[EIGENVALUE] = lines.at(row, s)
    line[RATE] = np.pi + np.interp(s, knots, phases)
    for k, values in enumerate(fixed):
        line[FUNCTIONALS + k] = np.interp(s, knots, values[row, kept])
    return line


def make_plan(grid: Collocation, regions: Regions, positive: bool, care: Care) -> Plan:
    equation, lines, plan = grid.equation, _lines(grid, regions), Plan([], regions.copy())
    heights, eigenvalues = lines.at(np.arange(len(lines.knots))[:, None], lines.knots)
    others = eigenvalues if regions.given is Given.NORM else of_height(grid, heights)
    left, right = -_beyond(equation, 0)[::-1], 1 + _beyond(equation, 1)
    # The images of what is found are tried anyway, so a symmetry spares the negative peaks.
    balanced = regions.given is Given.NORM and np.allclose(regions.low, -regions.high, atol=0)
    mirrored = equation.symmetry is not None and (equation.symmetry.eigenvalue == 1 or balanced)
    for fixed in _extreme_functionals(grid, lines, care):
        found = Waves(equation, heights, eigenvalues, fixed)
        calm = found.calm()
        typical, fastest = (
            np.where(calm, x.clip(None, CALM_PHASE), x) for x in (found.typical(), found.fastest())
        )
        for row, region in enumerate(lines.regions.tolist()):
            kept = _within_reach(typical[row])
            _restrict(plan.covered, region, kept, others[row])
            kept = _without_calm_ends(kept, calm[row]) if care.hurry else kept
            if len(phases := typical[row, kept]) < 2:
                continue
            cells = min(_MOST_CELLS, int((2 * np.pi + phases.max()) / care.cell))
            places = np.concatenate([left, np.linspace(0.0, 1.0, cells + 1), right])
            line = _line(lines, row, kept, phases, fixed, care)
            plan.sheets.append(Sheet(region, places, line))
            if not (positive or mirrored):
                negative = line.copy()
                negative[PEAK] *= -1
                plan.sheets.append(Sheet(region, places, negative))
            plan.phase = max(plan.phase, float(phases.max()))
            plan.fastest = max(plan.fastest, float(fastest[row, kept].max()))
    return plan
