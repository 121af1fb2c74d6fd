"""The paper's iteration."""

import numpy as np
import pytest
from pytest import approx

from neumann_dash import Problem, solve
from neumann_dash.numerics.green import GridKernel
from neumann_dash.problems.hammerstein import hammerstein
from neumann_dash.problems.problem import BOUNDARY_CONDITIONS

from .support import dirichlet, eigenvalues, nearest, reference


@pytest.mark.parametrize("row", reference("paper_method.csv"))
def test_reference_values(row):
    problem = Problem(row["epsilon"], row["omega"])
    pair = nearest(solve(problem, row["rho"], "paper", grid=row["grid"]), row["lambda"])
    assert pair.eigenvalue == approx(row["lambda"], rel=1e-9)
    assert pair.residual == approx(row["residual"], rel=0.01, abs=1e-14)
    assert pair.error is None


def test_the_error_is_first_order_under_a_tiny_residual():
    exact = -0.82753710904129603953
    pairs = [
        nearest(solve(rho=0.2, method="paper", grid=n), exact) for n in (1000, 10_000, 100_000)
    ]
    errors = np.array([abs(pair.eigenvalue / exact - 1) for pair in pairs])
    assert np.log10(errors[:-1] / errors[1:]) == approx(1, abs=0.01)
    assert max(pair.residual for pair in pairs) < 1e-8


@pytest.mark.parametrize(
    ("rho", "reason"), [(1, "no convergence in 1000"), (3, "cycle of period 2")]
)
def test_a_run_that_does_not_converge_is_not_an_eigenvalue(rho, reason):
    result = solve(rho=rho, method="paper")
    assert [pair.branch for pair in result.eigenpairs] == ["+"]
    assert [gap.branch for gap in result.missing] == ["-"]
    assert reason in result.missing[0].reason


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (Problem(omega=0), "resonance"),
        (dirichlet("0*u"), "G f is zero"),
        (dirichlet("sqrt(0.5-u)"), "leaves its domain"),
        (dirichlet("1/(1-u)"), "has a pole"),
    ],
)
def test_failures_name_their_cause(problem, reason):
    result = solve(problem, 1, "paper")
    assert not result.eigenpairs
    assert all(reason in gap.reason for gap in result.missing)


def test_a_residual_of_zero_has_no_sign():
    assert [str(pair.residual) for pair in solve(dirichlet("1"), 1, "paper").eigenpairs] == [
        "0.0"
    ] * 2


@pytest.mark.parametrize("bc", BOUNDARY_CONDITIONS)
@pytest.mark.parametrize(("epsilon", "omega"), [(-1, 2), (1, 1), (1, 4), (-1, 1000)])
def test_each_kernel_gives_the_accurate_eigenvalue(bc, epsilon, omega):
    problem = Problem(epsilon, omega, "(2+t)/(1+H)", "u(0.3)^2 + int(u^2)/9 + int(u'^2)/1e4", bc)
    iterated, accurate = solve(problem, 0.2, "paper", grid=400_000), solve(problem, 0.2)
    assert eigenvalues(iterated) == approx(eigenvalues(accurate), rel=3e-3 if omega > 9 else 1e-4)


@pytest.mark.parametrize("omega", [1, 350, 1000])
def test_the_cumulative_sums_equal_the_dense_product(omega):
    t = np.linspace(0, 1, 301)
    gap, total = np.abs(t[:, None] - t), t[:, None] + t
    terms = sum(np.exp(-omega * x) for x in (gap, total, 2 - total, 2 - gap))
    f = np.random.default_rng(0).normal(size=(3, len(t)))
    dense = f @ terms / (2 * omega * (1 - np.exp(-2 * omega)))
    assert GridKernel(hammerstein(Problem(omega=omega)).kernel, t)(f) == approx(
        dense, abs=1e-12 / omega
    )
