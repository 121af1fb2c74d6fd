"""Why a curve ends: at a pole or an edge of the equation's domain, or with λ running off."""

from dataclasses import dataclass

import numpy as np

from ....expressions.intervals import OVERFLOWS
from ..discrete.domain import fault
from ..discrete.newton import Given
from .arcs import Point, Scale, length
from .course import Course

_AHEAD = 0.02  # how far along a curve to look for the cause of trouble
_CLOSE = 1e-5  # relatively; this near a pole or the edge of the domain, a curve ends
_MEMORY = 60  # steps over which an asymptote is looked for
# λ runs off if it changes by the first factor in a stiff problem, or by the second in any,
_STIFF_FACTOR, _ANY_FACTOR = 1.7, 100.0
_STIFF = 10.0  # (e-foldings)
# while ρ changes relatively by less than this; or by the last, if a norm is within reach.
_STIFF_STILL, _ANY_STILL, _VERY_STILL = 1e-3, 1e-2, 1e-6
_STALLED = 0.1  # of λ: less change than this in all those steps is no progress
_REACH = 10.0  # times its recent change: how far ρ may yet go


@dataclass(frozen=True)
class Ending:
    """Why a curve stops short. `settled` is True if the curve ends there, not just the tracing."""

    rho: float
    eigenvalue: float
    reason: str
    settled: bool
    rising: bool


def obstacle(point: Point, scale: Scale, distance: float = _AHEAD) -> str | None:
    """What goes wrong with the equation this far ahead, if anything does."""
    ahead = point.z + distance * point.tangent / length(scale.weights(point.grid) * point.tangent)
    return fault(point.grid, np.array([ahead, (1 + distance) * point.z, (1 - distance) * point.z]))


def is_final(cause: str | None) -> bool:
    """Overflow is a limit of the arithmetic, and no end of the curve."""
    return cause is not None and OVERFLOWS not in cause


class Trail:
    """ρ and the size of λ at each traced point."""

    def __init__(self) -> None:
        self.points: list[tuple[float, float]] = []
        self.highest = 0.0

    def add(self, rho: float, size: float) -> None:
        self.points.append((rho, size))
        self.highest = max(self.highest, rho)

    def reached_obstacle(self, point: Point, scale: Scale) -> str | None:
        """A pole or an edge of the domain that the curve has all but reached."""
        if len(self.points) < 2 or abs(self.points[-1][0] / self.points[-2][0] - 1) > _CLOSE:
            return None
        return obstacle(point, scale, _CLOSE)

    def is_stalled(self, stiffness: float) -> bool:
        """Whether many steps have led nowhere, as they do where layers are far apart."""
        if stiffness <= _STIFF or len(self.points) < _MEMORY:
            return False
        rho, size = np.array(self.points[-_MEMORY:]).T
        return bool(np.ptp(rho) < _STIFF_STILL * rho[0] and np.ptp(size) < _STALLED * size[0])

    def asymptote(self, point: Point, stiffness: float, course: Course) -> str | None:
        """Where λ runs off to, while ρ is too nearly still to reach another norm.

        Going on is useless and unsafe: layers then move freely, to rounding, and the Jacobian is
        singular in all but name.
        """
        norms = course.levels
        if course.given is Given.EIGENVALUE:
            if np.any((course.levels - point.eigenvalue) * point.tangent[-1] > 0):
                return None
            norms = norms[:0]
        rho, size = self.points[-1]
        for earlier_rho, earlier in reversed(self.points[-_MEMORY:]):
            moved, factor = abs(rho - earlier_rho) / rho, max(size / earlier, earlier / size)
            if moved > _ANY_STILL:
                return None
            if factor <= (_STIFF_FACTOR if stiffness > _STIFF else _ANY_FACTOR):
                continue
            ahead = (norms / rho - 1) * np.sign(rho - earlier_rho)
            if np.any((ahead > 0) & (ahead < _REACH * moved)):
                still = _VERY_STILL
            else:
                still = _STIFF_STILL if factor < _ANY_FACTOR else _ANY_STILL
            if moved < still:
                return "0" if size < earlier else "infinity"
        return None
