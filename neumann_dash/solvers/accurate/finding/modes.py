"""The curves that leave u = 0 at the modes of the linearised problem."""

from collections.abc import Iterator

import numpy as np

from ....numerics.arrays import Array
from ..discrete.collocation import Collocation, Pin
from ..discrete.meshing import LOOSE
from ..discrete.newton import Given, newton
from ..discrete.norms import norm
from ..discrete.scales import eigenvalue_scale
from ..following.arcs import Point
from ..following.course import Start
from .spectrum import EQUAL, MULTIPLE, Modes

_PARALLEL = 0.99  # the cosine between the two vectors that rounding makes of a defective mode
_IDENTICAL, _UNSPLIT = 1 - 1e-12, 1e-8  # that cosine and the gap, where it has hardly split it
_NUDGE = 3e-6  # of u and of λ: Newton's method cannot start where it is singular
_FIRST_NORM = 1e-3  # at most: the mode is still a good guess there
_STEPS = 12
_LOBE = 0.01  # of the height of a mode: where it first exceeds this, it is made positive
_KINKED = 0.02  # a curve that starts so far from its mode's λ has felt a kink of R at u = 0


def _independent(modes: Modes) -> Iterator[tuple[Array, tuple[Pin, ...]]]:
    """Each state, with the other eigenfunctions of its eigenvalue if that is multiple."""
    grid, states = modes.grid, modes.states.copy()
    states[:, :-1] /= norm(grid, states)[:, None]
    scale = eigenvalue_scale(grid, states)
    gaps = np.abs(states[:, -1:] - states[:, -1]) / scale[:, None]
    u = grid.values(states) * np.sqrt(grid.weights)
    unit = u.reshape(len(u), -1) / np.sqrt((u**2).sum(axis=(1, 2)))[:, None]
    cosines = np.abs(unit @ unit.T)
    unsplit = ((cosines > _IDENTICAL) & (gaps < _UNSPLIT)).sum(axis=1) > 1
    states[unsplit, 1 : -1 : grid.size] += _NUDGE
    states[unsplit, -1] += _NUDGE * scale[unsplit]
    gaps[(cosines > _IDENTICAL) | ((cosines > _PARALLEL) & (gaps > EQUAL))] = np.inf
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
    grid, rho = modes.grid, min(smallest / 2, _FIRST_NORM)
    states, pins = zip(*_independent(modes), strict=True)
    labels = [f"L{number}{sign}" for number in modes.numbers for sign in "+-"]
    anchors = np.repeat([np.append(0 * state[:-1], state[-1]) for state in states], 2, axis=0)
    directions = [sign * _first_lobe_up(grid, state) for state in states for sign in (1, -1)]
    guesses = anchors + rho * np.array(directions)
    if grid.equation.is_linear:
        for k, (z, label) in enumerate(zip(guesses, labels, strict=True)):
            own = Collocation(grid.equation, grid.mesh, grid.count, grid.budget, pins[k // 2])
            yield Start(Point(own, z, directions[k]), label, straight=True)
        return
    found = newton(grid, guesses, Given.NORM.condition(np.full(len(guesses), rho)), LOOSE, _STEPS)
    near = np.abs(found.z - anchors)[:, -1] < _KINKED * eigenvalue_scale(grid, found.z)
    for k in np.flatnonzero(found.converged).tolist():
        behind = Point(grid, anchors[k], found.z[k] - anchors[k]) if near[k] else None
        yield Start(Point(grid, found.z[k], found.tangent[k]), labels[k], behind, floor)


def _first_lobe_up(grid: Collocation, state: Array) -> Array:
    u = grid.values(state).ravel()
    return np.append(state[:-1] * np.sign(u[np.argmax(np.abs(u) > _LOBE * np.abs(u).max())]), 0.0)
