"""Where the sliders stand, and the rows of the parameters.

They follow what is typed, even while some other box holds an error.
"""

import math
from typing import Any
from urllib.parse import parse_qsl

from ..errors import InputError
from ..expressions.reading.vocabulary import standard_name
from ..expressions.tree import FUNCTIONALS
from ..options.request import used_parameters
from ..problems.problem import OMEGA, Problem
from ..problems.values import constant, declarations
from .state import form_values
from .widgets import field, slider, text_box


def _ends(low: float, high: float) -> dict[str, float]:
    step = 10.0 ** math.floor(math.log10((high - low) / 100))
    return {"min": float(f"{math.ceil(low / step - 1e-9) * step:.12g}"), "max": high, "step": step}


def _around(value: float) -> dict[str, float]:
    reach = min(1e300, max(1e-300, 2 * abs(value))) if value and math.isfinite(value) else 1.0
    return _ends(0.0 if value > 0 else -reach, 0.0 if value < 0 else reach)


def _places(problem: Problem) -> set[str]:
    """The parameters that stand for a point of [0, 1], as in u(a)."""
    functionals = [node for node in problem.formulas.nodes() if node.op in FUNCTIONALS]
    return {end.name for node in functionals for end in node.args[-2:]}


def _parameters(form: dict[str, Any], spellings: dict[str, str]) -> dict[str, Any] | None:
    try:
        typed = {name: str(text) for name, text in declarations(form["param"]).items()}
    except InputError:
        return None
    try:
        problem = Problem(preset=form["preset"], f=form["f"], H=form["H"], params=typed)
        names, places = used_parameters(problem), _places(problem)
    except InputError:
        names, places = list(typed), set()
    boxes, handles, rows = {}, {}, []
    for standard in names:
        name, value = spellings.get(standard, standard), constant(typed[standard])
        ends = _ends(0, 1) if standard in places else _around(value)
        boxes[name] = typed[standard]
        handles[name] = {**ends, "value": value if math.isfinite(value) else None}
        controls = (
            text_box({"param": name}, value=boxes[name]),
            slider({"param-slider": name}, **handles[name]),
        )
        rows.append(field(f"param-{name}", name, f"The parameter {name}.", *controls))
    return {"boxes": boxes, "sliders": handles, "rows": rows}


def positions(query: str) -> dict[str, Any]:
    """The properties of each slider whose box holds a number, and the parameters' controls."""
    form, defaults, _ = form_values(query)
    values = {option: constant(form[option]) for option in ("omega", "rho", "grid")}
    values["grid"] = math.log10(values["grid"]) if values["grid"] > 0 else math.nan
    sliders = {option: {"value": x} for option, x in values.items() if math.isfinite(x)}
    low, high = constant(form["rho_min"]), constant(form["rho_max"])
    if "rho" in sliders and 1e-300 < low < high < 1e300:
        sliders["rho"] |= _ends(low, high)
    if "omega" in sliders:
        usual, omega = max(5, 2 * constant(defaults["omega"])), values["omega"]
        sliders["omega"]["max"] = min(OMEGA.high, usual if omega <= usual else 2 * omega)
    names = (text.partition("=")[0].strip() for key, text in parse_qsl(query) if key == "param")
    spellings = {standard_name(name): name for name in names}  # α is alpha, but stays as typed
    return {"sliders": sliders, "parameters": _parameters(form, spellings)}
