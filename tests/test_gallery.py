"""Each example shows what its sentence promises, and agrees with a value found independently."""

import math
from functools import cache
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_bvp, solve_ivp
from scipy.optimize import brentq
from scipy.special import mathieu_a, mathieu_b

from neumann_dash import Problem, solve
from neumann_dash.figures.display import LAYERS, Display, preset_display
from neumann_dash.problems import gallery
from scripts.gallery import preset_figure, to_svg

from .support import eigenvalues

figure_of = cache(preset_figure)
VIEW_KEYS = {"lambda_min", "lambda_max", "only", "layers", "swap", "log_rho", "log_lambda"}


def drawn(name, role):
    """(ρ, λ) of each point of these traces that lies within the frame."""
    figure = figure_of(name)
    meta = figure["layout"]["meta"]
    rho, eigenvalue = ("y", "x") if meta["swapped"] else ("x", "y")
    return [
        (x, y)
        for trace in figure["data"]
        if trace["meta"]["role"] == role
        for x, y in zip(trace[rho], trace[eigenvalue], strict=True)
        if x is not None and meta["rho"][0] <= x <= meta["rho"][1]
        if meta["lambda"][0] <= y <= meta["lambda"][1]
    ]


def positive(name, rho, **more):
    return eigenvalues(solve(Problem(preset=name), rho, only="positive", **more))


@pytest.mark.parametrize("name", gallery.names())
def test_every_entry_has_a_group_a_view_and_a_true_picture(name):
    entry = gallery.entry(name)
    assert name in gallery.groups()[entry.group]
    assert set(entry.view) <= VIEW_KEYS | {"selected_lambda"}
    assert set(entry.view.get("layers", ())) <= set(LAYERS)
    stored, fresh = (
        [shape.get("stroke") or shape.get("fill") for shape in ElementTree.fromstring(svg)]
        for svg in (gallery.picture(name), to_svg(figure_of(name)))
    )
    assert stored == fresh, "run python -m scripts.gallery"
    assert len(stored) > 1
    assert len(gallery.picture(name)) < 8000
    assert len(drawn(name, "points")) >= 8


@pytest.mark.parametrize(
    ("name", "folds"),
    [
        ("bratu", 1),
        ("combustion", 2),
        ("gelfand-ball", 3),
        ("leaky-habitat", 2),
        ("mems", 1),
        ("remote-sensor", 1),
        ("robin", 1),
        ("thermostat", 1),
    ],
)
def test_the_folds_that_are_promised_fill_the_frame(name, folds):
    low, high = figure_of(name)["layout"]["meta"]["lambda"]
    turns = [eigenvalue for _, eigenvalue in drawn(name, "turns")]
    assert len(turns) == folds
    assert max(map(abs, turns)) > 0.5 * (high - low)


def test_a_view_limits_neither_solve_nor_an_edited_equation():
    assert len(solve(Problem(preset="bratu"), 1).eigenpairs) == 2
    assert preset_display(Problem(preset="combustion", params={"a": 0.1})).positive
    assert preset_display(Problem(preset="combustion", f="-exp(u)")) == Display(swapped=True)
    assert preset_display(Problem(equation="-u'' = lambda*u", bc="dirichlet")) == Display()


def test_gelfand_in_a_ball_by_emden_s_scaling():
    """w″ + 2w′/s = −eʷ from w(0) = 0 gives u(t) = ρ + w(St), with w(S) = −ρ and λ = S²e^−ρ."""
    start = 1e-4
    emden = solve_ivp(
        lambda s, y: (y[1], -2 * y[1] / s - math.exp(y[0])),
        (start, 3000),
        (-(start**2) / 6, -start / 3),
        "DOP853",
        rtol=1e-12,
        atol=1e-14,
        dense_output=True,
    ).sol
    for rho in (2, 7, 14):
        reach = brentq(lambda s, rho=rho: emden(s)[0] + rho, 1, 3000, xtol=1e-13)
        assert positive("gelfand-ball", rho) == approx([reach**2 * math.exp(-rho)], rel=1e-9)


@pytest.mark.parametrize(
    ("name", "condition"),
    [
        ("robin", lambda u, slope: slope + 2 * u(1)),
        ("remote-sensor", lambda u, slope: 0.42 * slope + u(0.5)),
    ],
)
def test_bratu_s_closed_form_under_other_conditions(name, condition):
    """u = ρ − 2 log cosh kt solves the equation with λ = 2k²e^−ρ."""
    rho = 0.4

    def miss(k):
        return condition(lambda t: rho - 2 * math.log(math.cosh(k * t)), -2 * k * math.tanh(k))

    k = brentq(miss, 0, 5, xtol=1e-15)
    assert positive(name, rho) == approx([2 * k**2 * math.exp(-rho)], rel=1e-11)


def test_the_remote_sensor_loses_positivity():
    result = solve(Problem(preset="remote-sensor"), [0.4, 3], lambda_min=0)
    assert [(pair.positive, pair.zeros) for pair in result.eigenpairs] == [(True, 0), (False, 1)]


def distinct(name, **window):
    values = eigenvalues(solve(Problem(preset=name), 1, **window))
    return [value for k, value in enumerate(values) if not k or value > values[k - 1] + 1e-6]


def test_mathieu_s_characteristic_values():
    known = [mathieu_a(k, 1) for k in range(3)] + [mathieu_b(k, 1) for k in (1, 2)]
    assert distinct("mathieu", lambda_min=-2, lambda_max=6) == approx(sorted(known), rel=1e-9)


def test_legendre_s_eigenvalues():
    assert distinct("legendre", lambda_min=-2, lambda_max=24) == approx(
        [0, 2, 6, 12, 20], rel=1e-10
    )


def test_the_ground_state_of_gross_pitaevskii_by_collocation():
    t = np.linspace(-6, 6, 201)
    guess = 1.5 * np.exp(-(t**2) / 2)
    known = solve_bvp(
        lambda t, y, p: (y[1], (t**2 + y[0] ** 2 - p[0]) * y[0], y[0] ** 2),
        lambda a, b, p: (a[0], b[0], a[2], b[2] - 4),
        t,
        np.array([guess, -t * guess, 2 + 2 * np.tanh(t)]),
        [2.5],
        tol=1e-9,
        max_nodes=20_000,
    )
    assert known.success
    assert positive("gross-pitaevskii", 2) == approx(list(known.p), rel=1e-9)


def test_values_from_independent_shooting():
    """Those of humps.json and equations.json in tests/reference."""
    by_height = Problem(preset="three-humps", norm="sup")
    humps = eigenvalues(solve(by_height, 1, only="positive", lambda_min=0, lambda_max=150))
    assert humps == approx([87.327099544, 87.766119767, 87.766119767], rel=1e-9)
    assert positive("leaky-habitat", 2) == approx([0.6249042209242], rel=1e-9)
