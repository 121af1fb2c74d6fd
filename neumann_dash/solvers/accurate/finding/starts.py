"""Where curves begin: at the origin, at eigenvalues of the linearised problem, at branch points."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ....numerics.arrays import Array
from ..discrete.collocation import Collocation
from ..discrete.meshing import LOOSE, refined, roughness
from ..discrete.newton import across, newton, of_norm
from ..following.arcs import Arc, Point, Scale, length, unit


class NoModesError(Exception):
    """No branch can start at a linear eigenvalue; the message says why."""


@dataclass(frozen=True)
class Start:
    """A regular point to trace from.

    `anchor` is the singular point just behind it, if there is one. `floor` is the least scale of
    u: without one, steps near u = 0 would be as small as u is.
    """

    point: Point
    label: str | None = None
    anchor: Point | None = None
    floor: float = 0.0


def _resolve(
    grid: Collocation, compute: Callable[[Collocation], Array]
) -> tuple[Collocation, Array]:
    """Refine until the states that `compute` gives are resolved."""
    while True:
        z = compute(grid)
        mesh = refined(grid, roughness(grid, z, u_only=True) > LOOSE) if len(z) else None
        if mesh is None:
            return grid, z
        grid = grid.on(mesh)


def _zero(grid: Collocation) -> Array:
    return np.zeros((1, len(grid.mesh) * grid.size + 1))


def from_zero(grid: Collocation, modes: int, smallest: float, floor: float) -> list[Start]:
    """The curves that leave u = 0."""
    f = grid.linearise(grid.coefficients(_zero(grid))).f
    if not np.isfinite(f).all():
        raise NoModesError("f has no linear part at u = 0")
    if np.abs(f).max() <= 1e-15 * _nearby_size(grid):
        return list(_from_linear_modes(grid, modes, smallest, floor)) if modes else []
    return [] if grid.problem.resonant else _from_origin(grid, floor)


def _nearby_size(grid: Collocation) -> float:
    """The size of f for a small u: against it, the sin(π) of sin(u + π) is zero."""
    c = grid.coefficients(_zero(grid))
    c[..., 0] = 0.5
    return min(1.0, float(np.nan_to_num(np.abs(grid.linearise(c).f)).max()))


def _from_origin(grid: Collocation, floor: float) -> list[Start]:
    """u ≈ λ ∫k f(s, 0, H[0]) ds, for both signs of λ."""

    def slope(grid: Collocation) -> Array:
        row = _zero(grid)
        row[0, -1] = 1.0
        return grid.step(_zero(grid), row, 0.0).tangent

    grid, tangent = _resolve(grid, slope)
    if not np.isfinite(tangent).all():
        return []
    point = Point(grid, _zero(grid)[0], tangent[0])
    return [Start(point, "+", floor=floor), Start(point.reversed(), "-", floor=floor)]


def _linear_modes(grid: Collocation, modes: int) -> Array:
    """States that solve L u = λ f'(0) u: the `modes` nearest to λ = 0 of each sign."""
    panels, size = len(grid.mesh), grid.size
    at = grid.linearise(grid.coefficients(_zero(grid)))
    parts = [
        at.by_u,
        *(
            by_q * g.sum()
            for by_q, g in zip(at.by_functional, map(np.abs, at.gradients), strict=True)
        ),
    ]
    if not all(np.isfinite(part).all() for part in parts) or not any(map(np.any, parts)):
        raise NoModesError("f has no linear part at u = 0")
    if grid.budget.left < 1e-9 * (panels * size) ** 3:  # seconds for a dense eigenproblem, roughly
        raise NoModesError("the linearised problem is too large for the time budget")
    shape, diagonal = (panels, grid.count), np.arange(panels)
    stiffness, mass = np.zeros((2, panels, grid.count, panels, size))
    stiffness[diagonal, :, diagonal] = grid.operator
    by_u = np.broadcast_to(at.by_u, (1, *shape))[0]
    mass[diagonal, :, diagonal] = by_u[..., None] * grid.nodal(np.eye(size)[:, None])[:, 0].T
    for by_q, gradient in zip(at.by_functional, at.gradients, strict=True):
        mass += np.multiply.outer(
            np.broadcast_to(by_q, (1, *shape))[0], gradient.reshape(panels, size)
        )
    coupling = grid.coupling[1]
    left = np.vstack([stiffness.reshape(-1, panels * size), coupling])
    right = np.vstack([mass.reshape(-1, panels * size), 0 * coupling])
    rows = np.abs(left[:, 2::size]).max(axis=1, keepdims=True)
    shift = 0.371 / np.abs(mass).max()  # off zero, which at resonance is an eigenvalue
    try:
        inverse, vectors = np.linalg.eig(
            np.linalg.solve((left - shift * right) / rows, right / rows)
        )
    except np.linalg.LinAlgError:
        return _zero(grid)[:0]
    values = shift + 1 / inverse.real
    usable = (np.abs(inverse.imag) <= 1e-8 * np.abs(inverse)) & (
        np.abs(inverse) > 1e-9 * np.abs(inverse).max()
    )
    if grid.problem.resonant:
        usable &= np.abs(values) > 1e-5 * shift
    nearest = [k for k in np.argsort(np.abs(values)) if usable[k]]
    chosen = [k for sign in (1, -1) for k in [k for k in nearest if sign * values[k] > 0][:modes]]
    return np.column_stack([vectors.real.T[chosen], values[chosen]])


def _from_linear_modes(
    grid: Collocation, modes: int, smallest: float, floor: float
) -> Iterator[Start]:
    grid, states = _resolve(grid, lambda grid: _linear_modes(grid, modes))
    rho = min(smallest / 2, 1e-3)
    counts = {True: 0, False: 0}
    for state in states:
        positive = bool(state[-1] > 0)
        counts[positive] += 1
        name = f"L{counts[positive] if positive else -counts[positive]}"
        anchor = np.append(0 * state[:-1], state[-1])
        u = grid.nodal(grid.coefficients(state)).ravel()
        first_lobe = u[np.argmax(np.abs(u) > 0.01 * np.abs(u).max())]
        direction = (state - anchor) * np.sign(first_lobe) / np.abs(u).max()
        guesses = anchor + rho * np.array([direction, -direction])
        found = newton(grid, guesses, of_norm(np.full(2, rho)), 1e-7, 12)
        for z, tangent, converged, sign in zip(
            found.z, found.tangent, found.converged, "+-", strict=True
        ):
            # Where f has a kink at u = 0, the true curve leaves from another λ than the anchor's.
            near = abs(z[-1] / state[-1] - 1) < 0.02
            if converged:
                behind = Point(grid, anchor, z - anchor) if near else None
                yield Start(Point(grid, z, tangent), name + sign, behind, floor)


def from_branch_point(point: Point, scale: Scale) -> Iterator[Start]:
    """Both halves of the other curve through a branch point.

    The Jacobian is singular there, so its response to any load points along the null vector.
    """
    grid, weights = point.grid, scale.weights(point.grid)
    load = np.exp(grid.t) * np.cos(7 * grid.t + 1)  # has no symmetry that could hide a mode
    beside = point.z + 1e-8 * point.tangent / length(weights * point.tangent)
    response = grid.step(beside[None], scale.normal(grid, point.tangent), 0.0, load).response[0]
    null = unit(weights * response) / weights
    for direction in (null, -null):
        for distance in (1e-2, 1e-3, 1e-4):
            guess = point.z + distance * direction
            found = newton(grid, guess[None], across(scale.normal(grid, direction)), 1e-8, 12)
            chord = found.z[0] - point.z
            if found.converged[0] and length(weights * chord) < 20 * distance:
                onward = Point(grid, found.z[0], found.tangent[0])
                slopes = Arc(Point(grid, point.z, chord), onward, scale).data
                yield Start(onward, anchor=Point(grid, point.z, 2 * chord - slopes[3]))
                break
