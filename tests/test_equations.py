"""Typed equations, with no starting guess, against answers that were found without the solver."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial import Polynomial
from pytest import approx
from scipy.optimize import brentq
from scipy.special import ellipk, jn_zeros

from neumann_dash import Problem, solve

from .support import bratu, eigenvalues, nearest, reference, solve_case

PI = math.pi
DIRICHLET = "u(0) = u(1) = 0"
PUBLISHED = [
    case
    for name in ("equations.json", "given_lambda.json", "published.json")
    for case in reference(name)
]


@pytest.mark.parametrize("case", PUBLISHED, ids=lambda case: case["name"])
def test_published_problems(case):
    result = solve_case(case)
    found = [pair.rho if "norms" in case else pair.eigenvalue for pair in result.eigenpairs]
    for value in case.get("norms") or case["lambda"]:
        assert min(found, key=lambda x: abs(x - value)) == approx(value, rel=1e-9)


def typed(equation, conditions=DIRICHLET, **more):
    return Problem(equation=equation, conditions=conditions, **more)


def root(function, low, high):
    return brentq(function, low, high, xtol=1e-15, rtol=1e-15)


KNOWN = {
    "λ squared": (typed("-u'' = lambda^2*exp(u)"), 1, -math.sqrt(bratu(1))),
    "λ squared, linear": (typed("-u'' = lambda^2*u"), 1, 3 * PI),
    "λ in an exponent": (typed("-u'' = exp(lambda*u)"), 1, root(lambda x: bratu(x) - x, 2, 3)),
    "λ in both": (
        typed("-u'' = lambda*u", "u(0) = 0; u'(1) = lambda*u(1)"),
        1,
        root(lambda k: k * math.tan(k) - 1, 3.2, 4) ** 2,
    ),
    "λ in nonlinear conditions only": (
        typed("u'' = u", "-u'(0) = lambda*u(0)^3; u'(1) = lambda*u(1)^3"),
        1,
        1 / math.tanh(0.5),
    ),
    "λ in an integral": (typed("-u'' = 1 + int(lambda*u)"), 1, 7 * 3 / 2),
    "a root at a regular end": (
        typed("-u'' - u'/t + u/(4*t^2) = lambda*u", "regular(0); u(1) = 0"),
        1,
        PI**2,
    ),
    "Bessel of order two": (
        typed("-u'' - u'/t + 4*u/t^2 = lambda*u", "regular(0); u(1) = 0"),
        1,
        jn_zeros(2, 3)[2] ** 2,
    ),
    "past a pole of the curve": (
        typed("-u'' = lambda*u", "u(0) = 1; u(1) = 0"),
        2,
        (13 * PI / 6) ** 2,
    ),
    "a pendulum's period": (
        typed("-u'' = lambda*sin(u)", "periodic"),
        1,
        (4 * ellipk(math.sin(0.5) ** 2)) ** 2,
    ),
    "a mode at λ = 0": (typed("-u'' + u^3 = lambda*u", "u'(0) = u'(1) = 0"), 0.5, 0.25),
    "nonlinear in u''": (typed("u''^3 + u'' = -lambda"), 0.25, 10),
    "a tiny interval": (
        typed("-u'' = lambda*exp(u)", "u(0) = u(1e-6) = 0", interval=(0, 1e-6)),
        1,
        1e12 * bratu(1),
    ),
    "the L² norm": (
        typed("-u'' = lambda", "u(0) = u(2) = 0", interval=(0, 2), norm="l2"),
        1,
        15**0.5 / 2,
    ),
    "a jump in u with a root": (
        typed("-u'' = lambda*where(u > 0.2, 2 + sqrt(u - 0.2), 1)"),
        0.5,
        1.67922784475458465,  # the energy integral, to 30 digits
    ),
    "a jump and a kink together": (
        typed("-u'' = lambda*(1 + (u > 0.2) + sqrt(max(u - 0.2, 0)))"),
        0.5,
        1.67922784475458465,
    ),
}


@pytest.mark.parametrize("name", KNOWN)
def test_known_answers(name):
    problem, rho, exact = KNOWN[name]
    pair = nearest(solve(problem, rho), exact)
    assert abs(pair.eigenvalue / exact - 1) <= pair.error + 1e-14  # the answers' own accuracy
    assert pair.error < 1e-9


def test_a_typed_equation_that_is_the_papers_gives_its_numbers():
    problem = typed("u'' - u + lambda*sin(3*pi*t/2)*exp(u)/int(exp(u)) = 0", "u'(0) = u'(1) = 0")
    assert eigenvalues(solve(problem, 0.5)) == approx(
        [-5.619877804094595, -4.592980682782356, -2.902125452951102, 1.594843975596128], rel=1e-13
    )


def test_a_double_eigenvalue_has_independent_eigenfunctions_and_zero_is_listed():
    result = solve(typed("-u'' = lambda*u", "periodic", interval=(0, "2*pi")), 1)
    assert eigenvalues(result) == approx([0] * 2 + [1] * 4 + [4] * 4, abs=1e-13)
    t = np.linspace(0, 2 * PI, 9)
    assert np.linalg.matrix_rank([p.u(t) for p in result.eigenpairs[2:6]], tol=1e-3) == 2
    assert not result.missing
    assert any("multiple" in notice for notice in result.notices)


def test_a_family_of_shifts_is_listed_once():
    result = solve(typed("-u'' = lambda*sin(u)", "periodic"), 1)
    assert [pair.zeros for pair in result.eigenpairs] == [2, 4, 6]
    assert np.abs(result.eigenpairs[0].u([0, 0.25, 0.5, 1])) == approx([1, 0, 1, 1], abs=1e-12)
    assert any("shift" in notice for notice in result.notices)


def test_a_continuum_is_named_and_not_listed():
    """The norm of Troesch's solution is its boundary value, for every λ."""
    result = solve(typed("u'' = lambda*sinh(lambda*u)", "u(0) = 0; u(1) = 1"), 1)
    assert not result.eigenpairs
    assert "continuum" in result.notices[0]


@pytest.mark.parametrize(
    ("conditions", "half_waves", "end_zeros"),
    [
        ("u(0) = 0; u'(0) = u'(1)", range(2, 17, 2), 1),  # Ionkin's problem
        ("u(0) = 0; int(u) = 0", range(2, 17, 2), 1),
        ("u(0) = 0; u'(0) = -u'(1)", range(1, 17, 2), 1),
        ("u'(0) = 0; u(0) = u(1)", range(2, 17, 2), 0),
    ],
)
def test_defective_eigenvalues_are_each_listed_once_and_not_flattered(
    conditions, half_waves, end_zeros
):
    problem = typed("-u'' = lambda*u", conditions)
    result = solve(problem, 1, lambda_min=1, lambda_max=(16.5 * PI) ** 2)
    assert not result.missing
    pairs = sorted(result.eigenpairs, key=lambda pair: pair.eigenvalue)
    for pair, k in zip(pairs, np.repeat(half_waves, 2), strict=True):
        assert abs(pair.eigenvalue / (k * PI) ** 2 - 1) <= pair.error
        assert pair.zeros == k - end_zeros


@pytest.mark.parametrize(("factor", "count"), [(0.9999, 0), (1.0001, 4)])
def test_beside_a_defective_eigenvalue_only_real_ones_are_listed(factor, count):
    """cos √λ = 1/factor."""
    problem = typed("-u'' = lambda*u", f"u(0) = 0; u'(0) = {factor}*u'(1)")
    result = solve(problem, 1, lambda_min=1, lambda_max=200)
    assert not any(each.failed for each in result.missing)
    assert np.cos(np.sqrt(eigenvalues(result))) == approx([1 / factor] * 2 * count, rel=1e-12)


def test_a_function_on_which_lambda_has_no_effect_is_no_solution():
    result = solve(typed("-u'' + u = lambda*(u - int(u))", "u'(0) = u'(1) = 0"), 1)
    assert eigenvalues(result) == approx(np.repeat(1 + (PI * np.arange(1, 4)) ** 2, 2))


def text(polynomial):
    return "(" + " + ".join(f"({c!r})*t^{k}" for k, c in enumerate(polynomial.coef.tolist())) + ")"


tenths = st.integers(-10, 10).map(lambda k: k / 10)
SOURCES = {"exp(u)": np.exp, "1 + u^2": lambda u: 1 + u * u, "2 + sin(u)": lambda u: 2 + np.sin(u)}


@settings(max_examples=30)
@given(
    st.lists(tenths, min_size=3, max_size=3),
    st.tuples(tenths, tenths, tenths),
    st.sampled_from([-2.5, -0.75, 0.5, 3.0]),
    st.sampled_from(list(SOURCES)),
    st.sampled_from(["value", "robin", "nonlinear", "three points", "integral", "lambda"]),
    st.sampled_from(["sup", "l2"]),
    st.sampled_from([(0, 1), (-1, 0.5), (0.25, 1.5)]),
)
def test_a_manufactured_pair_is_found_within_its_error(
    shape, terms, exact, source, end, norm, ends
):
    """Pick u and λ; add to the equation and to the conditions whatever makes them hold."""
    (a, b), (p, drift, q) = ends, terms
    u = (
        Polynomial([1.0, *shape])
        + 0.5 * Polynomial.fromroots([a, a, b, b])
        - Polynomial([0, 0, 0.05])
    )
    slope, total = u.deriv(), u.integ()(b) - u.integ()(a)

    def operator(v, dv, ddv):
        return f"-(2 + {p}*t)*{ddv} + {drift}*{dv} + {q}*t*{v}^3"

    own = text(u), text(slope), text(u.deriv(2))
    equation = (
        f"{operator('u', 'u′', 'u″')} - lambda*({source})"
        f" = {operator(*own)} - ({exact})*({source.replace('u', own[0])})"
    )
    middle = (a + b) / 2
    left, value = {
        "value": (f"u({b})", u(b)),
        "robin": (f"u'({b}) + 2*u({b})", slope(b) + 2 * u(b)),
        "nonlinear": (f"u'({b}) + u({b})^3", slope(b) + u(b) ** 3),
        "three points": (f"u({b}) - u({middle})/2", u(b) - u(middle) / 2),
        "integral": (f"u({b}) + int(u)", u(b) + total),
        "lambda": (f"u'({b}) + u({b}) + lambda/4", slope(b) + u(b) + exact / 4),
    }[end]
    conditions = f"u'({a}) - u({a}) = {float(slope(a) - u(a))!r}; {left} = {float(value)!r}"
    places = np.array([a, b, *(x.real for x in slope.roots() if a < x.real < b)])
    peak = places[np.abs(u(places)).argmax()]
    if norm == "l2" or (peak == b and end == "value"):  # there the sup norm would not fix λ
        norm, rho = "l2", math.sqrt((u**2).integ()(b) - (u**2).integ()(a))
    else:
        rho = abs(u(peak))
    problem = Problem(equation=equation, conditions=conditions, interval=ends, norm=norm)
    pair = nearest(solve(problem, rho, lambda_min=exact - 1, lambda_max=exact + 1), exact)
    assert abs(pair.eigenvalue / exact - 1) <= pair.error < 1e-9
    t = np.linspace(a, b, 7)
    assert pair.u(t) == approx(u(t), abs=1e-9)


@settings(max_examples=8)
@given(
    st.sampled_from([-7.0, 0.0, 0.3, 100.0]),
    st.sampled_from([2.0**-10, 0.25, 3.0, 512.0]),
    st.sampled_from(["exp(u)", "(1 + {s})*u*(1 + u)", "cos(3*{s})*(1 + u^2)"]),
    st.sampled_from(["sup", "l2"]),
)
def test_moving_and_stretching_the_interval_changes_only_the_scale(start, length, source, norm):
    def solved(a, size):
        s, b = f"((t - ({a}))/{size})", a + size
        problem = Problem(
            equation=f"-u'' + {s}*u'/{size} = lambda*{source.format(s=s)}",
            conditions=f"{size}*u'({a}) = 2*u({a}); u({b}) = int(u)/(4*{size})",
            interval=(a, b),
            norm=norm,
        )
        return solve(problem, 0.4 * (math.sqrt(size) if norm == "l2" else 1)).eigenpairs

    plain, moved = solved(0.0, 1.0), solved(start, length)
    assert plain
    for one, other in zip(plain, moved, strict=True):
        assert other.eigenvalue * length**2 == approx(one.eigenvalue, rel=1e-9)
        assert other.u(start + length / 3) == approx(one.u(1 / 3), abs=1e-8)
        assert (other.branch, other.zeros) == (one.branch, one.zeros)
