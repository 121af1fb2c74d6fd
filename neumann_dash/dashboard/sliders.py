"""Where the sliders stand, and the rows of the parameters.

They follow what is typed, even while some other box holds an error.
"""

import math
from typing import Any

from dash.development.base_component import Component

from ..errors import InputError
from ..expressions.reading.vocabulary import GREEK, standard_name
from ..options.defaults import preset_options
from ..options.links import query_pairs
from ..problems.arguments import OMEGA
from ..problems.parameters import declarations
from ..problems.problem import Problem
from ..problems.values import constant
from .form import Form, read_form
from .widgets import button, field, slider, text_box

_STEPS = 100  # a slider has at least so many
_USUAL_OMEGA = 5
_LETTERS = {name: letter for letter, name in reversed(GREEK.items())}


def _ends(low: float, high: float) -> dict[str, float]:
    step = 10.0 ** math.floor(math.log10((high - low) / _STEPS))
    return {"min": float(f"{math.ceil(low / step - 1e-9) * step:.12g}"), "max": high, "step": step}


def _around(value: float) -> dict[str, float]:
    reach = min(1e300, max(1e-300, 2 * abs(value))) if value and math.isfinite(value) else 1.0
    return _ends(0.0 if value > 0 else -reach, 0.0 if value < 0 else reach)


def spellings(query: str) -> dict[str, str]:
    """α is alpha, but stays as it was typed. form.js gives each parameter a pair of its own."""
    names = (text.partition("=")[0].strip() for key, text in query_pairs(query) if key == "param")
    return {standard_name(name): name for name in names}


def _row(name: str, text: str, handle: dict[str, Any], is_used: bool) -> Component:
    remove = button("Not used: remove", f"Remove the parameter {name}", data_undeclare=name)
    controls = (
        text_box({"param": name}, value=text),
        slider({"param-slider": name}, **handle) if is_used else remove,
    )
    return field(
        f"param-{name}", _LETTERS.get(name, name), f"The parameter {name}.", *controls, errors=False
    )


def _parameters(
    form: Form, problem: Problem | None, spelled: dict[str, str]
) -> dict[str, Any] | None:
    try:
        typed = {name: str(text) for name, text in declarations(form["param"]).items()}
    except InputError:
        return None
    used = problem.statement.used_params if problem else list(typed)
    inherited = preset_options(str(form["preset"])).get("param", {})
    handles, rows, kinds = {}, [], []
    for standard, text in typed.items():
        if standard in inherited and standard not in used:
            continue
        name, value = spelled.get(standard, standard), constant(text)
        ends = _around(value)
        if problem and standard in problem.statement.point_params:
            ends = _ends(*problem.interval)
        handles[name] = {**ends, "value": value if math.isfinite(value) else None}
        rows.append(_row(name, text, handles[name], standard in used))
        kinds.append(f"{name} {standard in used}")
    return {"handles": handles, "children": rows, "key": ",".join(kinds)}


def positions(query: str, problem: Problem | None, lambdas: list[float]) -> dict[str, Any]:
    """The properties of each slider whose box holds a number, and the parameters' controls."""
    form = read_form(query)[0]
    values = {key: constant(form[key]) for key in ("omega", "rho", "at_lambda", "grid")}
    values["grid"] = math.log10(values["grid"]) if values["grid"] > 0 else math.nan
    sliders = {key: {"value": x} for key, x in values.items() if math.isfinite(x)}
    norms = [constant(form["rho_min"]), constant(form["rho_max"])]
    for key, (low, high) in (("rho", norms), ("at_lambda", lambdas)):
        if key in sliders and 1e-300 < high - low < 1e300:
            sliders[key] |= _ends(low, high)
    if "omega" in sliders:
        own = constant(preset_options(str(form["preset"])).get("omega", 0))
        usual, omega = max(_USUAL_OMEGA, 2 * own), values["omega"]
        sliders["omega"]["max"] = min(OMEGA.high, usual if omega <= usual else 2 * omega)
    return {"sliders": sliders, "parameters": _parameters(form, problem, spellings(query))}
