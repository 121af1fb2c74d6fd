"""Raw options, read one at a time."""

from collections.abc import Mapping
from typing import Any

from ..errors import InputError
from ..problems.values import Range
from .keys import listed

RHO = Range(1e-50, 1e50)
LAMBDA = Range(-1e100, 1e100)


class Reader:
    """`raw` is what was given, over the defaults. It keeps the notices that reading gives."""

    def __init__(self, defaults: Mapping[str, Any], given: Mapping[str, Any]) -> None:
        self.defaults, self.given, self.raw = defaults, given, {**defaults, **given}
        self.notices: list[str] = []

    def number(self, key: str, allowed: Range) -> float:
        return allowed.read(key, self.raw[key], self.notices)

    def count(self, key: str, low: int, high: int) -> int:
        if key not in self.given:  # a server's limit may be below a default
            return min(int(self.raw[key]), high)
        return int(self.number(key, Range(low, high, whole=True)))

    def ends(self, stem: str, allowed: Range) -> tuple[float, float]:
        least, most = f"{stem}_min", f"{stem}_max"
        low, high = self.number(least, allowed), self.number(most, allowed)
        if low >= high and most in self.given:
            raise InputError(most, f"must be greater than {least}, which is {low:g}")
        if low >= high:
            raise InputError(least, f"must be less than {most}, which is {high:g}")
        return low, high

    def several(self, key: str, allowed: Range, most: int) -> tuple[float, ...]:
        values = listed(self.raw[key])
        if not 1 <= len(values) <= most:
            raise InputError(key, f"must hold from 1 to {most:,} values, not {len(values):,}")
        return tuple(sorted({allowed.read(key, value, self.notices) for value in values}))

    def suggest(self, stem: str, ends: tuple[float, float]) -> None:
        """Defaults for the ends of a range that neither the user nor the preset gave."""
        self.raw = {f"{stem}_min": ends[0], f"{stem}_max": ends[1]} | self.raw
