"""No digit of a constant is lost on its way to a proof, or from there to what is printed."""

import csv
import json
from fractions import Fraction

import pytest
from flint import arb

from neumann_dash.api import run_prove, run_solve
from neumann_dash.export.formats import write_proofs, write_solve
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


@pytest.mark.usefixtures("many_digits")
def test_a_proof_from_the_json_of_solve_is_of_its_decimals_and_says_so():
    typed = read_options({"f": "1", "omega": "pi/2", "rho": "1/3", "only": "positive"})
    saved = write_solve("json", typed, run_solve(typed))
    options = read_options(read_problem_file(saved.encode()) | {"digits": 30})
    found, omega, rho = run_prove(options), "1.5707963267948966", "0.3333333333333333"
    assert_encloses(found.proofs[0], arb(omega) ** 2 * arb(rho), 30)  # u ≡ ρ, so λ = ω²ρ
    stated, checked_by = write_proofs("latex", options, found).split(r"\end{theorem}")
    assert f"{omega}^{{2}}" in stated and f"= {rho}$" in stated and r"\pi" not in stated
    assert f"--omega {omega}" in checked_by and f"--rho {rho}" in checked_by
