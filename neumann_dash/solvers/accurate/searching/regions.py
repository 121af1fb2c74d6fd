"""Searching regions for solutions: a range of λ at a given norm, or of norms at a given λ."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ....expressions.tree import ONE, ZERO, functionals, make
from ....numerics.arrays import Array, Index, Mask
from ....numerics.chebyshev import fitting
from ....problems.equation import Equation
from ..discrete.collocation import Collocation
from ..discrete.meshing import MAX_PANELS
from ..discrete.newton import Given
from ..discrete.norms import is_sup, least_height, norm
from .scan import Roots, Sheet, scan
from .settling import descend
from .shapes import ROUGH_NODES, Rough, with_fitted_eigenvalue
from .shooting import EIGENVALUE, FUNCTIONALS, PEAK, RATE, Shooter
from .waves import Waves, typical_functionals, waves

MOST_PHASE = 130.0  # radians, about forty modes; the work grows like its cube
CONVERGED = 1e-3  # the last Newton step of what is found
_MOST_CELLS = 160  # along a side, which caps that work
_KNOTS = 21  # along a line of λ or of heights, at which the waves are counted
_FEWEST_STEPS, _MOST_STEPS = 16, 300
_PANEL = 5.0  # radians in a panel of the rough grid
_UNITS = 4.0  # λ is sampled evenly up to its unit over this, and geometrically beyond
_INEXACT = 1.5  # with functionals held fixed, or under the L² norm, λ may be off by this factor
_HEIGHTS = np.array([1.02, 1.2, 1.45, 1.8, 2.3, 3.0, 4.0])  # over the least for an L² norm
_OFF_NORM = 1.25
_NO_MODES = 15  # the rung of the ladder of λ, 128 units, that is taken if λ brings no modes
_CALM = 10.0  # the phase that a stiff stretch with no mode in reach is sampled for

# From places t: for each level, the known solutions there, each over its own height.
KnownAt = Callable[[Array], dict[float, Array]]


@dataclass(frozen=True)
class Care:
    """`cell` is in radians of phase, and in the logarithm of λ or the height; `step` in radians.

    Trajectories within `resolved` peaks of each other count as one cell's; one within `alike` of
    a known solution, as that solution.
    """

    cell: float
    step: float
    resolved: float
    alike: float
    extremes: int  # how many of the extreme values of the functionals to try


THOROUGH, HURRIED = Care(0.4, 0.4, 0.5, 0.025, 2), Care(0.9, 0.7, 1.5, 0.15, 1)


@dataclass(frozen=True)
class Regions:
    """At each level of the given quantity, the other one runs from `low` to `high`."""

    given: Given
    levels: Array
    low: Array
    high: Array

    def __getitem__(self, rows: Mask | Index) -> "Regions":
        return Regions(self.given, self.levels[rows], self.low[rows], self.high[rows])


@dataclass(frozen=True)
class Findings:
    """`covered` is what could be searched. If `doubtful`, shooting may have missed something."""

    rough: Rough
    covered: Regions
    phase: float
    doubtful: bool


def are_simple(grid: Collocation, regions: Regions) -> Mask:
    """Whether at most one mode is within reach, so that no curve can hide from the shapes."""
    heights = _heights(grid, regions.levels).max(axis=1, keepdims=True)
    eigenvalues = np.column_stack([regions.low, regions.high])
    frozen = typical_functionals(grid, heights, regions.high[:, None])
    found = waves(grid, heights[..., None], eigenvalues[..., None], frozen)
    most, least = found.most.max(axis=(1, 2)), found.least.min(axis=(1, 2))
    usual = grid.equation.is_linear_at_rest and all(map(np.isfinite, (most.sum(), least.sum())))
    return np.asarray(usual & ((most < _second_mode(grid.equation)) | (most - least < 1)))


def _second_mode(equation: Equation) -> float:
    """A phase safely below that of the second mode; none, where conditions may add to it."""
    usual = equation.is_linear_at_rest and equation.is_separated
    return np.pi / 2 * (1 + sum(equation.pinned)) if usual else 1e-9


def reach_of_modes(grid: Collocation, norms: Array, start: Array, sign: int, modes: int) -> Array:
    """The λ past `start`, in this direction, at which so many more modes come within reach."""
    heights = _heights(grid, norms)[:, :1]
    frozen = typical_functionals(grid, heights, start[:, None])
    heights = heights[..., None]
    unit = _unit(waves(grid, heights, np.ones(1), frozen)).min(axis=2)
    ladder = start[:, None] + sign * unit * np.append(0.0, 2 ** np.arange(0, 24, 0.5))
    phase = waves(grid, heights, ladder[..., None], frozen).typical.max(axis=2)
    enough = np.abs(phase - phase[:, :1]) > (modes + 0.5) * np.pi
    rung = np.where(enough.any(axis=1), enough.argmax(axis=1), _NO_MODES)
    return np.asarray(ladder[np.arange(len(norms)), rung])


def _unit(found: Waves) -> Array:
    """Where λ is in the conditions alone, or R overflows, there is nothing to go by."""
    return np.where(np.isfinite(found.unit) & (found.unit > 0), found.unit, 1.0)


def _heights(grid: Collocation, norms: Array) -> Array:
    return norms[:, None] * (least_height(grid, 1.0) * (1.0 if is_sup(grid) else _HEIGHTS))


@dataclass(frozen=True)
class _Lines:
    """Lines of (height, λ), one in each row, along which `knots` is a kind of logarithm."""

    given: Given
    numbers: Index  # of their regions
    fixed: Array
    unit: Array
    knots: Array

    def at(self, rows: Index, s: Array) -> tuple[Array, Array]:
        if self.given is Given.NORM:
            return self.fixed[rows] + 0 * s, self.unit[rows] * np.sinh(s)
        return np.exp(s), self.fixed[rows] + 0 * s


def _lines(grid: Collocation, regions: Regions) -> _Lines:
    numbers = np.arange(len(regions.levels))
    if regions.given is Given.EIGENVALUE:
        low, high = _heights(grid, regions.low)[:, 0], _heights(grid, regions.high)[:, -1]
        knots = np.linspace(np.log(low / 1.01), np.log(high * 1.01), 2 * _KNOTS, axis=1)
        return _Lines(regions.given, numbers, regions.levels, regions.levels, knots)
    heights = _heights(grid, regions.levels)
    numbers, heights = np.repeat(numbers, heights.shape[1]), heights.ravel()
    low, high = regions.low[numbers], regions.high[numbers]
    widening = 1.01 if grid.equation.is_local and is_sup(grid) else _INEXACT
    low, high = (
        np.minimum(low * widening, low / widening),
        np.maximum(high * widening, high / widening),
    )
    far = np.maximum(-low, high)
    unit = (
        _unit(waves(grid, heights, far, typical_functionals(grid, heights, far)[..., 0])) / _UNITS
    )
    unit = unit.clip(1e-12 * far, far)
    knots = np.linspace(np.arcsinh(low / unit), np.arcsinh(high / unit), _KNOTS, axis=1)
    return _Lines(regions.given, numbers, heights, unit, knots)


def _places(equation: Equation, cells: int) -> Array:
    """Beyond an end only if the peak can lie at it; a little, if it does so with u' = 0."""
    inner, beyond = np.linspace(0.0, 1.0, cells + 1), []
    alone = [functionals([tree]) for tree in equation.conditions]
    for end, node in enumerate((ZERO, ONE)):
        form = next(
            (
                f
                for f in equation.point_forms
                if len(f.terms) == 1 and f.terms[0][2] == end and not f.value
            ),
            None,
        )
        if equation.singular[end] or (form and [make("slope_at", node)] in alone):
            beyond.append(np.array([0.02]))
        else:
            beyond.append(
                np.linspace(0, 1, 9)[1:] if form is None or form.terms[0][1] else np.empty(0)
            )
    return np.concatenate([-beyond[0][::-1], inner, 1 + beyond[1]])


@dataclass
class _Plan:
    sheets: list[Sheet]
    covered: Regions
    phase: float = 0.0
    fastest: float = 0.0


def _plan(grid: Collocation, regions: Regions, positive: bool, care: Care) -> _Plan:
    """Sheets whose cells span about `care.cell` each way, as far as the phase allows."""
    equation, lines = grid.equation, _lines(grid, regions)
    rows = np.arange(len(lines.knots))[:, None]
    heights, eigenvalues = lines.at(rows, lines.knots)
    at_norm = regions.given is Given.NORM
    frozen = typical_functionals(
        grid,
        heights[:, :1] if at_norm else heights,
        eigenvalues[:, -1:] if at_norm else eigenvalues,
    )
    # The shapes whose functionals bring the most waves, and the fewest.
    ends = slice(None, None, _KNOTS - 1)
    ranked = waves(grid, heights[:, ends, None], eigenvalues[:, ends, None], frozen[:, :, ends])
    order = np.argsort((ranked.typical + 1 / ranked.unit).max(axis=1), axis=1)
    plan = _Plan(
        [], Regions(regions.given, regions.levels, regions.low.copy(), regions.high.copy())
    )
    mirrored = equation.symmetry is not None and equation.symmetry.eigenvalue == 1
    for shape in order[:, [-1, 0][: min(care.extremes, order.shape[1])]].T:
        own = np.take_along_axis(frozen, shape[None, :, None, None], axis=3)[..., 0]
        found = waves(grid, heights, eigenvalues, own)
        calm = found.most < _second_mode(equation)
        typical = np.where(calm, np.minimum(found.typical, _CALM), found.typical)
        fastest = np.where(calm, np.minimum(found.fastest, _CALM), found.fastest)
        for row, number in enumerate(lines.numbers.tolist()):
            kept = _within_reach(typical[row])
            _restrict(
                plan.covered,
                number,
                kept,
                (eigenvalues if at_norm else heights / least_height(grid, 1.0))[row],
            )
            if care is HURRIED:
                kept = _without_calm_ends(kept, calm[row])
            knots, phases = lines.knots[row, kept], typical[row, kept]
            if len(knots) < 2:
                continue
            cell = max(care.cell, phases.max() / _MOST_CELLS)
            cells = np.cumsum(
                np.append(0, np.hypot(np.diff(phases) / cell, np.diff(knots) / care.cell))
            )
            s = np.interp(np.linspace(0, cells[-1], 3 + int(cells[-1])), cells, knots)
            line = np.zeros((FUNCTIONALS + len(own), len(s)))
            line[PEAK], line[EIGENVALUE] = lines.at(np.array(row), s)
            line[RATE] = np.pi + np.interp(s, knots, phases)
            for k, values in enumerate(np.broadcast_to(own, (len(own), *heights.shape))[:, row]):
                line[FUNCTIONALS + k] = np.interp(s, knots, values[kept])
            places = _places(equation, int((2 * np.pi + phases.max()) / cell))
            plan.sheets.append(Sheet(number, places, line))
            if not (positive or mirrored):
                plan.sheets.append(
                    Sheet(
                        number,
                        places,
                        line * np.where(np.arange(len(line)) == PEAK, -1, 1)[:, None],
                    )
                )
            plan.phase = max(plan.phase, float(phases.max()))
            plan.fastest = max(plan.fastest, float(fastest[row, kept].max()))
    return plan


def _within_reach(phases: Array) -> slice:
    """The knots around the calmest one, as far as the phase stays below the limit."""
    calmest, wild = int(phases.argmin()), np.flatnonzero(phases > MOST_PHASE)
    return slice(
        wild[wild <= calmest].max(initial=-1) + 1, wild[wild >= calmest].min(initial=len(phases))
    )


def _without_calm_ends(kept: slice, calm: Mask) -> slice:
    lively = np.flatnonzero(~calm[kept]) + kept.start
    if not len(lively):
        return slice(0, 0)
    return slice(max(kept.start, lively[0] - 1), min(kept.stop, lively[-1] + 2))


def _restrict(covered: Regions, number: int, kept: slice, values: Array) -> None:
    """A region of which nothing is covered ends with low > high."""
    if kept.start > 0:
        covered.low[number] = max(covered.low[number], values[min(kept.start, len(values) - 1)])
    if kept.stop < len(values):
        covered.high[number] = min(covered.high[number], values[max(kept.stop - 1, 0)])


def rough_grid(base: Collocation, phase: float) -> Collocation:
    """For solutions with this many waves."""
    mesh, panels = base.mesh, min(MAX_PANELS / 4, (phase + np.pi) / _PANEL)
    while (wide := mesh.widths * panels > 1.2).any():
        mesh = mesh.split(wide)
    return base.on(mesh, ROUGH_NODES)


def search_regions(
    base: Collocation, regions: Regions, positive: bool, care: Care, known: KnownAt
) -> Findings:
    plan = _plan(base, regions, positive, care)
    grid = rough_grid(base, plan.phase)
    nothing = Rough(grid, np.empty((0, grid.unknowns)), np.empty(0))
    if not plan.sheets:
        return Findings(nothing, plan.covered, MOST_PHASE, care is not HURRIED)
    # A sharp turn at the peak alone, as of eᵘ, is not worth many more steps.
    sharp = min(plan.fastest / 2, 2 * plan.phase + _CALM)
    steps = max(_FEWEST_STEPS, max(plan.phase, sharp) / care.step)
    shooter = Shooter(base.equation, int(min(steps, _MOST_STEPS)), positive, base.budget)
    shapes = known(shooter.t[shooter.probed])

    def is_known(probes: Array, numbers: Index) -> Mask:
        same = np.zeros(len(probes), dtype=bool)
        for number in np.unique(numbers).tolist():
            own = numbers == number
            gaps = np.abs(probes[own, None] - shapes[float(regions.levels[number])]).max(axis=2)
            same[own] = gaps.min(axis=1, initial=np.inf) < care.alike
        return same

    skip_rest = base.equation.is_linear_at_rest and regions.given is Given.NORM
    check = (
        is_known if regions.given is Given.NORM else lambda probes, _: np.zeros(len(probes), bool)
    )
    roots = scan(shooter, plan.sheets, care.resolved, check, skip_rest)
    doubtful = roots.crowded or not base.equation.is_local or steps > _MOST_STEPS
    if not len(roots.numbers):
        return Findings(nothing, plan.covered, plan.phase, doubtful)
    z, levels = _states(grid, shooter, roots, regions)
    return Findings(
        Rough(grid, *descend(grid, z, regions.given, levels, CONVERGED)),
        plan.covered,
        plan.phase,
        doubtful,
    )


def _states(
    grid: Collocation, shooter: Shooter, roots: Roots, regions: Regions
) -> tuple[Array, Array]:
    """Guesses from the cells' trajectories, and their levels."""
    t, count = grid.mesh.nodes(grid.size), len(roots.numbers)
    values, slopes, _ = shooter.trajectories(roots.corners.reshape(len(roots.corners), -1))
    u = (shooter.interpolated(values, slopes, t.ravel()).reshape(-1, 4, count) * roots.weights).sum(
        axis=1
    )
    c = u.T.reshape(count, *t.shape) @ fitting(grid.size)
    shots = (roots.corners * roots.weights).sum(axis=1)
    z, own = grid.state(c, shots[EIGENVALUE]), regions[roots.numbers]
    if regions.given is Given.EIGENVALUE:
        return z, own.levels
    wanted = np.ones(count, dtype=bool)
    if not is_sup(grid):
        wanted = np.abs(np.log(norm(grid, z) / own.levels)) < np.log(_OFF_NORM)
    if not grid.equation.is_local and grid.equation.is_affine_in_eigenvalue:
        # The λ that gives this u'' with the trajectory's own functionals.
        inputs = grid.inputs(z)
        residual, by_bend = grid.run(
            grid.equation.balance, [*inputs[:4], *shots[FUNCTIONALS:, :, None, None]]
        )[:2]
        z = with_fitted_eigenvalue(grid, c, inputs[2] - residual / by_bend)
        margin = (_INEXACT - 1) * np.abs(z[:, -1]) / 2
        wanted &= (z[:, -1] + margin > own.low) & (z[:, -1] - margin < own.high)
    return z[wanted], own.levels[wanted]
