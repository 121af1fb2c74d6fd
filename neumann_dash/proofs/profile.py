"""An approximate solution as a piecewise polynomial, in many digits."""

import heapq
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count

from flint import arb, arb_poly

from ..budget import check_time
from ..expressions.tree import DDU, DU, Node, T, U
from .checker import require
from .checker.balls import UNIT, ball, enclose
from .checker.shooting import Peak
from .checker.system import System

_MOST_PEAK_STEPS = 20_000
_NEGLIGIBLE = 1e-6  # of the tolerance for a peak: a coefficient that is dropped, for speed


@dataclass(frozen=True)
class Segment:
    """u and u′ between two shares of the interval, as polynomials in (share − centre)/reach."""

    left: Fraction
    right: Fraction
    centre: Fraction
    u: arb_poly
    slope: arb_poly

    @property
    def reach(self) -> Fraction:
        return self.right - self.centre

    def sigma(self, low: Fraction, high: Fraction) -> arb_poly:
        """The segment's own variable, as one that runs over [−1, 1] from `low` to `high`."""
        middle, half = (low + high) / 2 - self.centre, (high - low) / 2
        return arb_poly([ball(middle / self.reach), ball(half / self.reach)])


class Profile:
    def __init__(self, system: System, segments: Sequence[Segment]) -> None:
        self.segments = segments
        self.start, self.length = enclose(system.start, {}), enclose(system.length, {})
        self._lefts = [segment.left for segment in segments]
        places = [s.left + (s.right - s.left) * j / 4 for s in segments for j in range(5)]
        samples = [self.at(share) for share in places]
        height = max(abs(float(at[U])) for at in samples)
        steepness = max(abs(float(at[DU])) for at in samples)
        require(height > 0, "the candidate is u = 0")
        self.sizes = {U: height, DU: max(steepness, height / float(self.length))}

    def t(self, low: Fraction, high: Fraction) -> arb:
        return self.start + self.length * ball(low).union(ball(high))

    def at(self, share: Fraction) -> dict[Node, arb]:
        """t, u, u′ and u″."""
        segment = self.segments[bisect_right(self._lefts, share) - 1]
        sigma = ball((share - segment.centre) / segment.reach)
        bend = segment.slope.derivative()(sigma) / (self.length * ball(segment.reach))
        values = {T: self.t(share, share), U: segment.u(sigma), DU: segment.slope(sigma), DDU: bend}
        return {name: value.mid() for name, value in values.items()}

    def over(self, low: Fraction, high: Fraction) -> dict[Node, arb]:
        """The ranges of t, u and u′."""
        ranges = {T: self.t(low, high)}
        for segment in self.segments[bisect_right(self._lefts, low) - 1 :]:
            if segment.left >= high:
                break
            sigma = segment.sigma(max(low, segment.left), min(high, segment.right))
            for name, polynomial in ((U, segment.u), (DU, segment.slope)):
                values = polynomial(sigma)(UNIT)
                ranges[name] = values.union(ranges.get(name, values))
        return ranges

    def peak(self, tolerance: float, so_far: Peak | None = None) -> Peak:
        """Where |u| is within this relative tolerance of its maximum, by branch and bound."""
        slack = tolerance * self.sizes[U]
        best = so_far.share if so_far else Fraction(0)
        height = abs(self.at(best)[U])
        order = count()
        queue = [
            (-arb.pos_inf(), next(order), s.u(s.sigma(s.left, s.right)), s.left, s.right)
            for s in self.segments
        ]
        for _ in range(_MOST_PEAK_STEPS):
            check_time()
            if not queue or -queue[0][0] < height + slack:
                break
            *_, whole, low, high = heapq.heappop(queue)
            middle = (low + high) / 2
            for shift, part in ((-0.5, (low, middle)), (0.5, (middle, high))):
                u = _trimmed(whole(arb_poly([shift, 0.5])), slack * _NEGLIGIBLE)
                for sigma, share in zip((-1, 1), part, strict=True):
                    if (value := abs(u(sigma).mid())) > height:
                        best, height = share, value
                heapq.heappush(queue, (-abs(u(UNIT)).upper(), next(order), u, *part))
        return Peak(best, 1 if self.at(best)[U] > 0 else -1)


def _trimmed(polynomial: arb_poly, least: float) -> arb_poly:
    kept = polynomial.coeffs()
    while kept and abs(kept[-1]) < least:
        kept.pop()
    return arb_poly(kept)
