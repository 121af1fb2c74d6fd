"""The names of the options, which flags, links, files and keywords share; and layers of them."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..errors import InputError, quoted, suggestion
from ..problems.arguments import PAPER_KEYS, PROBLEM_KEYS
from ..problems.parameters import declarations
from ..problems.values import is_list, pair

RANGE_KEYS = ("rho_min", "rho_max", "points")
MAP_KEYS = ("omega_min", "omega_max", "map_rho_min", "map_rho_max", "map_points")
KEYS = (
    *("preset", *PROBLEM_KEYS, "param", "rho", *RANGE_KEYS),
    *("lambda_min", "lambda_max", "at_lambda", "only", "digits"),
    *("method", "grid", "tol", "max_iter", "modes", "samples", "time_limit"),
    *("selected_rho", "envelope_rho", *MAP_KEYS),
    *("map_param", "map_axis", "param_min", "param_max", "map_lambda_min", "map_lambda_max"),
)
_ALIASES = {
    "h": "H",
    "ε": "epsilon",
    "ω": "omega",
    "ρ": "rho",
    "n": "grid",
    "params": "param",
    "parameters": "param",
    "boundary_conditions": "conditions",
    "domain": "interval",
    **{key.replace("_", ""): key for key in KEYS},
}
_REPEATABLE = ("rho", "param", "at_lambda", "conditions")
LAMBDA_ADVICE = (
    "λ is what is solved for; for the solutions at a given λ use at_lambda (--at-lambda)"
)
_REPLACES = {
    **dict.fromkeys((*RANGE_KEYS, "at_lambda"), ("rho",)),
    "rho": ("at_lambda",),
    "equation": PAPER_KEYS,
    "conditions": ("bc",),
    "bc": ("conditions",),
}


def gather(pairs: Iterable[tuple[str, object]], extra: Iterable[str] = ()) -> dict[str, Any]:
    """Options by their standard names. A key that is unknown, or given twice, is an error."""
    known, found = (*KEYS, *extra), dict[str, Any]()
    for spelling, value in pairs:
        plain = str(spelling)[:60].strip().lstrip("-").lower().replace("λ", "lambda")
        key = re.sub(r"[\s-]+", "_", plain)
        key = _ALIASES.get(key, key)
        if key.endswith("_range") and key[:-5] + "min" in known:
            ends = zip((key[:-5] + "min", key[:-5] + "max"), pair(key, value), strict=True)
            found = gather([*found.items(), *ends], extra)
        elif key in ("lambda", "lam") and key not in known:
            raise InputError("lambda", LAMBDA_ADVICE)
        elif key not in known:
            raise InputError(quoted(spelling), f"there is no such option{suggestion(key, known)}")
        elif key in found and key in _REPEATABLE and isinstance(value, str):
            found[key] = [*listed(found[key]), value]
        elif key in found and found[key] != value:
            raise InputError(key, "is given twice")
        else:
            found[key] = value
    return found


def merge(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """Later layers override earlier ones, and drop what they replace: a range of norms an earlier
    list of them, an equation an earlier f, and so on."""
    merged: dict[str, Any] = {}
    for layer in layers:
        replaced = [old for key in layer for old in _REPLACES.get(key, ())]
        if all(key in layer for key in PAPER_KEYS):
            replaced.append("equation")
        params = declarations(merged.get("param", {})) | declarations(layer.get("param", {}))
        merged = {key: value for key, value in merged.items() if key not in replaced}
        merged |= {**layer, "param": params}
    return merged


def listed(raw: Any) -> list[Any]:
    if isinstance(raw, np.ndarray):
        return list(raw.ravel())
    return list(raw) if is_list(raw) else [raw]
