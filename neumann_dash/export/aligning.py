"""Lining up a column of numbers at the decimal point."""

import re
from collections.abc import Sequence

NUMBER = re.compile(
    r"(?P<sign>[-−]?)(?P<whole>[0-9]+)(?P<decimals>\.[0-9]*)?(?:e(?P<exponent>[-+]?[0-9]+))?"
)


def paddings(column: Sequence[str]) -> list[str]:
    """For each cell, the sign and the zeros whose width is to be left blank before it.

    A cell that is no number stands where a single digit would.
    """
    numbers = map(NUMBER.fullmatch, column)
    heads = [(bool(n["sign"]), len(n["whole"])) if n else (False, 1) for n in numbers]
    any_signed, most_digits = map(max, zip(*heads, strict=True))
    return [
        "-" * (any_signed and not signed) + "0" * (most_digits - digits) for signed, digits in heads
    ]
