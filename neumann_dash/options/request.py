"""The one set of options that flags, URLs, problem files and keywords all spell."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..errors import InputError, quoted, suggestion
from ..expressions.reading.vocabulary import standard_name
from ..expressions.tree import Node
from ..problems import gallery
from ..problems.problem import OMEGA, PAPER_KEYS, PROBLEM_KEYS, Problem
from ..problems.values import (
    Range,
    choice,
    constant_tree,
    declarations,
    exact_text,
    pair,
    refusal,
    spelled_exactly,
)
from ..results.records import Window
from .limits import LOCAL, Limits

METHODS = ("accurate", "paper")
ONLY = ("all", "positive")
MAP_AXES = ("rho", "lambda")
RHO = Range(1e-50, 1e50)
LAMBDA = Range(-1e100, 1e100)
_FINITE = Range(-math.inf, math.inf)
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
    **{key.replace("_", ""): key for key in KEYS},
}
_REPEATABLE = ("rho", "param", "at_lambda", "conditions")
LAMBDA_ADVICE = (
    "λ is what is solved for; for the solutions at a given λ use at_lambda (--at-lambda)"
)
# The norms of a typed equation, and those searched for the solutions at a given λ.
_GENERAL_NORMS = {"rho_min": 0.1, "rho_max": 5, "points": 25, "selected_rho": 1}
_WIDE = 1e3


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


DEFAULTS: dict[str, Any] = {
    "method": "accurate",
    **vars(Scheme()),
    "modes": 3,
    "map_points": 40,
    "only": "all",
    "digits": 20,
    "map_axis": "rho",
}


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
    """`norms` are the values of `rho` where it was given, and else those of `span`.

    The map has `map_param` ("omega", a parameter, or None if the problem has neither) across
    `map_across`, and its `map_axis` ("rho" or "lambda") over `map_rho` or `map_lambda`.
    """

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
    digits: int
    map_param: str | None
    map_across: Span
    map_axis: str
    map_rho: Span
    map_lambda: Span
    notices: tuple[str, ...] = field(compare=False)

    @property
    def map_omega(self) -> Span:
        return self.map_across

    def exact_value(self, value: float) -> Node:
        """A norm or a given λ as it was typed, or else as the decimal that is shown for it."""
        asked = (*self.norms, *self.scope.at_lambda, self.selected_rho)
        return constant_tree(exact_text(next((x for x in (*asked, value) if x == value), value)))

    def spelled(self, exact: bool = False) -> dict[str, Any]:
        """Options that give the same result again, with no help from a preset.

        With `exact`, a constant such as pi/2 stays text, as a proof needs it.
        """
        problem, scope = self.problem, self.scope
        number = spelled_exactly if exact else float
        spelled = {key: getattr(problem, key) for key in PROBLEM_KEYS} | {
            "omega": None if problem.omega is None else number(problem.omega),
            "interval": [spelled_exactly(end) for end in problem.interval],
            "param": {name: number(value) for name, value in problem.params.items()},
        }
        if span := self.span:
            ends = (number(span.low), number(span.high), span.points)
            spelled |= dict(zip(RANGE_KEYS, ends, strict=True))
        else:
            spelled["rho"] = list(map(number, self.norms))
        spelled |= {"method": self.method, **vars(self.scheme), "modes": scope.modes}
        spelled |= {key: x and number(x) for key, x in vars(scope.window or Window()).items()}
        spelled |= {
            "at_lambda": list(map(number, scope.at_lambda)) or None,
            "only": ONLY[scope.positive],
            "digits": self.digits,
            "samples": self.samples,
        }
        usual = {"interval": [0, 1], "norm": "sup", "only": "all", "digits": DEFAULTS["digits"]}
        return {key: x for key, x in spelled.items() if x not in (None, usual.get(key))}


def gather(pairs: Iterable[tuple[str, object]], extra: Iterable[str] = ()) -> dict[str, Any]:
    """Options by their standard names. A key that is unknown, or given twice, is an error."""
    known, found = (*KEYS, *extra), dict[str, Any]()
    for spelling, value in pairs:
        key = re.sub(r"[\s-]+", "_", str(spelling)[:60].strip().lstrip("-").lower()).replace(
            "λ", "lambda"
        )
        key = _ALIASES.get(key, key)
        if key.endswith("_range") and key[:-5] + "min" in known:
            ends = zip((key[:-5] + "min", key[:-5] + "max"), pair(key, value), strict=True)
            found = gather([*found.items(), *ends], extra)
        elif key in ("lambda", "lam") and key not in known:
            raise InputError("lambda", LAMBDA_ADVICE)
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
    if "omega" in own:
        low, high = _around("omega", OMEGA.read("omega", own["omega"]))
        own = {"omega_min": low, "omega_max": high} | own
    own = _GENERAL_NORMS | own
    return {"map_rho_min": own["rho_min"], "map_rho_max": own["rho_max"]} | own


def _around(name: str, value: float) -> tuple[float, float]:
    """The map's range for a parameter, where none is given."""
    if name == "omega":
        return value / 2, min(OMEGA.high, max(2 * value, 2))
    return (min(value / 2, 2 * value), max(value / 2, 2 * value)) if value else (-1, 1)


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


_REPLACES = {
    **dict.fromkeys((*RANGE_KEYS, "at_lambda"), ("rho",)),
    "rho": ("at_lambda",),
    "equation": PAPER_KEYS,
    "conditions": ("bc",),
    "bc": ("conditions",),
}


def _defaults(problem: Problem) -> dict[str, Any]:
    """What the preset says of the options outside the problem."""
    own = preset_options(problem.preset)
    if problem.equation is None or "equation" in own:
        return own
    # The first example's norms suit its theorem, and no other equation.
    norms = _GENERAL_NORMS if problem.preset == gallery.DEFAULT else own
    kept = {key: norms[key] for key in _GENERAL_NORMS}
    return DEFAULTS | kept | {"map_rho_min": kept["rho_min"], "map_rho_max": kept["rho_max"]}


class _Reader:
    """Reads raw options one at a time, and keeps the notices that they give."""

    def __init__(self, defaults: Mapping[str, Any], given: Mapping[str, Any]) -> None:
        self.given, self.raw = given, {**defaults, **given}
        self.notices: list[str] = []

    def number(self, key: str, allowed: Range) -> float:
        return allowed.read(key, self.raw[key], self.notices)

    def count(self, key: str, low: int, high: int) -> int:
        if key not in self.given:  # a server's limit may be below a default
            return min(int(self.raw[key]), high)
        return int(self.number(key, Range(low, high, whole=True)))

    def ends(self, stem: str, allowed: Range) -> tuple[float, float]:
        least, most = f"{stem}_min", f"{stem}_max"
        low, high = self.number(least, allowed), self.number(most, allowed)
        if low >= high and most in self.given:
            raise InputError(most, f"must be greater than {least}, which is {low:g}")
        if low >= high:
            raise InputError(least, f"must be less than {most}, which is {high:g}")
        return low, high

    def several(self, key: str, allowed: Range, most: int) -> tuple[float, ...]:
        values = _listed(self.raw[key])
        if not 1 <= len(values) <= most:
            raise InputError(key, f"must hold from 1 to {most:,} values, not {len(values):,}")
        return tuple(sorted({allowed.read(key, value, self.notices) for value in values}))

    def suggest(self, stem: str, ends: tuple[float, float]) -> None:
        """Defaults for the ends of a range that neither the user nor the preset gave."""
        self.raw = {f"{stem}_min": ends[0], f"{stem}_max": ends[1]} | self.raw


def read_options(
    given: Mapping[str, Any], limits: Limits = LOCAL, problem: Problem | None = None
) -> Options:
    """Check raw options, filling in from the preset. `problem` replaces its own options."""
    if problem is None:
        own = {key: given[key] for key in ("preset", *PROBLEM_KEYS) if key in given}
        problem = Problem(**own, params=given.get("param"))
    read = _Reader(_defaults(problem), given)
    read.notices += _unused_parameters(problem)
    scope = _scope(read, limits)
    if scope.at_lambda and "at_lambda" in given:
        _widen_norms(read)
    sweep = Span(*read.ends("rho", RHO), read.count("points", 2, limits.points))
    raw = read.raw
    norms = read.several("rho", RHO, limits.points) if "rho" in raw else sweep.values
    method = choice("method", raw["method"], METHODS)
    if scope.at_lambda and method == "paper":
        raise InputError("at_lambda", "needs the accurate method; the paper's fixes the norm")
    return Options(
        problem=problem,
        norms=norms,
        span=None if "rho" in raw else sweep,
        method=method,
        scheme=Scheme(
            read.count("grid", 2, limits.grid),
            read.number("tol", Range(1e-300, 1)),
            read.count("max_iter", 1, 10**6),
        ),
        scope=scope,
        samples=read.count("samples", 2, max(2, limits.samples // len(norms)))
        if "samples" in raw
        else None,
        seconds=read.number("time_limit", Range(0.001, limits.seconds))
        if "time_limit" in raw
        else limits.default_seconds,
        selected_rho=read.number("selected_rho", RHO),
        envelope_rho=read.several("envelope_rho", RHO, 3)
        if "envelope_rho" in raw
        else Span(sweep.low, sweep.high, 3).values,
        digits=read.count("digits", 10, 100),
        **_map(read, problem, scope, limits),
        notices=tuple(read.notices),
    )


def _scope(read: _Reader, limits: Limits) -> Scope:
    ends = {key: read.number(key, LAMBDA) for key in vars(Window()) if key in read.raw}
    if len(ends) == 2:
        read.ends("lambda", LAMBDA)
    if "at_lambda" in read.given and "rho" in read.given:
        reason = "takes the place of rho; give rho_min and rho_max for the norms to search"
        raise InputError("at_lambda", reason)
    at_lambda: tuple[float, ...] = ()
    if "at_lambda" in read.raw and "rho" not in read.given:
        at_lambda = read.several("at_lambda", LAMBDA, limits.points)
    for value in at_lambda:
        if not ends.get("lambda_min", value) <= value <= ends.get("lambda_max", value):
            raise InputError("at_lambda", f"{value:g} lies outside lambda_min and lambda_max")
    return Scope(
        modes=read.count("modes", 0, 20),
        window=Window(**ends) if ends else None,
        positive=choice("only", read.raw["only"], ONLY) == "positive",
        at_lambda=at_lambda,
    )


def _widen_norms(read: _Reader) -> None:
    """At a given λ the norm is unknown, so the preset's range says nothing of where to look."""
    read.raw.pop("rho", None)
    given = {key: read.number(key, RHO) for key in ("rho_min", "rho_max") if key in read.given}
    if len(given) < 2:
        low = given.get("rho_min", max(RHO.low, min(1, given.get("rho_max", 1)) / _WIDE))
        high = given.get("rho_max", min(RHO.high, max(1, low) * _WIDE))
        read.raw |= {"rho_min": low, "rho_max": high}
        read.notices.append(
            f"Norms from {low:g} to {high:g} were searched; rho_min and rho_max change that."
        )


def _map(read: _Reader, problem: Problem, scope: Scope, limits: Limits) -> dict[str, Any]:
    names = ["omega"] * (problem.equation is None) + used_parameters(problem)
    name = standard_name(str(read.raw.get("map_param", ""))[:60].strip())
    if name not in names and "map_param" in read.given:
        raise refusal("map_param", "one of " + (", ".join(names) or "the parameters"), name)
    own = name in names and name == _defaults(problem).get("map_param", name)
    name = name if name in names else next(iter(names), "")
    if not own:  # the preset's range is that of another parameter
        for key in {"param_min", "param_max"} - set(read.given):
            read.raw.pop(key, None)
    is_omega = name == "omega" and problem.equation is None
    stem = (
        "omega" if name == "omega" and not {"param_min", "param_max"} & set(read.raw) else "param"
    )
    value = problem.omega if is_omega else problem.params.get(name)
    read.suggest(stem, _around(name, value or 0.0))
    window = scope.window or Window()
    low = (
        window.lambda_min
        if window.lambda_min is not None
        else min(
            0,
            (window.lambda_max or 0)
            - 10 * (window.lambda_max is not None and window.lambda_max <= 0),
        )
    )
    read.suggest("map_lambda", (low, low + 10 if window.lambda_max is None else window.lambda_max))
    points = read.count("map_points", 2, limits.map_points)
    return {
        "map_param": name or None,
        "map_across": Span(*read.ends(stem, OMEGA if is_omega else _FINITE), points),
        "map_axis": choice("map_axis", read.raw["map_axis"], MAP_AXES),
        "map_rho": Span(*read.ends("map_rho", RHO), points),
        "map_lambda": Span(*read.ends("map_lambda", LAMBDA), points),
    }


def _listed(raw: Any) -> list[Any]:
    if isinstance(raw, np.ndarray):
        return list(raw.ravel())
    return list(raw) if isinstance(raw, Iterable) and not isinstance(raw, str | Mapping) else [raw]


def used_parameters(problem: Problem) -> list[str]:
    names = {node.name for node in problem.statement.nodes() if node.op == "param"}
    return [name for name in problem.params if name in names]


def _unused_parameters(problem: Problem) -> list[str]:
    """Worth a notice: in TOML, an option written below [param] becomes a parameter."""
    expected = {*used_parameters(problem), *gallery.entry(problem.preset).options.get("param", {})}
    return [
        f"The parameter {name} is not used by {'f' if problem.equation is None else 'the problem'}."
        for name in problem.params
        if name not in expected
    ]
