"""Every solution in a window, at a given norm or a given λ. benchmarks/census.py runs all cases."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.special import beta

from neumann_dash import Problem, solve
from neumann_dash.budget import Budget
from neumann_dash.options.request import Scope
from neumann_dash.results.records import Window
from neumann_dash.solvers.accurate import find_diagram, read_at, read_off

from .support import dirichlet, eigenvalues, reference, reference_problem, solve_case

PI = math.pi
CENSUS = reference("windows.json")
# Detached curves, no linear part, large solutions, sign-changing weights, and functionals.
HARD = {
    ("where(t<0.5,1,-1)*cos(u)", 2.2),
    ("where(t<0.5,1,-1)*(1+u+u*sin(u))", 4.7),
    ("sin(3*pi*t)*u^2", 5.1),
    ("(u-u^3)", 4.4),
    ("(1+u+u*sin(u))", 4.4),
    ("sin(3*pi*t)*(1+u^2)/H", 1.9),
    ("sin(3*pi*t)*u^3", 1.6),
    ("u^2", 1.9),
}
CASES = [case for case in CENSUS if (case["f"], case["rho"]) in HARD]
CUBIC = beta(0.25, 0.5) ** 2 / 2  # λρ²/k² on the k-th branch of −u'' = λu³


def named(case):
    return case["f"]


@pytest.mark.parametrize("case", CASES, ids=named)
def test_a_window_gives_every_eigenpair_and_no_other(case):
    reach = case["window"]
    result = solve(reference_problem(case), case["rho"], lambda_min=-reach, lambda_max=reach)
    assert eigenvalues(result) == approx(case["lambda"], rel=1e-8)
    assert result.complete
    assert (result.searched.lambda_min, result.searched.lambda_max) == (-reach, reach)


@pytest.mark.parametrize("case", CASES, ids=named)
def test_with_no_window_the_list_has_no_hole(case):
    result = solve(reference_problem(case), case["rho"])
    low, high, found = result.searched.lambda_min, result.searched.lambda_max, eigenvalues(result)
    assert low <= found[0] and found[-1] <= high
    known = [x for x in case["lambda"] if low <= x <= high]
    assert [x for x in found if abs(x) <= case["window"]] == approx(known, rel=1e-8)


def test_one_case_of_each_kind_in_the_census_of_typed_equations():
    for case in {case["kind"]: case for case in reference("typed_census.json")}.values():
        result = solve_case(case)
        found = [pair.rho if "norms" in case else pair.eigenvalue for pair in result.eigenpairs]
        assert sorted(found) == approx(sorted(case.get("norms", case.get("lambda"))), rel=1e-8), (
            case
        )


def test_three_positive_solutions():
    (case,) = reference("humps.json")
    result = solve_case(case)
    assert eigenvalues(result) == approx(case["lambda"], rel=1e-9)
    assert all(pair.positive and not pair.zeros for pair in result.eigenpairs)


@pytest.mark.parametrize("window", [{}, {"lambda_min": -200, "lambda_max": 200}])
@pytest.mark.parametrize("others", [[0.3, 4], [0.2, 0.5, 0.9, 1.3, 3, 3.5, 4]])
def test_what_is_found_at_a_norm_does_not_depend_on_the_others(window, others):
    problem = Problem(omega=0, f="where(t<0.5,1,-1)*cos(u)")
    alone = eigenvalues(solve(problem, 2.2, **window))
    together = solve(problem, [2.2, *others], **window)
    assert len(alone) == 8
    assert sorted(p.eigenvalue for p in together.eigenpairs if p.rho == 2.2) == approx(alone)


def test_a_window_takes_any_mode_and_counts_its_zeros():
    result = solve(dirichlet("u^3"), 2, modes=1, lambda_min=100, lambda_max=300)
    modes = np.repeat([6, 7, 8, 9], 2)
    assert eigenvalues(result) == approx(CUBIC * modes**2 / 4, rel=1e-12)
    assert [pair.zeros for pair in result.eigenpairs] == list(modes - 1)
    assert not any(pair.positive for pair in result.eigenpairs)


def test_a_far_window_and_an_open_one_for_a_linear_problem():
    far = solve(dirichlet("u"), 1, lambda_min=9000, lambda_max=10_500)
    assert eigenvalues(far) == approx(np.repeat((PI * np.array([31, 32])) ** 2, 2), rel=1e-12)
    beyond = solve(dirichlet("u"), 1, lambda_min=500)
    assert eigenvalues(beyond) == approx(np.repeat((PI * np.array([8, 9, 10])) ** 2, 2), rel=1e-12)
    assert "More eigenvalues lie beyond" in beyond.notices[0]


def test_only_positive_spares_the_other_curves():
    result = solve(dirichlet("u*(1 - u)"), [0.2, 0.6], only="positive")
    assert [(p.branch, p.positive) for p in result.eigenpairs] == [("L1+", True)] * 2
    assert [branch.label for branch in result.branches] == ["L1+"]
    assert not result.notices


def test_at_a_given_lambda_each_norm_has_an_honest_error():
    result = solve(dirichlet("u^3"), at_lambda=[1, 4], rho_min=1, rho_max=8)
    exact = [math.sqrt(CUBIC / x) * k for x, modes in ((1, 2), (4, 4)) for k in range(1, modes + 1)]
    for pair, rho in zip(result.eigenpairs, np.repeat(exact, 2), strict=True):
        assert abs(pair.rho / rho - 1) <= pair.rho_error + 1e-15 < 1e-12
    assert [pair.eigenvalue for pair in result.eigenpairs] == [1] * 4 + [4] * 8


@pytest.mark.parametrize(("eigenvalue", "count"), [(3.5138307, 2), (3.5138308, 0)])
def test_either_side_of_bratus_fold(eigenvalue, count):
    result = solve(dirichlet("exp(u)"), at_lambda=eigenvalue)
    assert len(result.eigenpairs) == count
    assert result.complete


def test_a_spiral_of_endless_solutions_is_not_called_complete():
    ball = Problem(equation="-u'' - 2*u'/t = lambda*exp(u)", conditions="u'(0) = u(1) = 0")
    result = solve(ball, at_lambda=2)
    norms = [pair.rho for pair in result.eigenpairs]
    assert np.diff(norms)[8:] == approx(4 * PI / math.sqrt(7), rel=1e-4)  # Joseph and Lundgren
    assert not result.complete
    assert norms[-1] < result.rho[1] < 100


def test_a_window_too_wide_to_search_is_said_to_be():
    result = solve(dirichlet("u^3"), 1, lambda_min=1e6, lambda_max=1e7)
    assert not result.complete
    assert result.searched is None
    assert any("too many waves" in notice for notice in result.notices)


def test_the_first_curves_do_not_wait_for_a_long_search():
    scope = Scope(window=Window(0, 2000))
    first = find_diagram(dirichlet("u + u^3"), [1.0], scope, Budget(), thorough=False)
    shown = read_off(first, [1.0], Budget())
    assert first.search_pending
    assert shown.eigenpairs
    assert not shown.complete
    assert shown.searched is None


def test_a_diagram_answers_for_a_norm_or_a_lambda_that_it_was_not_made_for():
    diagram = find_diagram(dirichlet("u^3"), [1.0, 4.0], Scope(window=Window(0, 60)), Budget())
    modes = np.repeat([1, 2, 3, 4], 2)
    assert eigenvalues(read_off(diagram, [2.0], Budget())) == approx(CUBIC * modes**2 / 4)
    norms = [pair.rho for pair in read_at(diagram, [16.0], Budget()).eigenpairs]
    assert norms == approx(math.sqrt(CUBIC / 16) * modes[2:])


@pytest.mark.parametrize(
    ("omega", "f", "rho", "count"),
    [
        (0.1, "where(t < 0.6, 1, -2)*exp(u/(1 + 0.2*u))/H", 0.258, 4),
        (0.9, "cos(pi*t)*(1 + u^2)", 0.296, 6),
    ],
)
def test_a_small_norm_near_a_mode_holds_more_than_the_two_straight_curves(omega, f, rho, count):
    """A search of a window, which tries no shortcut, is the measure."""
    problem = Problem(omega=omega, f=f)
    found = eigenvalues(solve(problem, rho))
    assert len(found) == count
    assert found == approx(eigenvalues(solve(problem, rho, lambda_min=-5, lambda_max=5)))
