"""Each rigorous check, shown something that only it stops: mostly a forged certificate."""

import ast
import math
import operator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from flint import arb, arb_mat, arb_poly, ctx
from scipy import special

from neumann_dash.expressions.tree import DU, PI, T, U, make, number
from neumann_dash.proofs import checker
from neumann_dash.proofs.checker import NotProvedError, cells, language, taylor, terms
from neumann_dash.proofs.checker.balls import UNIT, enclose, ends, precision
from neumann_dash.proofs.checker.branches import choose_branches
from neumann_dash.proofs.checker.cells import Cell, Piece
from neumann_dash.proofs.checker.contraction import Contraction
from neumann_dash.proofs.checker.shooting import Peak, Shooting
from neumann_dash.proofs.checker.system import EIGENVALUE, System
from neumann_dash.proofs.checker.taylor import Field, expand, integrate
from neumann_dash.proofs.checker.terms import ONE, ZERO, mul, rational
from neumann_dash.proofs.checker.verification import outwards, verify
from neumann_dash.proofs.profile import Profile

from .support import DIRICHLET, LINEAR, NEUMANN, attempt, between, certificate, claim, sine

pytestmark = pytest.mark.usefixtures("many_digits")


def refused(words):
    return pytest.raises(NotProvedError, match=words)


@pytest.fixture(scope="module")
def plain():
    """An honest certificate for sin πt."""
    return certificate(claim(LINEAR))


def test_the_checker_uses_no_floating_point():
    allowed = {"expressions.tree", "problems.statement", "budget"}
    for path in Path(checker.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            assert not (isinstance(node, ast.Constant) and isinstance(node.value, float)), path
            assert not (isinstance(node, ast.Name) and node.id in ("float", "np")), path
            if isinstance(node, ast.ImportFrom) and node.level > 1:
                assert node.module in allowed, path


# Functions

UNARY = {
    **{name: getattr(np, name) for name in "exp expm1 log log1p log2 log10 sqrt cbrt".split()},
    **{name: getattr(np, name) for name in "sin cos tan sinh cosh tanh abs sign".split()},
    **{name: getattr(math, name) for name in "asin acos atan asinh acosh atanh erf erfc".split()},
    **{name: getattr(math, name) for name in "floor ceil gamma".split()},
    **{
        name: lambda x, inverse=inverse: 1 / getattr(np, inverse)(x)
        for name, inverse in zip(
            "sec csc cot sech csch coth".split(), "cos sin tan cosh sinh tanh".split(), strict=True
        )
    },
    **{
        name: lambda x, k=k: special.airy(x)[k]
        for k, name in enumerate("airyai airyaiprime airybi airybiprime".split())
    },
    "neg": np.negative,
    "heaviside": lambda x: x >= 0,
}
BINARY = {
    **{name: getattr(operator, name) for name in "add sub mul pow lt le gt ge".split()},
    "div": operator.truediv,
    "min": min,
    "max": max,
}


def test_every_rule_is_tested():
    assert set(language._MEANINGS) == {*UNARY, *BINARY, "where"}


@pytest.mark.parametrize("name", UNARY)
def test_a_function_and_its_derivative(name):
    defined = 0
    for x in (-1.7, -0.3, 0.6, 2.3):
        (term,), guards = choose_branches([language.meaning(name, [U])], {U: arb(x)})
        try:
            with np.errstate(invalid="raise"):
                below, value, above = (float(UNARY[name](x + h)) for h in (-1e-6, 0, 1e-6))
        except (ValueError, FloatingPointError):
            with refused("may"):
                enclose(mul(ZERO, term), {U: arb(x)})
            continue
        if name == "gamma" and x < 0:
            continue
        defined += 1
        assert all(enclose(guard, {U: arb(x)}) > 0 for guard in guards)
        assert float(enclose(term, {U: arb(x)})) == pytest.approx(value, rel=1e-13)
        if name != "gamma":
            slope = float(enclose(terms.derivative(term, U), {U: arb(x)}))
            assert slope == pytest.approx((above - below) / 2e-6, rel=1e-7)
    assert defined


@pytest.mark.parametrize("name", BINARY)
def test_an_operation_on_two(name):
    for a, b in ((2, 3), (3, 2), (2, 2), (-2, -3), (2, 0.5)):
        term = language.meaning(name, [rational(Fraction(a)), rational(Fraction(b))])
        assert float(enclose(term, {})) == pytest.approx(float(BINARY[name](float(a), float(b))))


@pytest.mark.parametrize(("name", "value"), [("sign", 0), ("heaviside", 1), ("floor", 0)])
def test_a_step_at_its_edge(name, value):
    assert language.meaning(name, [ZERO]) is rational(value)


@pytest.mark.parametrize(("op", "x"), [("inv", 0), ("log", 0), ("asin", 1), ("gamma", -1)])
def test_zero_times_something_undefined_is_undefined(op, x):
    with refused("may"):
        enclose(mul(ZERO, make(op, U)), {U: x + UNIT / 8})


def test_a_leaf_or_an_operation_that_is_not_known():
    for term in (U, make("jump", PI, ONE, ZERO)):
        with refused("no rigorous rule"):
            enclose(term, {})


@pytest.mark.parametrize("x", [arb.nan(), arb(0, arb.pos_inf()), arb(2) ** -1_000_000])
def test_bounds_that_cannot_be_written(x):
    with refused("a bound is"):
        ends(x)


def test_the_ends_of_a_ball_and_their_decimals_are_outside_it():
    low, high = ends(arb(1, 0.25))
    assert low <= Fraction(3, 4) and high >= Fraction(5, 4)
    assert outwards((Fraction(2, 3), Fraction(4, 3)), 3) == (Decimal("0.666"), Decimal("1.34"))
    assert outwards((Fraction(-4, 3), Fraction(-2, 3)), 3) == (Decimal("-1.34"), Decimal("-0.666"))


# One cell


def ode(acceleration, k=None, **integrands):
    return Field({(U, DU): acceleration}, {make(name): g for name, g in integrands.items()}, k)


def start(u, slope):
    return {T: arb(0), U: arb(u), DU: arb(slope)}


@pytest.mark.parametrize("order", [1, 2, 3, 6])
def test_a_model_of_low_order_holds_the_solution(order):
    models = integrate(ode(U, area=U), start(1, 1), arb(0.125), order)
    for sigma in (-1, 0.5, 1):
        value = arb(sigma / 8).exp()
        assert models[U](sigma).contains(value) and models[DU](sigma).contains(value)
        assert models[make("area")](sigma).contains(value - 1)


def test_the_remainder_covers_all_t_of_the_cell():
    models = integrate(ode(terms.power(T, rational(4))), start(0, 0), arb(1), 2)
    assert models[DU](1).contains(arb(1) / 5)


def test_a_solution_that_blows_up_in_the_cell():
    with refused("could not be enclosed"):  # u = 1/(1 − t)
        integrate(ode(mul(rational(2), terms.power(U, rational(3)))), start(1, 1), arb(1.5), 8)


def test_an_infinite_box_holds_nothing():
    for doubtful in (arb(0, arb.pos_inf()), arb.nan()):
        assert not taylor._strictly_inside(arb(1), doubtful)
        assert not taylor._strictly_inside(doubtful, UNIT)


def test_a_series_that_flint_has_cut_short():
    ctx.cap = 10
    with refused("derivative"):
        expand(ode(U), start(1, 1), arb(1), 20)


def test_an_undecided_switch_has_both_values_and_no_derivative():
    field = ode(make("either", ONE, rational(2)))
    slope = integrate(field, start(0, 0), arb(1), 1)[DU](1)
    assert slope.contains(1) and slope.contains(2)
    with refused("derivative"):
        integrate(field, start(0, 0), arb(1), 2)


def test_an_undecided_kink_has_both_slopes():
    (term,), _ = choose_branches([language.meaning("abs", [U])], {U: UNIT})
    assert enclose(terms.derivative(term, U), {U: UNIT}).contains(UNIT)


def test_an_undecided_switch_must_still_be_defined():
    step = language.meaning("sign", [make("log", T)])
    (term,), _ = choose_branches([step], {T: 1 + UNIT / 2})
    with refused("logarithm"):
        enclose(term, {T: UNIT})


def test_at_the_origin_coefficients_hold_all_over_the_cell():
    """u″ + 2u′/t = t gives u″ = t/2."""
    over = expand(ode(T, k=arb(2)), start(0, 0) | {T: arb(0.5, 0.5)}, arb(1), 2)
    assert over[DU][1].contains(0.5)


def test_everywhere_misses_no_point(monkeypatch):
    piece = Piece(System(claim(LINEAR)), Cell(Fraction(0), Fraction(1), 5))
    dip = arb_poly([-arb(1) / 3, 1]) ** 2  # zero at one point
    assert piece.everywhere({U: dip + 1e-30}, lambda at: at[U] > 0)
    assert not piece.everywhere({U: dip}, lambda at: at[U] > 0)
    for edge in (0.01, 0.99):
        assert not piece.everywhere({}, lambda at, edge=edge: abs(at[T] - edge) > 1e-9)
    monkeypatch.setattr(cells, "_MOST_PARTS", 5)
    assert not piece.everywhere({U: dip}, lambda at: at[U] > 0)


def test_an_integrand_must_be_defined_all_over_the_box():
    system = System(claim("-u'' = lambda*u + int(0*log(u))"))
    given = {U: 1 + 2 * UNIT, DU: arb(0)} | dict.fromkeys(system.unknowns, arb(0))
    with refused("logarithm"):
        Piece(system, Cell(Fraction(0), Fraction(1, 64), 5)).variations(given)


# The contraction


def test_a_jacobian_that_may_be_singular():
    with refused("invertible"):
        Contraction([{0: arb(1, 1.5)}], arb_mat([[1]]), [arb(1)])


def test_a_poor_inverse_widens_the_solution():
    jacobian = [{0: arb(1), 1: arb(1)}, {1: arb(2)}]
    first, second = Contraction(jacobian, arb_mat([[1, 0], [0, 0.3]]), [arb(4), arb(1)]).solve(
        [arb(0), arb(2)]
    )
    assert first.contains(-1) and second.contains(1)


@pytest.mark.parametrize(("rows", "radius"), [(2, arb(1)), (1, arb(-1)), (1, arb(1, 0.5))])
def test_a_malformed_system(rows, radius):
    with refused("malformed"):
        Contraction([{0: arb(1)}, {}][:rows], arb_mat([[1]]), [radius])


def test_a_zero_outside_the_box():
    contraction = Contraction([{0: arb(1)}], arb_mat([[0.5]]), [arb(1)])
    assert contraction.step_to_zero([arb(0.9)])[0].contains(-0.9)
    with refused("invertible"):
        contraction.step_to_zero([arb(1.1)])


# Whole certificates


def test_the_honest_certificate_passes(plain):
    theorem = verify(claim(LINEAR), plain)
    assert between(*theorem.eigenvalue, arb.pi() ** 2) and theorem.unique


def test_the_certificate_of_another_problem(plain):
    with refused("invertible"):
        verify(claim("-u'' = lambda*u + 1e-15"), plain)


def test_just_past_a_fold_there_is_nothing():
    equation = "u'' = u - 1 + (lambda - 2)^2"
    before = certificate(claim(equation, NEUMANN, "1 - 1e-16"), 2 + 1e-8, np.ones_like)
    assert verify(claim(equation, NEUMANN, "1 - 1e-16"), before).unique
    for radius in (1e-20, 1e-9, 1e-7):
        with refused("invertible"):
            radii = [arb(radius)] * len(before.radii)
            verify(claim(equation, NEUMANN, "1 + 1e-30"), replace(before, radii=radii))


@pytest.mark.parametrize(
    ("equation", "conditions"),
    [("u'' = (u - 1)^2 - lambda", NEUMANN), ("u'' = 0", "u'(0) = 0; (u(0) - 1)^2 = lambda")],
)
def test_a_box_that_holds_two_solutions(equation, conditions):
    claimed = claim(equation, conditions, at_lambda="1e-6")  # u = 1 ± 0.001
    honest = certificate(claimed, 1e-6, lambda t: np.full_like(t, 1.001), 1.001)
    verify(claimed, honest)
    with refused("invertible"):
        verify(claimed, replace(honest, radii=[arb(0.01)] * len(honest.radii)))


def test_a_condition_must_be_defined_all_over_the_box(plain):
    with refused("logarithm"):
        verify(claim(LINEAR, "u(0) = 0; u(1) = 0*log(lambda - pi^2 + 1e-22)"), plain)


def with_peak(monkeypatch, share, sign):
    monkeypatch.setattr(Profile, "peak", lambda *_: Peak(Fraction(share), sign))


def test_a_lower_peak_is_not_the_norm(monkeypatch):
    def u(t):
        return np.exp(-t) * sine(2 * t)

    lower = np.arctan(2 * np.pi) / (2 * np.pi) + 0.5
    with_peak(monkeypatch, lower, 1)
    claimed = claim("-u'' - 2*u' = lambda*u")  # the higher peak is negative
    with refused("largest value"):
        verify(claimed, certificate(claimed, 4 * np.pi**2 + 1, lambda t: u(t) / u(lower)))


def test_a_peak_that_is_slightly_off_widens_the_enclosure(monkeypatch):
    with_peak(monkeypatch, 0.5 + 1e-6, 1)  # u is 5e-12 lower there
    claimed = claim("-u'' = lambda*u/(1 + int(u^2))")
    forged = certificate(claimed, 1.5 * np.pi**2)
    wide = replace(forged, gap=Fraction(1, 10**11), radii=[arb(1e-8)] * len(forged.radii))
    assert between(*verify(claimed, wide).eigenvalue, 1.5 * arb.pi() ** 2)
    with refused("largest value"):
        verify(claimed, forged)


def test_at_a_given_lambda_a_lower_point_is_not_the_norm():
    claimed = claim("-u'' = lambda", at_lambda="8")
    honest = certificate(claimed, 8, lambda t: 4 * t * (1 - t))
    forged = replace(honest, peak=Peak(Fraction(1, 4), 1))
    with refused("largest value"):
        verify(claimed, forged)
    assert between(*verify(claimed, replace(forged, gap=Fraction(1, 2))).norm, arb(1))


def test_the_zero_solution_is_no_eigenfunction():
    other = certificate(claim("u'' = 0", "u(0) = 0; u(1) = lambda", at_lambda="1"), 1, lambda t: t)
    with refused("told from u = 0"):
        zero = replace(other, centre=[arb(0)] * len(other.centre))
        verify(claim("u'' = 0", "u(0) = 0; u(1) = lambda", at_lambda="0"), zero)


@pytest.mark.parametrize("sign", [1, -1])
def test_uniqueness_is_not_claimed_beside_a_second_eigenpair(monkeypatch, sign):
    """The norm is 1 at λ = 1, and again at λ = 1 − 1e-22."""
    with_peak(monkeypatch, 0, sign)  # in doubles u is flat, and rounding would choose the place
    conditions = f"u(0) = {sign}*lambda; u(1) = {sign}*(2 - 1e-22 - lambda)"
    proof = attempt(claim("u'' = 0", conditions), 1, lambda t: np.full_like(t, sign))
    assert proof.proved and not proof.unique


def test_the_sign_at_the_peak_is_only_a_sign(plain):
    assert verify(claim(LINEAR), replace(plain, peak=replace(plain.peak, sign=2))).unique


def test_a_point_that_is_a_ball_is_probed_as_one():
    with precision(30):
        system = System(claim(LINEAR, "u(0) = 0; u(exp(1000*pi - 2/3 - 1000*pi)) = 0"))
        shooting = Shooting(system, [Cell(Fraction(0), Fraction(1), 5)], {})
    (probe,) = shooting.rows(Peak(Fraction(1, 2), 1))[1].probes
    assert probe.sigma.contains(2 * (-arb(2) / 3).exp() - 1)


@pytest.mark.parametrize(
    ("factor", "conditions"),
    [
        ("where(t < 0.9, 1, 2)", DIRICHLET),
        ("where(t > 0.9, 2, 1)", DIRICHLET),
        ("where(t < 2, where(t < 0.9, 1, 2), 3)", DIRICHLET),
        ("where(t > 2, 3, where(t < 0.9, 1, 2))", DIRICHLET),
        ("where(sqrt(t - 0.1) < 2, 1, 2)", DIRICHLET),
        ("(1 + floor(t + 0.1))", DIRICHLET),
        ("(1 + floor(t - 0.1))", DIRICHLET),
        ("where(u < 1 + 1e-22, 1, 2)", DIRICHLET),  # true of the solution, but not of its box
        ("where(lambda < pi^2 + 1e-22, 1, 2)", DIRICHLET),
        ("1", "u(0) = 0; u(1) = where(lambda < pi^2 + 1e-22, 0, 1)"),
    ],
)
def test_a_side_of_a_switch_that_is_not_taken_throughout(plain, factor, conditions):
    hint = {T: arb(0.5), U: arb(0.5), EIGENVALUE: arb(9)}
    forged = replace(plain, cells=[replace(cell, hint=hint) for cell in plain.cells])
    with refused("keep clear"):
        verify(claim(f"-u'' = lambda*u*{factor}", conditions), forged)


@pytest.mark.parametrize(
    "edges",
    [[(0, 0.5)], [(0.5, 1)], [(0, 0.25), (0.5, 1)], [(0, 1.5), (1.5, 1)], [(0, 1, 0)]],
)
def test_cells_that_do_not_divide_the_interval(edges):
    forged = [Cell(Fraction(a), Fraction(b), *(order or [5])) for a, b, *order in edges]
    with refused("do not divide"):
        Shooting(System(claim(LINEAR)), forged, {})


@pytest.mark.parametrize("share", [-0.5, 1.5])
def test_a_peak_outside_the_interval(plain, share):
    with refused("no one cell"):
        verify(claim(LINEAR), replace(plain, peak=Peak(Fraction(share), -1)))


def test_claims_that_make_no_sense():
    sound = claim(LINEAR)
    backwards = replace(sound.statement, interval=sound.statement.interval[::-1])
    for words, change in {
        "interval may be empty": {"statement": backwards},
        "may not be positive": {"value": make("neg", number(1)), "norm": "l2"},
        "a constant is needed": {"value": make("at", number(0)), "lambda_given": True},
        "this norm": {"norm": "l1"},
    }.items():
        with refused(words):
            System(replace(sound, **change))
