"""The paper's iteration."""

import numpy as np
import pytest
from pytest import approx

from neumann_dash import InputError, Problem, budget, solve
from neumann_dash.expressions.operations import VALUES
from neumann_dash.numerics.integration import grid_product
from neumann_dash.problems.conditions import BOUNDARY_CONDITIONS
from neumann_dash.problems.hammerstein import hammerstein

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


@pytest.mark.parametrize("omega", [1, 99, 350, 1000])
def test_the_fast_product_equals_the_dense_product(omega):
    t = np.linspace(0, 1, 301)
    gap, total = np.abs(t[:, None] - t), t[:, None] + t
    terms = sum(np.exp(-omega * x) for x in (gap, total, 2 - total, 2 - gap))
    f = np.random.default_rng(0).normal(size=(3, len(t)))
    dense = f @ terms / (2 * omega * (1 - np.exp(-2 * omega)))
    product = grid_product(hammerstein(Problem(omega=omega)).kernel, len(t))
    assert product(f) * 300 == approx(dense, abs=1e-12 / omega)


@pytest.mark.parametrize(
    ("options", "blamed"),
    [
        ({"f": "abs(sin(102*pi*t))"}, "f"),
        ({"equation": "-u'' + abs(sin(52*pi*t))*u = lambda*abs(cos(51*pi*t + 1))"}, "equation"),
    ],
)
def test_too_many_kinks_are_refused_by_this_method_too(options, blamed):
    with pytest.raises(InputError, match=f"^{blamed}: has 10[12] jumps or kinks"):
        solve(Problem(**options, bc="dirichlet"), 1, "paper")
    assert len(solve(dirichlet("abs(sin(101*pi*t))"), 1, "paper").eigenpairs) == 2


def test_the_budget_ends_a_step_of_a_long_expression(monkeypatch):
    """On this clock each value of erf takes 0.1 µs, so that one step would take 14 s."""
    clock = [0.0]

    def erf(x):
        clock[0] += 1e-7 * np.size(x)
        return x

    monkeypatch.setitem(VALUES, "erf", erf)
    for name in ("thread_time", "monotonic"):
        monkeypatch.setattr(budget, name, lambda: clock[0])
    problem = dirichlet("+".join(f"erf({k}+u)" for k in range(1, 140)))
    result = solve(problem, [1, 2], "paper", grid=1_000_000, time_limit=1)
    assert 1 < clock[0] < 1.2
    assert (result.complete, result.eigenpairs, len(result.missing)) == (False, (), 4)


def test_a_grid_taken_in_pieces_gives_the_same_step():
    """The two f are equal, but only the long one is evaluated in pieces."""
    short, long = (
        solve(
            Problem(f=f"(1 + t)*exp(u)/H*({ones})", H="int(t*exp(u)) + u(0.7)^2"),
            0.3,
            "paper",
            30_000,
        )
        for ones in ("1", "(" + "+".join(f"cos({k}*u)^2+sin({k}*u)^2" for k in range(1, 9)) + ")/8")
    )
    assert eigenvalues(long) == approx(eigenvalues(short), rel=1e-12)
    assert len(long.eigenpairs) == 2


def test_zeros_and_signs_are_counted_and_can_be_asked_for():
    def found(f, **scope):
        pairs = solve(dirichlet(f), 1, "paper", **scope).eigenpairs
        return [(pair.branch, pair.zeros, pair.positive) for pair in pairs]

    assert found("sin(3*pi*t)") == [("+", 2, False), ("-", 2, False)]
    assert found("-1") == [("+", 0, False), ("-", 0, True)]
    assert found("-1", only="positive") == [("-", 0, True)]
    assert found("1", lambda_min=-9, lambda_max=7) == [("-", 0, False)]  # λ = ±8
    assert not solve(dirichlet("-1"), 1, "paper", only="positive").notices
    assert "not asked for" in solve(dirichlet("t - 0.5"), 1, "paper", only="positive").notices[0]
    with pytest.raises(InputError, match="at_lambda"):
        solve(dirichlet("1"), method="paper", at_lambda=1)
