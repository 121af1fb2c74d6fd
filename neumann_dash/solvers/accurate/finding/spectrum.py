"""The eigenvalues of the problem linearised at u = 0."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ....budget import OutOfTimeError
from ....numerics.arrays import Array, Index
from ..discrete.collocation import Collocation
from ..discrete.linear import jacobian
from ..discrete.meshing import LOOSE, refined, roughness

MAX_MODES = 100  # of each sign, in a window
NO_LINEAR_PART = "the equation has no linear part at u = 0 that depends on λ"
_SHIFT = 0.371  # of λ's own unit: off zero, which at resonance is an eigenvalue
_HUGE = 2.0**80  # a λ whose terms leave the others no trace, so that a difference is exact
_TRIED = 1e4
_AFFINE = 1e-9  # how nearly the Jacobian at a third λ must lie on the line through two others
_REAL = 1e-8  # rounding gives a double eigenvalue an imaginary part far below this
_FINITE = 1e-9  # of the largest 1/(λ − shift): the conditions' rows bring infinite eigenvalues
_ZERO = 1e-5  # of the shift
_BOUNDED, _FEW = 0.03, 20  # so few and so small, against the largest of the other sign
_UNRESOLVED, _STILL = 1e-3, 0.05  # a mode that stays so rough, at a λ so still, is no function
_PROGRESS = 0.85  # of the roughness, after two halvings; even t^0.15 at an end does better
_RUNAWAY = 1.8  # an eigenvalue that grows by this factor when panels are halved is the mesh's own
MULTIPLE, EQUAL = 1e-6, 1e-11  # gaps below which Newton's method, and eig, cannot part two modes
_DENSE = 700  # unknowns up to which all eigenvalues cost less than loading SciPy for a few
_SECONDS = 1e-10  # times the cube of the unknowns: about what the dense factorisation takes


class NoModesError(Exception):
    """No branch can start at a linear eigenvalue; the message says why."""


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


def _pencil(grid: Collocation) -> tuple[Array, Array, float]:
    """A and B of A c = λ B c, and a small λ that is no eigenvalue."""

    def at(eigenvalue: float) -> Array:
        z = grid.constant(0.0, eigenvalue)
        return jacobian(grid.system(z, grid.linearise(z, scaled=False)))

    rest = at(0.0)
    rows = np.abs(rest).max(axis=1, keepdims=True)
    equations = len(grid.mesh) * grid.count
    rows[:equations] = np.abs(rest[:equations, 2 :: grid.size]).max(axis=1, keepdims=True)
    slope = (rest - at(_HUGE)) / (_HUGE * rows)
    if not np.isfinite(rest).all() or not np.any(slope):
        raise NoModesError(NO_LINEAR_PART)
    # Each row of the equation is in units of u'' on its panel.
    shift = _SHIFT * (grid.mesh.widths.max() / 4) ** 2 / np.abs(slope).max()
    tried = -_TRIED * shift
    miss = np.abs((rest - at(tried)) / rows - tried * slope).max()
    if not miss <= _AFFINE * np.abs(tried * slope).max():
        infinite = not np.isfinite(at(1.0)).all()
        raise NoModesError(
            NO_LINEAR_PART if infinite else "λ enters the linearised problem nonlinearly"
        )
    return rest / rows, slope, float(shift)


def _eigenpairs(inverse: Array, count: int) -> tuple[Array, Array]:
    """Of (A − shift·B)⁻¹B: all, or for a large matrix those at both ends of the spectrum."""
    if len(inverse) <= _DENSE or 4 * count > len(inverse):
        values, vectors = np.linalg.eig(inverse)
        return values, vectors
    from scipy.sparse.linalg import ArpackNoConvergence, eigs

    start, found = np.cos(np.arange(len(inverse)) ** 2.0), []
    for sign in (1, -1):
        try:
            values, vectors = eigs(
                np.asarray(inverse, dtype=np.float64),
                count,
                which="LR" if sign > 0 else "SR",
                v0=start,
                ncv=3 * count,
                maxiter=8,
            )
        except ArpackNoConvergence as partial:  # as at an end where there are no eigenvalues
            values, vectors = partial.eigenvalues, partial.eigenvectors
        found.append((values[sign * values.real > 0], vectors[:, sign * values.real > 0]))
    return np.concatenate([each[0] for each in found]), np.hstack([each[1] for each in found])


def _discrete_modes(grid: Collocation, selection: Selection) -> Modes:
    if grid.budget.left < _SECONDS * grid.unknowns**3:
        raise OutOfTimeError(grid.budget.reason)
    rest, slope, shift = _pencil(grid)
    bounded = math.isfinite(selection.low) or math.isfinite(selection.high)
    try:
        inverse = np.linalg.solve(rest - shift * slope, slope)
        values, vectors = _eigenpairs(inverse, 5 + (MAX_MODES if bounded else 3 * selection.count))
    except np.linalg.LinAlgError:
        raise NoModesError(NO_LINEAR_PART) from None
    eigenvalues = shift + 1 / values.real
    usable = np.abs(values.imag) <= _REAL * np.abs(values)
    usable &= np.abs(values) > _FINITE * np.abs(values).max(initial=0.0)
    zero = np.abs(eigenvalues) < (_ZERO if selection.resonant else EQUAL) * shift
    signs = np.where(zero, 0, np.sign(eigenvalues))
    chosen = [] if selection.resonant else np.flatnonzero(usable & zero).tolist()
    numbers, more = [0] * len(chosen), False
    for sign in (1, -1):
        own = np.flatnonzero(usable & (signs == sign))
        own = own[np.argsort(np.abs(eigenvalues[own]))]
        sizes = np.abs(eigenvalues[own])
        # A spectrum that ends on this side, as at a ground state, is taken to its end.
        ends = sizes.max(initial=0.0) < _BOUNDED * np.abs(eigenvalues[usable]).max(initial=0.0)
        whole = grid.equation.is_linear and selection.count > 0 and ends and len(own) <= _FEW
        ranks = selection.ranks(sizes, sign, bool(whole))
        chosen += own[ranks].tolist()
        numbers += (sign * (ranks + 1)).tolist()
        more |= bool(len(ranks) and ranks[-1] + 1 < len(own))
    real = np.where(values.imag < 0, vectors.imag, vectors.real)  # a conjugate pair spans a plane
    return Modes(grid, np.column_stack([real.T[chosen], eigenvalues[chosen]]), numbers, more)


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
