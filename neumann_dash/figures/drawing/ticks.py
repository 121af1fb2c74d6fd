"""Ticks for print, at any scale: −2000, 0.25 or 4×10⁻⁷, each to be read on its own."""

import math
from collections.abc import Iterable
from decimal import Decimal

import numpy as np

from .lettering import minus, scientific, unmarked
from .scales import Scale

Ticks = dict[float, str]
_PLAIN = range(-4, 6)  # powers of ten whose multiples are written out
_MOST = 9  # steps along an axis
_LETTER, _GAP, _LINE = 0.5, 1.4, 2.0  # ems: a digit, between two labels, between two rows


def _text(value: Decimal, power: int, places: int = 0) -> str:
    if not value or power in _PLAIN:
        return minus(f"{value:.{places}f}") if value else "0"
    return scientific(f"{value.normalize():e}")


def _linear(low: float, high: float, most: int) -> Ticks:
    least = Decimal(high - low) / most
    unit = Decimal(1).scaleb(least.adjusted())
    step = next(k * unit for k in (1, 2, 5, 10) if k * unit >= least).normalize()
    first, last = math.ceil(Decimal(repr(low)) / step), math.floor(Decimal(repr(high)) / step)
    power = Decimal(max(abs(low), abs(high))).adjusted()
    places = max(0, -step.adjusted())
    return {float(k * step): _text(k * step, power, places) for k in range(first, last + 1)}


def _logarithmic(scale: Scale, most: int) -> Ticks:
    powers = range(math.floor(math.log10(scale.low)), math.ceil(math.log10(scale.high)) + 1)
    fine = [Decimal(k).scaleb(power) for power in powers for k in (1, 2, 5)]
    values = [value for value in fine if scale.holds(float(value))]
    if len(values) < 3:
        return _linear(scale.low, scale.high, most)
    if len(values) > most + 1 and len(values) >= 6:
        values = [value for value in values if value in fine[::3]]
        stride = math.ceil(len(values) / (most + 1))
        values = [value for value in values if value.adjusted() % stride == 0]
    power = max((value.adjusted() for value in values), key=abs)
    wide = len(powers) > len(_PLAIN) // 2 + 1
    return {
        float(value): _text(value, _PLAIN.stop if wide else power, max(0, -value.adjusted()))
        for value in values
    }


def ticks(scale: Scale, ems: float, upright: bool) -> Ticks:
    """As many as an axis of this length has room for."""
    found: Ticks = {}
    for most in range(_MOST, 1, -1):
        fewer = _logarithmic(scale, most) if scale.log else _linear(scale.low, scale.high, most)
        if found and len(fewer) < 2:
            break
        found = fewer
        room = ems * np.diff(scale.share(list(found))).min(initial=1)
        if room >= (_LINE if upright else width_of(found.values()) + _GAP):
            break
    return found


def width_of(labels: Iterable[str]) -> float:
    """Of the widest label, in ems."""
    return _LETTER * max((len(unmarked(text)) + ("×" in text) for text in labels), default=0)
