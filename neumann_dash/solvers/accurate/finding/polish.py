"""From a guess to a solution of a given norm or λ, on a mesh fine enough for full precision."""

import numpy as np

from ....numerics.arrays import Array
from ....numerics.panels import NARROWEST, Mesh
from ..discrete.collocation import Collocation
from ..discrete.edges import own_edges
from ..discrete.meshing import MAX_PANELS, NODES, TIGHT, refined, roughness
from ..discrete.newton import Given, newton
from ..discrete.scales import eigenvalue_scale, relative_size
from ..discrete.switches import Along
from .estimate import EPSILON, LINEAR_STEP, change, with_estimates
from .solution import Solution

_CONVERGED, _STEPS = 1e-7, 16  # a last step, which leaves an error of about its square
_MANY = 4  # states, from which on it pays to find their mesh with one of them
_PILOT, _PILOT_STEPS = 1e-3, 4  # the last Newton step of that one
_SWITCH_STEPS = 60  # where u crosses a jump, Newton's method converges only linearly


def polish(grid: Collocation, z: Array, given: Given, levels: Array) -> list[Solution | None]:
    """A solution from each guess, or None where there is no convergence."""
    size = grid.batch_limit
    if len(z) > size:
        starts = range(0, len(z), size)
        parts = (polish(grid, z[k : k + size], given, levels[k : k + size]) for k in starts)
        return [solution for part in parts for solution in part]
    if grid.equation.in_flux:
        return [polish_alone(grid, z[k], given, level) for k, level in enumerate(levels.tolist())]
    grid, z = _on_final_mesh(grid, z, given, levels)
    tol = LINEAR_STEP if grid.equation.is_linear else _CONVERGED
    found = newton(grid, z, given.condition(levels), tol, _STEPS)
    solutions: list[Solution | None] = [None] * len(z)
    smooth = found.converged
    if switches := grid.equation.moving_switches:
        kinked = smooth & Along(grid, found.z).crosses(switches)
        smooth = smooth & ~kinked
        for k in np.flatnonzero(kinked):
            solutions[k] = polish_alone(grid, found.z[k], given, float(levels[k]))
    rows = np.flatnonzero(smooth)
    if not len(rows):
        return solutions
    z, levels = found.z[rows], levels[rows]
    if mesh := refined(grid, roughness(grid, z) > TIGHT):
        finer = grid.on(mesh)
        finished = polish(finer, finer.adopt(z, grid), given, levels)
    else:
        finished = with_estimates(grid, z, given, levels)
    for row, solution in zip(rows, finished, strict=True):
        solutions[row] = solution
    return solutions


def _on_final_mesh(
    grid: Collocation, z: Array, given: Given, levels: Array
) -> tuple[Collocation, Array]:
    """A mesh that will do for the whole batch, found with its roughest state alone."""
    if len(z) < _MANY:
        return grid, z
    rough = roughness(grid, z, u_only=True)
    switches = grid.equation.moving_switches
    if switches and Along(grid, z).crosses(switches).any():  # each has its own edges to place
        return grid, z
    worst = [int(rough.max(axis=1).argmax())]
    finer, pilot, condition = grid, z[worst], given.condition(levels[worst])
    while mesh := refined(finer, rough > TIGHT):
        coarse, finer = finer, grid.on(mesh)
        found = newton(finer, finer.adopt(pilot, coarse), condition, _PILOT, _PILOT_STEPS)
        if not found.converged[0]:
            break
        pilot, rough = found.z, roughness(finer, found.z, u_only=True)
    return finer, finer.adopt(z, grid)


def polish_alone(grid: Collocation, guess: Array, given: Given, level: float) -> Solution | None:
    """For a solution that needs edges of its own. They are placed anew before each Newton step."""
    source, grid, levels = grid, grid.on(grid.mesh, NODES), np.array([level])
    z, fixed = grid.adopt(guess[None], source), grid.mesh
    misplaced = size = np.inf  # how far the edges moved last, and u
    places: Array = np.empty(0)
    for _ in range(_SWITCH_STEPS):
        new, grazed = own_edges(grid, z)
        misplaced = np.abs(new - places).max(initial=0.0) if len(new) == len(places) else np.inf
        cuts = refined(grid, roughness(grid, z)[0] > TIGHT) if size < _CONVERGED else None
        resolved = size < _CONVERGED and cuts is None
        if resolved and misplaced < NARROWEST:
            break
        if cuts is not None:
            fixed = Mesh(np.setdiff1d(cuts.edges, np.setdiff1d(places, fixed.edges)))
        places, finer = new, grid.on(fixed.including(new[:MAX_PANELS]))
        before = finer.adopt(z, grid)
        grid, z = finer, newton(finer, before, given.condition(levels), _CONVERGED, 1).z
        size = float(relative_size(z - before, z, eigenvalue_scale(grid, z))[0])
        if len(grid.mesh) > MAX_PANELS or not np.isfinite(size):
            return None
        if resolved and misplaced < _CONVERGED and change(grid, before, z, given) < 10 * EPSILON:
            misplaced = 0.0  # u meets the switch at a tangent: its place is vague, and immaterial
            break
    doubt = float(misplaced) + grazed * grid.equation.jumps
    return with_estimates(grid, z, given, levels, doubt)[0]
