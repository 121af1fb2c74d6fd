"""The eigenvalues of the problem linearised at u = 0, and the curves that leave them."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....budget import OutOfTimeError
from ....numerics.arrays import Array, Index
from ..discrete.collocation import Collocation, Pin
from ..discrete.linear import jacobian
from ..discrete.meshing import LOOSE, refined, roughness
from ..discrete.newton import Given, newton
from ..discrete.norms import norm
from ..following.arcs import Point
from ..following.course import Start

MAX_MODES = 100  # of each sign, in a window
NO_LINEAR_PART = "the equation has no linear part at u = 0 that depends on λ"
_SHIFT = 0.371  # of λ's own unit: off zero, which at resonance is an eigenvalue
_AFFINE = 1e-9  # how nearly the Jacobian at a third λ must lie on the line through two others
_REAL = 1e-8  # rounding gives a double eigenvalue an imaginary part far below this
_FINITE = 1e-9  # of the largest 1/(λ − shift): the conditions' rows bring infinite eigenvalues
_ZERO = 1e-5  # of the shift
_BOUNDED, _FEW = 0.03, 20  # so few and so small, against the largest of the other sign
_UNRESOLVED, _STILL = 1e-3, 0.05  # a mode that stays so rough, at a λ so still, is no function
_RUNAWAY = 2.5  # an eigenvalue that grows by this factor when panels are halved is the mesh's own
_MULTIPLE, _EQUAL = 1e-6, 1e-11  # gaps below which Newton's method, and eig, cannot part two modes
_DENSE = 700  # unknowns up to which all eigenvalues cost less than loading SciPy for a few
_SECONDS = 1e-10  # times the cube of the unknowns: about what the dense factorisation takes
_FIRST_NORM = 1e-3  # at most: the mode is still a good guess there
_LOBE = 0.01  # of the height of a mode: where it first exceeds this, it is made positive
_KINKED = 0.02  # a curve that starts so far from its mode's λ has felt a kink of R at u = 0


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
        first = int(np.searchsorted(sizes, near * (1 - _MULTIPLE))) if near > 0 else 0
        # One past the end is taken too, or the last there is: that makes the mesh fine enough.
        first = max(0, min(first, len(sizes) - 1))
        if far < math.inf:
            last = int(np.searchsorted(sizes, far)) + (far >= 0)
        else:
            last = len(sizes) if whole else first + self.count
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
    """A and B of A c = λ B c, and a typical λ."""

    def at(eigenvalue: float) -> Array:
        z = grid.state(np.zeros((1, len(grid.mesh), grid.size)), eigenvalue)
        return jacobian(grid.system(z, grid.linearise(z, scaled=False)))

    rest = at(0.0)
    rows = np.abs(rest).max(axis=1, keepdims=True)
    equations = len(grid.mesh) * grid.count
    rows[:equations] = np.abs(rest[:equations, 2 :: grid.size]).max(axis=1, keepdims=True)
    unit = 1.0
    for _ in range(3):  # a difference of Jacobians is exact only at a λ that matters in them
        slope = (rest - at(unit)) / (unit * rows)
        stiff = np.abs(rest[:equations, :: grid.size] / rows[:equations]).max()
        effect = np.abs(slope[:, :: grid.size]).max() or np.abs(slope).max()
        unit = (stiff + grid.mesh.widths.min() ** 2) / effect if effect else unit / _AFFINE
    if not np.isfinite(slope).all() or not slope.any():
        raise NoModesError(NO_LINEAR_PART)
    if (
        not np.abs((rest - at(_SHIFT * unit)) / rows - _SHIFT * unit * slope).max()
        <= _AFFINE * np.abs(rest / rows).max()
    ):
        raise NoModesError("λ enters the linearised problem nonlinearly")
    return rest / rows, slope, float(unit)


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
    rest, slope, unit = _pencil(grid)
    shift = _SHIFT * min(unit, 1 / np.abs(slope).max() * grid.mesh.widths.min() ** 2 * 1e3)
    bounded = math.isfinite(selection.low) or math.isfinite(selection.high)
    try:
        inverse = np.linalg.solve(rest - shift * slope, slope)
        values, vectors = _eigenpairs(inverse, 5 + (MAX_MODES if bounded else 3 * selection.count))
    except np.linalg.LinAlgError:
        raise NoModesError(NO_LINEAR_PART) from None
    eigenvalues = shift + 1 / values.real
    usable = np.abs(values.imag) <= _REAL * np.abs(values)
    usable &= np.abs(values) > _FINITE * np.abs(values).max(initial=0.0)
    zero = np.abs(eigenvalues) < (_ZERO if selection.resonant else _REAL) * shift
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
    stalled = len(sizes) == 3 and rough[-1] > max(_UNRESOLVED, rough[0] / 4)
    return bool(sizes[-1] > _RUNAWAY * sizes[-2] or (stalled and np.ptp(sizes) < _STILL * sizes[0]))


def _independent(modes: Modes) -> Iterator[tuple[Array, tuple[Pin, ...]]]:
    """Each state, with the other eigenfunctions of its eigenvalue if that is multiple."""
    grid, states = modes.grid, modes.states.copy()
    states[:, :-1] /= norm(grid, states)[:, None]
    gaps = np.abs(states[:, -1:] - states[:, -1]) / grid.eigenvalue_scale(states)[:, None]
    u = grid.nodal(grid.coefficients(states)) * np.sqrt(grid.weights)
    for k, earlier in zip(*np.nonzero(np.tril(gaps < _EQUAL, -1)), strict=True):
        overlap = (u[k] * u[earlier]).sum() / (u[earlier] ** 2).sum()
        u[k] -= overlap * u[earlier]
        states[k, :-1] -= overlap * states[earlier, :-1]
    states[:, :-1] /= norm(grid, states)[:, None]
    for k, state in enumerate(states):
        others = [j for j in np.flatnonzero(gaps[k] < _MULTIPLE) if j != k]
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
