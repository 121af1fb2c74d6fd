"""The Hammerstein form of typed equations: recognition, Green's function, and bounds from it."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import ai_zeros, airy

from benchmarks.random_problems import Draw, Typed
from benchmarks.shooting import at_norm
from neumann_dash import Problem, bounds, solve
from neumann_dash.numerics.integration import PanelKernel, grid_product
from neumann_dash.options.checking import read_options
from neumann_dash.problems.hammerstein import hammerstein
from neumann_dash.studies.convergence import study_convergence
from neumann_dash.studies.view import View

from .support import eigenvalues, reference

F = "sin(3*pi*t/2)*exp(u)/int(exp(u))"
FREE, PINNED = "u'(0) = 0; u'(1) = 0", "u(0) = 0; u(1) = 0"
T = np.linspace(0, 1, 41)


def kernel(operator, conditions=PINNED):
    return hammerstein(
        Problem(equation=f"{operator} = lambda*exp(u)", conditions=conditions)
    ).kernel


@pytest.mark.parametrize("case", reference("general_bounds.json"), ids=lambda case: case["name"])
def test_reference_bounds(case):
    problem = Problem(**{k: case[k] for k in ("equation", "conditions", "interval") if k in case})
    (bound,) = bounds(problem, case["rho"]).bounds
    assert bound.paper_upper == approx(case["paper_upper"], rel=1e-8)


@pytest.mark.parametrize(
    ("preset", "equation", "conditions"),
    [
        ("example-1", f"-u'' + u = lambda*{F}", FREE),
        ("example-1", f"lambda*{F} = u - u''", "0 = u'(1); -3*u'(0) = 0"),
        ("example-1", f"u'' + lambda*{F} = u", "u'(0) = u'(1) = 0"),
        ("example-1", f"0 = u'' - u + {F}*lambda", "u'(0) + u'(1) = 0; u'(0) = u'(1)"),
        ("example-1", f"3*u'' - 3*(u - lambda*{F}) = 0", FREE),
        ("example-1", f"(u - u'')/lambda = {F}", FREE),
        ("example-1", f"(2 + cos(t))*(u - u'') = lambda*(2 + cos(t))*{F}", FREE),
        ("example-2", f"u'' + pi^2/4*u = lambda*{F}", FREE),
        ("example-2", f"exp(t)*u'' = exp(t)*(lambda*{F} - (pi/2)^2*u)", FREE),
    ],
)
def test_the_papers_equation_gives_the_papers_numbers_however_typed(preset, equation, conditions):
    def numbers(problem):
        theory, runs = bounds(problem, [0.1, 0.2]), solve(problem, [0.1, 0.2], "paper")
        values = [x for b in theory.bounds for x in (b.paper_upper, b.lower, b.upper, b.t_rho)]
        words = [b.condition for b in theory.bounds] + [p.branch for p in runs.eigenpairs]
        return [theory.rho0, *values, *eigenvalues(runs), *theory.bounds[0].F_low(T)], words

    values, words = numbers(Problem(preset=preset))
    typed = numbers(Problem(equation=equation, conditions=conditions))
    assert typed == (approx(values, rel=1e-9, abs=1e-13), words)


@pytest.mark.parametrize(
    ("equation", "conditions", "reason"),
    [
        ("-u'' + u^3 = lambda*u", PINNED, "not linear in u"),
        ("-(1 + u^2)*u'' = lambda", PINNED, "not linear in u"),
        ("-(1 + int(u^2))*u'' = lambda*u", PINNED, "nonlocal"),
        ("-u'' + u(0.5) = lambda*u", PINNED, "nonlocal"),
        ("-u'' = t + lambda*u", PINNED, "neither λ nor u"),
        ("-u'' = lambda^2*u", PINNED, "λ is not a plain factor"),
        ("-u'' = exp(lambda*u)", PINNED, "λ is not a plain factor"),
        ("-u'' = lambda*u/(1 + int(lambda*u^2))", PINNED, "λ is not a plain factor"),
        ("-u'' = lambda*(1 + u'^2)", PINNED, "a term in u',"),
        ("-(1 + lambda*t)*u'' = lambda*u", PINNED, "a term in u'',"),
        ("-u'' - 2*u'/t = lambda*u", "u'(0) = 0; u(1) = 0", "singular at t = 0"),
        ("-(t - 0.3)^2*u'' + u = lambda", PINNED, "singular at t = 0.3"),
        ("-u'' + u/(t - 1/3) = lambda", PINNED, "singular at t = 0.333333"),
        ("-cos(pi*t/2)*u'' + u = lambda", PINNED, "t = 1"),
        ("-t*u'' - u' = lambda*u", "regular(0); u(1) = 0", "singular at an end"),
        ("-1e-9*u'' + u = lambda", PINNED, "too fast"),
        ("-u''/1000 + u' = lambda", "u'(0) = 0; u(1) = 0", "too large"),  # k is about e^1000
        ("-u'' + u = lambda", "periodic", "tie the two ends"),
        ("-u'' + u = lambda", "u(0) = 0; u'(0) = 0", "both at one end"),
        ("-u'' = lambda", "u(0) = 0; u(1) = 1", "not homogeneous"),
        ("-u'' = lambda", "u(0) = 0; u'(1) = u(1)^2", "not linear"),
        ("-u'' = lambda", "u(0) = 0; u'(1) = u(0)*u(1)", "not linear"),
        ("-u'' = lambda", "u(0) = 0; u(1) = u(0.5)", "more than u and u' at the ends"),
        ("-u'' = lambda", "u(0) = 0; u(1) = int(u)", "more than u and u' at the ends"),
        ("-u'' + u = 0", "u(0) = 0; u'(1) = lambda*u(1)", "holds λ"),
        ("-u'' = lambda", "u(0) = 0; u'(1) = u(1)", "resonance"),  # u = t
        ("-(exp(t)*u')' = lambda", FREE, "resonance"),  # u = 1
        ("u'' + 2*u' + (1 + 9*pi^2)*u = lambda", PINNED, "resonance"),  # u = exp(−t) sin 3πt
        ("(1 + t)^2*u'' + (1/4 + (pi/log(2))^2)*u = lambda", PINNED, "resonance"),  # Euler's
        ("-u'' + (400^2*(t - 0.5)^2 - 400)*u = lambda", PINNED, "resonance"),  # deep in a well
    ],
)
def test_other_problems_get_one_reason_and_no_number(equation, conditions, reason):
    problem = Problem(equation=equation, conditions=conditions)
    theory, runs = bounds(problem, 0.5), solve(problem, 0.5, "paper")
    (bound,) = theory.bounds
    assert (theory.theorem_holds, theory.rho0, runs.eigenpairs) == ("not-applicable", None, ())
    assert (bound.paper_upper, bound.lower, bound.upper) == (None, None, None)
    for result in (theory, runs):
        assert [reason in notice for notice in result.notices] == [True]


def test_the_theory_is_silent_on_the_l2_norm():
    assert "L² norm" in hammerstein(Problem(norm="l2"))


def airy_kernel(t, s):
    """Of −u'' + 900 t u, pinned, from Airy's functions."""
    scale = 900 ** (1 / 3)

    def solution(x, end):
        (ai, _, bi, _), (ai_end, _, bi_end, _) = airy(scale * x), airy(scale * end)
        return ai_end * bi - bi_end * ai

    wronskian = solution(1.0, 0.0) * scale / np.pi
    return -solution(np.minimum(t, s), 0.0) * solution(np.maximum(t, s), 1.0) / wronskian


def layer_kernel(t, s):
    """Of −u''/900 + u', pinned."""
    low, high = np.minimum(t, s), np.maximum(t, s)
    return np.expm1(-900 * low) * np.expm1(900 * (high - 1)) * np.exp(900 * (low - s))


def stiff_kernel(t, s):
    """Of −u'' + 10⁶ u, with u' = 500 u at the left end and u = 0 at the right."""
    return (
        np.exp(-1e3 * abs(t - s)) + np.exp(-1e3 * (t + s)) / 3 - np.exp(1e3 * (t + s - 2))
    ) / 2e3


def euler_kernel(t, s):
    """Of −((1 + t) u')', with u' = 0 at the left end and u' + u = 0 at the right."""
    return np.log(2 / (1 + np.maximum(t, s))) + 1 / 2


@pytest.mark.parametrize(
    ("operator", "conditions", "exact"),
    [
        ("-u'' + 900*t*u", PINNED, airy_kernel),
        ("-u''/900 + u'", PINNED, layer_kernel),
        ("(1 + t)*(u' - u''/900)", PINNED, lambda t, s: layer_kernel(t, s) / (1 + s)),
        ("-u'' + 1e6*u", "u'(0) = 500*u(0); u(1) = 0", stiff_kernel),
        (
            "exp(t)*(1e6*u - u'')",
            "u'(0) = 500*u(0); u(1) = 0",
            lambda t, s: stiff_kernel(t, s) / np.exp(s),
        ),
        ("-((1 + t)*u')'", "u'(0) = 0; u'(1) + u(1) = 0", euler_kernel),
        (
            "-u'' - 2*u' - u",
            "u'(0) + u(0) = 0; u(1) = 0",
            lambda t, s: np.exp(s - t) * (1 - np.maximum(t, s)),
        ),
    ],
)
def test_kernels_equal_their_closed_forms(operator, conditions, exact):
    k, t = kernel(operator, conditions), np.linspace(0, 1, 1201)
    dense = exact(t[:, None], t)
    assert np.abs(k(t[::3, None], t) - dense[::3]).max() < 1e-11 * dense.max()
    f = np.random.default_rng(0).normal(size=(2, len(t)))
    assert grid_product(k, len(t))(f) * (len(t) - 1) == approx(f @ dense.T, abs=1e-9 * dense.max())
    nodes = k.mesh.nodes(16)
    integrated = PanelKernel(k, k.mesh, 16)(np.cos(3 * nodes)).ravel()
    for index in (5, nodes.size // 2, -7):
        x = nodes.ravel()[index]
        near = np.clip([x - 0.03, x, x + 0.03], 0, 1)
        wanted = quad(
            lambda s, x=x: exact(x, s) * math.cos(3 * s), 0, 1, (), 0, 0, 1e-12, 200, near
        )
        assert integrated[index] == approx(wanted[0], abs=1e-10 * np.abs(integrated).max())


def test_a_potential_that_jumps():
    """L w = 1 is solved by hand on the two halves; w is greatest at the free end."""
    problem = Problem(
        equation="-u'' + where(t < 0.5, 0, 4*u) = lambda*exp(u)", conditions="u'(0) = 0; u(1) = 0"
    )
    greatest = 1 / 8 + 1 / 4 + (math.sinh(1) - 1) / (4 * math.cosh(1))
    (bound,) = bounds(problem, 0.5).bounds
    assert (bound.paper_upper, bound.t_rho) == (approx(0.5 * math.exp(0.5) / greatest, rel=1e-9), 0)


def test_a_kernel_that_jumps_has_bounds_but_no_theorem():
    problem = Problem(equation="-where(t < 1, 1, 2)*u'' = lambda", bc="dirichlet", interval=(0, 2))
    (bound,) = bounds(problem, 1).bounds
    assert "jumps at s = 1," in bound.failures[1]
    exact = 2 / (7 / 8) ** 2  # u = λ(7t/8 − t²/2) on the left half
    assert exact * (1 - 1e-8) < bound.lower <= exact <= bound.upper < exact * 1.001
    assert bound.paper_upper is None


@pytest.mark.parametrize(("factor", "sign"), [(1 - 1e-9, 1), (1, None), (1 + 1e-9, 0)])
def test_the_sign_of_the_kernel_is_lost_at_the_first_eigenvalue(factor, sign):
    def determinant(mu):  # of u'' + μ t u = 0, pinned
        (ai, _, bi, _), (ai_0, _, bi_0, _) = airy(-(mu ** (1 / 3))), airy(0)
        return ai * bi_0 - bi * ai_0

    first = brentq(determinant, (-ai_zeros(1)[0][0]) ** 3, 30, xtol=1e-14) * factor
    form = hammerstein(Problem(equation=f"-u'' - {first!r}*t*u = lambda", conditions=PINNED))
    assert (None if isinstance(form, str) else form.kernel.sign) == sign


@pytest.mark.parametrize("gap", [1e-6, 1e-9, 1e-12])
def test_bounds_hold_beside_resonance(gap):
    """With u'(1) = (1 − δ) u(1), −u'' = λ has the greatest value λ(1 + δ)/2δ − λ/2 = λ/2δ."""
    ends = f"u(0) = 0; u'(1) = (1 - {gap})*u(1)"
    (bound,) = bounds(Problem(equation="-u'' = lambda", conditions=ends), 1).bounds
    assert 1.9 * gap < bound.lower <= 2 * gap <= bound.upper < 2.1 * gap


def test_results_are_in_the_users_variable_and_scale():
    equation = "-u'' = lambda*(1 + int(u^2) + u(4)^2)"
    problem = Problem(equation=equation, bc="dirichlet", interval=(2, 6))
    (bound,) = bounds(problem, 0.5).bounds
    assert (bound.t_rho, bound.F_low(3), bound.paper_upper) == approx((4, 1.5, 0.25))
    assert bound.ranges["int(u^2)"] == approx((0, 1), abs=1e-12)
    assert bound.ranges["u(4)"] == (-0.5, 0.5)
    assert hammerstein(problem).kernel_range() == approx((0, 1))
    pair = solve(problem, 0.5, "paper", grid=2001).eigenpairs[0]
    assert pair.eigenvalue == approx(0.25 / (1.25 + 8 / 15), rel=1e-6)
    assert pair.u([2, 3, 4]) == approx([0, 0.375, 0.5])
    for f, words in [
        ("1 + (t > 5)", "f jumps at t = 5"),
        ("1/(t - 3.1)", "1/(t - 3.1) has a pole"),
    ]:
        problem = Problem(equation=f"-u'' = lambda*({f})", bc="dirichlet", interval=(2, 6))
        assert words in bounds(problem, 0.5).notices[0]


def random_operator(draw):
    a, length = draw.number(-2, 2), draw.choice([0.5, 1, 2])
    s = f"((t - ({a}))/{length})"
    p = draw.choice(["1", "-2", f"1 + {s}", f"exp(-{s})", "1 + 2*(t > {m})"])
    q = draw.choice(["0", "2", "-3", f"3*cos(4*{s})"])
    r = draw.choice(["0.5", "6", "-4", "-14", f"9*{s}^2", "where(t < {m}, 5, -2)"])
    weight = draw.choice(["1", f"({s} - 0.4)", f"cos(5*{s})", "where(t < {m}, 1, -0.3)"])
    f = draw.choice(["exp(u)", "(2 + sin(3*u))", "(1 + u - u^2/3)", "where(u > 0, 1 + u^2, 1)"])
    left, right = draw.number(-1, 3), draw.number(-1, 3)
    first, start = draw.choice(
        [("u({a}) = 0", "0, z"), (f"u'({{a}}) = {left}*u({{a}})", f"z, {left}*z")]
    )
    second = draw.choice(["u({b}) = 0", "u'({b}) = 0", f"u'({{b}}) + {right}*u({{b}}) = 0"])
    interval, inner = (a, round(a + length, 1)), round(a + 0.6 * length, 1)
    terms = f"({q})*u'/{length} + ({r})*u/{length}^2"
    return Typed(terms, f"lambda*{weight}*{f}", first, start, second, p, interval, inner)


@pytest.mark.parametrize("seed", range(20))
def test_no_bound_is_false_for_a_random_operator(seed):
    """Shooting looks well beyond the bounds. Its eigenvalues also check the paper's iteration."""
    draw = Draw(seed)
    typed, rho = random_operator(draw), draw.choice([0.02, 0.1, 0.5])
    problem = Problem(**typed.options())
    (bound,) = bounds(problem, rho).bounds
    z = np.sinh(np.linspace(-3, 3, 40)) * rho * (0.11 if typed.start[0] == "z" else 3)
    reach = 3 * (bound.upper or 30 * bound.lower)
    lam = np.sinh(np.linspace(-5, 5, 60)) * reach / math.sinh(5)
    found = [each.eigenvalue for each in at_norm(typed.shooting(), rho, z, lam)]
    assert found
    assert bound.lower <= min(map(abs, found))
    assert max(map(abs, found)) <= (bound.upper or math.inf) <= (bound.paper_upper or math.inf)
    for pair in solve(problem, rho, "paper", grid=20_000, max_iter=60).eigenpairs:
        assert any(pair.eigenvalue == approx(value, rel=3e-3) for value in found)


def test_the_convergence_study_of_a_typed_equation():
    """The end weights cost an order where k does not vanish at an end."""
    for ends, order in (("u'(1) = u(1); u(3) = 0", 1), ("u(1) = 0; u(3) = 0", 2)):
        equation = "-(cosh(t - 2)*u')' = lambda*exp(u)"
        given = {"equation": equation, "conditions": ends, "interval": [1, 3], "tol": 1e-12}
        study = study_convergence(View(read_options(given | {"rho": 0.5, "only": "positive"})))
        assert study.orders == {"+": approx(order, abs=0.02)}
        assert list(study.steps) == ["+"]
