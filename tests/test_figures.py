"""What the figures draw, for each view."""

import json
import math
import subprocess
import sys
from dataclasses import replace
from functools import cache

import numpy as np
import plotly.graph_objects as go
import pytest
from pytest import approx

from neumann_dash import InputError, Problem, plot, solve
from neumann_dash.figures.convergence import convergence_figures
from neumann_dash.figures.diagram.figure import diagram_figure
from neumann_dash.figures.diagram.layers import layers_of
from neumann_dash.figures.display import LAYERS, Display
from neumann_dash.figures.drawing.style import themed
from neumann_dash.figures.functions import eigenfunction_figure, envelope_figure, graph_of
from neumann_dash.figures.iteration import residual_figure
from neumann_dash.figures.map import map_figure
from neumann_dash.options.checking import read_options
from neumann_dash.options.request import Span
from neumann_dash.results.records import Branch, Function, Window
from neumann_dash.results.words import branch_words
from neumann_dash.studies.convergence import study_convergence
from neumann_dash.studies.parameter_map import Column
from neumann_dash.studies.view import View

from .support import bratu

PAPER = Display(frozenset(LAYERS))
COLUMNS = [Column(3, None, [2, 11], None), Column(1, 1.2, [0, None], [2, 1])]


@cache
def view(**options):
    return View(read_options(options))


def diagram(shown, display=PAPER, **changes):
    display = replace(display, **{"selected_rho": shown.rho} | changes)
    layers = layers_of(shown, display)
    return diagram_figure(shown.accurate, display, selected=shown.selected, layers=layers)


def traces(figure, role):
    return [t for t in figure["data"] if t["meta"]["role"] == role and "visible" not in t]


def every_figure(shown):
    return [
        diagram(shown),
        diagram(shown, swapped=True, log_rho=True, log_lambda=True, positive=True),
        eigenfunction_figure(shown.selected, PAPER, shown.accurate),
        residual_figure(shown),
        envelope_figure(shown.selected_bound),
        *convergence_figures(study_convergence(shown), shown.accurate).values(),
    ]


@pytest.mark.parametrize(
    "options",
    [{"rho_max": 1}, {"preset": "singular"}, {"omega": 0}, {"f": "0"}, {"preset": "legendre"}],
)
def test_every_figure_is_valid_and_never_blank_without_a_reason(options):
    for figure in every_figure(view(**options)):
        go.Figure(themed(figure, dark=True))
        json.dumps(figure, allow_nan=False)
        assert (
            any(x is not None for t in figure["data"] for x in t["x"])
            or figure["layout"]["annotations"]
        )


@pytest.mark.parametrize("log", [False, True])
def test_a_line_follows_its_branch_on_either_scale(log):
    figure = diagram(view(preset="bratu"), Display(positive=True, log_rho=log, log_lambda=log))
    (line,) = traces(figure, "branch")
    forth, back = (np.log, np.exp) if log else (np.array, np.array)
    x, y = (forth(np.array(line[key], dtype=float)) for key in "xy")
    middles = [
        (a, b)
        for a, b in zip(back((x[1:] + x[:-1]) / 2), back((y[1:] + y[:-1]) / 2), strict=True)
        if 0.1 < a < 2
    ]
    assert 8 < len(middles) < 80
    assert [b for _, b in middles] == approx([bratu(a) for a, _ in middles], rel=5e-3)


def test_branches_are_solid_and_named_in_words_on_their_curves():
    figure = diagram(view(rho_max=1))
    assert [t["name"] for t in traces(figure, "branch")] == ["positive", "negative, then 1 zero"]
    assert all("dash" not in t["line"] for t in traces(figure, "branch"))
    (labels,) = traces(figure, "labels")
    assert labels["text"] == ["positive", "negative", "1 zero"]
    assert labels["y"][0] > 0 > labels["y"][1] > labels["y"][2]


@pytest.mark.parametrize("preset", ["kirchhoff", "carrier", "mathieu"])
def test_labels_stay_inside_the_frame_of_a_phone(preset):
    figure = diagram(view(preset=preset), Display(narrow=True))
    (labels,), (low, high) = traces(figure, "labels"), figure["layout"]["meta"]["rho"]
    frame, letter = 280, 6  # pixels
    for x, text, corner in zip(labels["x"], labels["text"], labels["textposition"], strict=True):
        room = high - x if corner.endswith("right") else x - low
        assert letter * len(text) < frame * room / (high - low)


def test_branches_of_one_shape_are_told_apart():
    words = branch_words(view(preset="sign-changing-weight").accurate)
    assert (words["L1+"], words["L-1+"]) == ("positive", "positive, λ < 0")
    assert (words["L2+"], words["L2-"]) == ("1 zero (1)", "1 zero (2)")
    assert len(set(words.values())) == len(words)


def test_mirror_images_are_drawn_once_and_say_so():
    shown = view(preset="carrier")
    figure = diagram(shown, Display())
    names = [t["name"] for t in traces(figure, "branch")]
    assert names[:3] == ["positive and negative", "1 zero ×2", "2 zeros ×2"]
    assert [t["name"] for t in traces(figure, "note")] == ["mirror images are drawn once"]
    alone = diagram(shown, Display(positive=True))
    assert [t["name"] for t in traces(alone, "branch")] == ["positive"]
    assert not traces(alone, "note")


def test_a_selected_point_and_its_functions_lead_to_each_other_in_one_colour():
    for shown in (view(preset="carrier"), view(rho_max=1, selected_rho=0.5)):
        (points,) = traces(diagram(shown, Display()), "selected")
        functions = eigenfunction_figure(shown.selected, Display(), shown.accurate)["data"]
        assert len(functions) == len(shown.selected.eigenpairs)
        for function in functions:
            number = points["y"].index(approx(function["meta"]["lambda"], rel=1e-7))
            assert function["line"]["color"] == points["marker"]["color"][number]
        assert len(set(points["marker"]["color"])) == len(points["x"])


def test_a_hidden_branch_takes_its_rings_and_its_room_with_it():
    shown = view(rho_max=1)
    whole, figure = diagram(shown), diagram(shown, hidden=frozenset("-"))
    assert min(traces(whole, "paper")[0]["y"]) < 0 < min(traces(figure, "paper")[0]["y"])
    assert not traces(figure, "turns")
    assert whole["layout"]["yaxis"]["range"][0] < -6.7
    assert figure["layout"]["yaxis"]["range"][0] > -1
    (listed,) = [t for t in figure["data"] if t.get("visible") == "legendonly"]
    assert listed["meta"]["branch"] == "-"
    assert traces(figure, "branch")[0]["line"] == traces(whole, "branch")[0]["line"]


def test_the_axes_hold_still_when_the_frame_is_handed_back():
    first = diagram(view(preset="combustion"), Display(positive=True, swapped=True))
    held = {f"{key}_axis": tuple(first["layout"]["meta"][key]) for key in ("rho", "lambda")}
    moved = view(preset="combustion", param="a=0.24")
    free, still = (diagram(moved, Display(positive=True, swapped=True, **h)) for h in ({}, held))
    assert still["layout"]["xaxis"] == first["layout"]["xaxis"] != free["layout"]["xaxis"]


def test_a_runaway_branch_does_not_squash_the_others():
    figure = diagram(view(preset="combustion"), Display())
    low, high = figure["layout"]["yaxis"]["range"]
    assert -5 < low < 0 < 4.65 < high < 6
    assert min(pair.eigenvalue for pair in view(preset="combustion").accurate.eigenpairs) < -1e4
    assert "negative runs off the frame" in [t["name"] for t in traces(figure, "hint")]


def test_a_branch_with_no_points_is_passed_over():
    result = view().accurate
    empty = Branch("S1", np.empty(0), np.empty(0))
    figure = diagram_figure(
        replace(result, branches=(empty, *result.branches)), Display(log_rho=True)
    )
    assert [t["name"] for t in traces(figure, "branch")] == ["positive", "negative"]


def test_the_window_sets_the_axis_and_limits_the_functions():
    shown, display = view(preset="carrier"), Display(window=Window(20, 100))
    assert diagram(shown, display)["layout"]["yaxis"]["range"] == [20, 100]
    functions = eigenfunction_figure(shown.selected, display, shown.accurate)["data"]
    assert [t["meta"]["lambda"] for t in functions] == approx([6 * math.pi**2] * 2)
    nothing = diagram(shown, Display(window=Window(-9, -8)))
    assert "outside this frame" in nothing["layout"]["annotations"][0]["text"].replace("<br>", " ")


@pytest.mark.parametrize(("rho", "anchor"), [(0.21, "top"), (0.23, "bottom")])
def test_the_label_of_rho0_faces_away_from_the_selected_line(rho, anchor):
    threshold, cursor = diagram(view(), selected_rho=rho)["layout"]["shapes"]
    assert (threshold["x0"], cursor["x0"]) == approx((0.22515729794, rho))
    assert threshold["label"]["yanchor"] == anchor  # it runs upwards, so its top faces left


def test_a_selected_lambda_a_pinned_diagram_and_proved_points():
    now, before = view(preset="bratu").accurate, view(preset="mems").accurate
    display = Display(swapped=True, positive=True, selected_rho=1, selected_lambda=2)
    figure = diagram_figure(now, display, pinned=before, proved=[(1, bratu(1))])
    (cursor,) = figure["layout"]["shapes"]
    assert (cursor["x0"], cursor["yref"]) == (2, "paper")
    assert max(x for x in traces(figure, "pinned")[0]["x"] if x) == approx(1.4000164, abs=1e-3)
    assert [traces(figure, "proved")[0][key] for key in "xy"] == [[bratu(1)], [1]]


def test_a_partial_result_says_so_in_its_figure():
    partial = replace(view().accurate, complete=False)
    assert "partial" in traces(diagram_figure(partial), "note")[0]["name"]


@pytest.mark.parametrize(
    ("formula", "zeros"),
    [(lambda s: np.sin(41 * np.pi * s), 40), (lambda s: np.tanh(3000 * (s - 0.37)), 1)],
)
def test_high_modes_and_layers_get_the_points_that_they_need(formula, zeros):
    t, u = graph_of(Function(formula, (-2.0, 3.0)), zeros)
    fine = np.linspace(0, 1, 200_001)
    assert np.abs(np.interp(5 * fine - 2, t, u) - formula(fine)).max() < 0.01
    assert len(t) < 60 + 40 * zeros


def test_the_interval_and_the_norm_are_the_problem_s_own():
    shown = view(preset="gross-pitaevskii", points=3, only="positive")
    functions = eigenfunction_figure(shown.selected)
    assert functions["layout"]["xaxis"]["range"] == [-6, 6]
    assert not functions["layout"]["shapes"]  # ρ is no height here
    title = diagram(shown, Display())["layout"]["xaxis"]["title"]["text"]
    assert title == "<i>ρ</i> = ‖<i>u</i>‖<sub>2</sub>"


def test_the_map_takes_any_parameter_and_fills_gaps_from_the_nearest_column():
    figure = map_figure("k_1", Span(1, 3, 4), "lambda", Span(1, 2, 2), COLUMNS, paper=True)
    go.Figure(figure)
    titles = [figure["layout"][name]["title"]["text"] for name in ("xaxis", "yaxis")]
    assert titles == ["<i>k</i><sub>1</sub>", "<i>λ</i>"]
    cells = {t["name"]: t["z"] for t in figure["data"] if t["type"] == "heatmap"}
    assert cells["2 found"] == [[None, None, 1, 1], [None] * 4]
    assert cells["solver failed"] == [[None] * 4, [1, 1, None, None]]
    assert "ρ₀" not in [t["name"] for t in figure["data"]]


def test_plot_gives_the_diagram_of_any_result():
    problem = Problem(preset="bratu")
    for result in (
        solve(problem, 1),
        solve(problem, [0.5, 1], "paper"),
        solve(problem, at_lambda=1),
    ):
        figure = plot(result, only="positive", swap=True)
        assert isinstance(figure, go.Figure)
        (points,) = [t for t in figure.data if t.meta["role"] == "points"]
        assert points.x == approx([bratu(rho) for rho in points.y], rel=1e-2)
        assert (
            figure.layout.yaxis.range[0]
            < min(points.y)
            <= max(points.y)
            < figure.layout.yaxis.range[1]
        )
        assert figure.layout.yaxis.range[1] < 1.5 * max(points.y)
        assert len(plot(result, "eigenfunctions").data) == len(result.eigenpairs)
    assert "negative" not in [t.name for t in plot(solve(problem, [1, 2], only="positive")).data]
    for wrong, option in (({"kind": "pie"}, "kind"), ({"lambda_min": "x"}, "lambda_min")):
        with pytest.raises(InputError, match=option):
            plot(result, **wrong)
    with pytest.raises(InputError, match="must be a Result"):
        plot(problem)


def test_only_plot_loads_plotly():
    code = (
        "import sys, neumann_dash as n; r = n.solve(rho=0.1); print('plotly' in sys.modules);"
        "n.plot(r); print('plotly' in sys.modules, 'dash' in sys.modules)"
    )
    out = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert out.stdout.split() == ["False", "True", "False"]
