"""The interval extension of each kind of operation. A rule takes the operation's `value` first.

An interval is a pair (low, high) of arrays. Both ends are NaN where an operation meets a pole or
leaves its domain; overflow gives infinities. Rounding is to nearest, not outwards.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from .numeric import Value, power_by, special

Interval = tuple[Any, Any]
Rule = Callable[..., Interval]

_GAMMA_MINIMUM = 1.4616321449683623  # the positive zero of Γ′


def hull(a: Any, b: Any) -> Interval:
    return np.minimum(a, b), np.maximum(a, b)


def join(x: Interval, y: Interval) -> Interval:
    return np.minimum(x[0], y[0]), np.maximum(x[1], y[1])


def undefined(where: Any, x: Interval) -> Interval:
    if not np.any(where):
        return x
    return np.where(where, np.nan, x[0]), np.where(where, np.nan, x[1])


def holds_zero(x: Interval) -> Any:
    return (x[0] <= 0) & (x[1] >= 0)


def _size(x: Interval) -> Interval:
    return np.maximum(np.maximum(x[0], -x[1]), 0.0), np.maximum(-x[0], x[1])


def _meets(x: Interval, point: float, period: float) -> Any:
    """Whether x holds point + k·period for some whole k."""
    return np.floor((x[1] - point) / period) >= np.ceil((x[0] - point) / period)


def monotone(value: Value, x: Interval) -> Interval:
    return hull(value(x[0]), value(x[1]))


def even(value: Value, x: Interval) -> Interval:
    """For a function of |x| that is monotone in it."""
    return monotone(value, _size(x))


def aligned(value: Value, x: Interval, y: Interval) -> Interval:
    """For an operation that increases with both arguments."""
    return value(x[0], y[0]), value(x[1], y[1])


def opposed(value: Value, x: Interval, y: Interval) -> Interval:
    """For one that increases with the first, and decreases with the second."""
    return value(x[0], y[1]), value(x[1], y[0])


def corners(value: Value, x: Interval, y: Interval) -> Interval:
    """For one that is monotone in each argument, for any value of the other."""
    if x[0] is x[1] or y[0] is y[1]:
        return hull(value(x[0], y[0]), value(x[1], y[1]))
    at_low, at_high = (hull(value(end, y[0]), value(end, y[1])) for end in x)
    return join(at_low, at_high)


def quotient(value: Value, x: Interval, y: Interval) -> Interval:
    return undefined(holds_zero(y), corners(value, x, y))


def power(value: Value, x: Interval, y: Interval) -> Interval:
    pole = holds_zero(x) & (y[0] < 0)
    if y[0] is y[1] and np.ndim(y[0]) == 0 and float(y[0]).is_integer():
        return undefined(pole, (monotone if y[0] % 2 else even)(power_by(float(y[0])), x))
    return undefined(pole | (x[0] < 0), corners(value, x, y))


def wave(crest: float) -> Rule:
    def rule(value: Value, x: Interval) -> Interval:
        low, high = monotone(value, x)
        return (
            np.where(_meets(x, crest + np.pi, 2 * np.pi), -1.0, low),
            np.where(_meets(x, crest, 2 * np.pi), 1.0, high),
        )

    return rule


def tangent(value: Value, x: Interval) -> Interval:
    return undefined(_meets(x, np.pi / 2, np.pi), monotone(value, x))


def monotone_above(low: float, high: float = np.inf) -> Rule:
    """For a function that is monotone on (low, high], and singular at `low`."""
    return lambda value, x: undefined((x[0] <= low) | (x[1] > high), monotone(value, x))


def of_order(rule: Rule) -> Rule:
    """For a function whose first argument is a constant order."""
    return lambda value, order, x: rule(lambda at: value(order[0], at), x)


def _meets_gamma_pole(x: Interval) -> Any:
    return np.floor(np.minimum(x[1], 0)) >= x[0]


def digamma(value: Value, x: Interval) -> Interval:
    return undefined(_meets_gamma_pole(x), monotone(value, x))


def gamma(value: Value, x: Interval) -> Interval:
    """|Γ| is convex between its poles. Left of 0 its least value is only bounded by 0."""
    inner = np.where(x[0] > 0, value(np.clip(_GAMMA_MINIMUM, *x)), 0.0)
    return undefined(_meets_gamma_pole(x), join(monotone(value, x), (inner, inner)))


def _near_chord(value: Value, x: Interval, size: Any, curvature: Any) -> Interval:
    """A function with |y| ≤ size and |y″| ≤ curvature is within curvature·width²/8 of its chord."""
    low, high = monotone(value, x)
    sag = curvature * np.square(x[1] - x[0]) / 8
    ends = np.fmax(low - sag, np.minimum(-size, low)), np.fmin(high + sag, np.maximum(size, high))
    return undefined(~np.isfinite(low + high), ends)


def bessel(first_kind: bool) -> Rule:
    """J and Y: y″ = (yₙ₋₂ − 2yₙ + yₙ₊₂)/4, and √(Jₙ² + Yₙ²) falls as x grows (DLMF 10.9.30)."""

    def size(order: float, low: Any) -> Any:
        if first_kind and (order >= 0 or order.is_integer()):
            return 1.0
        return np.hypot(special("jv")(order, low), special("yv")(order, low))

    def rule(value: Value, order: Interval, x: Interval) -> Interval:
        n = float(order[0])
        curvature = (size(n - 2, x[0]) + 2 * size(n, x[0]) + size(n + 2, x[0])) / 4
        return _near_chord(lambda at: value(n, at), x, size(n, x[0]), curvature)

    return rule


def bessel_i(value: Value, order: Interval, x: Interval) -> Interval:
    """Iₙ grows with x ≥ 0, and has the parity of a whole n. Other negative orders get no range."""
    n = float(order[0])
    ends = of_order(even if n % 2 == 0 else monotone)(value, order, x)
    return undefined(n < 0 and not n.is_integer(), ends)


def airy(derivative: bool) -> Rule:
    """Ai, Bi and their slopes are monotone right of 0. Left of it y″ = xy, and as x grows
    √(Ai² + Bi²) rises and √(Ai′² + Bi′²) falls."""

    def rule(value: Value, x: Interval) -> Interval:
        low, high = np.minimum(x[0], 0.0), np.minimum(x[1], 0.0)
        size = np.hypot(*special("airy")(high)[0::2])
        curvature = -low * size
        if derivative:
            steepness = np.hypot(*special("airy")(low)[1::2])
            size, curvature = steepness, size - low * steepness
        left = _near_chord(value, (low, high), size, curvature)
        at_start = value(x[0])
        left = np.where(x[0] < 0, left[0], at_start), np.where(x[0] < 0, left[1], at_start)
        return join(left, monotone(value, x))

    return rule
