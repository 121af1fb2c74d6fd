"""How the page reads a link or a file, without a browser."""

from dataclasses import replace
from urllib.parse import urlencode

import pytest

from neumann_dash import InputError, Problem, solve
from neumann_dash.dashboard.carrying import carried, pasted
from neumann_dash.dashboard.convergence import shown_study, summary
from neumann_dash.dashboard.form import file_query, read_form
from neumann_dash.dashboard.notices import in_words, refusal
from neumann_dash.dashboard.parameter_map import coarse_first
from neumann_dash.dashboard.state import read_state
from neumann_dash.figures.display import preset_display
from neumann_dash.options.files import read_problem_file
from neumann_dash.options.limits import SHARED
from neumann_dash.problems import gallery
from neumann_dash.studies.view import View


@pytest.mark.parametrize("name", gallery.names())
def test_an_example_opens_on_its_picture_and_carries_over_as_an_equation(name):
    problem, state = Problem(preset=name), read_state(f"preset={name}", SHARED)
    assert state.options.problem == problem
    assert replace(state.display, selected_rho=None) == preset_display(problem)

    form, texts = read_form(f"preset={name}")[0], carried(problem)
    link = {key: texts[key] for key in ("equation", "conditions")}
    link |= {key: form[key] for key in ("H", "param", "interval", "norm") if form[key]}
    whole = read_state(urlencode(link), SHARED).options.problem
    assert whole.formulas.residual is problem.formulas.residual
    if problem.equation is None:
        back = Problem(preset=name, **carried(whole)["paper"])
        assert back.formulas.residual is problem.formulas.residual


def test_another_equation_leaves_the_limits_of_its_example_but_a_parameter_does_not():
    scope = read_state("preset=combustion&param=a=0.24", SHARED).options.scope
    assert scope.positive and scope.window
    scope = read_state("preset=combustion&omega=5", SHARED).options.scope
    assert not (scope.positive or scope.window)


@pytest.mark.parametrize(
    ("text", "conditions"),
    [
        ("-u'' = lambda*u", "u'(0) = 0; u'(1) = 0"),
        (r"u_{xx} + \lambda u = 0 \text{ in } (0, \pi)", "u'(0) = 0; u'(pi) = 0"),
        ("f(t, u) = sinn(u')", None),
        ("a = 3", None),
    ],
)
def test_only_an_equation_in_the_box_for_f_is_taken_as_one(text, conditions):
    ends = pasted(read_form(urlencode({"f": text}))[0])
    assert (ends and ends["conditions"]) == conditions


def test_a_file_keeps_its_exact_constants():
    form = read_form(file_query(read_problem_file(b'rho = "1/3"\nomega = "pi/2"')))[0]
    assert (form["rho"], form["omega"]) == ("1/3", "pi/2")


@pytest.mark.parametrize("count", [2, 3, 9, 40])
def test_the_map_takes_each_column_once_and_the_ends_first(count):
    order = coarse_first(count)
    assert sorted(order) == list(range(count))
    assert order[:2] == [0, count - 1]


@pytest.mark.parametrize(
    ("link", "ends"),
    [
        ("", (0.04, 1.6)),
        ("rho_max=4", (0.005, 4)),
        ("preset=bratu&rho_min=1&rho_max=3&map_rho_max=9", (1, 9)),
        ("rho_max=0.3&map_rho_min=0.5", (0.5, 1)),
        ("equation=-u''=lambda*u&bc=dirichlet", (0.01, 15)),
    ],
)
def test_the_norms_of_the_map_follow_those_of_the_form(link, ends):
    norms = read_state(link, SHARED).options.map_rho
    assert (norms.low, norms.high) == ends


def test_the_map_keeps_a_point_within_the_interval():
    across = read_state("preset=thermostat&map_param=sensor", SHARED).options.map_across
    assert (across.low, across.high) == (0, 1)


def test_a_notice_names_a_branch_as_the_diagram_does():
    result = solve(Problem(preset="bratu", f="exp(u/(1 + u))"), rho=[0.5, 2])
    notices = [in_words(notice, result) for notice in result.notices]
    assert any(notice.startswith("The branch “negative” ") for notice in notices)
    assert in_words("More eigenvalues lie beyond.", result) == "More eigenvalues lie beyond."


def test_a_refusal_names_the_controls_as_the_page_does():
    with pytest.raises(InputError) as refused:
        read_state("lambda_min=5&lambda_max=1", SHARED)
    text = refusal(refused.value)[1].children[1]
    assert text == "the greatest λ: must be greater than the least λ, which is 5"


def test_convergence_keeps_to_the_window_and_says_what_it_leaves_out():
    state = read_state("preset=mathieu", SHARED)
    view = View(state.options)
    study = shown_study(view, state.display)
    assert study.by_resolution
    assert all(-2 <= pair.eigenvalue <= 6 for pair, _ in study.by_resolution)
    one = replace(study, by_resolution=study.by_resolution[:1])
    assert "1 of the 5 eigenvalues" in summary(view, one)
