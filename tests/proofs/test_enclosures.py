"""What is proved holds the values that are known otherwise."""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb
from scipy import special

from neumann_dash import Problem, prove, solve
from neumann_dash.options.defaults import preset_options
from neumann_dash.problems.values import constant_tree
from neumann_dash.proofs.checker.system import Claim

from .support import (
    DIRICHLET,
    LINEAR,
    NEUMANN,
    assert_encloses,
    assert_refused,
    attempt,
    between,
    claim,
    root,
    sine,
)

pytestmark = pytest.mark.usefixtures("many_digits")
pi = arb.pi

# At ρ = 0.5, from a separate program in ball arithmetic; for Example 1 also by shooting in mpmath.
EXAMPLES = {
    "example-1": [
        "-5.61987780409459473257585351105",
        "-4.59298068278235613084456919483",
        "-2.90212545295110177030224159673",
        "1.59484397559612832505393991202",
    ],
    "example-2": ["-2.14410481455535183271922918931", "3.45070586654283259381393237661"],
}
PROVABLE_PRESETS = """boundary-layer bratu carrier combustion elastica example-1 example-2
keller-segel kirchhoff liouville logistic mems sign-changing-weight thermostat""".split()


def near(proofs, value):
    return min(proofs.proofs, key=lambda proof: abs(proof.eigenvalue - float(value)))


@pytest.mark.parametrize("preset", EXAMPLES)
def test_the_papers_examples_to_thirty_digits(preset):
    found = prove(Problem(preset=preset), rho=0.5, digits=30)
    assert found.complete and len(found.proofs) == len(EXAMPLES[preset])
    for value in EXAMPLES[preset]:
        proof = near(found, value)
        assert proof.proved and proof.unique
        for bound in (proof.lambda_low, proof.lambda_high):
            assert abs(Fraction(bound) - Fraction(value)) <= Fraction(51, 10**31)


def least_pair_proved(preset):
    problem, rho = Problem(preset=preset), preset_options(preset)["selected_rho"]
    pair = min(solve(problem, rho).eigenpairs, key=lambda each: abs(each.eigenvalue))
    claimed = Claim(problem.statement, problem.norm, constant_tree(str(rho)))
    return attempt(claimed, pair.eigenvalue, pair.u, rho)


@pytest.mark.parametrize("preset", PROVABLE_PRESETS)
def test_the_least_eigenpair_of_a_preset(preset):
    proof = least_pair_proved(preset)
    assert proof.proved, proof.reason
    assert float(proof.lambda_low) == pytest.approx(proof.eigenvalue, rel=1e-11)


def test_the_singular_preset_says_where_and_why():
    assert_refused(least_pair_proved("singular"), "near t = 0, the argument of a root")


def test_bratu_to_fifty_digits():
    value = 8 * (arb("0.35").exp().acosh()) ** 2 * arb("-0.7").exp()
    found = prove(Problem(preset="bratu"), rho=0.7, digits=50, lambda_min=0)
    assert_encloses(near(found, value), value, 50)


@pytest.mark.parametrize("mode", [1, 2])
def test_kirchhoff_to_fifty_digits(mode):
    linear = (mode * pi()) ** 2
    value = linear * (1 + linear / 10 / 2 / 9)
    claimed = Claim(Problem(preset="kirchhoff").statement, "sup", constant_tree("1/3"))
    proof = attempt(claimed, float(value), lambda t: sine(mode * t) / 3, "1/3", 50)
    assert_encloses(proof, value, 50)
    assert proof.unique  # also with two peaks of one height


@pytest.mark.parametrize(
    ("conditions", "function", "guess"),
    [
        ("u(0) = 0; u'(1) + u(1) = 0", lambda k: k * k.cos() + k.sin(), 2),
        ("u(0) = 0; u(1) = int(u)", lambda k: k * k.sin() - 1 + k.cos(), 2.3),
        ("u(0) = 0; u(1) = 0.5*u(0.5)", lambda k: k - 2 * arb(0.25).acos(), 2.6),
        ("u(0) = 0; u'(1) = -lambda*u(1)", lambda k: k.cos() + k * k.sin(), 2.8),
        ("u(0) = 0; u'(1) + u(1)^3 = 0", lambda k: k * k.cos() + k.sin() ** 3, 2),
        ("u(0) = 0; int(u, 0.1, 0.7) = 0", lambda k: k - pi() * 5 / 2, 7.8),
        ("u(0) = 0; int(u, 1, 0.5) = u(1)", lambda k: k.cos() - (k / 2).cos() - k * k.sin(), 3.4),
    ],
)
def test_conditions_to_fifty_digits(conditions, function, guess):
    k = root(function, guess)
    proof = attempt(claim(LINEAR, conditions), float(k**2), lambda t: np.sin(float(k) * t), 1, 50)
    assert_encloses(proof, k**2, 50)


def test_a_hundred_digits():
    claimed = claim("-u'' = lambda*exp(t)", "u'(0) = 0; u(1) = 0")
    proof = attempt(claimed, 1 / (np.e - 2), lambda t: 1 + (1 + t - np.exp(t)) / (np.e - 2), 1, 100)
    assert_encloses(proof, 1 / (arb(1).exp() - 2), 100)


def bessel_zero():
    return root(lambda x: x.bessel_j(0), 2.4)


CASES = {
    "another interval": (
        LINEAR,
        "u(0) = 0; u(2pi) = 0",
        {"interval": (0, "pi*2")},
        np.sin,
        lambda: 1,
    ),
    "a point known only as a ball": (
        *(LINEAR, "u(0) = 0; u'(pi/2) = 0", {"interval": (0, "pi")}, np.sin),
        lambda: 1,
    ),
    "u'' at a point": (LINEAR, "u(0) = 0; u''(0.5) = -pi^2", {}, sine, lambda: pi() ** 2),
    "u'' in an integral": (
        "-int(u''^2)*u'' = lambda*u",
        DIRICHLET,
        {},
        sine,
        lambda: pi() ** 6 / 2,
    ),
    "nested functionals with lambda": (
        *("-u'' = int(lambda*u*u(0.5)/int(u^2))*u", DIRICHLET, {}, sine),
        lambda: pi() ** 3 / 4,
    ),
    "the L2 norm": (
        *("-u'' = lambda*u/(1 + u(0.5))", DIRICHLET, {"norm": "l2"}, lambda t: 2**0.5 * sine(t)),
        lambda: pi() ** 2 * (1 + arb(2).sqrt()),
    ),
    "periodic": (
        *("-u'' + u = lambda*(2 + cos(t))", "periodic", {"interval": (0, "2*pi")}),
        *(lambda t: (4 + np.cos(t)) / 5, lambda: arb(2) / 5),
    ),
    "a jump, with a side that is undefined elsewhere": (
        *(
            "-u'' = lambda*where(t < 1/3, exp(log(0.5 - t))/(0.5 - t), 0)",
            "u'(0) = 0; u(1) = 0",
            {},
        ),
        *(lambda t: 1 - 3.6 * np.where(t < 1 / 3, t**2 / 2, t / 3 - 1 / 18), lambda: arb(18) / 5),
    ),
    "a kink at an irrational place": (
        *("-u'' = lambda*u/int(abs(t^2 - 0.5) + floor(3*t))", DIRICHLET, {}, sine),
        lambda: pi() ** 2 * (arb(2).sqrt() / 3 + arb(5) / 6),
    ),
    "a kink in u that is crossed": (
        *("-u'' = lambda*(max(u, 0) + 4*min(u, 0))", DIRICHLET, {}),
        lambda t: np.where(t < 2 / 3, sine(1.5 * t), -sine(3 * t) / 2),
        lambda: (pi() * 3 / 2) ** 2,
    ),
    "a jump in u that is avoided": (
        *("-u'' = lambda*where(u > -1 and t < 2, u, sqrt(-1 - u))", DIRICHLET, {}, sine),
        lambda: pi() ** 2,
    ),
    "a ball": ("-u'' - (2/t)*u' = lambda*u", "u'(0) = 0; u(1) = 0", {}, np.sinc, lambda: pi() ** 2),
    "a ball in one dimension": (
        *("-u'' - (1 - 1)/t*u' = lambda*u", "u'(0) = 0; u(1) = 0", {}),
        *(lambda t: np.cos(np.pi * t / 2), lambda: pi() ** 2 / 4),
    ),
    "a disc": (
        *("-t*u'' - u' = lambda*t*u", "regular(0); u(1) = 0", {}),
        *(lambda t: special.j0(special.jn_zeros(0, 1) * t), lambda: bessel_zero() ** 2),
    ),
    "Gelfand in a disc": (
        *("-u'' - u'/t = lambda*exp(u)", "regular(0); u(1) = 0", {}),
        lambda t: 1 - 2 * np.log1p(np.expm1(0.5) * t**2),
        lambda: 8 * arb(0.5).expm1() / arb(1).exp(),
    ),
    "a flat peak": (
        *("-u'' = lambda*(t - 0.3)^2", "u(0) = 1 - 0.3^4; u(1) = 1 - 0.7^4", {}),
        *(lambda t: 1 - (t - 0.3) ** 4, lambda: 12),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_each_kind_of_problem(name):
    equation, conditions, more, u, value = CASES[name]
    proof = attempt(claim(equation, conditions, **more), float(value()), u)
    assert_encloses(proof, arb(value()))
    assert proof.unique


@pytest.mark.parametrize("rho", ["1e-40", "1e40"])
def test_the_scale_of_the_norm_does_not_matter(rho):
    claimed = claim("-u'' = lambda*(u + expm1(u*1e-81))", rho=rho)
    assert_encloses(attempt(claimed, np.pi**2, lambda t: float(rho) * sine(t), rho), pi() ** 2)


@pytest.mark.parametrize("computed", [0.0, 1e-17])
def test_an_eigenvalue_of_zero(computed):
    proof = attempt(claim(LINEAR, NEUMANN), computed, np.ones_like)
    assert between(proof.lambda_low, proof.lambda_high, arb(0))
    assert float(proof.lambda_high) < 1e-20


@pytest.mark.parametrize(
    ("norm", "value"), [("sup", lambda: arb(1) / 24), ("l2", lambda: (arb(1) / 1080).sqrt())]
)
def test_at_a_given_lambda_the_norm_is_enclosed(norm, value):
    claimed = claim("-u'' = lambda", at_lambda="1/3", norm=norm)
    proof = attempt(claimed, 1 / 3, lambda t: t * (1 - t) / 6, float(value()))
    assert_encloses(proof, value())
    assert between(proof.lambda_low, proof.lambda_high, arb(1) / 3) and proof.unique


def test_omega_is_taken_as_typed():
    exact, rounded = (
        near(prove(Problem(preset="example-2", omega=omega), rho=0.5, digits=30, lambda_min=0), 3)
        for omega in ("pi/2", "1.5707963267948966")
    )
    assert Fraction(exact.lambda_high) < Fraction(rounded.lambda_low)


def test_every_other_constant_is_taken_as_typed():
    long = "0.1234567890123456789012345"
    problem = Problem(
        equation=f"-u'' = lambda*u/(a + {long}*u(0.35) + ⅓ + e)",
        bc="dirichlet",
        interval=(0, 0.7),
        params={"a": "sqrt(2)"},
    )
    claimed = Claim(problem.statement, "sup", constant_tree("0.3"))
    factor = arb(2).sqrt() + arb(long) * arb("0.3") + arb(1) / 3 + arb(1).exp()
    value = (pi() / arb("0.7")) ** 2 * factor
    proof = attempt(claimed, float(value), lambda t: 0.3 * sine(t / 0.7), "0.3", 30)
    assert_encloses(proof, value, 30)


def test_a_range_of_norms_is_the_decimals_that_are_shown():
    constants = Problem(epsilon=-1, omega=1, f="1")  # u = λ = ±ρ
    found = prove(constants, rho_min="1/3", rho_max=0.7, points=4, digits=30)
    positive = sorted(
        (proof for proof in found.proofs if proof.eigenvalue > 0), key=lambda p: p.rho
    )
    shown = [arb(1) / 3, arb("0.45555555555556"), arb("0.57777777777778"), arb("0.7")]
    for proof, value in zip(positive, shown, strict=True):
        assert_encloses(proof, value, 30)


def test_two_eigenpairs_very_near_a_fold_are_told_apart():
    found = prove(rho="0.5300726658", lambda_min=-4, lambda_max=-3)
    close = (proof for proof in found.proofs if abs(proof.eigenvalue + 3.75955) < 1e-4)
    lower, upper = sorted(close, key=lambda proof: proof.eigenvalue)
    assert Fraction(lower.lambda_high) < Fraction(upper.lambda_low)
