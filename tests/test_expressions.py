"""The expression language."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from neumann_dash import InputError, Problem
from neumann_dash.budget import OutOfTimeError
from neumann_dash.expressions.binding import bind
from neumann_dash.expressions.derivative import derivative
from neumann_dash.expressions.functions import FUNCTIONS
from neumann_dash.expressions.intervals import enclose, fault
from neumann_dash.expressions.printing import to_latex, to_text
from neumann_dash.expressions.program import Program
from neumann_dash.expressions.reading.parser import parse
from neumann_dash.expressions.tree import PI, T, U, functionals, make, number, walk
from neumann_dash.problems.structure import parity
from neumann_dash.theory.enclosure import tight

from .support import refusal

PARAMS = {"a": 0.7, "alpha": 2.0, "T": 3.0, "k_1": -1.5}
BINARY = ["add", "sub", "mul", "div", "pow", "min", "max", "lt", "le", "gt", "ge"]
UNARY = sorted(["neg", *(name for name, each in FUNCTIONS.items() if each.reserved)])

trees = st.recursive(
    st.sampled_from([U, T, U, PI, make("param", name="a"), *map(number, (0.5, 1, 2, 3, 1e-7))]),
    lambda inner: st.one_of(
        st.builds(make, st.sampled_from(UNARY), inner),
        st.builds(
            make, st.just("where"), st.builds(make, st.just("lt"), inner, inner), inner, inner
        ),
        st.builds(make, st.sampled_from(BINARY[:5] * 3 + BINARY), inner, inner),
    ),
    max_leaves=8,
)


def tree(text):
    return parse("f", text, PARAMS)[0]


def value(node, t, u):
    with np.errstate(all="ignore"):
        return np.broadcast_arrays(Program([bind(node, PARAMS)], [U])(t, u)[0], t, u)[0]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("f = @(t,u) u.^2./trapz(t,u);", "u^2/int(u)"),
        ("lambda t, u: np.where(t < .5, u, 2)", "where(t<0.5, u, 2)"),
        ("Integrate[u[x]^2, {x, 0, 1/2}] \\[Alpha]", "int(u^2, 0, 1/2)*alpha"),
        (r"\sqrt[3]{u} + \frac12 \log_{10}(t) u", "cbrt(u) + 1/2*log10(t)*u"),
        (r"\sin^2(t) \left|u\right| k_{1}", "sin(t)^2*abs(u)*k_1"),
        (r"\int_0^1 u'(s)^2 \,\mathrm{d}s + 1", "int(u'^2) + 1"),
        ("∫₀¹ eᵘ dx − √t·α", "int(exp(u)) - sqrt(t)*alpha"),
        ("||u| - 1|", "abs(abs(u) - 1)"),
        ("0.2 < t <= 0.5", "(0.2 < t)*(t <= 0.5)"),
        ("(t > 0.2) & (t < 0.5)", "(t > 0.2)*(t < 0.5)"),
        ("u(1-u)^2", "u*((1-u)^2)"),
        ("u^2(t) + u(a)^2", "u^2 + (u(a))^2"),
        ("SIN(U) + T + X", "sin(u) + T + t"),
    ],
)
def test_spellings(typed, meant):
    assert tree(typed) is tree(meant)


def test_a_declared_parameter_comes_before_a_built_in_name():
    assert tree("T") is make("param", name="T")
    assert parse("f", "T", {})[0] is T


@pytest.mark.parametrize(
    ("typed", "reading"),
    [
        ("1/2u", "(1/2)*u"),
        ("e^2t", "exp(2)*t"),
        ("2^3^t", "2^(3^t)"),
        ("sin 2t", "sin(2*t)"),
        ("au", "a*u"),
    ],
)
def test_an_ambiguous_reading_is_announced(typed, reading):
    node, notices = parse("f", typed, PARAMS)
    assert node is tree(reading)
    assert notices == [f"In f, '{typed}' was read as {reading}."]


@pytest.mark.parametrize(
    ("text", "reason", "place"),
    [
        ("1 + sinn(u)", "unknown function sinn; did you mean sin?", "sinn"),
        ("b*u", "declare it as a parameter", "b"),
        ("u2", "u^2 or u*2", "u2"),
        ("lambda*u", "already multiplies", "lambda"),
        ("2*(1+u", "never closed", "("),
        ("u)", "closes nothing", ")"),
        ("u +", "something must follow", "+"),
        ("0,5*u", "write decimals as 0.5", ","),
        ("quad(lambda s: u(s), 0, 1)[0]", "no indexing", "["),
        ("u[[1]]", "no indexing", "["),
        ("u^+ - 1", "positive part", "^+"),
        (r"2\u", "unknown name", r"\u"),
        ("norm(u)", "write an integral", "norm"),
        ("1 2", "two numbers", "2"),
        ("u(1-t)", "write u*(1 - t) for the product", "u(1-t)"),
        ("u(2)", "[0, 1] only", "u(2)"),
        ("u + u'", "only inside int", "u'"),
        (r"\int_0^1 t u(s) ds", "its own variable", "t"),
        ("int(u, 0, t)", "limits must be constants", "t"),
        ("u*9^9^9^9", "not a finite real number", "9^9^9"),
        ("(t<.1)|(t>.4)|(t<.9)", "write 'or'", "|(t>.4)|"),
        ("__import__('os')", "unknown", "import"),
        ("(" * 60 + "u" + ")" * 60, "at most 50 deep", "("),
    ],
)
def test_an_error_points_at_its_place_and_says_what_to_do(text, reason, place):
    error = refusal(tree, text)
    assert reason in error.reason
    assert error.excerpt()[1] == place


@pytest.mark.parametrize(
    "text", ["(" * 5000 + "u" + ")" * 5000, "+".join(f"u({k / 99})" for k in range(30))]
)
def test_oversized_input_is_refused(text):
    with pytest.raises(InputError, match="at most"):
        Problem(f=text)


@pytest.mark.parametrize("text", ["+".join(["u"] * 999), "-" * 1900 + "u", "u^" * 900 + "u"])
def test_the_deepest_trees_allowed_need_no_recursion(text):
    node = tree(text)
    assert to_text(node) and to_latex(node)
    assert np.isfinite(value(derivative(bind(node, {}), U), 0.5, 0.9))


@pytest.mark.parametrize(
    ("text", "reason"), [("u", "one number"), ("t*int(u)", "one number"), ("1+H", "by itself")]
)
def test_h_must_be_a_functional(text, reason):
    with pytest.raises(InputError, match=reason):
        Problem(H=text)


FRAGMENTS = r"""u t H x s a e pi 0 1 2.5 1e3 ( ) ( ) [ ] { } | + - * / ^ ** , ' _ < >= & or sin sqrt
int trapz where max log \frac \int \sqrt \left d dx ds ² ₀ ½ ∫ √ = ; . \ u( int( ^{ _0^1""".split()


@settings(max_examples=2500)
@given(
    st.text(max_size=12) | st.lists(st.sampled_from([*FRAGMENTS, " "]), max_size=9).map("".join),
    st.sampled_from(["f", "H", "omega"]),
)
def test_any_text_gives_a_tree_or_a_clear_error(text, option):
    try:
        node = parse(option, text, PARAMS)[0]
    except InputError as error:
        assert error.option == option and error.reason
        assert error.span is None or 0 <= error.span[0] < error.span[1] <= len(text)
    else:
        assert parse(option, to_text(node), PARAMS)[0] is node
        assert to_latex(node) and bind(node, PARAMS)


def parseable(node):
    """No constant part of it is infinite or undefined, which the parser refuses."""
    return all(
        np.isfinite(value(part, 0.0, 0.0)) for part in walk([node]) if part.needs <= {"param"}
    )


@settings(max_examples=400)
@given(trees)
def test_printing_and_parsing_agree(node):
    assume(parseable(node))
    assert np.array_equal(
        value(tree(to_text(node)), 0.3, 0.6), value(node, 0.3, 0.6), equal_nan=True
    )
    assert to_text(tree(to_text(node))) == to_text(node)


def assert_derivative(node, t, u):
    def difference(h):
        return (value(node, t, u + h) - value(node, t, u - h)) / (2 * h)

    with np.errstate(all="ignore"):
        fine, coarse = difference(1e-6), difference(1e-5)
        trusted = np.isclose(fine, coarse, rtol=1e-6, atol=1e-8) & (np.abs(value(node, t, u)) < 1e3)
    exact = value(derivative(bind(node, PARAMS), U), t, u)
    trusted &= np.isfinite(exact) & np.isfinite(fine)
    assert exact[trusted] == approx(fine[trusted], rel=1e-4, abs=1e-5)
    return trusted.sum()


POINTS = np.random.default_rng(0).uniform([[0], [-2]], [[1], [2]], size=(2, 40))


@settings(max_examples=400)
@given(trees)
def test_derivatives_match_finite_differences(node):
    assume(parseable(node))
    assert_derivative(node, *POINTS)


@settings(max_examples=800)
@given(trees, st.floats(-3, 3), st.floats(0, 4), st.floats(0, 0.8))
def test_intervals_enclose_sampled_values(node, low, width, start):
    assume(parseable(node))
    t, u = np.meshgrid(np.linspace(start, start + 0.2, 9), np.linspace(low, low + width, 101))
    box = {T: (t.min(), t.max()), U: (u.min(), u.max())}
    sampled, bound = value(node, t, u), bind(node, PARAMS)
    with np.errstate(all="ignore"):
        for least, most in (enclose(bound, box), tight(bound, box, (U,))):
            if np.isfinite(least) and np.isfinite(most):
                slack = 1e-9 * (1 + max(abs(least), abs(most)))  # rounding is to nearest
                assert least - slack <= sampled.min() and sampled.max() <= most + slack


def test_subdivision_makes_a_repeated_variable_tight():
    ends = tight(bind(tree("u - u^2"), {}), {U: (np.float64(0), np.float64(1))}, (U,))
    assert ends == approx((0, 0.25), abs=1e-12)


def bound(text):
    return bind(tree(text), PARAMS)


@pytest.mark.parametrize(
    "text",
    [
        "where(u > 0, sqrt(u), 0)",
        "where(u <= 0, 0, u^0.5)",
        "(u > 0)*sqrt(u)",
        "2*sqrt(u)*(u > 0)/2",
        "heaviside(u)*sqrt(u)",
        "(u > 0)*u/sqrt(u + 1e-300)",
        "sqrt(max(u, 0))",
        "where(a < 0, log(-a), sqrt(max(u, 0))) + (a < 0)*sqrt(-a)",
    ],
)
def test_a_branch_that_is_not_taken_does_not_count(text):
    u = np.array([-1.0, 4.0])
    assert value(tree(text), 0.5, u) == approx([0, 2])
    assert value(derivative(bound(text), U), 0.5, u) == approx([0, 0.25])
    with np.errstate(all="ignore"):
        assert enclose(bound(text), {U: (np.float64(-2), np.float64(-1))}) == (0, 0)
        low, high = enclose(bound(text), {U: (np.float64(-1), np.float64(4))})
    assert low <= 0 and 2 <= high < np.inf


def test_the_branch_that_is_taken_does_count():
    assert np.isnan(value(tree("where(u < 0, sqrt(u), 0)"), 0.5, -1.0))
    assert np.isnan(value(tree("where(sqrt(u) > 1, 1, 0)"), 0.5, -1.0))
    with pytest.raises(InputError, match="not a finite real number"):
        tree("where(a > 0, log(-a), 1)")


def test_each_branch_is_enclosed_over_the_values_that_lead_to_it():
    node = bound("where(u > 1, u^2, 3 - u) + where(t < 0.5, log(-1 - u), 0)")
    box = {U: (np.float64(-1), np.float64(2)), T: (np.float64(0.6), np.float64(1))}
    with np.errstate(all="ignore"):
        assert enclose(node, box) == (1, 4)
        pole = bound("where(t < 0.5, log(-1 - u), 1/u)")
        assert fault(pole, box) == "1/u has a pole"


def test_an_integrand_may_be_undefined_outside_its_limits():
    [integral] = functionals([bound("int(sqrt(t - 0.5), 0.5, 1)")])
    assert value(integral.args[0], np.array([0.25, 0.75]), 0.0) == approx([0, 0.5])


def test_a_choice_is_typeset_as_cases():
    node = tree("where(t < 0.5, 1, where(u > 0, u, 2))")
    assert to_latex(node).count(r"\\") == 2
    assert tree(to_latex(node)) is node


# Abramowitz and Stegun, tables 6.1, 6.3, 7.1, 9.1, 9.8 and 10.11; and closed forms.
@pytest.mark.parametrize(
    ("text", "u", "known"),
    [
        ("besselj(0, u)", 1, 0.7651976866),
        ("bessely(1, u)", 1, -0.7812128213),
        ("besseli(0, u)", 1, 1.2660658778),
        ("besselk(0.5, u)", 2, np.sqrt(np.pi / 4) * np.exp(-2)),
        ("airyai(u)", 0, 0.3550280539),
        ("airyaiprime(u)", 0, -0.2588194038),
        ("airybi(u)", 0, 0.6149266274),
        ("airybiprime(u)", 0, 0.4482883574),
        ("Gamma(u)", 0.5, np.sqrt(np.pi)),
        ("digamma(u)", 1, -np.euler_gamma),
        ("polygamma(1, u)", 1, np.pi**2 / 6),
        ("erfc(u)", 1, 0.1572992071),
    ],
)
def test_special_functions(text, u, known):
    assert value(tree(text), 0.0, float(u)) == approx(known, rel=1e-9)


def calls_of(name):
    orders = (1, 2) if name == "polygamma" else (0, 1, 3, 0.5, -2, -1.5)
    return [f"{name}({n}, u)" for n in orders] if FUNCTIONS[name].has_order else [f"{name}(u)"]


@pytest.mark.parametrize("text", [text for name in FUNCTIONS for text in calls_of(name)])
def test_each_function_has_its_slope_its_range_and_its_print(text):
    node, random = tree(text), np.random.default_rng(1)
    assert tree(to_text(node)) is node and to_latex(node)
    assert assert_derivative(node, *POINTS) >= 5
    low = np.concatenate([random.uniform(-12, 12, 100), random.uniform(-2, 2, 100), [0.0]])
    high = low + 10 ** random.uniform(-3, 1, len(low))
    sampled = value(node, 0.0, np.linspace(low, high, 60))
    with np.errstate(all="ignore"):
        least, most = enclose(bound(text), {U: (low, high)})
    claimed = np.isfinite(least + most)
    assert claimed.any() or text == "besseli(-1.5, u)"
    least, most, sampled = least[claimed], most[claimed], sampled[:, claimed]
    slack = 1e-12 * np.maximum(np.abs(least), np.abs(most))
    assert np.all((least - slack <= sampled) & (sampled <= most + slack))


@pytest.mark.parametrize("name", [n for n, f in FUNCTIONS.items() if f.value and not f.has_order])
def test_each_function_has_its_parity(name):
    right, left = value(tree(f"{name}(u)"), 0.0, np.array([[0.2, 0.7], [-0.2, -0.7]]))
    found = [sign for sign in (1, -1) if left == approx(sign * right, rel=1e-14)]
    assert [parity(bound(f"{name}(u)"), {"u"})] == (found or [0])


@pytest.mark.parametrize("exponent", [*range(-17, 18), 2.5])
def test_whole_powers(exponent):
    u = np.array([-3.0, -0.7, 0.0, 1e-200, 1.1, 1e200])
    with np.errstate(all="ignore"):
        wanted = np.power(u, float(exponent))
    found = value(tree(f"u^({exponent})"), 0.0, u)
    assert found == approx(wanted, rel=1e-14, abs=0, nan_ok=True)


def test_long_work_on_trees_ends_with_the_time_budget(monkeypatch):
    def out_of_time():
        raise OutOfTimeError

    short, long = bound("u^u"), bound("u^" * 990 + "u")
    monkeypatch.setattr("neumann_dash.expressions.tree.check_time", out_of_time)
    for work in (
        lambda node: derivative(node, U),
        lambda node: Program([node], [U]),
        lambda node: enclose(node, {U: (0.5, 0.6)}),
    ):
        work(short)
        with pytest.raises(OutOfTimeError):
            work(long)
