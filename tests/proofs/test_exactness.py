"""No digit of a constant is lost on its way to a proof, or from there to what is printed."""

import csv
import json
from fractions import Fraction

import pytest
from flint import arb

from neumann_dash.api import run_prove
from neumann_dash.export.formats import write_proofs
from neumann_dash.options.checking import read_options
from neumann_dash.options.files import read_problem_file

from .support import assert_encloses

A, RHO = "1.00000000000000000001", "0.500000000000000000003"
PARABOLA = {"equation": "-u'' = lambda", "bc": "dirichlet"}  # |λ| = 8ρ


@pytest.mark.usefixtures("many_digits")
@pytest.mark.parametrize(
    "text",
    [
        f"""equation = "-u'' = a*lambda"\nbc = "dirichlet"\nrho = [{RHO}]\n[param]\na = {A}_0""",
        f"""{{"equation": "-u'' = a*lambda", "bc": "dirichlet", "rho": {RHO},
        "param": {{"a": {A}}}}}""",
    ],
)
def test_long_numbers_in_a_problem_file(text):
    given = read_problem_file(text.encode()) | {"only": "positive", "digits": 30}
    (proof,) = run_prove(read_options(given)).proofs
    assert_encloses(proof, 8 * arb(RHO) / arb(A), 30)


@pytest.mark.parametrize(
    ("key", "value", "text"),
    [
        ("rho", "1/3", "1/3"),
        ("rho", Fraction(2, 3), "2/3"),
        ("rho", RHO, RHO),
        ("rho", 0.1 + 0.2, "0.30000000000000004"),
        ("at_lambda", "π", "pi"),
    ],
)
def test_each_format_names_the_exact_value_that_was_given(key, value, text):
    options = read_options(PARABOLA | {key: value, "only": "positive"})
    found = run_prove(options)
    table, rows, document = (write_proofs(f, options, found) for f in ("table", "csv", "json"))
    assert found.all_proved and table.splitlines()[-1].split()[0] == text
    assert [row["given"] for row in csv.DictReader(rows.splitlines())] == [text]
    assert [proof["given"] for proof in json.loads(document)["proofs"]] == [text]
