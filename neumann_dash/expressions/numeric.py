"""Values of the operations that NumPy lacks, or computes slowly."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np

from ..budget import check_time

Value = Callable[..., Any]

_MOST_FACTORS = 16  # up to here multiplying is quicker than np.power, and loses a few ulps at most


def special(name: str, part: int | None = None) -> Value:
    """A function of scipy.special, or one part of its result. SciPy loads on the first call."""

    def value(*args: Any) -> Any:
        if np.ndim(args[-1]):  # one call can cost as much as a thousand of NumPy's
            check_time()
        result = getattr(import_module("scipy.special"), name)(*args)
        return result if part is None else result[part]

    return value


# The comparisons are built on these, so that an undefined argument stays undefined.
def above(a: Any, b: Any) -> Any:
    return np.heaviside(a - b, 0.0)


def not_below(a: Any, b: Any) -> Any:
    return np.heaviside(a - b, 1.0)


def choose(condition: Any, a: Any, b: Any) -> Any:
    """a where the condition is 1 and b where it is 0, whatever the other one is there.

    A solver may round a jump off, to a condition between 0 and 1. That blends a and b, where both
    are defined.
    """
    chosen = np.where(condition > 0.5, a, b)
    undecided = condition * (1 - condition)
    if not np.any(undecided):
        return chosen
    blend = condition * a + (1 - condition) * b
    return np.where(np.isnan(condition) | ((undecided != 0) & np.isfinite(blend)), blend, chosen)


def finite_or_zero(x: Any) -> Any:
    return np.where(np.isfinite(x), x, 0.0)


def power_by(exponent: float) -> Value:
    """x ↦ x^exponent, by repeated squaring where the exponent is small and whole."""
    if not exponent.is_integer() or not 1 <= abs(exponent) <= _MOST_FACTORS:
        return lambda x: np.power(x, exponent)
    if exponent < 0:
        positive = power_by(-exponent)
        return lambda x: positive(np.divide(1.0, x))
    if exponent <= 2:
        return np.square if exponent == 2 else np.positive
    if exponent % 2:
        rest = power_by(exponent - 1)
        return lambda x: rest(x) * x
    half = power_by(exponent / 2)
    return lambda x: np.square(half(x))
