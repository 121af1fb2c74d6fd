"""Options and problem files."""

import json
import pickle

import pytest

from neumann_dash import InputError, Problem, solve
from neumann_dash.options.files import read_problem_file, write_toml
from neumann_dash.options.request import merge, read_options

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
        ("f", ["u"], "must be an expression"),
        ("preset", "nope", "one of example-1"),
        ("param", "u=1", "has a meaning already"),
        ("param", "a", "NAME=VALUE"),
        ("param", {"a": "x"}, "finite number"),
        ("rho", 0, "from 1e-50"),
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
    with pytest.raises(ValueError) as caught:
        read_options({option: value})
    assert isinstance(caught.value, InputError)
    assert caught.value.option == option
    assert allowed in str(caught.value)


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
        (b'{"omega": 1,}', "not valid JSON"),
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
    with pytest.raises(InputError) as caught:
        read(data)
    assert reason in str(caught.value)


def test_an_option_below_the_param_table_is_noticed():
    assert read(b"[param]\nomega = 3").notices == ("The parameter omega is not used by f.",)


@pytest.mark.parametrize("write", [write_toml, json.dumps])
def test_a_saved_problem_opens_again(write):
    options = read(CLEAN.encode())
    assert read(write(options.spelled()).encode()) == options
