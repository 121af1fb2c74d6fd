"""The option `param`: named constants."""

import math
import re
from collections.abc import Mapping

from ..errors import InputError
from ..expressions.reading.vocabulary import has_parameter_form, is_parameter_name, standard_name
from .values import Range, refusal

MAX_PARAMS = 20
_TOO_MANY = f"at most {MAX_PARAMS} parameters are allowed"
_FINITE = Range(-math.inf, math.inf)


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
    if len(pairs) > 2 * MAX_PARAMS:  # a name may come again, to override its value
        raise InputError("param", _TOO_MANY)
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


def read_parameters(declared: Mapping[str, object], notices: list[str]) -> dict[str, float]:
    if len(declared) > MAX_PARAMS:
        raise InputError("param", _TOO_MANY)
    try:
        return {name: _FINITE.read(name, value, notices) for name, value in declared.items()}
    except InputError as error:
        raise InputError("param", f"{error.option} {error.reason}") from None
