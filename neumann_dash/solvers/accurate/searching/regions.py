"""Searching regions by shooting, and turning what that finds into solutions."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ....numerics.arrays import Array, Index, Mask
from ....numerics.chebyshev import fitting
from ..discrete.collocation import Collocation
from ..discrete.flux import with_flux
from ..discrete.meshing import MAX_PANELS
from ..discrete.newton import Given
from ..discrete.norms import is_sup, norm
from .plan import CALM_PHASE, HURRIED, INEXACT, MOST_PHASE, Care, Regions, make_plan
from .scan import Known, Roots, scan
from .settling import descend
from .shapes import ROUGH_NODES, Rough, with_fitted_eigenvalue
from .shooting import EIGENVALUE, FUNCTIONALS, PEAK, Shooter
from .stepping import Stepper

CONVERGED = 1e-3  # the last Newton step of what is found
_FEWEST_STEPS, _MOST_STEPS = 6.4, 300  # the first in radians
_PANEL = 6.0  # radians in a panel of the rough grid
_OFF_NORM = 1.25  # a trajectory's L² norm may miss by this factor: the heights are that far apart
_COARSER = 1.6  # under the L² norm, but never beyond the cells and steps of a hurry
_SINGLE = 1e-6, 40.0  # heights for which single precision is safe, even in eᵘ

# From places t: for each level, the known solutions there, each over its own height.
KnownAt = Callable[[Array], dict[float, Array]]


@dataclass(frozen=True)
class Findings:
    """`covered` is what could be searched. If `doubtful`, shooting may have missed something."""

    rough: Rough
    covered: Regions
    phase: float
    doubtful: bool


def _sharpness(grid: Collocation) -> float:
    """A p-Laplacian's waves have corners, in u for large p and in the flux for small p."""
    return max(grid.equation.variables.flux, 1 / grid.equation.variables.flux)


def rough_grid(base: Collocation, phase: float) -> Collocation:
    """For solutions with this many waves."""
    mesh = base.mesh
    panels = min(MAX_PANELS / 4, _sharpness(base) ** 0.5 * (phase + np.pi) / _PANEL)
    while (wide := mesh.widths * panels > 1).any():
        mesh = mesh.split(wide)
    return base.on(mesh, ROUGH_NODES)


def search_regions(
    base: Collocation,
    regions: Regions,
    positive: bool,
    care: Care,
    known: KnownAt,
    most_work: float,
) -> Findings | None:
    """None if the first shots alone would take more than `most_work` steps."""
    if not is_sup(base):  # the heights lie far apart, so finer cells would gain little
        cell, step = _COARSER * care.cell, _COARSER * care.step
        care = replace(care, cell=min(cell, HURRIED.cell), step=min(step, HURRIED.step))
    plan, equation = make_plan(base, regions, positive, care), base.equation
    grid = rough_grid(base, plan.phase)
    rough = Rough(grid, np.empty((0, grid.unknowns)), np.empty(0))
    if not plan.sheets:
        return Findings(rough, plan.covered, MOST_PHASE, doubtful=True)
    # A sharp turn at the peak alone, as of eᵘ, is not worth many more steps.
    sharp = min(plan.fastest / 2, (1 if care.hurry else 2) * plan.phase + CALM_PHASE)
    steps = int(max(_FEWEST_STEPS, plan.phase, sharp) * max(1, _sharpness(base) / 2) / care.step)
    if steps * sum(len(s.places) * s.line.shape[1] for s in plan.sheets) > most_work:
        return None
    heights = np.abs([sheet.line[PEAK, [0, -1]] for sheet in plan.sheets])
    single = (
        not equation.in_flux
        and care.hurry
        and _SINGLE[0] < heights.min()
        and heights.max() < _SINGLE[1]
    )
    shooter = Shooter(Stepper(equation, min(steps, _MOST_STEPS), single), positive, base.budget)
    skip_rest = equation.is_linear_at_rest and regions.given is Given.NORM
    is_known = _recogniser(regions, known(shooter.t[shooter.probed]), care.alike)
    roots = scan(shooter, plan.sheets, care, is_known, skip_rest)
    if len(roots.regions):
        z, levels = _states(grid, shooter, roots, regions)
        rough = Rough(grid, *descend(grid, z, regions.given, levels, CONVERGED))
    doubtful = roots.crowded or not equation.is_local or steps > _MOST_STEPS
    return Findings(rough, plan.covered, plan.phase, doubtful)


def _recogniser(regions: Regions, shapes: dict[float, Array], alike: float) -> Known:
    def is_known(probes: Array, rows: Index) -> Mask:
        same = np.zeros(len(probes), dtype=bool)
        if regions.given is Given.EIGENVALUE:  # solutions of one shape may then differ in height
            return same
        for row in np.unique(rows).tolist():
            if (known := shapes.get(float(regions.levels[row]))) is not None:
                gaps = np.abs(probes[rows == row, None] - known).max(axis=2)
                same[rows == row] = gaps.min(axis=1) < alike
        return same

    return is_known


def _coefficients(grid: Collocation, shooter: Shooter, roots: Roots) -> Array:
    """Of each root's trajectory, which is a blend of those at its cell's corners."""
    stepper = shooter.stepper
    values, v = shooter.trajectories(roots.corners.reshape(len(roots.corners), -1))

    def blended(by_corner: Array) -> Array:
        by_root = (by_corner.reshape(-1, *roots.weights.shape) * roots.weights).sum(axis=1)
        return np.asarray(by_root.T.reshape(len(roots.regions), len(grid.mesh), -1))

    u = blended(stepper.interpolated(values, stepper.slope(v), grid.mesh.nodes(grid.size).ravel()))
    if not grid.equation.in_flux:
        return u @ fitting(grid.size)
    t = grid.mesh.nodes(grid.size - 1).ravel()
    w = blended(np.column_stack([np.interp(t, shooter.t, own) for own in v.T]))
    mean = (u * grid.mesh.weights(grid.size)).sum(axis=(1, 2))
    return with_flux(grid.mesh, w, grid.equation.variables.flux, mean)


def _states(
    grid: Collocation, shooter: Shooter, roots: Roots, regions: Regions
) -> tuple[Array, Array]:
    """Guesses from the cells' trajectories, and their levels."""
    count, equation = len(roots.regions), grid.equation
    c = _coefficients(grid, shooter, roots)
    shots = (roots.corners * roots.weights).sum(axis=1)
    z, own = grid.state(c, shots[EIGENVALUE]), regions[roots.regions]
    if regions.given is Given.EIGENVALUE:
        return z, own.levels
    wanted = np.ones(count, dtype=bool)
    if not is_sup(grid):
        wanted = np.abs(np.log(norm(grid, z) / own.levels)) < np.log(_OFF_NORM)
    if not equation.is_local and equation.is_affine_in_eigenvalue:
        # The λ that gives the trajectory's u'' with its own functionals, not the fixed ones.
        inputs = [*grid.inputs(z)[:4], *shots[FUNCTIONALS:, :, None, None]]
        residual, by_bend, *_ = grid.run(equation.balance, inputs)
        z = with_fitted_eigenvalue(grid, c, inputs[2] - residual / by_bend)
        margin = (INEXACT - 1) * np.abs(z[:, -1]) / 2
        wanted &= (z[:, -1] + margin > own.low) & (z[:, -1] - margin < own.high)
    return z[wanted], own.levels[wanted]
