"""Numbers for people: no digit that is not supported, and bounds rounded outwards."""

from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from .records import MOST_DIGITS, Eigenpair

_ITERATED = 7  # the paper's method has no error estimate; this is what its stopping rule keeps


def eigenvalue_text(pair: Eigenpair, most: int = MOST_DIGITS) -> str:
    """A λ that was given, or is zero to within its error, has no digits in doubt."""
    if pair.rho_error is not None or not pair.eigenvalue:
        return short(pair.eigenvalue + 0.0, most)
    return significant(pair.eigenvalue, min(most, pair.digits or _ITERATED))


def norm_text(pair: Eigenpair, most: int = MOST_DIGITS) -> str:
    """Where λ was given, it is ρ that carries the error."""
    if pair.rho_error is None:
        return short(pair.rho, most)
    return significant(pair.rho, min(most, supported_digits(pair)))


def supported_digits(pair: Eigenpair) -> int:
    """Those of whichever of λ and ρ was solved for. A λ of 0 has the error of a number near 1."""
    if pair.rho_error is not None:
        pair = replace(pair, eigenvalue=pair.rho, error=pair.rho_error)
    return replace(pair, eigenvalue=pair.eigenvalue or 1.0).digits or _ITERATED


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
