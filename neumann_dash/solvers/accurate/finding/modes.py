"""The curves that leave u = 0 at the modes of the linearised problem."""

from collections.abc import Iterator

import numpy as np

from ....numerics.arrays import Array
from ..discrete.collocation import Collocation, Pin
from ..discrete.meshing import LOOSE
from ..discrete.newton import Given, newton
from ..discrete.norms import norm
from ..following.arcs import Point
from ..following.course import Start
from .spectrum import EQUAL, MULTIPLE, Modes

_PARALLEL = 0.99  # the cosine between the two vectors that rounding makes of a defective mode
_FIRST_NORM = 1e-3  # at most: the mode is still a good guess there
_LOBE = 0.01  # of the height of a mode: where it first exceeds this, it is made positive
_KINKED = 0.02  # a curve that starts so far from its mode's λ has felt a kink of R at u = 0


def _independent(modes: Modes) -> Iterator[tuple[Array, tuple[Pin, ...]]]:
    """Each state, with the other eigenfunctions of its eigenvalue if that is multiple."""
    grid, states = modes.grid, modes.states.copy()
    states[:, :-1] /= norm(grid, states)[:, None]
    gaps = np.abs(states[:, -1:] - states[:, -1]) / grid.eigenvalue_scale(states)[:, None]
    u = grid.nodal(grid.coefficients(states)) * np.sqrt(grid.weights)
    unit = u.reshape(len(u), -1) / np.sqrt((u**2).sum(axis=(1, 2)))[:, None]
    gaps[(np.abs(unit @ unit.T) > _PARALLEL) & (gaps > EQUAL)] = np.inf
    for k, earlier in zip(*np.nonzero(np.tril(gaps < EQUAL, -1)), strict=True):
        overlap = (u[k] * u[earlier]).sum() / (u[earlier] ** 2).sum()
        u[k] -= overlap * u[earlier]
        states[k, :-1] -= overlap * states[earlier, :-1]
    states[:, :-1] /= norm(grid, states)[:, None]
    for k, state in enumerate(states):
        others = [j for j in np.flatnonzero(gaps[k] < MULTIPLE) if j != k]
        scaled = [states[j] / np.abs(states[j, :-1]).max() for j in others]
        yield state, tuple((grid.mesh, grid.coefficients(z)) for z in scaled)


def from_modes(modes: Modes, smallest: float, floor: float) -> Iterator[Start]:
    """Two starts for each mode, with either sign of u."""
    if not modes.numbers:
        return
    rho = min(smallest / 2, _FIRST_NORM)
    for number, (state, pins) in zip(modes.numbers, _independent(modes), strict=True):
        grid, anchor = modes.grid, np.append(0 * state[:-1], state[-1])
        u = grid.nodal(grid.coefficients(state)).ravel()
        direction = (state - anchor) * np.sign(u[np.argmax(np.abs(u) > _LOBE * np.abs(u).max())])
        guesses, labels = (
            anchor + rho * np.array([direction, -direction]),
            (f"L{number}+", f"L{number}-"),
        )
        if grid.equation.is_linear:
            grid = (
                Collocation(grid.equation, grid.mesh, grid.count, grid.budget, pins)
                if pins
                else grid
            )
            for z, label in zip(guesses, labels, strict=True):
                yield Start(Point(grid, z, z - anchor), label, straight=True)
            continue
        found = newton(grid, guesses, Given.NORM.condition(np.full(2, rho)), LOOSE, 12)
        near = np.abs(found.z[:, -1] - state[-1]) < _KINKED * grid.eigenvalue_scale(found.z)
        for k in np.flatnonzero(found.converged):
            behind = Point(grid, anchor, found.z[k] - anchor) if near[k] else None
            yield Start(Point(grid, found.z[k], found.tangent[k]), labels[k], behind, floor)
