"""Where curves begin: at λ = 0, and at branch points. Those from linear modes are in modes.py."""

from collections.abc import Iterator

import numpy as np

from ....numerics.arrays import Array
from ..discrete.collocation import Collocation
from ..discrete.linear import Step
from ..discrete.meshing import LOOSE, refined, roughness
from ..discrete.newton import Given, across, newton
from ..following.arcs import Arc, Point, Scale, length, unit
from ..following.course import Start
from ..searching.settling import descend, settle

_TRIED = (0.731, -1.618)  # values of λ that no problem singles out
_ROUNDING = 1e-15  # of R for a small u: against that, the sin(π) of sin(u + π) is zero
# An eigenvalue of the operator at λ = 0 this small, against its terms, is rounding in the
# constants that were typed. Above the second, one solve shows that there is none.
_RESONANT, _CLEAR = 3e-14, 1e-6
_BESIDE = 1e-8  # a distance from a branch point at which the Jacobian is only nearly singular
_DEPARTURES = (1e-2, 1e-3, 1e-4)  # first steps along the other curve, tried in turn
_STRAY = 20.0  # times the step: further away, Newton's method has found something else


def _solved_by_zero(grid: Collocation, eigenvalues: tuple[float, ...]) -> bool | None:
    """Whether u = 0 solves the problem at each λ for which R is defined; None if it is at none."""
    at = grid.linearise(grid.constant(0.0, *eigenvalues))
    defects = grid.mean(at.residual, len(eigenvalues)) + np.abs(at.mismatch).sum(axis=1)
    defined = np.isfinite(defects)
    if not defined.any():
        return None
    if not defects[defined].any():
        return True
    nearby = grid.run(grid.equation.terms, grid.inputs(grid.constant(0.5, *eigenvalues)))
    size = np.min(
        [grid.mean(term, len(defects)) for term in nearby if np.any(term)], axis=0, initial=1.0
    )
    return bool((defects <= _ROUNDING * size)[defined].all())


def has_trivial_branch(grid: Collocation) -> bool | None:
    """Whether u = 0 is a solution for every λ; None if R is not defined at u = 0."""
    return _solved_by_zero(grid, _TRIED)


def _asymmetric_load(grid: Collocation) -> Array:
    """It has no symmetry that could hide a mode."""
    return np.asarray(np.exp(grid.t) * np.cos(7 * grid.t + 1))


def is_resonant(grid: Collocation) -> bool:
    """Whether the problem at λ = 0 is linear and homogeneous, and has a solution besides u = 0."""
    if not grid.equation.is_linear_at_rest:
        return False
    while True:
        rest = grid.of(grid.equation.at_rest)
        z = rest.constant(0.0, 0.0)
        at, condition = rest.linearise(z), Given.EIGENVALUE.condition(np.zeros(1))
        size = rest.mean(at.by_u, 1)[0] or rest.mean(at.by_bend, 1)[0]
        u = _asymmetric_load(rest)
        for _ in range(2):  # of inverse iteration
            response = rest.step(z, *condition(rest, z, np.zeros(1, int)), size * u, at).response
            following = rest.values(response)
            smallest, u = np.abs(u).max() / np.abs(following).max(), following
            if smallest > _CLEAR:
                return False
        mesh = refined(rest, roughness(rest, response, u_only=True) > LOOSE)
        if mesh is None or not smallest > _RESONANT:
            return not smallest > _RESONANT
        grid = grid.on(mesh)


def _by_eigenvalue(grid: Collocation, z: Array) -> Step:
    return grid.step(z, *Given.EIGENVALUE.condition(z[:, -1])(grid, z, np.zeros(1, int)))


def from_rest(grid: Collocation, floor: float) -> list[Start]:
    """The curve through the solution at λ = 0, both ways. Most often that is u = 0."""
    z = grid.constant(0.0, 0.0)
    point = _origin(grid) if _solved_by_zero(grid, (0.0,)) else _nonzero_rest(grid, z, floor)
    if point is None or not np.isfinite(point.tangent).all():
        return []
    return [Start(point, "+", floor=floor), Start(point.reversed(), "-", floor=floor)]


def _origin(grid: Collocation) -> Point | None:
    if grid.equation.in_flux:  # λ grows like a power of u, so the curve has no useful tangent
        return None
    while True:
        z = grid.constant(0.0, 0.0)
        tangent = _by_eigenvalue(grid, z).tangent
        if not tangent[0, :-1].any():  # λ has no effect to first order
            return None
        mesh = refined(grid, roughness(grid, tangent, u_only=True) > LOOSE)
        if mesh is None:
            return Point(grid, z[0], tangent[0])
        grid = grid.on(mesh)


def _nonzero_rest(grid: Collocation, zero: Array, floor: float) -> Point | None:
    """From the solution of the problem linearised at zero, or from a constant."""
    guesses = [_by_eigenvalue(grid, zero).state, grid.constant(floor, 0.0)]
    for guess in guesses:
        rough, _ = descend(grid, guess, Given.EIGENVALUE, np.zeros(1))
        if len(rough) and (point := settle(grid, rough[0], Given.EIGENVALUE, 0.0)):
            return point
    return None


def from_branch_point(point: Point, scale: Scale) -> Iterator[Start]:
    """Both halves of the other curve through a branch point.

    The Jacobian is singular there, so its response to any load points along the null vector.
    """
    grid, weights = point.grid, scale.weights(point.grid)
    beside = point.z + _BESIDE * point.tangent / length(weights * point.tangent)
    normal = scale.normal(grid, point.tangent)
    response = grid.step(beside[None], normal, 0.0, _asymmetric_load(grid)).response[0]
    null = unit(weights * response) / weights
    for direction in (null, -null):
        for distance in _DEPARTURES:
            guess = point.z + distance * direction
            found = newton(grid, guess[None], across(scale.normal(grid, direction)), _BESIDE, 12)
            chord = found.z[0] - point.z
            if found.converged[0] and length(weights * chord) < _STRAY * distance:
                onward = Point(grid, found.z[0], found.tangent[0])
                slopes = Arc(Point(grid, point.z, chord), onward, scale).data
                yield Start(onward, anchor=Point(grid, point.z, 2 * chord - slopes[3]))
                break
