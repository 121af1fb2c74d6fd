"""The state of the page, which is its URL's query."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any
from urllib.parse import parse_qsl, urlencode

from ..errors import InputError
from ..expressions.printing import number_text
from ..figures.eigenvalues import LAYERS, Display
from ..options.limits import Limits
from ..options.request import (
    MAP_KEYS,
    RANGE_KEYS,
    RHO,
    Options,
    gather,
    preset_options,
    read_options,
)
from ..problems import gallery
from ..problems.problem import BOUNDARY_CONDITIONS
from ..problems.values import Range, choice, constant, declarations

TABS = {
    "overview": "Overview",
    "table": "Table & export",
    "theory": "Theory",
    "convergence": "Convergence",
    "map": "Map",
    "guide": "How to read this",
}
TEXT_BOXES = (
    *("f", "H", "param", "omega", *RANGE_KEYS, "rho", "grid", "tol", "max_iter", "modes"),
    *("envelope_rho", *MAP_KEYS),
)
_VIEW_KEYS = ("tab", "hide", "swap", "map_paper")
_SWITCH = Range(0, 1, whole=True)
_MAX_QUERY = 20_000


@dataclass(frozen=True)
class PageState:
    options: Options
    display: Display
    tab: str
    map_paper: bool


def parse_query(query: str, extra: tuple[str, ...] = _VIEW_KEYS) -> dict[str, Any]:
    if len(query) > _MAX_QUERY:
        raise InputError("link", f"may be at most {_MAX_QUERY:,} characters long")
    return gather(parse_qsl(query.removeprefix("?"), keep_blank_values=True), extra)


def _hidden(raw: str) -> frozenset[str]:
    return frozenset(choice("hide", name, LAYERS) for name in raw.split(",") if name)


@lru_cache(maxsize=16)  # each request also names the state before it
def read_state(query: str, limits: Limits) -> PageState:
    given = parse_query(query)
    view = {key: given.pop(key) for key in _VIEW_KEYS if key in given}
    if "rho" in given:  # on the page it is the selected norm
        given["selected_rho"] = RHO.read("rho", given.pop("rho"))
    if "envelope_rho" in given:
        given["envelope_rho"] = given["envelope_rho"].replace(";", " ").replace(", ", " ").split()
    return PageState(
        read_options(given, limits),
        Display(_hidden(view.get("hide", "")), bool(_SWITCH.read("swap", view.get("swap", 0)))),
        choice("tab", view.get("tab", "overview"), TABS),
        bool(_SWITCH.read("map_paper", view.get("map_paper", 0))),
    )


def _text(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{name}={_text(item)}" for name, item in value.items())
    if isinstance(value, list):
        return "; ".join(map(_text, value))
    return number_text(value) if isinstance(value, float) else str(value)


def _preset_form(preset: str) -> dict[str, Any]:
    raw = preset_options(preset)
    boxes = {key: _text(raw.get(key, "")) for key in TEXT_BOXES} | {
        "rho": _text(raw["selected_rho"])
    }
    choices = {"preset": preset, "epsilon": str(raw["epsilon"]), "bc": raw["bc"], "tab": "overview"}
    return boxes | choices | {"show": list(LAYERS), "swap": [], "map_paper": []}


def form_values(query: str) -> tuple[dict[str, Any], dict[str, Any], list[tuple[str, str]]]:
    """The controls for a query, those of its preset, and the pairs that no control can hold.

    Text goes into its box as it stands, right or wrong, so that it can be mended there.
    """
    given: dict[str, Any] = {}
    unheld: list[tuple[str, str]] = []
    for key, value in parse_qsl(query.removeprefix("?")[:_MAX_QUERY], keep_blank_values=True):
        try:
            given = gather([*given.items(), (key, value)], _VIEW_KEYS)
        except InputError:
            unheld.append((key, value))
    preset = gallery.DEFAULT
    with suppress(InputError):
        preset = choice("preset", given.get("preset", preset), gallery.names())
    defaults = _preset_form(preset)
    values = dict(defaults)
    for key, value in given.items():
        try:
            values |= _held(key, value, defaults)
        except (InputError, KeyError):
            unheld.append((key, _text(value)))
    return values, defaults, unheld


def _held(key: str, value: Any, defaults: dict[str, Any]) -> dict[str, Any]:
    match key:
        case "preset" | "bc" | "tab":
            allowed = {"preset": gallery.names(), "bc": BOUNDARY_CONDITIONS, "tab": TABS}
            return {key: choice(key, value, allowed[key])}
        case "epsilon":
            return {key: {-1.0: "-1", 1.0: "1"}[constant(value)]}
        case "hide":
            return {"show": [layer for layer in LAYERS if layer not in _hidden(value)]}
        case "swap" | "map_paper":
            return {key: ["1"] * int(_SWITCH.read(key, value))}
        case "selected_rho":
            return {"rho": _text(value)}
        case "param":
            with suppress(InputError):
                value = declarations(defaults["param"]) | declarations(value)
    if key not in TEXT_BOXES:
        raise KeyError(key)
    return {key: _text(value)}


def file_query(raw: Mapping[str, Any]) -> str:
    """The options of a problem file as the page's query. A list of norms becomes their range."""
    raw = {key: value for key, value in raw.items() if (key, value) != ("method", "accurate")}
    if "rho" in raw:
        norms = read_options(raw).norms
        span = (
            (norms[0], norms[-1], len(norms)) if len(norms) > 1 else (norms[0] / 20, norms[0], 20)
        )
        raw = {"selected_rho": norms[-1]} | raw | dict(zip(RANGE_KEYS, span, strict=True))
        del raw["rho"]
    return urlencode({key: _text(value) for key, value in raw.items()})
