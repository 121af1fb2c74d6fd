"""Krawczyk's test, for the map x ↦ x − Y·G(x) on a box X = x̂ ± radii.

Norms are those in which X is the unit ball: the largest |xⱼ|/radiusⱼ.
"""

from collections.abc import Iterable, Sequence
from functools import reduce

from flint import arb, arb_mat

from ...budget import check_time
from . import require
from .balls import UNIT
from .shooting import Gradient, Vector

_SINGULAR = (
    "the linearised problem could not be shown to be invertible, as happens at a fold, at a branch "
    "point and at a multiple eigenvalue"
)


class Contraction:
    """It exists only if κ = ‖I − Y·G′(X)‖ < 1. Then Y, and every matrix in G′(X), is invertible."""

    def __init__(self, jacobian: Sequence[Gradient], inverse: arb_mat, radii: Vector) -> None:
        size = len(radii)
        require(
            len(jacobian) == inverse.nrows() == inverse.ncols() == size
            and all(radius.is_exact() and radius.is_finite() and radius > 0 for radius in radii),
            "the box or the approximate inverse is malformed",
        )
        self._inverse, self._radii = inverse, radii
        columns = [arb_mat(size, 1, column) for column in inverse.transpose().tolist()]
        sums = [arb(0)] * size
        for j in range(size):  # column j of I − Y·G′(X), whose second factor is sparse
            check_time()
            column = arb_mat(size, 1)
            column[j, 0] = 1
            for i, gradient in enumerate(jacobian):
                if j in gradient:
                    column -= columns[i] * gradient[j]
            sums = [s + abs(c) * radii[j] for s, c in zip(sums, column.entries(), strict=True)]
        self._row_sums = sums
        self._kappa = self._norm(sums)
        require(self._kappa < 1, _SINGULAR)

    def _norm(self, vector: Iterable[arb]) -> arb:
        return reduce(arb.max, (abs(x) / r for x, r in zip(vector, self._radii, strict=True)))

    def _times_inverse(self, b: Vector) -> list[arb]:
        return list((self._inverse * arb_mat(len(b), 1, list(b))).entries())

    def solve(self, b: Vector) -> list[arb]:
        """Encloses d = J⁻¹·b for every J in G′(X), since d = Y·b + (I − Y·J)·d."""
        z = self._times_inverse(b)
        size = self._norm(z) / (1 - self._kappa)
        return [x + row_sum * size * UNIT for x, row_sum in zip(z, self._row_sums, strict=True)]

    def step_to_zero(self, residual: Vector) -> list[arb]:
        """Given G(x̂), shows that G has one zero x in X, which is interior, and encloses x − x̂."""
        require(self._norm(self._times_inverse(residual)) + self._kappa < 1, _SINGULAR)
        return self.solve([-g for g in residual])
