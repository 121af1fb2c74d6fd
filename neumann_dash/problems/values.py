"""Reading one value of an option, whether it comes as a number or as typed text."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real

from ..errors import InputError, quoted, suggestion
from ..expressions.operations import bind
from ..expressions.reading.parser import parse
from ..expressions.reading.vocabulary import FUNCTIONS, GREEK, standard_name

MAX_PARAMS = 20
_PLAIN = re.compile(r"[-+]?(?:[0-9]{1,40}\.?[0-9]{0,40}|\.[0-9]{1,40})(?:[eE][-+]?[0-9]{1,4})?")
_DECIMAL_COMMA = re.compile(r"[-+−]?[0-9]*,[0-9]+(?:[eE][-+−]?[0-9]+)?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:[,. _'\u00a0\u202f][0-9]{3})+")
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]{0,19}(?:_[A-Za-z0-9]{1,10})?")


@dataclass(frozen=True)
class Range:
    """The numbers that an option takes."""

    low: float
    high: float
    whole: bool = False

    def __str__(self) -> str:
        if self.whole:
            return f"a whole number from {self.low:,.0f} to {self.high:,.0f}"
        if math.isinf(self.high):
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


def refusal(option: str, allowed: str, raw: object) -> InputError:
    blank = raw is None or (isinstance(raw, str) and not raw.strip())
    return InputError(
        option, f"must be {allowed}, " + ("not empty" if blank else f"not {quoted(raw)}")
    )


def constant(raw: object, notices: list[str] | None = None, option: str = "value") -> float:
    """The number that `raw` stands for, such as 2, "0,5" or "π/2"; NaN if it is none."""
    try:
        if isinstance(raw, Real) and not isinstance(raw, bool):
            return float(raw)
        if not isinstance(raw, str):
            return math.nan
        text = raw.strip()
        if _DECIMAL_COMMA.fullmatch(text):
            text = text.replace(",", ".")
        if _PLAIN.fullmatch(text):
            return float(text)
        tree, readings = parse(option, text, {})
    except (InputError, OverflowError):
        return math.nan
    if notices is not None:
        notices += readings
    return bind(tree, {}).value


def choice(option: str, raw: object, allowed: Iterable[str]) -> str:
    """One of `allowed`, in any letter case and with any kind of dash."""
    allowed = list(allowed)
    word = (
        re.sub(r"[\s_/–—−-]+", "-", str(raw)[:60].strip().lower()) if isinstance(raw, str) else ""
    )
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
    if not _NAME.fullmatch(name):
        raise refusal("param", "named by a letter and up to 19 more letters or digits", raw)
    if name in ("t", "u", "H", "pi", GREEK["λ"], "and", "or") or name in FUNCTIONS:
        raise InputError("param", f"{name} has a meaning already; choose another name")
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
