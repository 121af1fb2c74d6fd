"""The value of one option: a number, a pair or a word, as it was given or typed."""

import math
import re
import sys
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import accumulate
from numbers import Rational, Real
from typing import TypeGuard

from ..errors import InputError, quoted, suggestion
from ..expressions.binding import bind
from ..expressions.printing import number_text
from ..expressions.reading.parser import parse
from ..expressions.reading.scanner import MAX_LENGTH
from ..expressions.tree import ZERO, Node, decimal, make

_PLAIN = re.compile(r"[-+]?(?:[0-9]{1,40}\.?[0-9]{0,40}|\.[0-9]{1,40})(?:[eE][-+]?[0-9]{1,4})?")
_DECIMAL_COMMA = re.compile(r"[-+−]?[0-9]*,[0-9]+(?:[eE][-+−]?[0-9]+)?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:[,. _'\u00a0\u202f][0-9]{3})+")


class Typed(float):
    """A number that remembers its text, such as pi/2, since a double cannot hold it exactly."""

    text: str

    def __new__(cls, value: float, text: str = "") -> "Typed":
        typed = super().__new__(cls, value)
        typed.text = text
        return typed


def exact_text(value: float) -> str:
    """A value as it was typed, or else the decimal that is shown for it."""
    return value.text if isinstance(value, Typed) else number_text(value + 0.0)


def spelled_exactly(value: float) -> float | str:
    """What reads back as exactly this value: its text, where the number would not."""
    return value.text if isinstance(value, Typed) else value


def constant_tree(text: str, params: Mapping[str, float] | None = None) -> Node:
    """The tree of a text that `constant` has read."""
    if not _PLAIN.fullmatch(text):
        return parse("value", text, params or {})[0]
    size = decimal(text.lstrip("+-"))
    return make("neg", size) if text[0] == "-" and size is not ZERO else size


@dataclass(frozen=True)
class Range:
    """The numbers that an option takes."""

    low: float
    high: float
    whole: bool = False

    def __str__(self) -> str:
        if self.whole:
            return f"a whole number from {self.low:,.0f} to {self.high:,.0f}"
        if self.high >= sys.float_info.max:
            return "a finite number"
        return f"a number from {self.low:g} to {self.high:g}"

    def read(self, option: str, raw: object, notices: list[str] | None = None) -> float:
        if isinstance(raw, str) and _THOUSANDS.fullmatch(raw.strip()):
            if self.whole:
                raw = re.sub(r"\D", "", raw)
            elif raw.count(",") == 1 and notices is not None:
                notices.append(
                    f"In {option}, the comma in {quoted(raw)} was read as a decimal mark."
                )
        value = constant(raw, notices, option)
        is_within = math.isfinite(value) and self.low <= value <= self.high
        if not is_within or (self.whole and not value.is_integer()):
            raise refusal(option, str(self), raw)
        return value


def refusal(option: str, allowed: str, raw: object) -> InputError:
    blank = raw is None or (isinstance(raw, str) and not raw.strip())
    return InputError(option, f"must be {allowed}, not {'empty' if blank else quoted(raw)}")


def constant(
    raw: object,
    notices: list[str] | None = None,
    option: str = "value",
    params: Mapping[str, float] | None = None,
) -> float:
    """The number that `raw` stands for, such as 2, "0,5" or "π/2"; NaN if it is none."""
    try:
        if isinstance(raw, Typed):
            raw = raw.text
        elif isinstance(raw, bool) or not isinstance(raw, Real | str):
            return math.nan
        elif isinstance(raw, Rational) and math.isfinite(raw):
            raw = str(raw)
        if not isinstance(raw, str):
            return float(raw) + 0.0
        text = raw.strip()
        if _DECIMAL_COMMA.fullmatch(text):
            text = text.replace(",", ".")
        if _PLAIN.fullmatch(text):
            loses_digits = decimal(text.lstrip("+-")).name
            return Typed(float(text), text) if loses_digits else float(text) + 0.0
        tree, readings = parse(option, text, params or {})
    except (InputError, OverflowError):
        return math.nan
    if notices is not None:
        notices += readings
    value = bind(tree, params or {}).value
    is_plain = tree is constant_tree(number_text(value))
    return value if is_plain else Typed(value, text)


def is_list(raw: object) -> TypeGuard[Iterable[object]]:
    """Whether it holds several values, in any kind of sequence."""
    return isinstance(raw, Iterable) and not isinstance(raw, str | bytes | Mapping)


def pair(option: str, raw: object) -> tuple[object, object]:
    """The two ends in a list, or in text such as "0, 2*pi" or "[-1, 1]"; they stay unread."""
    ends = _ends(raw) if isinstance(raw, str) else raw
    ends = list(ends) if is_list(ends) else []
    if len(ends) != 2:
        raise refusal(option, "two constants, as in 0, 2*pi", raw)
    return ends[0], ends[1]


def _ends(text: str) -> list[str]:
    """Cut at the plainest separator that stands outside brackets, if it stands there once."""
    text = re.sub(r"\\(?:left|right)(?![a-z])|[$\"]", "", text[:MAX_LENGTH]).strip()
    is_bracketed = text[:1] in "([{]" and text[-1:] in ")]}["
    for inside in (text, text[1:-1]) if is_bracketed else (text,):
        depths = list(accumulate((c in "([{") - (c in ")]}") for c in inside))
        if any(depth < 0 for depth in depths):
            continue
        for separator in (";", r",\s", ",", r"\.\.+|\sto\s|:", r"\s+"):
            cuts = [m for m in re.finditer(separator, inside) if not depths[m.start()]]
            if len(cuts) == 1:
                return [inside[: cuts[0].start()], inside[cuts[0].end() :]]
            if cuts:
                break
    return []


def choice(option: str, raw: object, allowed: Iterable[str]) -> str:
    """One of `allowed`, in any letter case and with any kind of dash."""
    allowed = list(allowed)
    plain = unicodedata.normalize("NFKC", raw[:60]) if isinstance(raw, str) else ""
    word = re.sub(r"[\s_/–—−-]+", "-", plain.strip().rstrip(".").lower())
    if word not in allowed:
        error = refusal(option, "one of " + ", ".join(allowed), raw)
        raise InputError(option, error.reason + suggestion(word, allowed))
    return word
