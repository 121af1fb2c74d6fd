"""The arguments of Problem: completed from the preset, and each checked by itself."""

import math
import re
from collections.abc import Mapping
from typing import Any

from ..errors import InputError
from . import gallery
from .conditions import BOUNDARY_CONDITIONS
from .values import Range, choice, constant, is_list, refusal

OMEGA = Range(0, 1000)
PAPER_KEYS = ("epsilon", "omega", "f")
PROBLEM_KEYS = (*PAPER_KEYS, "H", "bc", "equation", "conditions", "interval", "norm")
_NORMS = {"sup": r"max|l?(?:inf(?:ty|inity)?|∞)", "l2": r"l?[2²₂]"}  # and their other spellings


def completed(given: dict[str, Any], preset: str) -> dict[str, Any]:
    """The raw options of the problem: those given, and what they leave to the preset."""
    clashing = [key for key in PAPER_KEYS if given.get(key) is not None]
    if "equation" in given and clashing:
        reason = f"replaces epsilon, omega and f, so {clashing[0]} cannot be given with it"
        if clashing[0] != "f":
            reason += f"; if the equation names it, declare it as a parameter: {clashing[0]}=1"
        raise InputError("equation", reason)
    if "conditions" in given and given.get("bc") is not None:
        raise InputError("conditions", "replace bc, so give only one of the two")
    if "equation" in given:
        return given
    own = dict(gallery.entry(preset).options)
    if "equation" in own and 0 < len(clashing) < len(PAPER_KEYS):
        reason = f"the preset {preset} is a whole equation, which has no {clashing[0]}"
        raise InputError(clashing[0], f"{reason}; change its equation or its parameters instead")
    if clashing:
        own.pop("equation", None)
    if given.get("bc") is not None:
        own.pop("conditions", None)
    return own | given


def read_arguments(raw: Mapping[str, Any], notices: list[str]) -> dict[str, Any]:
    """The fields in PROBLEM_KEYS, but for the interval, which depends on the others."""
    return _equation(raw, notices) | _conditions(raw) | {"norm": _norm(raw.get("norm", "sup"))}


def _equation(raw: Mapping[str, Any], notices: list[str]) -> dict[str, Any]:
    if "equation" in raw:
        functional = None if raw.get("H") is None else _expression("H", raw["H"])
        typed = {"H": functional, "equation": _expression("equation", raw["equation"])}
        return dict.fromkeys(PAPER_KEYS) | typed
    if constant(raw["epsilon"]) not in (-1, 1):
        raise refusal("epsilon", "-1 or 1", raw["epsilon"])
    return {
        "epsilon": int(constant(raw["epsilon"])),
        "omega": OMEGA.read("omega", raw["omega"], notices),
        "f": _expression("f", raw["f"]),
        "H": _expression("H", raw.get("H", "")),
        "equation": None,
    }


def _conditions(raw: Mapping[str, Any]) -> dict[str, Any]:
    if "conditions" not in raw:
        if "equation" in raw and raw.get("bc") is None:
            return {"bc": None, "conditions": None}
        return {"bc": _bc(raw["bc"]), "conditions": None}
    typed = raw["conditions"]
    items = list(typed) if is_list(typed) else [typed]
    if not all(isinstance(item, str) for item in items):
        raise InputError("conditions", "must be equations, written as text")
    return {"bc": None, "conditions": "; ".join(map(str, items))}


def _bc(raw: object) -> str:
    if isinstance(raw, str) and re.search("=|periodic|regular|robin", raw[:60], re.IGNORECASE):
        names = ", ".join(BOUNDARY_CONDITIONS)
        raise InputError("bc", f"must be one of {names}; give any others as `conditions`")
    return choice("bc", raw, BOUNDARY_CONDITIONS)


def _norm(raw: object) -> str:
    word = re.sub(r"[-\s^_{}$\\]", "", raw[:60].lower()) if isinstance(raw, str) else ""
    known = (name for name, spellings in _NORMS.items() if re.fullmatch(spellings, word))
    return next(known, None) or choice("norm", raw, _NORMS)


def _expression(option: str, raw: object) -> str:
    if isinstance(raw, int | float) and math.isfinite(constant(raw)):
        return str(raw)
    if not isinstance(raw, str):
        raise InputError(option, "must be an expression, written as text")
    return raw
