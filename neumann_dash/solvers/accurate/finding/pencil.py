"""The problem linearised at u = 0 as a matrix pencil, and its real eigenvalues on one grid."""

import numpy as np

from ....budget import OutOfTimeError
from ....numerics.arrays import Array
from ..discrete.collocation import Collocation
from ..discrete.linear import jacobian
from ..discrete.meshing import roughness

NO_LINEAR_PART = "the equation has no linear part at u = 0 that depends on λ"
_SHIFT = 0.371  # of λ's own unit: off zero, which at resonance is an eigenvalue
_HUGE = 2.0**80  # a λ whose terms leave the others no trace, so that a difference is exact
_TRIED = 1e4  # shifts: a third λ, at which the Jacobian is checked
_AFFINE = 1e-9  # how nearly the Jacobian at a third λ must lie on the line through two others
_WIDEST_SPLIT = 0.05  # relatively: a pair further off the real axis is complex on any grid
_ROUNDING = 1e-9  # what a pencil may err by, however fine its grid
_APART = 4.0  # from just as far on the real axis, Newton's step would land on the singular middle
_FINITE = 1e-9  # of the largest 1/(λ − shift): the conditions' rows bring infinite eigenvalues
_DENSE = 700  # unknowns up to which all eigenvalues cost less than loading SciPy for a few
_SECONDS = 1e-10  # times the cube of the unknowns: about what the dense factorisation takes


class NoModesError(Exception):
    """No branch can start at a linear eigenvalue; the message says why."""


def real_eigenpairs(grid: Collocation, count: int) -> tuple[Array, float]:
    """At least `count` of each sign, as states; and a λ that is small for this problem."""
    if grid.budget.left < _SECONDS * grid.unknowns**3:
        raise OutOfTimeError(grid.budget.reason)
    rest, slope, shift = _pencil(grid)
    try:
        values, vectors = _eigenpairs(np.linalg.solve(rest - shift * slope, slope), count)
    except np.linalg.LinAlgError:
        raise NoModesError(NO_LINEAR_PART) from None
    usable = np.abs(values.imag) <= _WIDEST_SPLIT * np.abs(values)
    usable &= np.abs(values) > _FINITE * np.abs(values).max(initial=0.0)
    return _made_real(grid, values[usable], vectors[:, usable], shift), shift


def _made_real(grid: Collocation, values: Array, vectors: Array, shift: float) -> Array:
    """States, without the complex pairs that the grid's error cannot account for.

    An error δ splits a double eigenvalue by up to √δ, along either axis. A pair that it has split
    along the imaginary one is turned onto the real one.
    """
    vectors = vectors * np.exp(-0.5j * np.angle((vectors**2).sum(axis=0)))
    eigenvalues = shift + 1 / (values.real + _APART * values.imag)
    states = np.column_stack([(vectors.real + _APART * vectors.imag).T, eigenvalues])
    excess = np.abs(values.imag / values) ** 2 - _ROUNDING
    if (doubtful := excess > 0).any():
        excess[doubtful] -= roughness(grid, states[doubtful], u_only=True).max(axis=1)
    return np.asarray(states[excess <= 0])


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
