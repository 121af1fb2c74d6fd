"""A polished solution, and the eigenpair that is made of it."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ....numerics.arrays import Array
from ....numerics.panels import Mesh, peaks
from ....numerics.signs import signed_power
from ....results.records import Eigenpair, Function
from ..discrete.newton import Given
from ..following.arcs import Point
from ..searching.fingerprints import EIGENVALUE, SCALE, distances

_EQUAL, _TWINS = 1e-12, 1e-7  # two solutions whose λ and whose u differ by less than these are one
_ROUNDING = 1e-14  # of a state, against its largest coefficient


@dataclass(frozen=True, eq=False)
class Solution:
    """A polished state. The tangent of `point` is its derivative by the given quantity.

    `error` is that of the other one, relative to ρ or to the scale of λ.
    """

    point: Point
    given: Given
    fingerprint: Array
    H: float | None
    rho: float
    error: float
    residual: float
    zeros: int
    sign: int  # of u, if it has no zeros; else 0

    @property
    def level(self) -> float:
        return self.rho if self.given is Given.NORM else self.point.eigenvalue

    def eigenpair(self, branch: str) -> Eigenpair:
        grid, eigenvalue = self.point.grid, self.point.eigenvalue
        equation, c = grid.equation, grid.coefficients(self.point.z).copy()
        values = partial(_values, grid.mesh, c, equation.halved, equation.variables.kirchhoff)
        u = Function(values, equation.formulas.interval)
        error, rho_error = 0.0, None
        if self.given is Given.EIGENVALUE:
            rho_error = self.error
        elif abs(eigenvalue) > (error := self.error * float(self.fingerprint[SCALE])):
            error /= abs(eigenvalue)
        else:  # no digit of λ is known, not even its sign; the error stays an absolute one
            eigenvalue, error = 0.0, error + abs(eigenvalue)
        zeros = self.zeros * (1 + equation.halved)
        return Eigenpair(
            self.rho,
            eigenvalue,
            branch,
            error,
            self.residual,
            self.H,
            u,
            zeros,
            self.sign > 0,
            rho_error,
        )

    def image(self) -> "Solution":
        """Under the equation's symmetry."""
        symmetry, prints = self.point.grid.equation.symmetry, -self.fingerprint
        assert symmetry
        prints[EIGENVALUE:] = self.fingerprint[EIGENVALUE:] * (symmetry.eigenvalue, 1)
        H = None if self.H is None else self.H * symmetry.functional
        return replace(self, point=self.point.image(), H=H, sign=-self.sign, fingerprint=prints)

    def is_twin_of(self, other: "Solution") -> bool:
        limit = 10 * (self.error + other.error)
        own, theirs = self.fingerprint, other.fingerprint
        if abs(own[EIGENVALUE] - theirs[EIGENVALUE]) > (limit + _EQUAL) * own[SCALE]:
            return False
        if self.point.grid.equation.halved:  # a shift of u has the same least and greatest value
            return bool(np.abs(self._range() - other._range()).max() < (limit + _TWINS) * self.rho)
        return bool(distances(own[None], theirs[None])[0, 0] < limit + _TWINS)

    def _range(self) -> Array:
        c = self.point.grid.coefficients(self.point.z)
        return peaks(np.array([c, -c]), absolute=False).value


def _values(mesh: Mesh, c: Array, halved: bool, power: float, t: Array) -> Array:
    """The user's u on [0, 1], from a state that may hold half of it, or a power of it."""
    y = mesh.evaluate(c, 1 - np.abs(1 - 2 * t) if halved else t)
    if power > 1:  # the root would make a visible value of the rounding at a zero
        y = np.where(np.abs(y) < _ROUNDING * np.abs(c).max(), 0.0, y)
    return signed_power(y, 1 / power)
