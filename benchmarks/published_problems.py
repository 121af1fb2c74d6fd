"""Well-known problems with their answers, from closed forms or by shooting.

`python -m benchmarks.published_problems` writes tests/reference/published.json. Where a problem is
a family, the constants are ours.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import ai_zeros, ellipk, jn_zeros, jv

from .random_problems import Typed, digits, save
from .shooting import Shooting, Values, at_lambda, at_norm

Case = dict[str, Any]
Span = tuple[float, float]
_PINNED = "u(0) = 0; u(1) = 0"
_BALL = "u'(0) = 0; u(1) = 0"
_TIGHT = 1e-15  # for brentq, whose default is looser than the twelve digits that are saved


def _case(name: str, equation: str, conditions: str, found: Iterable[float], **more: Any) -> Case:
    asked = {} if "at_lambda" in more else {"rho": 1}
    answer = {"norms" if "at_lambda" in more else "lambda": sorted(map(digits, found))}
    return {"name": name, "equation": equation, "conditions": conditions} | asked | more | answer


def closed_forms() -> Iterator[Case]:
    radial = "-u'' - u'/t"
    yield _case("Bessel, order 0", f"{radial} = lambda*u", _BALL, jn_zeros(0, 3) ** 2)
    yield _case("Bessel, order 1", f"{radial} + u/t^2 = lambda*u", _PINNED, jn_zeros(1, 3) ** 2)
    b = math.expm1(3 / 2)  # u = 2 log((1 + b)/(1 + b t²))
    found: Values = [8 * b / (1 + b) ** 2]
    yield _case("Gelfand in a disk", f"{radial} = lambda*exp(u)", _BALL, found, rho=3)
    # The ends lie so far out that they move these eigenvalues by less than 1e-13.
    for name, potential, a, b, found in [
        ("Harmonic oscillator", "+ t^2*u", -8, 8, [1, 3, 5]),
        ("Airy", "+ t*u", 0, 18, -ai_zeros(3)[0]),
        ("Hydrogen", "- 2*u/t", 0, 50, [-1, -1 / 4]),
        ("Pöschl-Teller well", "- 12*sech(t)^2*u", -20, 20, [-9, -4, -1]),
    ]:
        equation, ends = f"-u'' {potential} = lambda*u", f"u({a}) = 0; u({b}) = 0"
        yield _case(name, equation, ends, found, interval=[a, b])
    equation, ends = "-u'' + 2*u/sin(t)^2 = lambda*u", "u(0) = 0; u(pi) = 0"
    yield _case("Pöschl-Teller, trigonometric", equation, ends, [4, 9, 16], interval=[0, "pi"])
    ends, found = "-u'(-1) = lambda*u(-1); u'(1) = lambda*u(1)", [math.tanh(1), 1 / math.tanh(1)]
    yield _case("Steklov", "-u'' + u = 0", ends, found, interval=[-1, 1])
    found = [(1.5 * brentq(lambda x: jv(-1 / 3, x), x, x + 2, xtol=_TIGHT)) ** 2 for x in (1, 4)]
    yield _case("Greenhill's heavy column", "u'' + lambda*t*u = 0", _BALL, found)
    half = 0.9**2 / 2  # u = ρ sn
    found = [(2 * n * ellipk(half / (1 - half))) ** 2 / (1 - half) for n in (1, 2)]
    yield _case("Allen-Cahn", "-u'' = lambda*(u - u^3)", "u'(0) = 0; u'(1) = 0", found, rho=0.9)

    def period(lam: float, n: int) -> float:  # u = cn, of norm 1, less 2π/n
        return float(4 * ellipk(0.5 / (lam + 1)) / math.sqrt(lam + 1) - 2 * math.pi / n)

    found = [brentq(period, -0.4, 9, (n,), xtol=_TIGHT) for n in (1, 2)]
    equation = "u'' + lambda*u + u^3 = 0"
    yield _case("Duffing, periodic", equation, "periodic", found, interval=[0, "2*pi"])
    found = [2 * (2 * math.pi / (3 * math.sin(math.pi / 3))) ** 3]
    yield _case("p-Laplacian, p = 3", "-(abs(u')*u')' = lambda*abs(u)*u", _PINNED, found)
    found = [sign * 0.6 / (0.3**2 + 1 / 4) for sign in (1, -1)]  # arcs of circles
    yield _case("Constant curvature", "-(u'/sqrt(1 + u'^2))' = lambda", _PINNED, found, rho=0.3)
    necks = [  # u = c cosh(t/c)
        brentq(lambda c: c * math.cosh(0.5 / c) - 1, low, high, xtol=_TIGHT)
        for low, high in ((0.1, 0.4), (0.4, 1))
    ]
    found = [c * math.sqrt((1 + c * math.sinh(1 / c)) / 2) for c in necks]
    ends, asked = (
        "u(-0.5) = lambda; u(0.5) = lambda",
        {"at_lambda": 1, "rho_min": 0.1, "rho_max": 2},
    )
    yield _case(
        "Catenoids", "u*u'' = 1 + u'^2", ends, found, interval=[-0.5, 0.5], norm="l2", **asked
    )


def _linear(problem: Shooting, highest: float) -> list[float]:
    """The eigenvalues of a linear problem from 1 up to `highest`."""

    def miss(lam: float) -> Values:
        shot = problem.exact(1.0, lam)
        return shot and problem.miss(shot, lam)

    grid = np.linspace(1, highest, 40)
    cells = np.flatnonzero(np.diff(np.sign([miss(lam) for lam in grid])))
    return [brentq(miss, grid[cell], grid[cell + 1], xtol=_TIGHT) for cell in cells]


def _grid(span: Span, count: int) -> Values:
    return np.linspace(span[0], span[1], count)


def _at_norm(name: str, typed: Typed, rho: float, z: Span, lam: Span) -> Case:
    found = at_norm(typed.shooting(), rho, _grid(z, 100), _grid(lam, 100))
    values = [digits(each.eigenvalue) for each in found]
    return {"name": name, **typed.options(), "rho": rho, "lambda": values}


def _at_lambda(name: str, typed: Typed, lam: float, z: Span, largest: float) -> Case:
    found = at_lambda(typed.shooting(), lam, _grid(z, 4000))
    asked = {"at_lambda": lam, "rho_min": 0.01, "rho_max": largest}
    norms = [digits(each.norm) for each in found if each.norm < largest]
    return {"name": name, **typed.options(), **asked, "norms": norms}


def by_shooting() -> Iterator[Case]:
    for name, potential in (("Paine 1", "exp(t)*u"), ("Paine 2", "u/(t + 0.1)^2")):
        found = _linear(Typed(potential, interval=(0, math.pi)).shooting(), 18)
        equation = f"-u'' + {potential} = lambda*u"
        yield _case(name, equation, "u(0) = 0; u(pi) = 0", found, interval=[0, "pi"], modes=4)

    # Where a solution is even or odd, half of the interval is enough, and parts close eigenvalues.
    potential = "(100*sin(2*t)^2 - 20*cos(2*t))*u"
    half = Typed(potential, interval=(-math.pi / 2, 0), inner=-1)
    middles = [replace(half, second=second).shooting() for second in ("u(0) = 0", "u'(0) = 0")]
    found = [lam for problem in middles for lam in _linear(problem, 80)]
    equation, ends = f"-u'' + {potential} = lambda*u", "u(-pi/2) = 0; u(pi/2) = 0"
    yield _case("Coffey-Evans", equation, ends, found, interval=["-pi/2", "pi/2"], modes=6)

    half = Typed("t^2*u + 10*u^3", second="u'(0) = 0", interval=(-4, 0), inner=-1, norm="l2")
    found = _at_norm("", half, math.sqrt(0.5), (0, 0.1), (1, 6))["lambda"]
    equation, ends = "-u'' + t^2*u + 10*u^3 = lambda*u", "u(-4) = 0; u(4) = 0"
    yield _case("Gross-Pitaevskii", equation, ends, found, interval=[-4, 4], norm="l2")

    even = Typed("0", "2*u + u^3 - lambda*cos(t)", "", "z, 0", "u'({b}) = 0", interval=(0, math.pi))
    found = _at_norm("", even, 0.5, (-0.6, 0.6), (-1, 1))["lambda"]
    equation = "u'' + 2*u + u^3 = lambda*cos(t)"
    yield _case("Duffing, forced", equation, "periodic", found, interval=[0, "2*pi"], rho=0.5)

    ball = Typed("-2*u'/t", first="u'(0) = 0", start="z, 0")
    for index, power in (("3", "u^3"), ("3/2", "abs(u)^1.5")):
        star = replace(ball, right=f"lambda*{power}")
        yield _at_norm(f"Lane-Emden, index {index}", star, 1, (0.9, 1.1), (5, 60))
    membrane = replace(ball, terms="-u'/t", right="lambda/(1 - u)^2")
    yield _at_norm("MEMS in a disk", membrane, 0.8, (0.7, 0.9), (0.1, 1))
    pellet = replace(ball, right="-lambda*u/(u + 0.5)", second="u'(1) = 5*(1 - u(1))")
    yield _at_norm("Michaelis-Menten pellet", pellet, 0.8, (0.01, 0.9), (0.1, 20))
    reactor = Typed("5*u'", "5*lambda*(8 - u)*exp(u)", "u'(0) = 5*u(0)", "z, 5*z", "u'(1) = 0")
    yield _at_norm("Tubular reactor", reactor, 3, (0.01, 1), (0.001, 0.2))
    film = Typed("0", "lambda*exp(u)", p="(1 + u'^2)^(-3/2)")
    yield _at_norm("Mean curvature, exponential", film, 0.25, (0.1, 3), (0.1, 3))

    troesch = Typed("lambda*sinh(lambda*u)", "0", second="u(1) = 1", norm="l2")
    yield _at_lambda("Troesch", troesch, 5, (0.01, 0.05), 1)
    yield _at_norm("Troesch, by its L2 norm", troesch, 0.4, (0.1, 1), (0.5, 4))
    carrier = Typed("1", "2*(1 - t^2)*u + u^2", p="lambda", interval=(-1, 1))
    yield _at_lambda("Carrier", carrier, 0.1, (-8, 8), 3)


if __name__ == "__main__":
    save("published.json", [*closed_forms(), *by_shooting()])
