"""The last solve, at a higher degree, which gives a solution its error estimate and residual."""

import numpy as np

from ....numerics.arrays import Array, Mask
from ....numerics.chebyshev import sampling
from ....numerics.signs import sign_pattern
from ..discrete.collocation import Collocation
from ..discrete.domain import defined_at_peak
from ..discrete.meshing import NODES, roughness
from ..discrete.newton import Given
from ..discrete.norms import norm, norm_and_slope
from ..discrete.scales import eigenvalue_scale, relative_size
from ..following.arcs import Point
from ..searching.fingerprints import fingerprints
from .solution import Solution

_FINAL_NODES = NODES + 8
_CHECK_NODES = NODES + 15  # where the residual is measured: none of them was solved on
_FINISHED, _FINAL_STEPS = 1e-8, 4  # a last step, which leaves an error of about its square
LINEAR_STEP = 1e-6  # at a defective eigenvalue, smaller steps only wander in the rounding
_ACCEPTED = 1e-5  # an estimated error above this is a failure to converge, not an eigenvalue
_SAFETY = 4.0  # at a singularity of f, the higher degree removes only a third or so of the error
_DEFECTIVE, _SPLIT = 1e5, 1e-7  # so sensitive a λ is a double root, which rounding splits so far
_OFF_NORM = 1e-12  # just past a corner, Newton's method hops between two peaks by tiny steps
_SIGNLESS = 1e-11  # of the height of u: about the error of its values
_IN_U = 30.0  # or so many times the error of λ, as at a defective eigenvalue
EPSILON = float(np.finfo(float).eps)


def change(grid: Collocation, before: Array, after: Array, given: Given) -> Array:
    """The relative change of whichever of ρ and λ is not given."""
    if given is Given.NORM:
        return np.asarray(np.abs(after[:, -1] - before[:, -1]) / eigenvalue_scale(grid, after))
    return np.asarray(np.abs(norm(grid, before) / norm(grid, after) - 1))


def with_estimates(
    coarse: Collocation, z: Array, given: Given, levels: Array, misplaced: float = 0.0
) -> list[Solution | None]:
    """The estimate is the change, plus rounding and what the mesh leaves unresolved.

    `misplaced` is how far edges may lie from the kinks that they are meant for.
    """
    grid, rows = coarse.on(coarse.mesh, _FINAL_NODES), np.arange(len(z))
    before = z = grid.adopt(z, coarse)
    # An even change in the factor of u'' would only scale a defective eigenvalue, and not split it.
    uneven = 0.5 + grid.t**2 if grid.equation.is_linear else 1.0
    finished = LINEAR_STEP if grid.equation.is_linear else _FINISHED
    for _ in range(_FINAL_STEPS):
        at = grid.linearise(z)
        load = uneven * at.by_bend * at.inputs[2]
        step = grid.step(z, *given.condition(levels)(grid, z, rows), load, at)
        z = step.state
        scale = eigenvalue_scale(grid, z, at)
        size = relative_size(step.correction, z, scale)
        if not (size > finished).any():
            break
    # Rounding acts like a change in the last digits of the level and of the factor of u''.
    if given is Given.NORM:
        rho = levels
        effects = (np.abs(step.tangent[:, -1]) * rho + np.abs(step.response[:, -1])) / scale
    else:
        z[:, -1] = levels
        rho, by_level = norm_and_slope(grid, z, step.tangent)
        by_factor = norm_and_slope(grid, z, step.response)[1]
        effects = (np.abs(by_level) * scale + np.abs(by_factor)) / rho
    rounding = EPSILON * (3 + np.sqrt(len(grid.mesh)))  # it adds up over the panels
    unresolved = roughness(grid, z).sum(axis=1) + _SAFETY * misplaced
    error = _SAFETY * change(grid, before, z, given) + (1 + effects) * (rounding + unresolved)
    if grid.equation.is_linear:  # at a defective λ a step only halves the error, and rounding tells
        error += _SAFETY * np.abs(step.correction[:, -1]) / scale
        error += np.where(effects > _DEFECTIVE, _SPLIT, 0.0)
    residual, functional = _residual(grid, z)
    accepted: Mask = (error < _ACCEPTED) & (size < _ACCEPTED) & np.isfinite(residual)
    if (size > _OFF_NORM).any():
        accepted &= np.abs(norm(grid, z) / rho - 1) < _OFF_NORM + (10 * size) ** 2
    samples = (grid.coefficients(z) @ sampling(grid.size)[1]).reshape(len(z), -1)
    zeros, positive = sign_pattern(samples, np.fmax(_SIGNLESS, _IN_U * error[:, None]))
    signs, prints = np.where(positive, 1, -1) * (zeros == 0), fingerprints(grid, z)
    columns = [x.tolist() for x in (rho, error, residual, zeros, signs)]
    solutions = (
        Solution(Point(grid, z[k], step.tangent[k]), given, prints[k], functional[k], *numbers)
        for k, numbers in enumerate(zip(*columns, strict=True))
    )
    return [each if ok else None for each, ok in zip(solutions, accepted, strict=True)]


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
