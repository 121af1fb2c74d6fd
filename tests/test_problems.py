"""Problems other than the paper's, against known answers."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import airy, beta, ellipk, jn_zeros

from neumann_dash import Problem, bounds, solve
from neumann_dash.problems import gallery

from .support import bratu, dirichlet, eigenvalues, nearest, reference, reference_problem

PI = math.pi


def assert_within_bounds(problem, result):
    by_norm = {bound.rho: bound for bound in bounds(problem, result.rho).bounds}
    for pair in result.eigenpairs:
        bound = by_norm[pair.rho]
        assert (bound.lower or 0) <= abs(pair.eigenvalue) <= (bound.upper or math.inf)
        assert abs(pair.eigenvalue) <= (bound.paper_upper or math.inf)


@pytest.mark.parametrize("case", reference("problems.json"), ids=lambda case: case["name"])
def test_reference_problems(case):
    problem = reference_problem(case)
    result = solve(problem, case["rho"])
    for value in case["lambda"]:
        assert nearest(result, value).eigenvalue == approx(value, rel=1e-9)
    assert_within_bounds(problem, result)


@pytest.mark.parametrize("case", reference("spellings.json"), ids=lambda case: case["typed"])
def test_reference_spellings(case):
    typed, meant = (
        solve(Problem(**{case["option"]: case[key]}), 0.2) for key in ("typed", "means")
    )
    assert typed.eigenpairs
    assert eigenvalues(typed) == approx(eigenvalues(meant), rel=1e-12)


IN_THE_PAPERS_FORM = [
    name for name in gallery.names() if not {"equation", "norm"} & set(gallery.entry(name).options)
]


@pytest.mark.parametrize("name", IN_THE_PAPERS_FORM)
def test_the_gallery_through_both_solvers_and_the_bounds(name):
    problem = Problem(preset=name)
    accurate, paper = solve(problem), solve(problem, method="paper", grid=4000)
    assert accurate.complete
    assert not accurate.missing
    assert max(pair.error for pair in accurate.eigenpairs) < 1e-9
    assert len(paper.eigenpairs) + len(paper.missing) == 2 * len(paper.rho)
    assert bool(paper.eigenpairs) == (name != "singular")  # whose f is infinite at the end nodes
    for pair in paper.eigenpairs:
        rivals = [p.eigenvalue for p in accurate.eigenpairs if p.rho == pair.rho]
        assert min(abs(pair.eigenvalue / value - 1) for value in rivals) < 0.01
    assert_within_bounds(problem, accurate)


def test_the_fold_of_bratu():
    result = solve(dirichlet("exp(u)"), [0.1, 1, 3, 20])
    (fold,) = result.turning_points
    assert fold.kind == "lambda-fold"
    assert (fold.eigenvalue, fold.rho) == approx((3.51383071912516, 1.18684216863439), abs=1e-9)
    for pair in result.eigenpairs[::2]:
        assert abs(pair.eigenvalue / bratu(pair.rho) - 1) <= pair.error < 1e-11


def test_the_branch_points_of_keller_segel():
    result = solve(Problem(preset="keller-segel"), [5, 50])
    forks = [p for p in result.turning_points if p.kind == "branch-point"]
    assert [p.rho for p in forks] == approx([1 + PI**2, 1 + 4 * PI**2], abs=1e-9)
    assert len([pair for pair in result.eigenpairs if pair.rho == 50]) == 6
    left, right = (p for p in result.eigenpairs if p.branch in ("B1", "B2"))
    assert left.u([0, 0.3]) == approx(right.u([1, 0.7]))  # they share λ, and both are kept


def time_map(primitive, rho, near=0.5):
    """λ of the positive solution of −u'' = λ f(u), from the energy integral with u = ρ(1 − s²)."""

    def integrand(s):
        return 2 * rho * s / math.sqrt(primitive(rho) - primitive(rho * (1 - s * s)))

    return (
        2
        * quad(
            integrand, 0, 1, epsabs=1e-12, epsrel=1e-12, points=[near - 0.02, near, near + 0.02]
        )[0]
        ** 2
    )


def airy_determinant(k):
    start, end = airy(0), airy(-k)
    return start[0] * end[2] - start[2] * end[0]


KNOWN = {
    "elastica": (dirichlet("sin(u)"), 2, 4 * ellipk(math.sin(1) ** 2) ** 2),
    "cubic, second mode": (dirichlet("u^3"), 0.01, 4 * beta(0.25, 0.5) ** 2 / 2 / 0.01**2),
    "sublinear": (dirichlet("sqrt(u)"), 1, 3 * (beta(2 / 3, 0.5) / 1.5) ** 2),
    "singular at u = 0": (dirichlet("1/u"), 1, 2 * PI),
    "near a pole": (
        dirichlet("1/(1-u)^2"),
        0.99,
        2 * 0.01 * (0.99**0.5 + 0.01 * math.atanh(0.99**0.5)) ** 2,
    ),
    "near the edge of the domain": (
        dirichlet("sqrt(1-u)"),
        0.9,
        time_map(lambda u: -((1 - u) ** 1.5) / 1.5, 0.9),
    ),
    "kink at u = 0": (dirichlet("u + abs(u)/2"), 1, PI**2 * (1.5**-0.5 + 0.5**-0.5) ** 2),
    "kink at u = 1/2": (dirichlet("max(u, 0.5)"), 1, 4 * (PI / 3 + 5**0.5 - 3**0.5) ** 2),
    "jump in u": (dirichlet("1 + (u > 0.5)"), 1, 2 * (1 + 6**0.5 - 2) ** 2),
    "sign of u": (dirichlet("sign(u)"), 1, 32),
    "Airy": (dirichlet("t*u"), 1, brentq(airy_determinant, 2, 3, xtol=1e-15) ** 3),
    "Bessel, singular weight": (dirichlet("u/t"), 1, jn_zeros(1, 1)[0] ** 2 / 4),
    "Euler": (dirichlet("u/(1+t)^2"), 1, 0.25 + (PI / math.log(2)) ** 2),
    "weight with a root singularity": (dirichlet("sqrt(t)", bc="dirichlet-neumann"), 1, 2.5),
    "narrow load": (dirichlet("abs(t-0.5) < 1e-4"), 1, 1 / (1e-4 / 2 - 1e-8 / 2)),
    "narrow bump": (
        dirichlet("exp(-1e6*(t-0.3)^2)", bc="dirichlet-neumann"),
        1,
        1e3 / (0.3 * PI**0.5),
    ),
    "point value only": (dirichlet("u(0.5)"), 1, 8),
    "flux at an end": (dirichlet("1 + u'(0)"), 1, 8 / 5),
    "integral over a part": (dirichlet("int(u, 0, 0.5)"), 1, 24),
    "nested integrals": (dirichlet("1/int((u - int(u))^2)"), 1, 8 * 4 / 45),
    "singular Kirchhoff": (dirichlet("u/int(u'^2)"), 1, PI**4 / 2),
    "mixed ends, third mode": (dirichlet("u", bc="neumann-dirichlet"), 1, (2.5 * PI) ** 2),
    "oscillatory operator": (dirichlet("u", epsilon=1, omega=100), 1, 100**2 - (32 * PI) ** 2),
    "160 waves": (dirichlet("1", epsilon=1, omega=1000), 0.3, 0.3e6 / (1 + 1 / abs(math.cos(500)))),
    "layers at ω = 1000": (dirichlet("t", omega=1000), 1, 1e6 / (1 - (1 + math.log(1000)) / 1000)),
    "bump between all nodes": (
        dirichlet("1 + 1e5*exp(-((t-0.123)/1e-5)^2)"),
        1,
        2 / (0.5 + 0.123 * PI**0.5) ** 2,
    ),
    "bump on an edge": (
        dirichlet("exp(-((t-0.5)/3e-5)^2)", bc="dirichlet-neumann"),
        1,
        2 / (3e-5 * PI**0.5),
    ),
    "bump at an end": (dirichlet("exp(-1e6*t)", bc="neumann-dirichlet"), 1, 1e6 / (1 - 1e-6)),
    "bump in u": (
        dirichlet("1 + exp(-((u-0.7)/0.002)^2)"),
        1,
        time_map(lambda u: u + 0.001 * PI**0.5 * math.erf((u - 0.7) / 0.002), 1, near=0.3**0.5),
    ),
    "tiny norm": (dirichlet("exp(u)"), 1e-20, 8e-20),
}


@pytest.mark.parametrize("name", KNOWN)
def test_known_answers(name):
    problem, rho, exact = KNOWN[name]
    result = solve(problem, rho)
    pair = nearest(result, exact)
    assert pair.eigenvalue == approx(exact, rel=1e-10, abs=0)
    assert abs(pair.eigenvalue / exact - 1) <= pair.error + 1e-12  # the answers' own accuracy
    assert pair.residual < 1e-8
    assert np.abs(pair.u(np.linspace(0, 1, 100_001))).max() == approx(rho, rel=1e-4, abs=0)
    assert_within_bounds(problem, result)


def two_level_load(rho, below, above):
    """λ for f = `below` where u < 1/2 and `above` elsewhere: u is three parabolas, joined."""
    if rho <= 0.5:
        return 8 * rho / below
    cap = math.sqrt((2 * rho - 1) / above)
    slope = above * cap
    return 4 * (cap + (math.sqrt(slope**2 + below) - slope) / below) ** 2


@pytest.mark.parametrize(
    ("f", "below", "above"),
    [("1 + (u > 0.5)", 1, 2), ("1 + 9*(u > 0.5)", 1, 10), ("1 - 0.9*heaviside(u - 0.5)", 1, 0.1)],
)
def test_a_branch_is_followed_across_a_jump_in_u(f, below, above):
    norms = [0.2, 0.499, 0.5, 0.52, 0.8, 2]
    result = solve(dirichlet(f), norms)
    pairs = [pair for pair in result.eigenpairs if pair.eigenvalue > 0]
    assert [(pair.rho, pair.branch) for pair in pairs] == [(rho, "+") for rho in norms]
    for pair in pairs:
        exact = two_level_load(pair.rho, below, above)
        assert abs(pair.eigenvalue / exact - 1) <= pair.error < 1e-6
    assert "f jumps in u" in result.notices[0]
    assert not result.missing


def test_a_kink_written_with_a_comparison_is_no_jump():
    result = solve(dirichlet("1 + u*(u > 0)"), 1)
    assert not result.notices
    assert eigenvalues(result) == approx([-8, (2 * PI / 3) ** 2], rel=1e-13)


def test_a_branch_is_followed_into_a_steep_ramp():
    width = 0.001

    def primitive(u):
        return 2 * u + width * np.logaddexp((u - 0.5) / width, (0.5 - u) / width)

    result = solve(dirichlet(f"2 + tanh((u - 0.5)/{width})"), [0.1, 1])
    (pair,) = (p for p in result.eigenpairs if (p.rho, p.branch) == (1, "+"))
    assert pair.eigenvalue == approx(time_map(primitive, 1, near=0.5**0.5), rel=1e-10)
    assert not result.missing


def test_modes_start_branches_with_both_signs_of_u():
    result = solve(dirichlet("u"), 1, modes=5)
    assert eigenvalues(result) == approx(np.repeat((PI * np.arange(1, 6)) ** 2, 2))
    assert result.eigenpairs[0].u(0.5) == approx(-result.eigenpairs[1].u(0.5))


@pytest.mark.parametrize(
    ("f", "reason"),
    [("sqrt(1-u)", "leaves its domain"), ("1/(1-u)^2", "has a pole"), ("1-u", "tends to infinity")],
)
def test_a_branch_ends_with_a_reason(f, reason):
    result = solve(dirichlet(f), [0.5, 1.5])
    (gap,) = (gap for gap in result.missing if gap.branch == "+")
    assert (gap.rho, gap.failed) == (1.5, False)
    assert reason in gap.reason
    assert "ρ ≈ 1" in gap.reason or "ρ ≈ 0.99" in gap.reason


def test_where_there_is_no_solution_none_is_reported():
    """Dividing by eᵘ and integrating gives ∫u'²e⁻ᵘ = −λ∫cos πt = 0."""
    result = solve(Problem(omega=0, f="cos(pi*t)*exp(u)"), [0.1, 1])
    assert not result.eigenpairs
    assert all("search" in gap.reason for gap in result.missing)


def test_branch_points_of_a_constant_solution_are_resolved():
    """u = λ/(1 + λ) needs one panel; the modes that branch off at λ = −1 − k²π² need more."""
    forks = [p for p in solve(Problem(f="1-u"), 2).turning_points if p.kind == "branch-point"]
    assert len(forks) > 8
    for fork in forks:
        k = round(math.sqrt(-1 - fork.eigenvalue) / PI)
        assert fork.eigenvalue == approx(-1 - (k * PI) ** 2, rel=1e-9)


def test_norms_far_apart_lie_on_the_same_branches():
    result = solve(dirichlet("1"), [1e-30, 1e30])
    assert [(p.branch, p.eigenvalue / p.rho) for p in result.eigenpairs] == [
        ("+", approx(8)),
        ("-", approx(-8)),
    ] * 2
    assert not result.missing


def test_what_limits_the_search_is_said():
    for f in ("u^7", "1/u", "sign(u)"):
        assert "no linear part" in solve(dirichlet(f), 1).notices[-1]
    assert "leaves its domain" in solve(dirichlet("sqrt(t-0.5)"), 1).missing[0].reason
