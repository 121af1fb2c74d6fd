"""From a guess to a solution of a given norm or λ, at full precision and with an error estimate."""

import numpy as np

from ....numerics.arrays import Array, Mask
from ....numerics.chebyshev import sampling
from ....numerics.panels import NARROWEST, Mesh
from ....numerics.signs import sign_pattern
from ..discrete.collocation import Collocation
from ..discrete.domain import defined_at_peak
from ..discrete.edges import own_edges
from ..discrete.meshing import MAX_PANELS, NODES, TIGHT, refined, roughness
from ..discrete.newton import Given, newton
from ..discrete.norms import norm, norm_and_slope
from ..discrete.scales import eigenvalue_scale, relative_size
from ..discrete.switches import Along
from ..following.arcs import Point
from ..searching.fingerprints import fingerprints
from .solution import Solution

_FINAL_NODES = NODES + 8
_CHECK_NODES = NODES + 15  # where the residual is measured: none of them was solved on
_CONVERGED, _STEPS = 1e-7, 16  # a last step, which leaves an error of about its square
_FINISHED, _FINAL_STEPS = 1e-8, 4
_MANY, _SCOUTED = 4, 1e-3  # states that are worth a scout, and the last step of that
_SWITCH_STEPS = 60  # where u crosses a jump, Newton's method converges only linearly
_ACCEPTED = 1e-5  # an estimated error above this is a failure to converge, not an eigenvalue
_SAFETY = 4.0  # at a singularity of f, the higher degree removes only a third or so of the error
_OFF_NORM = 1e-12  # just past a corner, Newton's method hops between two peaks by tiny steps
_SIGNLESS = 1e-11  # of the height of u: about the error of its values
_EPSILON = float(np.finfo(float).eps)


def polish(grid: Collocation, z: Array, given: Given, levels: Array) -> list[Solution | None]:
    """A solution from each guess, or None where there is no convergence."""
    size = grid.batch_limit
    if len(z) > size:
        starts = range(0, len(z), size)
        parts = (polish(grid, z[k : k + size], given, levels[k : k + size]) for k in starts)
        return [solution for part in parts for solution in part]
    if grid.equation.in_flux:
        return [polish_alone(grid, z[k], given, level) for k, level in enumerate(levels.tolist())]
    grid, z = _foreseen(grid, z, given, levels)
    found = newton(grid, z, given.condition(levels), _CONVERGED, _STEPS)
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
        finished = _finish(grid, z, given, levels)
    for row, solution in zip(rows, finished, strict=True):
        solutions[row] = solution
    return solutions


def _foreseen(
    grid: Collocation, z: Array, given: Given, levels: Array
) -> tuple[Collocation, Array]:
    """A mesh that will do for the whole batch, found with its roughest state alone."""
    if len(z) < _MANY:
        return grid, z
    rough = roughness(grid, z, u_only=True)
    worst, finer, mesh = [int(rough.max(axis=1).argmax())], grid, refined(grid, rough > TIGHT)
    scout, switches = z[worst], grid.equation.moving_switches
    if switches and Along(grid, z).crosses(switches).any():  # each has its own edges to place
        return grid, z
    while mesh is not None:
        coarse, finer = finer, grid.on(mesh)
        found = newton(
            finer, finer.adopt(scout, coarse), given.condition(levels[worst]), _SCOUTED, 4
        )
        scout = found.z
        mesh = (
            refined(finer, roughness(finer, scout, u_only=True) > TIGHT)
            if found.converged[0]
            else None
        )
    return finer, finer.adopt(z, grid)


def polish_alone(grid: Collocation, guess: Array, given: Given, level: float) -> Solution | None:
    """For a solution that needs edges of its own. They are placed anew before each Newton step."""
    z, levels = grid.on(grid.mesh, NODES).adopt(guess[None], grid), np.array([level])
    grid, misplaced, size = grid.on(grid.mesh, NODES), np.inf, np.inf
    fixed = grid.mesh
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
        if resolved and misplaced < _CONVERGED and _change(grid, before, z, given) < 10 * _EPSILON:
            misplaced = 0.0  # u meets the switch at a tangent: its place is vague, and immaterial
            break
    return _finish(grid, z, given, levels, float(misplaced) + grazed * grid.equation.jumps)[0]


def _change(grid: Collocation, before: Array, after: Array, given: Given) -> Array:
    """The relative change of whichever of ρ and λ is not given."""
    if given is Given.NORM:
        return np.asarray(np.abs(after[:, -1] - before[:, -1]) / eigenvalue_scale(grid, after))
    return np.asarray(np.abs(norm(grid, before) / norm(grid, after) - 1))


def _finish(
    coarse: Collocation, z: Array, given: Given, levels: Array, misplaced: float = 0.0
) -> list[Solution | None]:
    """Solve again at a higher degree. The error estimate is the change, plus rounding."""
    grid, rows = coarse.on(coarse.mesh, _FINAL_NODES), np.arange(len(z))
    before = z = grid.adopt(z, coarse)
    for _ in range(_FINAL_STEPS):
        at = grid.linearise(z)
        step = grid.step(z, *given.condition(levels)(grid, z, rows), at.by_bend * at.inputs[2], at)
        z = step.state
        scale = eigenvalue_scale(grid, z, at)
        size = relative_size(step.correction, z, scale)
        if not (size > _FINISHED).any():
            break
    # Rounding acts like a change in the last digits of the level and of the factor of u''.
    if given is Given.NORM:
        rho = levels
        effects = (np.abs(step.tangent[:, -1]) * rho + np.abs(step.response[:, -1])) / scale
    else:
        z[:, -1] = levels
        rho, by_level = norm_and_slope(grid, z, step.tangent)
        effects = (
            np.abs(by_level) * scale + np.abs(norm_and_slope(grid, z, step.response)[1])
        ) / rho
    rounding = _EPSILON * (3 + np.sqrt(len(grid.mesh)))  # it adds up over the panels
    unresolved = roughness(grid, z).sum(axis=1) + _SAFETY * misplaced
    error = _SAFETY * _change(grid, before, z, given) + (1 + effects) * (rounding + unresolved)
    residual, functional = _residual(grid, z)
    accepted: Mask = (error < _ACCEPTED) & (size < _ACCEPTED) & np.isfinite(residual)
    if (size > _OFF_NORM).any():
        accepted &= np.abs(norm(grid, z) / rho - 1) < _OFF_NORM + (10 * size) ** 2
    samples = (grid.coefficients(z) @ sampling(grid.size)[1]).reshape(len(z), -1)
    zeros, positive = sign_pattern(samples, _SIGNLESS)
    signs, prints = np.where(positive, 1, -1) * (zeros == 0), fingerprints(grid, z)
    numbers = zip(
        *(x.tolist() for x in (rho, error, residual)),
        functional,
        zeros.tolist(),
        signs.tolist(),
        strict=True,
    )
    return [
        Solution(Point(grid, z[k], step.tangent[k]), given, prints[k], *own)
        if accepted[k]
        else None
        for k, own in enumerate(numbers)
    ]


def _residual(grid: Collocation, z: Array) -> tuple[Array, list[float | None]]:
    """∫|R| relative to the size of its terms, on other nodes; and H."""
    check, equation = grid.on(grid.mesh, _CHECK_NODES), grid.equation
    adopted = check.adopt(z, grid)
    inputs = check.inputs(adopted)
    residual, by_bend, *terms = check.run(equation.balance, inputs)
    size = sum(map(np.abs, terms), np.abs(by_bend) * np.abs(inputs[0]) ** equation.variables.flux)
    # Near a damped end a defect hardly moves u, and R may be too singular to integrate.
    damping = check.t ** equation.damped[0] * (1 - check.t) ** equation.damped[1]
    relative = check.mean(residual * damping, len(z)) / check.mean(size * damping, len(z))
    relative[~defined_at_peak(check, adopted, inputs)] = np.nan
    functional = equation.H(inputs)
    if functional is None:
        return relative, [None] * len(z)
    return relative, np.broadcast_to(np.ravel(functional), len(z)).tolist()
