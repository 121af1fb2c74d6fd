"""The accurate solver on the paper's f."""

from collections import defaultdict

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from neumann_dash import Problem, bounds, solve
from neumann_dash.options.checking import read_options
from neumann_dash.studies.convergence import study_convergence
from neumann_dash.studies.view import View

from .support import eigenvalues, reference, shoot

CASES = defaultdict(list)
for row in reference("eigenpairs.csv"):
    CASES[row["epsilon"], row["omega"], row["rho"]].append(row)


@pytest.mark.parametrize(("epsilon", "omega", "rho"), CASES)
def test_reference_eigenpairs_none_missing_and_none_extra(epsilon, omega, rho):
    result = solve(Problem(epsilon, omega), rho=rho)
    pairs = sorted(result.eigenpairs, key=lambda pair: pair.eigenvalue)
    rows = sorted(CASES[epsilon, omega, rho], key=lambda row: row["lambda"])
    assert not result.missing
    for pair, row in zip(pairs, rows, strict=True):
        assert abs(pair.eigenvalue / row["lambda"] - 1) <= pair.error < 1e-12
        assert abs(pair.H / row["H"] - 1) < 1e-12
        assert pair.u([0, 0.5, 1]) == approx([row["u0"], row["u_half"], row["u1"]], abs=1e-10)
        assert pair.residual < 1e-12


def test_one_sweep_gives_what_single_norms_give():
    rows = [row for key, group in CASES.items() if key[:2] == (-1, 1) for row in group]
    result = solve(rho={row["rho"] for row in rows})
    assert eigenvalues(result) == approx(sorted(row["lambda"] for row in rows), rel=1e-12)
    assert all((pair.branch == "+") == (pair.eigenvalue > 0) for pair in result.eigenpairs)
    assert {pair.branch for pair in result.eigenpairs} == {"+", "-"}


def test_the_fold_and_the_corner_of_example_1():
    corner, fold = solve(rho_min=0.005, rho_max=1).turning_points
    assert (corner.kind, corner.branch, fold.kind) == ("corner", "-", "rho-fold")
    assert (corner.rho, fold.rho) == approx((0.4146245747, 0.5300726659), abs=1e-10)
    assert (corner.eigenvalue, fold.eigenvalue) == approx((-5.36997, -3.75955), abs=5e-6)


@pytest.mark.parametrize(
    ("rho", "negative"), [(0.41462457, 1), (0.41462458, 3), (0.53007266, 3), (0.53007267, 1)]
)
def test_crossings_just_beside_a_turn(rho, negative):
    assert sum(value < 0 for value in eigenvalues(solve(rho=rho))) == negative


@pytest.mark.parametrize("omega", [0.5, 0.1])
def test_the_norm_is_taken_at_a_peak_just_inside_a_neumann_end(omega):
    problem, t = Problem(-1, omega), np.linspace(0, 1, 200_001)
    for pair in solve(problem, rho=1).eigenpairs:
        assert np.abs(shoot(problem, pair)(t)[0]).max() == approx(1, abs=1e-10)


@settings(max_examples=40)
@given(st.sampled_from([-1, 1]), st.floats(0.05, 6), st.floats(0.01, 3))
def test_eigenpairs_solve_the_equation_have_the_norm_and_obey_the_bounds(epsilon, omega, rho):
    problem = Problem(epsilon, omega)
    assume(not problem.resonant)
    result, bound = solve(problem, rho=rho), bounds(problem, rho=rho).bounds[0]
    assert eigenvalues(result)[0] < 0 < eigenvalues(result)[-1]
    t = np.linspace(0, 1, 20_001)
    for pair in result.eigenpairs:
        u, slope, integral = shoot(problem, pair)(t)
        assert np.abs(u - pair.u(t)).max() < 1e-8 * rho
        assert abs(slope[-1]) < 1e-7 * rho
        assert integral[-1] == approx(pair.H, rel=1e-8)
        assert np.abs(u).max() == approx(rho, rel=1e-7)
        assert bound.lower <= abs(pair.eigenvalue) <= (bound.upper or np.inf)
        assert abs(pair.eigenvalue) <= (bound.paper_upper or np.inf)


def test_convergence_is_spectral():
    for _, points in study_convergence(View(read_options({}))).by_resolution:
        error = dict(points)
        assert error[6] > 1e-6
        assert error[12] < error[6] / 1e4  # twice the nodes: far better than any low order
        assert error[22] < 1e-13


def test_an_erratic_error_is_given_no_order_and_each_eigenpair_comes_once():
    given = {"epsilon": 1, "omega": 3.56, "bc": "dirichlet", "rho_max": 1, "selected_rho": 1}
    view = View(read_options(given))
    study = study_convergence(view)
    errors = [error for _, error in study.by_grid["+"]][-4:]
    assert errors != sorted(errors, reverse=True)  # the peak of u lies between the nodes
    assert not study.orders
    drawn = sorted(pair.eigenvalue for pair, _ in study.by_resolution)
    assert drawn == approx(sorted(eigenvalues(view.selected)))


def test_resonance_leaves_out_the_trivial_eigenvalue_and_says_so():
    result = solve(Problem(preset="example-2", bc="dirichlet-neumann"), rho=0.5)
    assert "resonance" in result.notices[0]
    beside = solve(Problem(1, np.pi / 2 + 1e-9, bc="dirichlet-neumann"), rho=0.5)
    assert eigenvalues(result) == approx(
        [x for x in eigenvalues(beside) if abs(x) > 1e-6], rel=1e-7
    )
    assert len(result.eigenpairs) == 2


def test_past_half_pi_the_theorem_is_said_not_to_apply():
    assert "Theorem 2.1 does not apply" in solve(Problem(1, 4), rho=0.3).notices[0]


@pytest.mark.parametrize("method", ["accurate", "paper"])
def test_overflow_is_a_stated_reason(method):
    result = solve(rho=1000, method=method)
    assert not result.eigenpairs
    assert {gap.branch for gap in result.missing} == {"+", "-"}
    assert all("overflows" in gap.reason for gap in result.missing)


def test_a_spent_budget_gives_what_was_found_with_a_notice():
    problem = Problem(omega=1, f="1/(1-u)")  # has branch points without end as ρ → 1
    result = solve(problem, rho=[0.5, 2], time_limit=3)
    assert not result.complete
    assert "time budget of 3 s" in result.notices[-1]
    assert 0.25 in [approx(value) for value in eigenvalues(result)]


@pytest.mark.parametrize("f", ["1 + sqrt(abs(u))", "1 + sqrt(abs(u(0.5)))"])
def test_a_cusp_at_the_origin_does_not_keep_the_curves_from_starting_there(f):
    """The constants ±ρ solve −u'' + u = λ(1 + √ρ)."""
    result = solve(Problem(epsilon=-1, omega=1, f=f), 0.25)
    found = {pair.branch: pair.eigenvalue for pair in result.eigenpairs}
    assert (found["+"], found["-"]) == pytest.approx((1 / 6, -1 / 6), rel=1e-13)
