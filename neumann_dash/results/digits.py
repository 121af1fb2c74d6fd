"""Numbers for people: no digit that is not supported, and bounds rounded away from the truth."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from .records import Eigenpair

_MOST = 15
_ITERATED = 7  # the paper's method has no error estimate; this is what its stopping rule keeps


def eigenvalue_text(pair: Eigenpair, most: int = _MOST) -> str:
    return significant(pair.eigenvalue, min(most, pair.digits or _ITERATED))


def significant(value: float, digits: int) -> str:
    """Exactly so many significant digits, trailing zeros included."""
    return f"{value:#.{digits}g}".replace(".e", "e").removesuffix(".")


def _rounded(value: float | None, digits: int, rounding: str) -> str:
    if value is None:
        return ""
    return significant(float(Context(digits, rounding).create_decimal(repr(value))), digits)


def rounded_up(value: float | None, digits: int = 6) -> str:
    return _rounded(value, digits, ROUND_CEILING)


def rounded_down(value: float | None, digits: int = 6) -> str:
    return _rounded(value, digits, ROUND_FLOOR)


def short(value: float | None, digits: int = 6) -> str:
    return "" if value is None else f"{value:.{digits}g}"


def magnitude(value: float | None) -> str:
    """An error or a residual, to two digits."""
    return "" if value is None else f"{value:.1e}"
