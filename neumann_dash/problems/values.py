"""Reading one value of an option, whether it comes as a number or as typed text."""

import math
import re
import sys
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import accumulate
from numbers import Rational, Real

from ..errors import InputError, quoted, suggestion
from ..expressions.operations import bind
from ..expressions.printing import number_text
from ..expressions.reading.parser import parse
from ..expressions.reading.scanner import MAX_LENGTH
from ..expressions.reading.vocabulary import has_parameter_form, is_parameter_name, standard_name
from ..expressions.tree import ZERO, Node, decimal, make

MAX_PARAMS = 20
_PLAIN = re.compile(r"[-+]?(?:[0-9]{1,40}\.?[0-9]{0,40}|\.[0-9]{1,40})(?:[eE][-+]?[0-9]{1,4})?")
_DECIMAL_COMMA = re.compile(r"[-+−]?[0-9]*,[0-9]+(?:[eE][-+−]?[0-9]+)?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:[,. _'\u00a0\u202f][0-9]{3})+")
_INFINITE = re.compile(r"∞|\b(?:inf|infty|infinity|oo)\b", re.IGNORECASE)
_NARROWEST = 1e-9  # of an interval, relative to its ends: t then keeps seven digits inside it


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
        if not (math.isfinite(value) and self.low <= value <= self.high) or (
            self.whole and not value.is_integer()
        ):
            raise refusal(option, str(self), raw)
        return value


_LENGTH = Range(1e-30, 1e30)  # its square scales u'', and must leave room for the norm's powers


def refusal(option: str, allowed: str, raw: object) -> InputError:
    blank = raw is None or (isinstance(raw, str) and not raw.strip())
    return InputError(
        option, f"must be {allowed}, " + ("not empty" if blank else f"not {quoted(raw)}")
    )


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
            return (
                Typed(float(text), text) if decimal(text.lstrip("+-")).name else float(text) + 0.0
            )
        tree, readings = parse(option, text, params or {})
    except (InputError, OverflowError):
        return math.nan
    if notices is not None:
        notices += readings
    value = bind(tree, params or {}).value
    return value if tree is constant_tree(number_text(value)) else Typed(value, text)


def pair(option: str, raw: object) -> tuple[object, object]:
    """The two ends in a list, or in text such as "0, 2*pi" or "[-1, 1]"; they stay unread."""
    ends = _ends(raw) if isinstance(raw, str) else raw
    ends = list(ends) if isinstance(ends, Iterable) and not isinstance(ends, Mapping) else []
    if len(ends) != 2:
        raise refusal(option, "two constants, as in 0, 2*pi", raw)
    return ends[0], ends[1]


def _ends(text: str) -> list[str]:
    text = re.sub(r"\\(?:left|right)(?![a-z])|[$\"]", "", text[:MAX_LENGTH]).strip()
    for inside in (text, text[1:-1]) if text[:1] in "([{]" and text[-1:] in ")]}[" else (text,):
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


def read_interval(
    raw: object, params: Mapping[str, float], notices: list[str]
) -> tuple[float, float]:
    typed = pair("interval", raw)
    start, end = (constant(each, notices, "interval", params) for each in typed)
    for value, each in zip((start, end), typed, strict=True):
        if math.isinf(value) or _INFINITE.search(
            str(each)[:MAX_LENGTH] if isinstance(each, str) else ""
        ):
            reason = "must be finite; cut an infinite one off where the solution has decayed"
            raise InputError("interval", reason)
        if math.isnan(value):
            if isinstance(each, str) and each.strip():
                parse("interval", each, params)  # its own error says more
            raise refusal("interval", "two constants, as in 0, 2*pi", each)
    if start >= end:
        reason = f"must run from left to right, but {start:.15g} is not less than {end:.15g}"
        raise InputError("interval", reason)
    if not (_LENGTH.low <= end - start <= _LENGTH.high):
        raise InputError("interval", f"its length must be {_LENGTH}; rescale the variable")
    if end - start < _NARROWEST * max(abs(start), abs(end)):
        raise InputError("interval", "is too short for its distance from 0; shift the variable")
    return start, end


def choice(option: str, raw: object, allowed: Iterable[str]) -> str:
    """One of `allowed`, in any letter case and with any kind of dash."""
    allowed = list(allowed)
    plain = unicodedata.normalize("NFKC", raw[:60]) if isinstance(raw, str) else ""
    word = re.sub(r"[\s_/–—−-]+", "-", plain.strip().rstrip(".").lower())
    if word not in allowed:
        error = refusal(option, "one of " + ", ".join(allowed), raw)
        raise InputError(option, error.reason + suggestion(word, allowed))
    return word


def declarations(raw: object) -> dict[str, object]:
    """Parameters by name, from a mapping, "a=1, b=2", or a list of such; values stay unread."""
    if isinstance(raw, Mapping):
        pairs = list(raw.items())
    elif isinstance(raw, str | list | tuple):
        pairs = []
        for item in [raw] if isinstance(raw, str) else raw:
            if not isinstance(item, str):
                raise refusal("param", "NAME=VALUE", item)
            parts = re.split(r"[;\n]|,(?=\s*[^\W\d]\w{0,30}\s*=)", item)
            for part in filter(str.strip, parts):
                name, equals, value = part.partition("=")
                if not equals:
                    raise refusal("param", "NAME=VALUE, as in a=1", part.strip())
                pairs.append((name, value.strip()))
    else:
        raise refusal("param", "NAME=VALUE", raw)
    if len(pairs) > 2 * MAX_PARAMS:
        raise InputError("param", f"at most {MAX_PARAMS} parameters are allowed")
    return {_parameter_name(name): value for name, value in pairs}


def _parameter_name(raw: object) -> str:
    name = standard_name(str(raw).strip())
    if not has_parameter_form(name):
        raise refusal("param", "named by a letter and up to 19 more letters or digits", raw)
    if not is_parameter_name(name):
        advice = (
            "for the solutions at a given λ, use at_lambda"
            if name == "lambda"
            else "choose another name"
        )
        raise InputError("param", f"{name} has a meaning already; {advice}")
    return name


def parameters(raw: object, notices: list[str]) -> dict[str, float]:
    declared = declarations(raw)
    if len(declared) > MAX_PARAMS:
        raise InputError("param", f"at most {MAX_PARAMS} parameters are allowed")
    try:
        finite = Range(-math.inf, math.inf)
        return {name: finite.read(name, value, notices) for name, value in declared.items()}
    except InputError as error:
        raise InputError("param", f"{error.option} {error.reason}") from None
