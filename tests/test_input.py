"""Options and problem files."""

import dataclasses
import json
import math
import pickle
from fractions import Fraction

import pytest
from pytest import approx

from neumann_dash import InputError, Problem, solve
from neumann_dash.expressions.tree import exact
from neumann_dash.options.checking import read_options
from neumann_dash.options.files import read_problem_file, write_toml
from neumann_dash.options.keys import gather, merge
from neumann_dash.options.links import read_query
from neumann_dash.problems import gallery

from .support import ROOT, eigenvalues, refusal

CLEAN = r"""epsilon = -1
omega = 0.5
f = '\frac{\tan(a t)}{\beta} · u²'
rho = [0.5, 1]

[param]
a = 1
beta = 2
"""
AS_JSON = r"""{"epsilon": -1, "omega": 0.5, "f": "\frac{\tan(a t)}{\beta} · u²",
"rho": [0.5, 1], "param": {"a": 1, "beta": 2}}"""


def read(data):
    return read_options(read_problem_file(data))


@pytest.mark.parametrize(
    ("option", "value", "allowed"),
    [
        ("epsilon", 0, "-1 or 1"),
        ("epsilon", None, "not empty"),
        ("omega", -1, "from 0 to 1000"),
        ("omega", float("nan"), "from 0 to 1000"),
        ("omega", "", "not empty"),
        ("omega", True, "from 0 to 1000"),
        ("bc", "dirichlt", "did you mean dirichlet?"),
        ("bc", "periodic", "give any others as `conditions`"),
        ("f", ["u"], "must be an expression"),
        ("preset", "nope", "one of example-1"),
        ("param", "u=1", "has a meaning already"),
        ("param", "a", "NAME=VALUE"),
        ("param", {"a": "x"}, "finite number"),
        ("rho", 0, "from 1e-50"),
        ("rho", b"1", "from 1e-50"),
        ("rho", [], "from 1 to"),
        ("rho", 10**400, "from 1e-50"),
        ("rho_max", 0.005, "greater than rho_min"),
        ("rho_min", 1, "less than rho_max"),
        ("points", 0, "from 2 to"),
        ("grid", 1, "from 2 to 10,000,000"),
        ("grid", 10**11, "from 2 to 10,000,000"),
        ("grid", 10.5, "whole number"),
        ("tol", 0, "from 1e-300"),
        ("method", "fast", "one of accurate, paper"),
    ],
)
def test_bad_input_names_the_option_and_what_is_allowed(option, value, allowed):
    error = refusal(read_options, {option: value})
    assert isinstance(error, ValueError)
    assert error.option == option and allowed in str(error)


def test_a_problem_is_a_frozen_value():
    problem = Problem(f="a*u", params={"a": "1/2"})
    assert {problem: 1}[Problem(-1, "1", "a*u", params={"a": 0.5})] == 1
    assert pickle.loads(pickle.dumps(problem)) == problem
    with pytest.raises(AttributeError):
        problem.omega = 2
    with pytest.raises(TypeError):
        problem.params["a"] = 2


def test_an_eigenfunction_takes_numbers_and_arrays_in_its_interval_only():
    u = solve(rho=0.2).eigenpairs[0].u
    assert isinstance(u(0.5), float)
    assert u([[0.5, 1]]).tolist() == [[u(0.5), u(1)]]
    with pytest.raises(InputError):
        u(1.5)


def test_thousands_and_decimal_commas():
    options = read_options({"grid": "10,000", "rho": "1,500"})
    assert (options.scheme.grid, options.norms) == (10_000, (1.5,))
    assert "decimal mark" in options.notices[0]


def test_flags_override_a_file_which_overrides_the_preset():
    file = {"preset": "thermostat", "rho": [1], "omega": 2, "param": {"gain": 3}}
    options = read_options(merge(file, {"rho_max": 4, "param": ["sensor=0"]}))
    assert (options.problem.omega, options.problem.params) == (2, {"gain": 3, "sensor": 0})
    assert (options.norms[0], options.norms[-1]) == (0.1, 4)


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace("omega", "OMEGA").replace("[param]", "[Params]").encode(),
        CLEAN.replace("= 0.5", '= "0,5"').replace("= -1", '= "−1"').encode(),
        CLEAN.replace("'", '"').encode(),
        CLEAN.replace("'", '"').replace("\\", "\\\\").encode(),
        AS_JSON.encode(),
        AS_JSON.replace("\\", "\\\\").encode("utf-16"),
    ],
)
def test_a_file_as_people_save_it_equals_the_clean_one(data):
    assert read(data) == read(CLEAN.encode())


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"omgea = 2", "did you mean omega?"),
        (b"omega = pi/2", "text in quotes"),
        (b"omega = 1\nOmega = 2", "given twice"),
        (b'{"omega": 1, "omega": 2}', "given twice"),
        (b'{"omega": 1 "f": "u"}', "not valid JSON"),
        (b'{"omega": NaN}', "from 0 to 1000"),
        ('f = "π·u"'.encode("cp949"), "save it as UTF-8"),
        (b"", "holds no options"),
        (b"[1, 2]", "holds no options"),
        (b"\x81\x8d", "not text"),
        (b'{"f":' + b"[" * 100_000, "nests too deeply"),
    ],
    ids=range(11),
)
def test_a_bad_file_gets_a_message_that_names_the_cause(data, reason):
    assert reason in str(refusal(read, data))


def test_an_option_below_the_param_table_is_noticed():
    assert read(b"[param]\nomega = 3").notices == ("The parameter omega is not used by f.",)


@pytest.mark.parametrize("write", [write_toml, json.dumps])
def test_a_saved_problem_opens_again(write):
    options = read(CLEAN.encode())
    assert read(write(options.spelled()).encode()) == options


BRATU = {"equation": "-u'' = lambda*exp(u)", "conditions": "u(-1) = u(1) = 0", "interval": [-1, 1]}


@pytest.mark.parametrize(
    ("given", "option", "reason"),
    [
        ({**BRATU, "f": "u"}, "equation", "f cannot be given with it"),
        ({**BRATU, "omega": 1}, "equation", "omega cannot be given with it"),
        ({**BRATU, "bc": "neumann"}, "conditions", "replace bc"),
        ({"equation": BRATU["equation"]}, "conditions", "are needed"),
        ({**BRATU, "equation": "-u'' = lambda*H"}, "H", "not given"),
        ({"conditions": [0, 1]}, "conditions", "written as text"),
        ({"interval": [1, 0]}, "interval", "from left to right"),
        ({"interval": [0, float("inf")]}, "interval", "must be finite"),
        ({"interval": "[0, ∞)"}, "interval", "must be finite"),
        ({"interval": "0,1,2"}, "interval", "two constants"),
        ({"interval": [0, "t"]}, "interval", "must be a constant"),
        ({"interval": [1e12, 1e12 + 1]}, "interval", "shift the variable"),
        ({"norm": "l1"}, "norm", "one of sup, l2"),
        ({"only": "negative"}, "only", "one of all, positive"),
        ({"digits": 5}, "digits", "from 10 to 100"),
        ({"lambda_min": 1, "lambda_max": 0}, "lambda_max", "greater than lambda_min"),
        ({"at_lambda": 1, "rho": 1}, "at_lambda", "takes the place of rho"),
        ({"at_lambda": 1, "method": "paper"}, "at_lambda", "accurate method"),
        ({"at_lambda": 1, "lambda_min": 2}, "at_lambda", "outside"),
        ({"lambda": 1}, "lambda", "at_lambda"),
        ({"param": "lambda=1"}, "param", "at_lambda"),
        ({"map_param": "b"}, "map_param", "one of omega"),
    ],
)
def test_bad_options_of_a_general_problem(given, option, reason):
    error = refusal(lambda: read_options(gather(given.items())))
    assert error.option == option and reason in error.reason


@pytest.mark.parametrize("text", ["0,2*pi", "[0, 2π]", "0 2*pi", r"\left(0, 2\pi\right)", "0;2 pi"])
def test_an_interval_as_text(text):
    assert Problem(interval=text).interval == (0, 2 * math.pi)


def test_the_paper_s_form_takes_conditions_and_an_interval():
    problem = Problem(-1, 0, "u", conditions="u(0) = u'(L) = 0", interval=(0, "L"), params={"L": 1})
    longer = problem.replacing("L", "pi/2")
    assert eigenvalues(solve(longer, rho=1)) == approx([1, 1, 9, 9, 25, 25], rel=1e-11)


def test_a_released_problem_is_shown_and_replaced_as_before():
    problem = dataclasses.replace(Problem(preset="bratu"), omega=2)
    assert repr(problem) == (
        "Problem(epsilon=-1, omega=2.0, f='exp(u)', H='int(exp(u))', bc='dirichlet', params={})"
    )


def test_a_typed_problem_is_a_frozen_value_that_takes_nothing_from_a_preset():
    problem = Problem(**BRATU, preset="thermostat")
    assert (problem.epsilon, problem.omega, problem.f, problem.H, problem.bc) == (None,) * 5
    assert not problem.params
    for copy in (pickle.loads(pickle.dumps(problem)), dataclasses.replace(problem)):
        assert {problem: 1}[copy] and copy.formulas == problem.formulas


@pytest.mark.parametrize("preset", gallery.names())
def test_any_problem_can_be_carried_over_to_a_whole_equation(preset):
    problem = Problem(preset=preset)
    whole = Problem(
        equation=problem.statement.equation_text,
        conditions=problem.statement.conditions_text,
        **{key: getattr(problem, key) for key in ("H", "params", "interval", "norm")},
    )
    assert whole.formulas == problem.formulas


def test_constants_stay_exact():
    digits = "0.1234567890123456789012"
    given = {"omega": "pi/2", "f": "a*u + 1e-400", "param": {"a": digits}, "rho": "1/3"}
    options = read_options(read_options(given).spelled(exact=True))
    statement = pickle.loads(pickle.dumps(options.problem)).replacing("a", digits).statement
    assert statement.equation_text == "-u'' + (pi/2)^2*u = lambda*(a*u + 1e-400)"
    assert exact(statement.params["a"]) == Fraction(digits)
    assert statement.text(options.exact_value(1 / 3)) == "1/3"
    assert options.spelled()["omega"] == math.pi / 2


def test_flags_replace_what_a_file_says_in_another_way():
    saved = read_options({"preset": "bratu", "rho": 1}).spelled()
    options = read_options(merge(saved, {**BRATU, "at_lambda": 1}))
    assert (options.problem.f, options.problem.bc, options.scope.at_lambda) == (None, None, (1,))
    back = read_options(merge(options.spelled(), {"bc": "neumann", "rho": 2}))
    assert (back.problem.conditions, back.scope.at_lambda, back.norms) == (None, (), (2,))


def test_flags_over_a_preset_that_is_a_whole_equation():
    changed = read_options({"preset": "legendre", "bc": "neumann"}).problem
    assert (changed.equation, changed.interval) == (Problem(preset="legendre").equation, (-1, 1))
    assert changed.statement.conditions_text == "u'(-1) = 0; u'(1) = 0"
    with pytest.raises(InputError, match="whole equation, which has no f"):
        Problem(preset="legendre", f="u")


def test_a_given_lambda_searches_a_wide_range_of_norms_and_says_which():
    options = read_options({"at_lambda": [2, "1"]})
    assert (options.scope.at_lambda, options.norms[0], options.norms[-1]) == ((1, 2), 1e-3, 1e3)
    assert "0.001 to 1000" in options.notices[0]
    assert not read_options({"at_lambda": 1, "rho_min": 1, "rho_max": 2}).notices


@pytest.mark.parametrize("end", [None, "", "inf", float("inf"), "∞"])
def test_a_window_may_be_open(end):
    window = read_options({"lambda_min": -1e20, "lambda_max": end}).scope.window
    assert (window.lambda_min, window.lambda_max) == (-1e20, None)


def test_the_map_of_an_equation_varies_its_parameter():
    options = read_options({**BRATU, "equation": "-u'' = lambda*exp(a*u)", "param": "a=-3"})
    assert (options.map_param, options.map_across.low, options.map_across.high) == ("a", -6, -1.5)
    assert read_options(BRATU).map_param is None


@pytest.mark.parametrize("write", [write_toml, json.dumps])
@pytest.mark.parametrize(
    "given",
    [
        {"f": "1 +\nu"},
        {"f": "\\nu +\nu", "param": {"nu": 2}},
        {**BRATU, "conditions": "u(-1) = 1\nu(pi) = 0", "interval": [-1, "pi"], "norm": "l2"},
        {**BRATU, "lambda_min": 0, "at_lambda": [0, 1], "only": "positive", "digits": 30},
    ],
)
def test_saved_options_open_again(write, given):
    options = read_options(given)
    assert read(write(options.spelled()).encode()).spelled() == options.spelled()


@pytest.mark.parametrize(
    "text",
    [
        "// Bratu's problem\n" + AS_JSON,
        "/* a\n note */ " + AS_JSON.replace('"rho"', '// the "norms"\n"rho"'),
        "# saved today\n" + AS_JSON,
        f"```json\n{AS_JSON}\n```\n",
        f"Here it is:\n\n```toml\n{CLEAN}```\nGood luck.",
        "// a note\n" + CLEAN,
        AS_JSON.replace("1]", "1, ]").replace("2}}", "2},\n}"),
        CLEAN.replace("rho", 'bc = "Ｎｅｕｍａｎｎ."\nrho'),
    ],
)
def test_comments_fences_and_stray_punctuation_in_a_file(text):
    assert read(text.encode()) == read(CLEAN.encode())


def test_single_backslashes_in_a_file_are_latex():
    text = r"""equation = "\begin{cases} -\nu \nabla^2 u = \lambda u \\ u(0) = u(1) = 0 \end{cases}"
        param = {nu = 2}"""
    assert read(text.encode()).problem.statement.equation_text == "-nu*u'' = lambda*u"
    assert read(rb'{"f": "1 + \nu*u", "param": {"nu": 2}}').problem.f == r"1 + \nu*u"


def test_a_file_of_the_gallery_is_a_problem_file():
    for path in (ROOT / "neumann_dash/problems/gallery").glob("*.toml"):
        assert read(path.read_bytes()).problem.formulas == Problem(preset=path.stem).formulas


@pytest.mark.parametrize(
    "query",
    [
        "?f=u&omega=2&utm_source=mail&UTM_medium=x",
        "fbclid=IwAR0&f=u&omega=2&gclid=1&_hsenc=p2&mc_eid=3",
        "f=u&amp;omega=2?utm_campaign=a",
    ],
)
def test_a_link_s_trackers_are_ignored(query):
    assert read_query(query) == ({"f": "u", "omega": "2"}, [])


@pytest.mark.parametrize(
    ("query", "is_doubtful"),
    [
        ("f=1+u", True),
        ("equation=-u''+u=lambda*u", True),
        ("conditions=u'(0)%20+%20u(0)=0", True),
        ("f=1+%2B+u", False),
        ("f=1+-+u", False),
        ("f=2%20u", False),
    ],
)
def test_a_bare_plus_in_a_link_is_noticed(query, is_doubtful):
    assert any("%2B" in notice for notice in read_query(query)[1]) == is_doubtful
