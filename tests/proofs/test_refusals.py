"""Wrong candidates, and problems outside the argument, are not proved, and the reason is given."""

import numpy as np
import pytest

from neumann_dash import Problem, solve
from neumann_dash.budget import Budget
from neumann_dash.options.checking import read_options
from neumann_dash.problems.values import constant_tree
from neumann_dash.proofs.checker.system import Claim
from neumann_dash.proofs.eigenpairs import prove_result

from .support import DIRICHLET, LINEAR, NEUMANN, assert_refused, attempt, claim, sine

MOVED = "does not solve the problem closely enough"


@pytest.fixture(scope="module")
def example():
    pairs = sorted(solve(rho=0.5).eigenpairs, key=lambda pair: pair.eigenvalue)
    return Claim(Problem().statement, "sup", constant_tree("0.5")), pairs


def test_lambda_off_by_a_ten_thousandth(example):
    claimed, (pair, *_) = example
    assert attempt(claimed, pair.eigenvalue, pair.u, 0.5).proved
    assert_refused(attempt(claimed, pair.eigenvalue + 1e-4, pair.u, 0.5), MOVED)


def test_another_pairs_eigenfunction(example):
    claimed, (first, second, *_) = example
    assert_refused(attempt(claimed, first.eigenvalue, second.u, 0.5), MOVED)


def test_an_eigenfunction_of_the_wrong_norm():
    assert_refused(attempt(claim(LINEAR), np.pi**2, lambda t: 1.0001 * sine(t)), MOVED)


def test_a_wrong_norm_at_a_given_lambda():
    claimed = claim("-u'' = lambda", at_lambda="8")
    assert attempt(claimed, 8, lambda t: 4 * t * (1 - t), 1).proved
    assert_refused(attempt(claimed, 8, lambda t: 4 * t * (1 - t), 1.0001), MOVED)


def test_a_lower_peak_passed_off_as_the_norm():
    def u(t):
        return np.exp(-t) * sine(2 * t)

    lower = np.arctan(2 * np.pi) / (2 * np.pi) + 0.5
    claimed = claim("-u'' - 2*u' = lambda*u")
    assert attempt(claimed, 4 * np.pi**2 + 1, lambda t: u(t) / u(lower - 0.5)).proved
    assert_refused(attempt(claimed, 4 * np.pi**2 + 1, lambda t: u(t) / u(lower)), MOVED)


@pytest.mark.parametrize(
    ("claimed", "eigenvalue", "u"),
    [
        (claim("u'' = u - 1 + (lambda - 2)^2", NEUMANN), 2, np.ones_like),  # a fold in ρ
        (claim("u'' = u - 1 + (lambda - 2)^2", NEUMANN), 2 + 1e-9, np.ones_like),
        (claim("u'' = (u - 1)^2 - lambda", NEUMANN, at_lambda="0"), 0, np.ones_like),  # in λ
        (claim("-u'' + u = lambda*exp(pi^2*(u - 1))*u", NEUMANN), 1, np.ones_like),  # branching
        (claim(LINEAR, "periodic"), 4 * np.pi**2, lambda t: sine(2 * t)),  # a double eigenvalue
    ],
)
def test_a_singular_point_of_the_curves(claimed, eigenvalue, u):
    """Rounding decides whether the Jacobian is exactly singular, but must not decide the reason."""
    for rounding in (0, 2e-16, -3e-16):
        proof = attempt(claimed, eigenvalue, lambda t, by=rounding: u(t) * (1 + by))
        assert_refused(proof, "at a fold")


@pytest.mark.parametrize(
    ("equation", "conditions", "words"),
    [
        ("-u''^3 = lambda*u^3", DIRICHLET, "not linear in u''"),
        ("-u''*u'' = lambda*u^2", DIRICHLET, "not linear in u''"),
        ("-where(u'' < 1, u'', 0) = lambda*u", DIRICHLET, "not linear in u''"),
        ("-u'' = lambda*u + 0*besselj(0, t)", DIRICHLET, "no rigorous rule for besselj"),
        ("-u'' = lambda*u*gamma(2 + u)/gamma(2 + u)", DIRICHLET, "derivative of gamma"),
        ("-u'' = lambda*u*(t - 0.3)/(t - 0.3)", DIRICHLET, "near t = 0.3, a divisor may be zero"),
        ("-u'' = lambda*u + 0*sqrt(t)", DIRICHLET, "near t = 0, the argument of a root"),
        ("-u'' = lambda*u*log(t)^0", DIRICHLET, "near t = 0, the argument of a root"),
        ("-u'' = lambda*where(u > 0.5, u, 1*u)", DIRICHLET, "a jump that depends on u"),
        ("-u'' = lambda*(u + 0*floor(2*u + 0.5))", DIRICHLET, "a jump that depends on u"),
        ("-u'' = lambda*u*(1 + (t > 2))", "u(0) = 0; u''(1) = 0", "u'' is asked for at a point"),
        ("-(1 - t)*u'' + u' = lambda*u", "u(0) = 0; regular(1)", "the only singular end"),
        ("-u'' + u'/t = lambda*u", "u'(0) = 0; u(1) = 0", "near t = 0, a divisor may be zero"),
        ("-u'' - (0.1 + 0.2 - 0.3)*u'/t = lambda", "regular(0); u(1) = 0", "the only singular end"),
        ("-u'' - (u' + 1)/t = lambda*u", "regular(0); u(1) = 0", "the only singular end"),
        ("-u'' - u'/t - u/t^2 = lambda*u", "regular(0); u(1) = 0", "the only singular end"),
        ("-u'' - cos(t)*u'/t = lambda*u", "regular(0); u(1) = 0", "the only singular end"),
        ("-u'' - 2*u'/t = lambda*u", DIRICHLET, "near t = 0, a divisor may be zero"),
        (LINEAR, "u(0) = 0; u(1.00000000000000000001) = 0", "outside the interval"),
        (LINEAR, "u(1 - 1e-20 - 1) = 0; u(1) = 0", "outside the interval"),
        (LINEAR, "u(0) = 0; int(u', 0, 1 + 1e-20) = 0", "outside the interval"),
    ],
)
def test_what_the_argument_does_not_cover(equation, conditions, words):
    assert_refused(attempt(claim(equation, conditions), np.pi**2, sine), words)


@pytest.mark.parametrize(
    ("rho", "eigenvalue", "u"),
    [
        (1, 1, np.zeros_like),
        (1, 1, lambda t: np.full_like(t, np.nan)),
        (1, np.inf, sine),
        (np.inf, 1, sine),
    ],
)
def test_a_candidate_that_is_nothing(rho, eigenvalue, u):
    assert_refused(attempt(claim(LINEAR), eigenvalue, u, rho), "the candidate is")


def test_when_time_runs_out_what_was_proved_stays():
    options = read_options({"rho": 0.5})
    budget, seen = Budget(600), []

    def progress(state):
        seen.append(state.tried)
        if state.tried == 1:
            budget.__init__(0)

    found = prove_result(options, solve(rho=0.5), budget, progress)
    assert seen == [0, 1, 2, 3, 4] and not found.complete and not found.all_proved
    assert found.proofs[0].proved
    for proof in found.proofs[1:]:
        assert_refused(proof, "time budget")
