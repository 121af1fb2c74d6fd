"""Seeded random typed equations, and their solutions by shooting.

`python -m benchmarks.random_problems` writes tests/reference/typed_census.json, in a few minutes.
Each formula is one text in the syntax that Python and the package share. The package reads it with
its own parser; here Python evaluates it.
"""

import json
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random
from typing import Any

import numpy as np

from .shooting import Shooting, Shot, Solution, Values, at_lambda, at_norm

REFERENCE = Path(__file__).parent.parent / "tests" / "reference"
_SEED = 2026
_PER_KIND = 5
_MOST = 14  # a problem with more solutions than this is passed over: the scan may not part them
_NAMES = {
    name: getattr(np, name) for name in "sin cos exp sinh tanh sqrt abs sign where pi".split()
}
_SOURCES = ["exp(u)", "1 + u^2", "2 + sin(2*u)", "exp(u/(1 + u^2/9))", "1 + u + u^3", "cos(u) + u"]
_VANISHING = ["u", "u + u^3", "sin(u)", "u*(1 - u/3)", "u/(1 + u^2)", "sinh(u)", "u^3", "u*exp(-u)"]


@dataclass(frozen=True)
class Typed:
    """−p u'' + terms = right. The condition at the left end gives `start`, from z and λ.

    In the texts {a} and {b} are the ends and {m} is `inner`, a point between them.
    """

    terms: str = "0"
    right: str = "lambda*u"
    first: str = "u({a}) = 0"
    start: str = "0, z"
    second: str = "u({b}) = 0"
    p: str = "1"
    interval: tuple[float, float] = (0.0, 1.0)
    inner: float = 0.5
    norm: str = "sup"
    power: float = 1.0  # with another, (|u'|^(power − 1) u')' stands in place of u''

    def text(self, template: str) -> str:
        a, b, m = (str(x).removesuffix(".0") for x in (*self.interval, self.inner))
        return template.format(a=a, b=b, m=m)

    def options(self) -> dict[str, Any]:
        bend = "u''" if self.power == 1 else f"(abs(u')^({self.power - 1:g})*u')'"
        leading = f"-{bend}" if self.p == "1" else f"-({self.p})*{bend}"
        terms = "" if self.terms == "0" else f" + {self.terms}".replace("+ -", "- ")
        return {
            "equation": self.text(f"{leading}{terms} = {self.right}"),
            "conditions": self.text(f"{self.first}; {self.second}"),
            **({} if self.interval == (0, 1) else {"interval": list(self.interval)}),
            **({} if self.norm == "sup" else {"norm": self.norm}),
        }

    def _function(self, arguments: str, template: str) -> Any:
        text = self.text(template).replace("^", "**").replace("lambda", "lam").replace("u'", "v")
        return eval(f"lambda {arguments}: ({text.replace('int(u)', 'integral')})", dict(_NAMES))

    def shooting(self) -> Shooting:
        left, right = self.second.split("=")
        condition = self._function("u, v, integral, lam", f"({left}) - ({right})")

        def miss(shot: Shot, lam: Values) -> Values:
            return condition(shot.u.__getitem__, shot.slope.__getitem__, shot.integral, lam)

        return Shooting(
            self._function("t, u, v, lam", f"(({self.terms}) - ({self.right}))/({self.p})"),
            self._function("z, lam", self.start),
            miss,
            (self.interval[0], self.inner, self.interval[1]),
            self.norm,
            self.power,
        )


class Draw(Random):
    """The parts of a problem, at random."""

    def number(self, low: float, high: float) -> float:
        return round(self.uniform(low, high), 1)

    def f(self) -> str:
        return self.choice(_SOURCES + _VANISHING)

    def plain(self) -> Typed:
        """Dirichlet or Neumann ends, and a term in u."""
        first, start = self.choice([("u({a}) = 0", "0, z"), ("u'({a}) = 0", "z, 0")])
        second = self.choice(["u({b}) = 0", "u({b}) = 0", "u'({b}) = 0"])
        return Typed(f"{self.number(0.3, 3)}*u", f"lambda*({self.f()})", first, start, second)

    def robin(self) -> Typed:
        left, right = self.number(0.2, 4), self.number(0.2, 4)
        return replace(
            self.plain(),
            first=f"u'({{a}}) = {left}*u({{a}})",
            start=f"z, {left}*z",
            second=f"u'({{b}}) + {right}*u({{b}}) = 0",
        )

    def inhomogeneous(self) -> Typed:
        left, right = self.number(0.1, 0.4), self.number(-0.4, 0.4)
        second = self.choice([f"u({{b}}) = {right}", f"u'({{b}}) = {3 * right:g}"])
        return replace(self.plain(), first=f"u({{a}}) = {left}", start=f"{left}, z", second=second)

    def nonlinear_condition(self) -> Typed:
        flux = self.choice(["u({b})^3", "u({b})*abs(u({b}))", "sinh(u({b}))", "-sin(u({b}))"])
        return replace(self.plain(), second=f"u'({{b}}) + {self.number(0.3, 2)}*({flux}) = 0")

    def lambda_in_condition(self) -> Typed:
        flux = self.choice(["u({b})", "(1 + u({b})^2)", "tanh(u({b}))"])
        return replace(self.plain(), second=f"u'({{b}}) = {self.number(0.1, 1)}*lambda*{flux}")

    def nonlocal_condition(self) -> Typed:
        c = self.number(0.2, 0.9)
        forms = [
            f"u({{b}}) = {c}*u({{m}})",
            f"u({{b}}) = {c}*int(u)",
            f"{c}*u'({{b}}) + u({{m}}) = 0",
        ]
        return replace(self.plain(), second=self.choice(forms), inner=self.number(0.2, 0.8))

    def slope(self) -> Typed:
        term = self.choice(["u'", "u*u'", "t*u'", "u'^2/5", "sin(u')"])
        base = self.plain()
        return replace(base, terms=f"{base.terms} + {self.number(0.5, 3)}*{term}")

    def variable_coefficients(self) -> Typed:
        p = self.choice(["1 + t", "exp(-t)", "2 + cos(3*t)", "1 + u^2/4"])
        potential = self.choice(["t^2", "cos(5*t)", "where(t < {m}, 1, -1)"])
        terms = f"{self.number(2, 12)}*{potential}*u"
        return replace(self.plain(), p=p, terms=terms, inner=self.number(0.2, 0.8))

    def without_lambda(self) -> Typed:
        term = self.choice(["u^3", "-u^3", "u^2", "sin(3*t)", "exp(u)", "-t"])
        return replace(self.plain(), terms=f"{self.number(0.5, 4)}*({term})")

    def radial(self) -> Typed:
        terms = f"-{self.choice([1, 2, 3])}*u'/t"
        second = self.choice(["u({b}) = 0", "u'({b}) + 2*u({b}) = 0"])
        return replace(self.plain(), terms=terms, first="u'(0) = 0", start="z, 0", second=second)

    def interval(self) -> Typed:
        a, length = self.number(-3, 3), self.choice([0.4, 2, 3, 5])
        b, inner = round(a + length, 1), round(a + length / 2, 1)
        terms = f"{self.number(0.3, 3)}*u/(1 + t^2)"
        return replace(
            self.choice([self.plain, self.robin])(), terms=terms, interval=(a, b), inner=inner
        )

    def l2_norm(self) -> Typed:
        return replace(self.choice([self.without_lambda, self.robin, self.interval])(), norm="l2")

    def indefinite_weight(self) -> Typed:
        weight = self.choice(["t - {m}", "cos(4*t)", "where(t < {m}, 1, -2)", "sin(2*pi*t)"])
        right, base = f"lambda*({weight})*({self.f()})", self.choice([self.plain, self.robin])()
        return replace(base, right=right, inner=self.number(0.3, 0.7))

    def any_kind(self) -> Typed:
        return self.choice(list(self.kinds().values()))()

    def p_laplacian(self) -> Typed:
        base, power = self.any_kind(), self.choice([0.3, 0.5, 0.8, 1.4, 2, 2, 3, 4])
        terms = base.terms.replace("*u'/t", f"*sign(u')*abs(u')^{power}/t")
        return replace(base, terms=terms, power=power)

    def kinds(self) -> dict[str, Callable[[], Typed]]:
        return {
            "Robin ends": self.robin,
            "inhomogeneous conditions": self.inhomogeneous,
            "nonlinear condition": self.nonlinear_condition,
            "lambda in a condition": self.lambda_in_condition,
            "nonlocal condition": self.nonlocal_condition,
            "u' in the equation": self.slope,
            "variable coefficients": self.variable_coefficients,
            "terms without lambda": self.without_lambda,
            "radial": self.radial,
            "another interval": self.interval,
            "L2 norm": self.l2_norm,
            "sign-changing weight": self.indefinite_weight,
        }


def _crowded(reach: float, count: int) -> Values:
    """A grid from −reach to reach that is finer near 0."""
    return reach * np.sinh(np.linspace(-4.0, 4.0, count)) / math.sinh(4.0)


def _free_values(typed: Typed, rho: float, count: int) -> Values:
    """Values of z that cover the solutions of norm up to ρ: z is either u or u' at the left end."""
    length = typed.interval[1] - typed.interval[0]
    height = rho if typed.norm == "sup" else 4 * rho / math.sqrt(length)
    if typed.start.startswith("z"):
        return np.linspace(-1.05, 1.05, count) * height
    return _crowded(40 * height / length, count)


def _agreed(coarse: list[Solution], fine: list[Solution]) -> bool:
    """Whether two scans found the same, and a list worth keeping."""
    first, second = ([(each.eigenvalue, each.norm) for each in found] for found in (coarse, fine))
    return 0 < len(first) == len(second) <= _MOST and np.allclose(first, second, rtol=1e-9, atol=0)


def digits(value: float) -> float:
    return float(f"{value:.12g}")


def _in_window(typed: Typed, draw: Draw) -> dict[str, Any] | None:
    rho, length = draw.number(0.5, 3), typed.interval[1] - typed.interval[0]
    window = float(f"{draw.choice([30, 60, 100]) / length**2:.2g}")
    coarse, fine = (
        at_norm(typed.shooting(), rho, _free_values(typed, rho, count), _crowded(window, count))
        for count in (100, 170)
    )
    if not _agreed(coarse, fine):
        return None
    found = [digits(each.eigenvalue) for each in fine]
    return {"rho": rho, "lambda_min": -window, "lambda_max": window, "lambda": found}


def _at_given_lambda(typed: Typed, draw: Draw) -> dict[str, Any] | None:
    low, high, length = 0.01, 5.0, typed.interval[1] - typed.interval[0]
    lam = float(f"{draw.choice([0.5, 2, 15, 50]) / length**2:.2g}")
    scans = (at_lambda(typed.shooting(), lam, _free_values(typed, high, n)) for n in (2000, 7000))
    coarse, fine = ([each for each in found if low <= each.norm <= high] for found in scans)
    if not _agreed(coarse, fine):
        return None
    found = [digits(each.norm) for each in fine]
    return {"at_lambda": lam, "rho_min": low, "rho_max": high, "norms": found}


def cases(seed: int = _SEED) -> Iterator[dict[str, Any]]:
    """Problems are drawn until each kind has its number with solutions on which two scans agree."""
    draw = Draw(seed)
    plan = [(name, kind, _in_window) for name, kind in draw.kinds().items()]
    plan += [("given lambda", draw.any_kind, _at_given_lambda)] * 2
    plan += [
        ("p-Laplacian", draw.p_laplacian, solve)
        for solve in (_in_window, _in_window, _at_given_lambda)
    ]
    for name, kind, solve in plan:
        for _ in range(_PER_KIND):
            while not (answer := solve(typed := kind(), draw)):
                pass
            yield {"kind": name, **typed.options(), **answer}


def save(name: str, found: Iterable[dict[str, Any]]) -> None:
    lines = ",\n".join(json.dumps(case, ensure_ascii=False) for case in found)
    (REFERENCE / name).write_text(f"[\n{lines}\n]\n", encoding="utf-8")


if __name__ == "__main__":
    save("typed_census.json", cases())
