"""A request that has been checked: the problem, and what is asked of it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..expressions.tree import Node
from ..problems.arguments import PROBLEM_KEYS
from ..problems.problem import Problem
from ..problems.values import constant_tree, exact_text, spelled_exactly
from ..results.records import Window, ends_of
from .keys import RANGE_KEYS

METHODS = ("accurate", "paper")
ONLY = ("all", "positive")
PROOF_DIGITS = 20  # unless more or fewer are asked for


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

    @property
    def lambda_ends(self) -> tuple[float, float]:
        return ends_of(self.window)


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
        as_typed = next((each for each in asked if each == value), value)
        return constant_tree(exact_text(as_typed))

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
        window = vars(scope.window or Window())
        spelled |= {key: number(end) for key, end in window.items() if end is not None}
        spelled |= {
            "at_lambda": list(map(number, scope.at_lambda)) or None,
            "only": "positive" if scope.positive else "all",
            "digits": self.digits,
            "samples": self.samples,
        }
        usual = {"interval": [0, 1], "norm": "sup", "only": "all", "digits": PROOF_DIGITS}
        return {key: x for key, x in spelled.items() if x not in (None, usual.get(key))}
