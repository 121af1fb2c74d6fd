"""One checked request, from raw options and what the preset says of the rest."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError
from ..expressions.tree import Node
from ..problems import gallery
from ..problems.problem import OMEGA, PROBLEM_KEYS, Problem
from ..problems.values import Range, choice, constant_tree, exact_text, spelled_exactly
from ..results.records import Window
from .keys import RANGE_KEYS
from .limits import LOCAL, Limits
from .parameter_map import around_omega, read_map, used_parameters
from .reader import LAMBDA, RHO, Reader, Span

METHODS = ("accurate", "paper")
ONLY = ("all", "positive")
_GENERAL_NORMS = {"rho_min": 0.1, "rho_max": 5, "points": 25, "selected_rho": 1}  # for an equation
_WIDE = 1e3  # at a given λ, norms are searched from its inverse up to it
_INFINITY = r"(?:\\?inf(?:ty|inity)?|∞)"
_OPEN_END = {
    "lambda_min": rf"(?:none|[-−]{_INFINITY})?",
    "lambda_max": rf"(?:none|\+?{_INFINITY})?",
}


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

    def exact_value(self, value: float) -> Node:
        """A norm or a given λ as it was typed, or else as the decimal that is shown for it."""
        asked = self.scope.at_lambda or (*self.norms, self.selected_rho)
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


def preset_options(name: str) -> dict[str, Any]:
    """Every option that a preset decides, as raw values."""
    own = DEFAULTS | gallery.entry(name).options
    if "omega" in own:
        low, high = around_omega(OMEGA.read("omega", own["omega"]))
        own = {"omega_min": low, "omega_max": high} | own
    own = _GENERAL_NORMS | own
    return {"map_rho_min": own["rho_min"], "map_rho_max": own["rho_max"]} | own


def _defaults(problem: Problem) -> dict[str, Any]:
    """What the preset says of the options outside the problem."""
    own = preset_options(problem.preset)
    if problem.equation is None or "equation" in own:
        return own
    # The first example's norms suit its theorem, and no other equation.
    norms = _GENERAL_NORMS if problem.preset == gallery.DEFAULT else own
    kept = {key: norms[key] for key in _GENERAL_NORMS}
    return DEFAULTS | kept | {"map_rho_min": kept["rho_min"], "map_rho_max": kept["rho_max"]}


def read_options(
    given: Mapping[str, Any], limits: Limits = LOCAL, problem: Problem | None = None
) -> Options:
    """Check raw options, filling in from the preset. `problem` replaces its own options."""
    if problem is None:
        own = {key: given[key] for key in ("preset", *PROBLEM_KEYS) if key in given}
        problem = Problem(**own, params=given.get("param"))
    read = Reader(_defaults(problem), given)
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
        **read_map(read, problem, scope.window or Window(), limits.map_points),
        notices=tuple(read.notices),
    )


def _scope(read: Reader, limits: Limits) -> Scope:
    ends = {
        key: read.number(key, LAMBDA) for key in _OPEN_END if not _is_open(key, read.raw.get(key))
    }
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


def _is_open(key: str, raw: object) -> bool:
    is_word = raw is None or isinstance(raw, str | float)
    return is_word and bool(re.fullmatch(_OPEN_END[key], str(raw).strip().lower()))


def _widen_norms(read: Reader) -> None:
    """At a given λ the norm is unknown, so the preset's range says nothing of where to look."""
    read.raw.pop("rho", None)
    given = {key: read.number(key, RHO) for key in ("rho_min", "rho_max") if key in read.given}
    if len(given) < 2:
        low = given.get("rho_min", max(RHO.low, min(1, given.get("rho_max", 1)) / _WIDE))
        high = given.get("rho_max", min(RHO.high, max(1, low) * _WIDE))
        read.raw |= {"rho_min": low, "rho_max": high}
        read.notices.append(
            f"The range of norms is {low:g} to {high:g}; rho_min and rho_max change that."
        )


def _unused_parameters(problem: Problem) -> list[str]:
    """Worth a notice: in TOML, an option written below [param] becomes a parameter."""
    expected = {*used_parameters(problem), *gallery.entry(problem.preset).options.get("param", {})}
    return [
        f"The parameter {name} is not used by {'f' if problem.equation is None else 'the problem'}."
        for name in problem.params
        if name not in expected
    ]
