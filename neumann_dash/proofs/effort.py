"""How accurately each part of a proof is done."""

import math
from dataclasses import dataclass
from fractions import Fraction

_FEWEST_DIGITS = 20  # fewer would be no quicker
_BITS_IN_A_DIGIT = 3.33
_SPARE_BITS = 64


@dataclass(frozen=True)
class Effort:
    """For so many digits of λ. `reserve` adds digits for a problem that is badly conditioned.

    All sizes are relative: to the norm, or to the length of the interval.
    """

    digits: int
    rho: float
    reserve: int = 0

    @property
    def _places(self) -> int:
        return max(self.digits, _FEWEST_DIGITS) + self.reserve

    @property
    def order(self) -> int:
        return self._places + 10

    @property
    def bits(self) -> int:
        """A small u cancels in expm1(u) or sinh(u), which are computed through exp."""
        return math.ceil(_BITS_IN_A_DIGIT * self.order + max(0, -math.log2(self.rho))) + _SPARE_BITS

    @property
    def remainder(self) -> float:
        """What the Taylor polynomial of one cell may leave out."""
        return 10.0 ** -(self._places + 8)

    @property
    def gap(self) -> float:
        """It is the width of the enclosure, and must be well above the remainders."""
        return 10.0 ** -(self._places + 3 - self.reserve // 2)

    @property
    def radius(self) -> float:
        """Of the box: well above the gap, and below `kink_width`."""
        return 100 * self.gap

    @property
    def jump_width(self) -> Fraction:
        """Half that of the cell around a jump, which leaves an error of its own width."""
        return Fraction(1, 2 ** round(-math.log2(self.remainder) + 8))

    @property
    def kink_width(self) -> Fraction:
        """Half that of the cell around a kink in u, which leaves an error of its width squared."""
        return Fraction(1, 2 ** round(-math.log2(self.remainder) / 2 + 2))
