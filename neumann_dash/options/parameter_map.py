"""The options of the map: which parameter it varies, against what, and over which ranges."""

import sys
from typing import Any

from ..expressions.reading.vocabulary import standard_name
from ..problems.arguments import OMEGA
from ..problems.problem import Problem
from ..problems.values import Range, choice, refusal
from ..results.records import Window
from .reader import LAMBDA, RHO, Reader
from .request import Span

MAP_AXES = ("rho", "lambda")
_PARAMETER = Range(-sys.float_info.max, sys.float_info.max)
_MAP_LAMBDA = Range(3 * LAMBDA.low, 3 * LAMBDA.high)  # holds what is made of any open window
_LAMBDA_WIDTH = 10.0  # of a range of λ that has an open end


def mappable(problem: Problem) -> list[str]:
    """What a map may vary."""
    own = problem.statement.used_params
    return ["omega", *own] if problem.equation is None else own


def around_omega(omega: float) -> tuple[float, float]:
    return omega / 2, min(OMEGA.high, max(2 * omega, 2))


def _around(value: float) -> tuple[float, float]:
    """From half to twice the value."""
    half, twice = value / 2, max(_PARAMETER.low, min(2 * value, _PARAMETER.high))
    return (min(half, twice), max(half, twice)) if value else (-1, 1)


def _around_window(window: Window) -> tuple[float, float]:
    low, high = window.lambda_min, window.lambda_max
    if low is None:
        low = 0.0 if high is None or high > 0 else 2 * high - _LAMBDA_WIDTH
    return low, low + abs(low) + _LAMBDA_WIDTH if high is None else high


def read_map(
    read: Reader, problem: Problem, norms: Span, window: Window, most_points: int
) -> dict[str, Any]:
    """The fields of Options that describe the map."""
    name = _mapped_name(read, problem)
    if name != read.defaults.get("map_param", name):  # the preset's range is another parameter's
        for key in {"param_min", "param_max"} - set(read.given):
            read.raw.pop(key, None)
    if name == "omega" and problem.omega is not None:
        stem = "param" if {"param_min", "param_max"} & set(read.raw) else "omega"
        read.suggest(stem, around_omega(problem.omega))
        across = read.ends(stem, OMEGA)
    else:
        is_point = name in problem.statement.point_params
        value = problem.params.get(name, 0.0)
        read.suggest("param", problem.interval if is_point else _around(value))
        across = read.ends("param", _PARAMETER)
    read.suggest("map_lambda", _around_window(window))
    points = read.count("map_points", 2, most_points)
    return {
        "map_param": name or None,
        "map_across": Span(*across, points),
        "map_axis": choice("map_axis", read.raw["map_axis"], MAP_AXES),
        "map_rho": Span(*_map_norms(read, norms), points),
        "map_lambda": Span(*read.ends("map_lambda", _MAP_LAMBDA), points),
    }


def _map_norms(read: Reader, norms: Span) -> tuple[float, float]:
    """Those of the curves, unless they are the preset's and it has a range for its map."""
    keys = {"map_rho_min", "map_rho_max"}
    usual = [RHO.read(key, read.defaults[key]) for key in ("rho_min", "rho_max")]
    if [norms.low, norms.high] != usual:
        for key in keys - set(read.given):
            read.raw.pop(key, None)
    given = {key: RHO.read(key, read.given[key]) for key in sorted(keys & set(read.given))}
    low, high = given.get("map_rho_min", norms.low), given.get("map_rho_max", norms.high)
    if low < high:
        read.suggest("map_rho", (low, high))
    else:  # the end that is given lies beyond the curves
        read.suggest("map_rho", (max(RHO.low, high / 2), min(RHO.high, 2 * low)))
    return read.ends("map_rho", RHO)


def _mapped_name(read: Reader, problem: Problem) -> str:
    """Empty for an equation without parameters."""
    names = mappable(problem)
    name = standard_name(str(read.raw.get("map_param", ""))[:60].strip())
    if "map_param" in read.given:
        if name not in names:
            raise refusal("map_param", f"one of {', '.join(names) or 'the parameters'}", name)
        return name
    if "omega" in names and {"omega_min", "omega_max"} & set(read.given):
        return "omega"
    return name if name in names else next(iter(names), "")
