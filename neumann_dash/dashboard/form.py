"""A link as a form: a text for each key, or None for a key that is not in use.

A link gives only what differs from its example. assets/page/form.js writes it, by the same rules.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from typing import Any
from urllib.parse import quote, urlencode

from ..errors import InputError
from ..figures.display import LAYERS
from ..options.checking import read_options
from ..options.defaults import preset_options
from ..options.keys import RANGE_KEYS, gather
from ..options.links import query_pairs
from ..options.parameter_map import MAP_AXES
from ..options.request import ONLY
from ..problems import gallery
from ..problems.arguments import PAPER_KEYS, PROBLEM_KEYS
from ..problems.conditions import BOUNDARY_CONDITIONS
from ..problems.parameters import declarations
from ..problems.problem import Problem
from ..problems.values import Range, choice, constant, exact_text

Form = dict[str, str | None]

MAX_QUERY = 20_000
TABS = {
    "overview": "Overview",
    "table": "Table & export",
    "theory": "Theory",
    "convergence": "Convergence",
    "map": "Map",
    "guide": "Guide",
}
SWITCH = Range(0, 1, whole=True)
SWITCHES = ("swap", "log_rho", "log_lambda", "map_paper")
# Keys of the page alone; the others are options.
VIEW_KEYS = ("tab", "full", "hide", "hide_branch", "zoom", "pin", *SWITCHES)
MAP_BOXES = (
    *("omega_min", "omega_max", "param_min", "param_max"),
    *("map_rho_min", "map_rho_max", "map_lambda_min", "map_lambda_max", "map_points"),
)
# Keys that only one tab reads, so that a slip in them troubles no other.
_OF_ONE_TAB = {
    "page": ("tab", "full"),
    "theory": ("envelope_rho",),
    "map": ("map_param", "map_axis", "map_paper", *MAP_BOXES),
}
# Left empty, these are not given.
OPTIONAL = (
    *("lambda_min", "lambda_max", "at_lambda", "time_limit", "envelope_rho", "map_param"),
    "interval",
    *MAP_BOXES,
)
_FROM_PRESET = (*PROBLEM_KEYS, "param", *RANGE_KEYS, "grid", "tol", "max_iter", "modes", "map_axis")
_UNLIMITED: Form = {
    "lambda_min": "",
    "lambda_max": "",
    "only": "all",
    "at_lambda": None,
    "log_rho": "0",
    "log_lambda": "0",
}
_NEW_VIEW: Form = {
    "rho_min": "0.01",
    "rho_max": "15",
    "points": "16",
    "rho": "1",
    "envelope_rho": "",
    "hide": ",".join(LAYERS),
    "swap": "0",
}
_UNTYPED: Form = {"H": "", "param": "", "interval": "", "norm": "sup", "conditions": ""}
# Where a link gives any of the first, the second replace its example's values.
IMPLICATIONS: tuple[tuple[tuple[str, ...], Form], ...] = (
    (PROBLEM_KEYS, _UNLIMITED),  # an example's limits could hide another problem's solutions
    (PAPER_KEYS, {"equation": None}),
    (("equation",), dict.fromkeys((*PAPER_KEYS, "bc")) | _UNTYPED | _NEW_VIEW),
    (("conditions",), {"bc": None}),
    (("bc",), {"conditions": None}),
    (("rho", "selected_rho"), {"at_lambda": None}),
)
_CHOICES: dict[str, Iterable[str]] = {
    "bc": BOUNDARY_CONDITIONS,
    "tab": TABS,
    "only": ONLY,
    "map_axis": MAP_AXES,
}


def _text(key: str, value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{name}={_text(key, item)}" for name, item in value.items())
    if isinstance(value, list | tuple):
        return (", " if key == "interval" else "; ").join(_text(key, item) for item in value)
    return exact_text(value) if isinstance(value, float) else str(value)


@cache
def _example(preset: str) -> Form:
    options, view = preset_options(preset), gallery.entry(preset).view
    own = {key: options[key] for key in (*_FROM_PRESET, "envelope_rho") if key in options}
    own |= {key: view[key] for key in ("lambda_min", "lambda_max", "only") if key in view}
    own |= {key: int(view.get(key, False)) for key in SWITCHES}
    own |= {"preset": preset, "rho": options["selected_rho"], "tab": "overview"}
    own["hide"] = ",".join(layer for layer in LAYERS if layer not in view.get("layers", ()))
    if "selected_lambda" in view:
        own["at_lambda"] = view["selected_lambda"]
    blank: Form = dict.fromkeys((*VIEW_KEYS, *OPTIONAL), "") | _UNLIMITED | _UNTYPED
    unused = dict.fromkeys((*PAPER_KEYS, "equation", "bc", "conditions"))
    return blank | unused | {key: _text(key, value) for key, value in own.items()}


def implied(given: Mapping[str, Any]) -> Form:
    """The form of a link with these keys, before their own values are put in."""
    form = dict(_example(choice("preset", given.get("preset", gallery.DEFAULT), gallery.names())))
    for keys, consequences in IMPLICATIONS:
        if any(key in given for key in keys):
            form |= consequences
    return form


def hidden_layers(raw: str) -> list[str]:
    names = {choice("hide", name, LAYERS) for name in raw.split(",") if name}
    return [layer for layer in LAYERS if layer in names]


def _held(key: str, value: Any, form: Form) -> Form:
    """Raises InputError or KeyError where no control can hold the value."""
    if key in _CHOICES:
        return {key: choice(key, value, _CHOICES[key])}
    if key in SWITCHES:
        return {key: str(int(SWITCH.read(key, value)))}
    match key:
        case "preset":
            return {key: choice(key, value, gallery.names())}
        case "epsilon":
            return {key: {-1.0: "-1", 1.0: "1"}[constant(value)]}
        case "norm":
            return {key: Problem(norm=value).norm}
        case "hide":
            return {key: ",".join(hidden_layers(value))}
        case "selected_rho":
            return {"rho": _text(key, value)}
        case "at_lambda" if not value:
            return {key: None}
        case "param":
            with suppress(InputError):
                value = declarations(form["param"]) | declarations(value)
    if key not in form:
        raise KeyError(key)
    return {key: _text(key, value)}


def read_form(query: str) -> tuple[Form, list[tuple[str, str]]]:
    """The form of a link, and the pairs in it that no control can hold.

    Text goes into its box as it stands, right or wrong, so that it can be mended there.
    """
    given: dict[str, Any] = {}
    unheld: list[tuple[str, str]] = []
    for key, value in query_pairs(query[:MAX_QUERY]):
        try:
            given = gather([*given.items(), (key, value)], VIEW_KEYS)
        except InputError:
            unheld.append((key, value))
    for key, rival in (*((key, "equation") for key in PAPER_KEYS), ("bc", "conditions")):
        if key in given and rival in given:
            unheld.append((key, given.pop(key)))
    try:
        form = implied(given)
    except InputError:
        unheld.append(("preset", given.pop("preset")))
        form = implied(given)
    for key, value in given.items():
        try:
            form |= _held(key, value, form)
        except (InputError, KeyError):
            unheld.append((key, _text(key, value)))
    return form, unheld


def for_browser(query: str) -> dict[str, Any]:
    """A link's form, with all that form.js needs in order to write a link again."""
    values, unheld = read_form(query)
    preset = str(values["preset"])
    entry = gallery.entry(preset)
    return {
        "values": values,
        "unheld": unheld,
        "defaults": _example(preset),
        "implications": [{"when": keys, "then": then} for keys, then in IMPLICATIONS],
        "usual_preset": gallery.DEFAULT,
        "defining": PROBLEM_KEYS,
        "unlimited": _UNLIMITED,
        "new_view": _NEW_VIEW,
        "local": _OF_ONE_TAB,
        "layers": list(LAYERS),
        "title": entry.title,
        "description": entry.description,
    }


def file_query(raw: Mapping[str, Any]) -> str:
    """The options of a problem file as the page's query. A list of norms becomes their range."""
    raw = {key: value for key, value in raw.items() if (key, value) != ("method", "accurate")}
    raw = {key: value for key, value in raw.items() if value is not None and key != "digits"}
    if "rho" in raw:
        norms = read_options(raw).norms
        span = (
            (norms[0], norms[-1], len(norms)) if len(norms) > 1 else (norms[0] / 20, norms[0], 20)
        )
        raw = {"selected_rho": norms[-1]} | raw | dict(zip(RANGE_KEYS, span, strict=True))
        del raw["rho"]
    if isinstance(lambdas := raw.get("at_lambda"), list):  # the page selects one
        raw["at_lambda"] = lambdas[:1]
    return urlencode({key: _text(key, value) for key, value in raw.items()}, quote_via=quote)


def without(query: str, key: str) -> str:
    """For queries that form.js wrote, whose keys have their standard names."""
    return "&".join(part for part in query.split("&") if part.partition("=")[0] != key)
