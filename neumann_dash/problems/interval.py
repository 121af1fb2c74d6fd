"""The interval of a problem, from its option or from a clause of the equation."""

import math
import re
from collections.abc import Mapping

from ..errors import InputError
from ..expressions.binding import share
from ..expressions.reading.parser import parse, stated_interval
from ..expressions.reading.scanner import MAX_LENGTH
from .values import Range, constant, pair, refusal

_INFINITE = re.compile(r"∞|\b(?:inf|infty|infinity|oo)\b", re.IGNORECASE)
_LENGTH = Range(1e-30, 1e30)  # its square scales u'', and must leave room for the norm's powers
_NARROWEST = 1e-9  # of an interval, relative to its ends: t then keeps seven digits inside it


def interval_of(
    raw: object, equation: str | None, params: Mapping[str, float], notices: list[str]
) -> tuple[float, float]:
    """The option `interval`, or else the one that the equation names, or else [0, 1]."""
    stated = stated_interval(equation, tuple(params)) if equation else ()
    if not stated:
        return _read((0, 1) if raw is None else raw, params, notices)
    own = _read([text for text, _ in stated], params, notices)
    given = own if raw is None else _read(raw, params, notices)
    if [share(end, given) for end in own] != [0, 1]:
        reason = (
            f"is stated on [{own[0]:.6g}, {own[1]:.6g}], but the interval is "
            f"[{given[0]:.6g}, {given[1]:.6g}]; make the two agree"
        )
        raise InputError("equation", reason, equation or "", (stated[0][1][0], stated[1][1][1]))
    return given


def _read(raw: object, params: Mapping[str, float], notices: list[str]) -> tuple[float, float]:
    typed = pair("interval", raw)
    start, end = (constant(each, notices, "interval", params) for each in typed)
    for value, each in zip((start, end), typed, strict=True):
        text = each if isinstance(each, str) else ""
        if math.isinf(value) or _INFINITE.search(text[:MAX_LENGTH]):
            reason = "must be finite; cut an infinite one off where the solution has decayed"
            raise InputError("interval", reason)
        if math.isnan(value):
            if text.strip():
                parse("interval", text, params)  # its own error says more
            raise refusal("interval", "two constants, as in 0, 2*pi", each)
    if start >= end:
        reason = f"must run from left to right, but {start:.15g} is not less than {end:.15g}"
        raise InputError("interval", reason)
    if not (_LENGTH.low <= end - start <= _LENGTH.high):
        raise InputError("interval", f"its length must be {_LENGTH}; rescale the variable")
    if end - start < _NARROWEST * max(abs(start), abs(end)):
        raise InputError("interval", "is too short for its distance from 0; shift the variable")
    return start, end
