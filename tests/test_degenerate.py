"""Equations whose factor of u'' vanishes or is infinite: p-Laplacians and porous media."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize_scalar
from scipy.special import beta

from neumann_dash import Problem, bounds, prove, solve

from .support import eigenvalues, nearest

LAPLACIAN = "-(abs(u')^(p - 2)*u')'"
EIGENPROBLEM = f"{LAPLACIAN} = lambda*abs(u)^(p - 2)*u"


def mode(p, k):
    """The eigenvalue of the p-Laplacian with k half-waves on the unit interval."""
    return (p - 1) * (2 * math.pi * k / (p * math.sin(math.pi / p))) ** p


def assert_honest(result, exact):
    assert not result.missing
    assert len(result.eigenpairs) == len(exact)
    for pair, value in zip(
        sorted(result.eigenpairs, key=lambda x: x.eigenvalue), exact, strict=True
    ):
        assert abs(pair.eigenvalue - value) <= (pair.error + 1e-14) * max(abs(value), 1)
        assert pair.error < 1e-9


@pytest.mark.parametrize(
    ("p", "conditions", "waves"),
    [
        (1.2, "dirichlet", [1, 2]),
        (1.5, "neumann", [0, 1, 2]),
        (2.5, "u'(0) = 0; u(1) = 0", [0.5, 1.5, 2.5]),
        (3, "neumann", [0, 1, 2, 3]),
        (6, "dirichlet", [1, 2, 3]),
    ],
)
def test_the_modes_of_the_p_laplacian(p, conditions, waves):
    problem = Problem(equation=EIGENPROBLEM, conditions=conditions, params={"p": p})
    result = solve(problem, 0.3, lambda_min=-1, lambda_max=mode(p, waves[-1] + 0.4))
    assert_honest(result, [mode(p, k) for k in waves for _ in "+-"])


@pytest.mark.parametrize(
    "equation",
    [
        r"-\Delta_4 u = \lambda u^3",
        r"-\Delta_{3+1} y(x) = \lambda \varphi_4(y(x))",
        "-Δ₄(u) = λu³",
        r"(\Phi_{4}(u'))' + \lambda \Phi_{4}(u) = 0",
        "-(u'^3)' = lambda*u^3",
        "-3*u'^2*u'' = lambda*u^3",
        "-u'' = lambda*u^3/(3*u'^2)",
        "-(sign(u')*abs(u')^3)' = lambda*u^3",
        "-(u'*sqrt(u'^4))' = lambda*u^3",
    ],
)
def test_however_the_p_laplacian_is_written(equation):
    problem = Problem(equation=equation, conditions="u(1) = u(3) = 0", interval=(1, 3))
    assert_honest(solve(problem, 1, only="positive", lambda_max=10), [mode(4, 1) / 2**4])


@pytest.mark.parametrize("p", [1.4, 4])
@pytest.mark.parametrize("norm", ["sup", "l2"])
def test_a_peak_off_the_middle(p, norm):
    """u = 1 − |t − 0.3|^q, whose flux is linear, under a Robin and an integral condition."""
    q = p / (p - 1)
    flux, area = q ** (p - 1), (0.3 ** (q + 1) + 0.7 ** (q + 1)) / (q + 1)
    squares = 1 - 2 * area + (0.3 ** (2 * q + 1) + 0.7 ** (2 * q + 1)) / (2 * q + 1)
    problem = Problem(
        equation=f"{LAPLACIAN} = lambda",
        conditions=f"u'(0) = {q * 0.3 ** (q - 1) / (1 - 0.3**q)!r}*u(0);"
        f"u(1) = {(1 - 0.7**q) / (1 - area)!r}*int(u)",
        params={"p": p},
        norm=norm,
    )
    pair = nearest(solve(problem, 1 if norm == "sup" else math.sqrt(squares)), flux)
    assert abs(pair.eigenvalue / flux - 1) <= pair.error + 1e-14 < 1e-9
    t = np.array([0, 0.2, 0.2999, 0.3, 0.31, 1])
    assert pair.u(t) == approx(1 - np.abs(t - 0.3) ** q, abs=1e-11)


def test_the_fold_of_liouvilles_equation_for_the_3_laplacian_in_a_ball():
    """u = 3 log((1 + b)/(1 + b t^(3/2))), with λ = 60.75 b²/(1 + b)³: greatest at b = 2."""
    problem = Problem(
        equation="-(t^2*abs(u')*u')' = lambda*t^2*exp(u)", conditions="regular(0); u(1) = 0"
    )
    result = solve(problem, [1, 5], only="positive")
    b = np.expm1(np.array([1, 5]) / 3)
    assert_honest(result, sorted(60.75 * b**2 / (1 + b) ** 3))
    (fold,) = result.turning_points
    assert (fold.rho, fold.eigenvalue) == approx((3 * math.log(3), 9), rel=1e-10)
    assert any("only folds" in notice for notice in result.notices)


def test_a_fold_in_the_norm_and_solutions_at_a_given_lambda():
    """For the flux 1 − 2t times a(λ), the norm is a^(1/2)/3."""
    problem = Problem(equation="-(abs(u')*u')' = 2*lambda*exp(-lambda)", bc="dirichlet")
    result = solve(problem, at_lambda=[0.5, 2], rho_min=0.05, rho_max=0.5)
    exact = [math.sqrt(x * math.exp(-x)) / 3 for x in (0.5, 2)]
    assert [pair.rho for pair in result.eigenpairs] == approx(exact, rel=1e-12)
    top = minimize_scalar(lambda x: -x * math.exp(-x), (0.5, 2))
    (fold,) = (turn for turn in result.turning_points if turn.kind == "rho-fold")
    assert (fold.rho, fold.eigenvalue) == approx((math.sqrt(-top.fun) / 3, 1), rel=1e-9)


@pytest.mark.parametrize("p", [1.5, 3])
def test_constants_whose_flux_is_zero_throughout(p):
    problem = Problem(equation=f"{LAPLACIAN} + u = lambda*exp(u)", bc="neumann", params={"p": p})
    result = solve(problem, [0.2, 0.6], only="positive")
    assert_honest(result, [rho * math.exp(-rho) for rho in (0.2, 0.6)])


def porous(m, q, rho):
    """The least λ of −(|u|ᵐu')' = λ|u|^q sign u with Dirichlet ends, from the energy integral."""
    s = m + q + 1
    return 2 * (rho ** (m + 1 - s / 2) * beta((m + 1) / s, 0.5)) ** 2 / s


@pytest.mark.parametrize(
    ("equation", "m", "q", "factors"),
    [
        ("-(u^2*u')' = lambda", 2, 0, [-1, 1]),
        ("-(u^3)'' = 3*lambda*u", 2, 1, [1, 1, 4, 4]),
        ("-(u^1.5*u')' = lambda*u", 1.5, 1, [1]),
        ("-(u'/sqrt(abs(u)))' = lambda*u", -0.5, 1, [1, 1, 4, 4]),
        ("-(u*u')' = lambda", 1, 0, [1]),
    ],
)
def test_porous_media(equation, m, q, factors):
    least = porous(m, q, 2)
    problem = Problem(equation=equation, bc="dirichlet")
    result = solve(problem, 2, lambda_min=-5 * least, lambda_max=5 * least)
    assert_honest(result, [k * least for k in factors])
    assert any("u ≥ 0" in notice for notice in result.notices) == (m == 1)


def test_a_porous_medium_gives_u_and_its_functional_and_not_kirchhoffs_variable():
    """u³ = 32 t(1 − t), so ∫u³ = 16/3."""
    problem = Problem(equation="-(u^2*u')' = lambda*H", H="int(u^3)", bc="dirichlet")
    result = solve(problem, 2, only="positive")
    (pair,), t = result.eigenpairs, np.array([0, 1e-6, 0.3, 0.5, 1])
    assert (pair.eigenvalue, pair.H) == approx((4, 16 / 3), rel=1e-13)
    assert pair.u(t) == approx(np.cbrt(32 * t * (1 - t)), abs=1e-10)


def test_every_mode_of_a_porous_medium_under_a_high_root():
    """Kirchhoff's variable solves y'' + 5λ|y|^0.2 sign y = 0."""
    problem = Problem(equation="-(u^4*u')' = lambda*u", bc="dirichlet")
    result = solve(problem, 1, lambda_min=0, lambda_max=50)
    assert_honest(result, [k * k * porous(4, 1, 1) for k in range(1, 6) for _ in "+-"])


def test_a_value_that_a_condition_makes_zero_is_not_the_root_of_rounding():
    """u³ = 4t(1 − t)."""
    problem = Problem(equation="-(u^2*u')' = lambda*(1 + H)", H="u(0)", bc="dirichlet")
    result = solve(problem, 1, only="positive")
    assert_honest(result, [8 / 3])
    assert result.eigenpairs[0].H == 0


@pytest.mark.parametrize("rho", [0.8, 0.95, 1, 1.55])  # each rounds the flux on the plateau anew
def test_a_plateau_that_ends_where_the_weight_jumps(rho):
    """u is constant up to 1/2, and a mode of the other half from there."""
    equation = f"{LAPLACIAN} = lambda*(t > 0.5)*abs(u)^(p - 2)*u"
    problem = Problem(equation=equation, bc="neumann-dirichlet", params={"p": 1.5})
    result = solve(problem, rho, lambda_min=0, lambda_max=40)
    assert_honest(result, [mode(1.5, k) for k in (1, 1, 3, 3)])


def test_a_branch_is_traced_once():
    problem = Problem(equation="-Δ_3 u = λ e^u", bc="dirichlet")
    assert len(solve(problem, np.linspace(0.005, 6, 15)).branches) == 2


def test_p_equal_to_two_is_an_ordinary_equation_with_the_theorems_bounds():
    own, plain = (
        bounds(Problem(equation=f"{left} = λ e^u", bc="dirichlet"), 0.1).bounds[0].paper_upper
        for left in ("-Δ_2 u", "-u''")
    )
    assert own is not None
    assert own == approx(plain)


@pytest.mark.parametrize(("left", "zero"), [("-Δ_3 u", "u' = 0"), ("-(u^2*u')'", "u = 0")])
def test_a_proof_is_refused_for_the_vanishing_factor(left, zero):
    problem = Problem(equation=f"{left} = λ", bc="dirichlet")
    (proof,) = prove(problem, 1, only="positive").proofs
    assert not proof.proved
    assert f"the factor of u'' is 0 or infinite where {zero}" in proof.reason


def test_a_porous_medium_between_given_values():
    """u³ = 1 − 2t + 3λt(1 − t)/2 changes sign, and at λ = 4 peaks at t = 1/3."""
    problem = Problem(equation="-(u^2*u')' = lambda", conditions="u(0) = 1; u(1) = -1")
    assert eigenvalues(solve(problem, math.cbrt(5 / 3))) == approx([-4, 4], rel=1e-12)


@pytest.mark.parametrize("operator", ["Δ_x u", "Δ_r u", "Δ_p u^2", "Δ_{p(x)} u", "Δ_p u(1 - u)"])
def test_what_only_looks_like_a_p_laplacian_is_refused(operator):
    with pytest.raises(ValueError, match="Delta"):
        Problem(equation=f"-{operator} = λu", bc="dirichlet", params={"p": 3})


def test_a_factor_that_is_no_pure_power_of_u_is_said_to_be_a_limit():
    result = solve(Problem(equation="-((u^2 + u^4)*u')' = lambda", bc="dirichlet"), 1)
    assert any("may be missed" in notice for notice in result.notices)
