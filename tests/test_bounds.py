"""Theorem 2.1 and the sharper bounds."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from neumann_dash import Problem, bounds, solve
from neumann_dash.problems.conditions import BOUNDARY_CONDITIONS
from neumann_dash.results.digits import rounded_down, rounded_up

from .support import dirichlet, reference
from .test_problems import assert_within_bounds

T, B = np.linspace(0, 1, 301), 1.5 * np.pi


@pytest.mark.parametrize("row", reference("bounds.csv"))
def test_reference_bounds(row):
    result = bounds(Problem(row["epsilon"], row["omega"]), row["rho"])
    (bound,) = result.bounds
    assert (result.rho0, result.theorem_holds) == (approx(row["rho0"], rel=1e-8), "below-rho0")
    assert bound.paper_upper == (row["paper_upper"] and approx(row["paper_upper"], rel=1e-8))
    assert bound.condition == (row["paper_upper"] and "5b")
    assert bound.upper <= 1.01 * row["two_point_upper"]
    assert bound.lower >= 0.99 * row["lower"]


def test_every_reference_eigenvalue_lies_within_every_bound():
    for row in reference("eigenpairs.csv"):
        (bound,) = bounds(Problem(row["epsilon"], row["omega"]), row["rho"]).bounds
        assert bound.lower <= abs(row["lambda"]) <= bound.upper <= (bound.paper_upper or math.inf)


def closed_forms_1(t):
    q, c = 1 / ((1 + B**2) * np.sinh(1)), np.cosh
    a = q * np.sin(B * t) * np.sinh(1) + q * B * (c(1 - t) + c(1 / 3) * c(t))
    d = q * (np.sinh(1) * np.sin(B * t) - B * c(2 / 3) * c(1 - t))
    return a, -q * B * c(1 / 3) * c(t), q * B * (c(2 / 3) + 1) * c(1 - t), d


def closed_forms_2(t):
    s, c = np.sin(np.pi * t / 2), 27**0.5 * np.cos(np.pi * t / 2)
    return np.array([8 * s**3 + c, -c, 9 * s, -s * (9 - 8 * s**2)]) / (4 * np.pi**2)


@pytest.mark.parametrize("rho", [0.1, 0.4, 1])
@pytest.mark.parametrize(
    ("preset", "forms"), [("example-1", closed_forms_1), ("example-2", closed_forms_2)]
)
def test_envelopes_equal_the_papers_closed_forms(preset, forms, rho):
    a, b, c, d = forms(T)
    positive, negative = np.where(T <= 2 / 3, [a, b], [c, d])
    (bound,), grow = bounds(Problem(preset=preset), rho).bounds, math.exp(2 * rho)
    assert bound.F_low(T) == approx(positive / grow + negative * grow, abs=1e-12)
    assert bound.F_up(T) == approx(positive * grow + negative / grow, abs=1e-12)


def test_the_facts_of_example_2():
    result = bounds(Problem(preset="example-2"), 0.3)
    greatest = (9 * math.exp(-0.6) - math.exp(0.6)) / (4 * math.pi**2)
    assert result.rho0 == approx(math.log(3) / 2, rel=1e-10)
    assert result.bounds[0].paper_upper == approx(0.3 / greatest, rel=1e-9)
    assert result.bounds[0].t_rho == 1


@pytest.mark.parametrize(
    ("problem", "rho0", "holds"),
    [
        (dirichlet("exp(u)"), None, "always"),
        (dirichlet("exp(-u^2)"), None, "always"),
        (dirichlet("u"), None, "never"),
        (dirichlet("1 + u - u^2"), (5**0.5 - 1) / 2, "below-rho0"),
        (dirichlet("1 - u/1000"), 1000, "below-rho0"),
        (dirichlet("1/(1-u)^2"), 1, "below-rho0"),
        (Problem(omega=1000), 1000 / 6, "below-rho0"),  # where e^(4ρ) meets the decay e^(2ω/3)
        (Problem(1, 2), None, "not-applicable"),
    ],
)
def test_thresholds(problem, rho0, holds):
    result = bounds(problem, 0.1)
    assert (result.rho0, result.theorem_holds) == (rho0 and approx(rho0, rel=1e-8), holds)


@pytest.mark.parametrize(
    ("problem", "reason", "sharper"),
    [
        (Problem(omega=0), "no Green's function", False),
        (Problem(1, 2), "changes sign", True),
        (dirichlet("1/(1+H)", H="int(u'^2)"), "H holds u'", False),
        (dirichlet("1/(1-u)"), "1/(1 - u) has a pole", False),
        (dirichlet("1/(t-1/3)"), "has a pole", False),
        (dirichlet("1/H", H="int(u)"), "has a pole", False),
        (dirichlet("log(1+u)"), "leaves its domain", False),
        (dirichlet("1+(t>0.25)"), "f jumps at t = 0.25", True),
        (dirichlet("1+(u>0.5)"), "may jump", True),
        (dirichlet("exp(400*u)"), "overflows", False),
        (Problem(), "neither (5a) nor (5b)", True),
    ],
)
def test_a_failed_hypothesis_is_named_and_gives_no_bound(problem, reason, sharper):
    result = bounds(problem, 2)
    (bound,) = result.bounds
    assert reason in " ".join(result.notices)
    assert (bound.paper_upper, bound.condition, bound.t_rho) == (None, None, None)
    assert (bound.upper is not None, bound.lower is not None) == (sharper, sharper)


@pytest.mark.parametrize(
    ("epsilon", "sign", "condition"), [(-1, 1, "5b"), (-1, -1, "5a"), (1, 1, "5a")]
)
def test_a_constant_source_meets_its_bounds_with_either_sign_of_the_kernel(
    epsilon, sign, condition
):
    (bound,) = bounds(dirichlet(str(sign), epsilon=epsilon), 1).bounds
    assert bound.condition == condition
    assert 8 - 1e-8 < bound.lower <= 8 <= bound.upper <= bound.paper_upper < 8 + 1e-8


@pytest.mark.parametrize("bc", BOUNDARY_CONDITIONS)
def test_rounding_in_a_huge_envelope_is_not_taken_for_a_bound(bc):
    problem = Problem(f="exp(u)", bc=bc)
    assert_within_bounds(problem, solve(problem, 25, modes=0))


@pytest.mark.parametrize("omega", [0.2, 1, 20])
def test_the_sharper_bound_is_finite_at_every_norm(omega):
    assert all(bound.upper for bound in bounds(Problem(omega=omega), [1, 5, 30, 100]).bounds)


@settings(max_examples=25)
@given(
    st.sampled_from(["1", "t-0.4", "cos(7*t)", "1-3*(t>0.6)"]),
    st.sampled_from(["exp(u)", "2+sin(u+3*t)", "1+u-u^2/3", "1/(1+u^2)"]),
    st.sampled_from(["1", "int(exp(t*u))", "2+sin(3*u(0.3))", "1+u(0)^2+int(u)^2"]),
    st.sampled_from(list(BOUNDARY_CONDITIONS)),
    st.sampled_from([-1, 1]),
    st.floats(0.3, 3),
    st.floats(0.05, 1.5),
)
def test_no_bound_is_false(weight, source, functional, bc, epsilon, omega, rho):
    problem = Problem(epsilon, omega, f"({weight})*({source})/H", functional, bc)
    assert_within_bounds(problem, solve(problem, rho))


def test_printed_bounds_are_rounded_outwards():
    assert (rounded_down(0.1234569), rounded_up(0.1234561)) == ("0.123456", "0.123457")


@pytest.mark.parametrize(
    ("f", "H", "expected"),
    [
        ("exp(-H)", "u(1)", {"H": (-0.5, 0.5)}),
        ("u/(1 + 2*H)", "int(u^2)", {"H": (0, 0.25)}),
        ("2 + u(1/3)", "u(0)", {"u(0.3333333333333333)": (-0.5, 0.5)}),
        ("1 + H^2", "2 + u(0)", {"H": (1.5, 2.5)}),
        ("H + t*exp(u(0))", "int(u^2)", {"H": (0, 0.25), "u(0)": (-0.5, 0.5)}),
    ],
)
def test_a_range_belongs_to_the_functional_that_it_is_named_for(f, H, expected):
    (bound,) = bounds(Problem(f=f, H=H), rho=0.5).bounds
    found = {name: ends for name, ends in bound.ranges.items() if name[0] not in "fF"}
    assert found == {name: approx(ends, abs=1e-12) for name, ends in expected.items()}


@pytest.mark.parametrize(
    ("f", "H", "number"),
    [("1 + 1/H", "u(0)", 3), ("1 + H", "1/u(0)", 2), ("1 + (H > 0)", "u(0)", 3)],
)
def test_a_fault_of_f_is_not_blamed_on_h(f, H, number):
    (bound,) = bounds(Problem(f=f, H=H), rho=0.5).bounds
    assert min(bound.failures) == number
    assert bound.failures[number].startswith("H " if number == 2 else "f ")


def test_the_range_of_f_covers_the_ends_of_the_interval():
    (bound,) = bounds(Problem(preset="thermostat"), rho=0.8).bounds
    assert bound.ranges["f"] == approx((math.exp(-0.8), 2 * math.exp(0.8)), rel=1e-12)
    (bound,) = bounds(Problem(f="sqrt(t - t^2) + u"), rho=0.5).bounds
    assert bound.ranges["f"] == approx((-0.5, 1), abs=0.02)


@pytest.mark.parametrize(
    "weight",
    [
        "abs(sin(2*pi*t))",
        "sign(0.5 - t)*sin(2*pi*t)",
        "where(t < 0.5, sin(2*pi*t), -sin(2*pi*t))",
        "max(sin(2*pi*t), -sin(2*pi*t))",
    ],
)
def test_a_kink_at_a_zero_is_no_jump(weight):
    (bound,) = bounds(Problem(f=f"{weight}*exp(u)"), 0.1).bounds
    assert (bound.condition, bound.paper_upper) == ("5b", approx(0.172906, abs=1e-6))


@pytest.mark.parametrize(
    ("f", "jumps"),
    [
        ("abs(cos(pi*t))*exp(u)", False),
        ("1 + cbrt(t - 0.3)", False),
        ("exp(u)*(t > 1/3)*(1 + cos(3*pi*t))", False),
        ("1 + floor(3*t)*sin(3*pi*t)^2", False),
        ("1 + sign(u)*abs(u)^1.5", False),
        ("1 + (u > t/9)*(u - t/9)", False),
        ("where(abs(u) < 0.1, 1 + u^2, 1.01)", False),
        ("1 + int(where(u > 0, u, 0))", False),
        ("where(u(0.5) > 0, 1 + u(0.5), 1)", False),
        ("abs(cos(pi*t)) + 1e-6*(t > 0.5)", True),
        ("1 + u*(t > 0.5)", True),
        ("1 + (u > 0)*t", True),
        ("1 + (u > 0)*(u + 1e-6)", True),
        ("where(abs(u) < 0.1, 1 + u, 1.1)", True),
        ("1 + int(u > 0)", True),
        ("1 + (u^2 > 0.01)", True),
    ],
)
def test_only_what_jumps_is_said_to(f, jumps):
    (bound,) = bounds(dirichlet(f), 0.2).bounds
    assert ["jump" in reason for reason in bound.failures.values()] == [True] * jumps
    assert (bound.paper_upper is None) == jumps


@pytest.mark.parametrize(
    ("f", "same"),
    [
        ("where(u > 0, u^1.5, 0) + 1", "max(u, 0)^1.5 + 1"),
        ("where(t < 0.3, 1, 1 + sqrt(t - 0.3))*exp(u)", "(1 + sqrt(max(t - 0.3, 0)))*exp(u)"),
        ("where(u > -0.1, 3 + log(0.2 + u), 3 + log(0.1))", "3 + log(max(0.2 + u, 0.1))"),
        ("where(t < 0.5, 4, 1/(t - 0.25))*exp(u)", "exp(u)/max(t - 0.25, 0.25)"),
    ],
)
def test_a_branch_that_is_not_taken_does_not_count(f, same):
    ours, theirs = (bounds(dirichlet(text), 0.5).bounds[0] for text in (f, same))
    assert not ours.failures
    for name in ("paper_upper", "lower", "upper"):
        assert getattr(ours, name) == approx(getattr(theirs, name), rel=1e-8)


def test_a_pole_in_the_branch_that_is_taken_counts():
    (bound,) = bounds(dirichlet("where(t < 0.5, 1, 1/(t - 0.7))"), 0.5).bounds
    assert "1/(t - 0.7) has a pole" in bound.failures[3]


def test_the_zero_of_f_low_at_a_pinned_end_is_not_taken_for_condition_5():
    """f takes both signs at every t, so that F_low ≤ 0 ≤ F_up."""
    f = "sqrt(t)*(1 + u - u^2/3)/H + u(0.2)"
    (bound,) = bounds(Problem(f=f, H="int(exp(t*u))", bc="dirichlet-neumann"), 3).bounds
    assert (bound.paper_upper, list(bound.failures)) == (None, [5])


@pytest.mark.parametrize("bc", BOUNDARY_CONDITIONS)
def test_an_overflow_is_no_threshold(bc):
    assert bounds(Problem(f="exp(u)", bc=bc), 1).theorem_holds == "always"
