"""The one set of options that flags, URLs, problem files and keywords all spell."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..errors import InputError, quoted, suggestion
from ..problems import gallery
from ..problems.problem import OMEGA, Problem
from ..problems.values import Range, choice, declarations
from ..results.records import Window
from .limits import LOCAL, Limits

METHODS = ("accurate", "paper")
RHO = Range(1e-50, 1e50)
RANGE_KEYS = ("rho_min", "rho_max", "points")
MAP_KEYS = ("omega_min", "omega_max", "map_rho_min", "map_rho_max", "map_points")
KEYS = (
    *("preset", "epsilon", "omega", "f", "H", "bc", "param", "rho", *RANGE_KEYS),
    *("method", "grid", "tol", "max_iter", "modes", "samples", "time_limit"),
    *("selected_rho", "envelope_rho", *MAP_KEYS),
)
_ALIASES = {
    "h": "H",
    "ε": "epsilon",
    "ω": "omega",
    "ρ": "rho",
    "n": "grid",
    "params": "param",
    "parameters": "param",
    **{key.replace("_", ""): key for key in KEYS},
}
_REPEATABLE = ("rho", "param")


@dataclass(frozen=True)
class Scheme:
    """The paper's N and its stopping rule ‖Δu‖∞ + |Δλ| < tol."""

    grid: int = 1000
    tol: float = 1e-7
    max_iter: int = 1000


@dataclass(frozen=True)
class Scope:
    """Which solutions the accurate solver is to look for."""

    modes: int = 3
    window: Window | None = None
    positive: bool = False
    at_lambda: tuple[float, ...] = ()


DEFAULTS: dict[str, Any] = {"method": "accurate", **vars(Scheme()), "modes": 3, "map_points": 40}


@dataclass(frozen=True)
class Span:
    """Evenly spaced values."""

    low: float
    high: float
    points: int

    @property
    def values(self) -> tuple[float, ...]:
        """Rounded so that 0.04 is not 0.039999999999999994."""
        inner = np.linspace(self.low, self.high, self.points)[1:-1].tolist()
        return tuple(sorted({self.low, *(float(f"{x:.14g}") for x in inner), self.high}))


@dataclass(frozen=True)
class Options:
    """`norms` are the values of `rho` where it was given, and else those of `span`."""

    problem: Problem
    norms: tuple[float, ...]
    span: Span | None
    method: str
    scheme: Scheme
    scope: Scope
    samples: int | None
    seconds: float
    selected_rho: float
    envelope_rho: tuple[float, ...]
    map_omega: Span
    map_rho: Span
    notices: tuple[str, ...] = field(compare=False)

    def spelled(self) -> dict[str, Any]:
        """Options that give the same result again, with no help from a preset."""
        problem = self.problem
        norms = {"rho": list(self.norms)}
        return {
            **{key: getattr(problem, key) for key in ("epsilon", "omega", "f", "H", "bc")},
            "param": dict(problem.params),
            **(
                dict(zip(RANGE_KEYS, vars(self.span).values(), strict=True)) if self.span else norms
            ),
            "method": self.method,
            **vars(self.scheme),
            "modes": self.scope.modes,
            **({"samples": self.samples} if self.samples else {}),
        }


def gather(pairs: Iterable[tuple[str, object]], extra: Iterable[str] = ()) -> dict[str, Any]:
    """Options by their standard names. A key that is unknown, or given twice, is an error."""
    known, found = (*KEYS, *extra), dict[str, Any]()
    for spelling, value in pairs:
        key = re.sub(r"[\s-]+", "_", str(spelling)[:60].strip().lstrip("-").lower())
        key = _ALIASES.get(key, key)
        if key in ("rho_range", "omega_range") and isinstance(value, list) and len(value) == 2:
            found |= {key[:-5] + "min": value[0], key[:-5] + "max": value[1]}
        elif key not in known:
            raise InputError(quoted(spelling), f"there is no such option{suggestion(key, known)}")
        elif key in found and key in _REPEATABLE and isinstance(value, str):
            found[key] = [*_listed(found[key]), value]
        elif key in found and found[key] != value:
            raise InputError(key, "is given twice")
        else:
            found[key] = value
    return found


def preset_options(name: str) -> dict[str, Any]:
    """Every option that a preset decides, as raw values."""
    own = DEFAULTS | gallery.entry(name).options
    omega = OMEGA.read("omega", own["omega"])
    around = {"omega_min": omega / 2, "omega_max": min(OMEGA.high, max(2 * omega, 2))}
    return around | {"map_rho_min": own["rho_min"], "map_rho_max": own["rho_max"]} | own


def merge(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """Later layers override earlier ones; a range of norms overrides an earlier list of them."""
    merged: dict[str, Any] = {}
    for layer in layers:
        if any(key in layer for key in RANGE_KEYS):
            merged.pop("rho", None)
        params = declarations(merged.get("param", {})) | declarations(layer.get("param", {}))
        merged |= {**layer, "param": params}
    return merged


def read_options(
    given: Mapping[str, Any], limits: Limits = LOCAL, problem: Problem | None = None
) -> Options:
    """Check raw options, filling in from the preset. `problem` replaces its own options."""
    if problem is None:
        own = {
            key: given[key]
            for key in ("preset", "epsilon", "omega", "f", "H", "bc")
            if key in given
        }
        problem = Problem(**own, params=given.get("param"))
    raw = preset_options(problem.preset) | dict(given)
    notices = _unused_parameters(problem)

    def number(key: str, allowed: Range) -> float:
        return allowed.read(key, raw[key], notices)

    def count(key: str, low: int, high: int) -> int:
        if key not in given:  # a server's limit may be below a default
            return min(int(raw[key]), high)
        return int(number(key, Range(low, high, whole=True)))

    def span(low: str, high: str, allowed: Range, points: int) -> Span:
        found = Span(number(low, allowed), number(high, allowed), points)
        if found.low >= found.high and high in given:
            raise InputError(high, f"must be greater than {low}, which is {found.low:g}")
        if found.low >= found.high:
            raise InputError(low, f"must be less than {high}, which is {found.high:g}")
        return found

    def norms_of(key: str, most: int) -> tuple[float, ...]:
        values = _listed(raw[key])
        if not 1 <= len(values) <= most:
            raise InputError(key, f"must hold from 1 to {most:,} norms, not {len(values):,}")
        return tuple(sorted({RHO.read(key, value, notices) for value in values}))

    sweep = span("rho_min", "rho_max", RHO, count("points", 2, limits.points))
    norms = norms_of("rho", limits.points) if "rho" in raw else sweep.values
    selected = number("selected_rho", RHO)
    map_points = count("map_points", 2, limits.map_points)
    return Options(
        problem=problem,
        norms=norms,
        span=None if "rho" in raw else sweep,
        method=choice("method", raw["method"], METHODS),
        scheme=Scheme(
            count("grid", 2, limits.grid),
            number("tol", Range(1e-300, 1)),
            count("max_iter", 1, 10**6),
        ),
        scope=Scope(count("modes", 0, 20)),
        samples=count("samples", 2, max(2, limits.samples // len(norms)))
        if "samples" in raw
        else None,
        seconds=number("time_limit", Range(0.001, limits.seconds))
        if "time_limit" in raw
        else limits.default_seconds,
        selected_rho=selected,
        envelope_rho=norms_of("envelope_rho", 3)
        if "envelope_rho" in raw
        else Span(sweep.low, sweep.high, 3).values,
        map_omega=span("omega_min", "omega_max", OMEGA, map_points),
        map_rho=span("map_rho_min", "map_rho_max", RHO, map_points),
        notices=tuple(notices),
    )


def _listed(raw: Any) -> list[Any]:
    if isinstance(raw, np.ndarray):
        return list(raw.ravel())
    return list(raw) if isinstance(raw, Iterable) and not isinstance(raw, str | Mapping) else [raw]


def used_parameters(problem: Problem) -> list[str]:
    names = {node.name for node in problem.formulas.nodes()}
    return [name for name in problem.params if name in names]


def _unused_parameters(problem: Problem) -> list[str]:
    """Worth a notice: in TOML, an option written below [param] becomes a parameter."""
    expected = {*used_parameters(problem), *gallery.entry(problem.preset).options.get("param", {})}
    return [
        f"The parameter {name} is not used by f." for name in problem.params if name not in expected
    ]
