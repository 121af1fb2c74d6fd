"""The linear modes that start curves: which are taken, and on what mesh."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ....numerics.arrays import Array, Index
from ..discrete.collocation import Collocation
from ..discrete.meshing import LOOSE, refined, roughness
from .pencil import real_eigenpairs

MAX_MODES = 100  # of each sign, in a window
_SPARE = 5  # eigenvalues more are computed, as some may be complex or spurious
_ZERO = 1e-5  # of the shift: at resonance, a smaller λ is zero
_BOUNDED, _FEW = 0.03, 20  # so few and so small, against the largest of the other sign
_UNRESOLVED, _STILL = 1e-3, 0.05  # a mode that stays so rough, at a λ so still, is no function
_PROGRESS = 0.85  # of the roughness, after two halvings; even t^0.15 at an end does better
_RUNAWAY = 1.8  # an eigenvalue that grows by this factor when panels are halved is the mesh's own
MULTIPLE, EQUAL = 1e-6, 1e-11  # gaps below which Newton's method, and eig, cannot part two modes


@dataclass(frozen=True)
class Selection:
    """The eigenvalues in [low, high]; at an infinite end, `count` of them past zero or the other
    end. `lowest` of each sign are taken wherever they lie."""

    count: int
    low: float = -math.inf
    high: float = math.inf
    lowest: int = 0
    resonant: bool = False

    def ranks(self, sizes: Array, sign: int, whole: bool) -> Index:
        """Which to take of the sorted |λ| of one sign; at an infinite end all, if `whole`."""
        near, far = (self.low, self.high) if sign > 0 else (-self.high, -self.low)
        first = int(np.searchsorted(sizes, near * (1 - MULTIPLE))) if near > 0 else 0
        # One past the end is taken too, or the last there is: that makes the mesh fine enough.
        first = max(0, min(first, len(sizes) - 1))
        if far < math.inf:
            last = int(np.searchsorted(sizes, far)) + (far >= 0)
        else:
            last = len(sizes) if whole else first + self.count
        while 0 < last < len(sizes) and sizes[last] < sizes[last - 1] * (1 + MULTIPLE):
            last += 1  # a multiple eigenvalue is not parted
        wanted = np.union1d(np.arange(self.lowest), np.arange(first, min(last, first + MAX_MODES)))
        return np.asarray(wanted[wanted < len(sizes)], dtype=int)


@dataclass(frozen=True)
class Modes:
    """`numbers` count from 1 and from −1, on either side of λ = 0. `more` lie further out."""

    grid: Collocation
    states: Array
    numbers: list[int]
    more: bool

    @property
    def too_many(self) -> bool:
        """Whether the limit on their number may have left some out."""
        return any(sum(sign * k > 0 for k in self.numbers) >= MAX_MODES for sign in (1, -1))


def _discrete_modes(grid: Collocation, selection: Selection) -> Modes:
    bounded = math.isfinite(selection.low) or math.isfinite(selection.high)
    states, shift = real_eigenpairs(grid, _SPARE + (MAX_MODES if bounded else 3 * selection.count))
    eigenvalues = states[:, -1]
    zero = np.abs(eigenvalues) < (_ZERO if selection.resonant else EQUAL) * shift
    signs = np.where(zero, 0, np.sign(eigenvalues))
    chosen = [] if selection.resonant else np.flatnonzero(zero).tolist()
    numbers, more = [0] * len(chosen), False
    for sign in (1, -1):
        own = np.flatnonzero(signs == sign)
        own = own[np.argsort(np.abs(eigenvalues[own]))]
        sizes = np.abs(eigenvalues[own])
        # A spectrum that ends on this side, as at a ground state, is taken to its end.
        ends = sizes.max(initial=0.0) < _BOUNDED * np.abs(eigenvalues).max(initial=0.0)
        whole = grid.equation.is_linear and selection.count > 0 and ends and len(own) <= _FEW
        ranks = selection.ranks(sizes, sign, bool(whole))
        chosen += own[ranks].tolist()
        numbers += (sign * (ranks + 1)).tolist()
        more |= bool(len(ranks) and ranks[-1] + 1 < len(own))
    return Modes(grid, states[chosen], numbers, more)


def linear_modes(grid: Collocation, selection: Selection) -> Modes:
    """On a mesh that resolves them, and without those that only the discretisation has."""
    histories: defaultdict[int, list[tuple[float, float]]] = defaultdict(list)
    while True:
        modes = _discrete_modes(grid, selection)
        if not modes.numbers:
            return modes
        rough = roughness(grid, modes.states, u_only=True)
        for number, state, own in zip(modes.numbers, modes.states, rough, strict=True):
            histories[number].append((abs(state[-1]), own.max()))
        kept = np.array([not _is_spurious(histories[number]) for number in modes.numbers])
        mesh = refined(grid, rough[kept] > LOOSE)
        if mesh is None:
            numbers = np.array(modes.numbers)[kept].tolist()
            return Modes(grid, modes.states[kept], numbers, modes.more)
        grid = grid.on(mesh)


def _is_spurious(history: list[tuple[float, float]]) -> bool:
    """From |λ| and the roughness on each mesh: it runs away, or lies in a continuous spectrum."""
    sizes, rough = np.array(history[-3:]).T
    if len(sizes) < 2 or rough[-1] <= LOOSE:
        return False
    stalled = len(sizes) == 3 and rough[-1] > max(_UNRESOLVED, _PROGRESS * rough[0])
    return bool(sizes[-1] > _RUNAWAY * sizes[-2] or (stalled and np.ptp(sizes) < _STILL * sizes[0]))
