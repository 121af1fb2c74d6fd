"""From raw options to one checked request."""

import re
from collections.abc import Mapping
from typing import Any

from ..errors import InputError
from ..problems import gallery
from ..problems.arguments import PROBLEM_KEYS
from ..problems.problem import Problem
from ..problems.values import Range, choice
from ..results.records import Window
from .defaults import defaults_for
from .limits import FEWEST_PROOF_DIGITS, LOCAL, MOST_PROOF_DIGITS, Limits
from .parameter_map import read_map
from .reader import LAMBDA, RHO, Reader
from .request import METHODS, ONLY, Options, Scheme, Scope, Span

_WIDE = 1e3  # at a given λ, norms are searched from its inverse up to it
_ENVELOPES = 3  # the most norms that the page's Theory tab draws
_INFINITY = r"(?:\\?inf(?:ty|inity)?|∞)"
_OPEN_END = {
    "lambda_min": rf"(?:none|[-−]{_INFINITY})?",
    "lambda_max": rf"(?:none|\+?{_INFINITY})?",
}


def read_options(
    given: Mapping[str, Any], limits: Limits = LOCAL, problem: Problem | None = None
) -> Options:
    """Check raw options, filling in from the preset. `problem` replaces its own options."""
    if problem is None:
        own = {key: given[key] for key in ("preset", *PROBLEM_KEYS) if key in given}
        problem = Problem(**own, params=given.get("param"))
    read = Reader(defaults_for(problem), given)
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
    scheme = Scheme(
        grid=read.count("grid", 2, limits.grid),
        tol=read.number("tol", Range(1e-300, 1)),
        max_iter=read.count("max_iter", 1, 10**6),
    )
    samples, seconds = None, limits.default_seconds
    if "samples" in raw:
        samples = read.count("samples", 2, max(2, limits.samples // len(norms)))
    if "time_limit" in raw:
        seconds = read.number("time_limit", Range(0.001, limits.seconds))
    envelope_rho = Span(sweep.low, sweep.high, _ENVELOPES).values
    if "envelope_rho" in raw:
        envelope_rho = read.several("envelope_rho", RHO, _ENVELOPES)
    return Options(
        problem=problem,
        norms=norms,
        span=None if "rho" in raw else sweep,
        method=method,
        scheme=scheme,
        scope=scope,
        samples=samples,
        seconds=seconds,
        selected_rho=read.number("selected_rho", RHO),
        envelope_rho=envelope_rho,
        digits=read.count("digits", FEWEST_PROOF_DIGITS, MOST_PROOF_DIGITS),
        **read_map(read, problem, sweep, scope.window or Window(), limits.map_points),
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
    expected = {
        *problem.statement.used_params,
        *gallery.entry(problem.preset).options.get("param", {}),
    }
    return [
        f"The parameter {name} is not used by {'f' if problem.equation is None else 'the problem'}."
        for name in problem.params
        if name not in expected
    ]
