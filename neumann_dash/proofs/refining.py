"""Newton's method in many digits, which makes a certificate of a guess."""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from flint import arb, arb_mat

from ..budget import check_time
from ..expressions.tree import DU, U
from ..numerics.arrays import Array
from .checker import NotProvedError, require
from .checker.cells import Cell
from .checker.shooting import Peak, Shooting, Variations, Vector
from .checker.system import System
from .checker.verification import Certificate
from .effort import Effort
from .guessing import Guess
from .meshing import mesh, parts_between_switches
from .profile import Profile, Segment

_MOST_STEPS = 30
_MOST_MESHES = 6  # each doubles the digits of the place of a kink in u
_STALE = 1e-10  # after a longer step the Jacobian is computed again
_NEXT_STEP = 1e-12  # about what a step is of the one before it
_SINGULAR = 1e15  # a condition number at which an inverse in doubles has no digit
_NO_CONVERGENCE = (
    "Newton's method did not settle in higher precision, as happens at a fold, at a branch point "
    "and at a multiple eigenvalue"
)


def certify(system: System, guess: Guess, effort: Effort) -> tuple[Certificate, Guess]:
    """A certificate, and the refined solution. Kinks in u move with it, and the cells with them."""
    parts = parts_between_switches(system, guess, effort)
    for _ in range(_MOST_MESHES):
        certificate, guess = _newton(system, mesh(system, parts, guess, effort), guess, effort)
        before, parts = parts, parts_between_switches(system, guess, effort)
        if len(before) == len(parts) and all(
            abs(old.left - new.left) < effort.kink_width / 4
            for old, new in zip(before, parts, strict=True)
        ):
            break
    return certificate, guess


@dataclass(frozen=True)
class _Linearisation:
    """The approximate inverse, and how far each unknown moves for relative changes of the data."""

    inverse: Array
    weights: Array


def _newton(
    system: System, cells: list[Cell], guess: Guess, effort: Effort
) -> tuple[Certificate, Guess]:
    shooting = Shooting(system, cells, guess.unknowns)
    centres = [guess.profile.at(piece.centre) for piece in shooting.pieces]
    x = [at[y] for at in centres for y in (U, DU)] + [guess.unknowns[q] for q in system.unknowns]
    sizes = np.array([guess.sizes[name] for name in (*(U, DU) * len(cells), *system.unknowns)])
    peak, tolerance = guess.profile.peak(_NEXT_STEP), effort.gap / 100
    last = 1.0  # the relative size of the last step; 1 before the first
    for _ in range(_MOST_STEPS):
        check_time()
        if last > _STALE:
            variations = shooting.variations(x)
        solutions = [p.polynomials(shooting.given(x, i)) for i, p in enumerate(shooting.pieces)]
        segments = [
            Segment(piece.cell.left, piece.cell.right, piece.centre, models[U], models[DU])
            for piece, models in zip(shooting.pieces, solutions, strict=True)
        ]
        profile = Profile(system, segments)
        if last < 1:  # until then the segments do not meet
            peak = profile.peak(max(tolerance, (last * _NEXT_STEP) ** 2), peak)
        linear = _linearise(shooting, peak, x, variations, sizes)
        rows = shooting.rows(peak)
        residual = np.array([float(shooting.residual(row, x, solutions)) for row in rows])
        require(bool(np.isfinite(residual).all()), _NO_CONVERGENCE)
        step = linear.inverse @ residual
        size = float(np.abs(step / linear.weights).max())
        require(size < 1, _NO_CONVERGENCE)
        x = [(value - change).mid() for value, change in zip(x, step.tolist(), strict=True)]
        next_size = size * min(1, max(size / last, _NEXT_STEP))
        if last < 1 and next_size < tolerance:
            certificate = Certificate(
                bits=effort.bits,
                cells=cells,
                centre=x,
                radii=[arb(weight * effort.radius) for weight in linear.weights.tolist()],
                inverse=arb_mat(linear.inverse.tolist()),
                peak=peak,
                gap=Fraction(effort.gap * guess.sizes[U]),
            )
            return certificate, replace(guess, profile=profile, unknowns=shooting.unknowns(x))
        last = max(size, effort.remainder)
    raise NotProvedError(_NO_CONVERGENCE)


def _linearise(
    shooting: Shooting, peak: Peak, x: Vector, variations: Variations, sizes: Array
) -> _Linearisation:
    scaled = np.zeros((shooting.size, shooting.size))
    for i, row in enumerate(shooting.rows(peak)):
        for j, entry in shooting.gradient(row, x, variations).items():
            scaled[i, j] = float(entry) * sizes[j]
    with np.errstate(all="ignore"):
        row_sizes = np.abs(scaled).sum(axis=1)
        try:
            inverse = np.linalg.inv(scaled / row_sizes[:, None])
        except np.linalg.LinAlgError:
            raise NotProvedError(_NO_CONVERGENCE) from None
        weights = np.abs(inverse).sum(axis=1) * sizes  # Skeel's |J⁻¹|·|J|·sizes
        inverse = sizes[:, None] * inverse / row_sizes
    require(bool(np.isfinite(inverse).all() and np.isfinite(weights).all()), _NO_CONVERGENCE)
    # Of u and u′ alone: a λ or a functional that is nearly 0 has no size to be measured by.
    condition = (weights / sizes)[: 2 * len(shooting.pieces)].max()
    require(bool(condition < _SINGULAR), _NO_CONVERGENCE)
    return _Linearisation(inverse, weights)
