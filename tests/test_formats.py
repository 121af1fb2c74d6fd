"""Numbers in tables, CSV and the exported script."""

import csv
import math
from fractions import Fraction

import pytest
from pytest import approx

from neumann_dash import Problem, solve
from neumann_dash.export.csv import to_csv
from neumann_dash.export.documents import iteration_document
from neumann_dash.export.script import to_script
from neumann_dash.export.tables import eigenpair_table
from neumann_dash.options.checking import read_options
from neumann_dash.studies.view import View

from .released.record import printed


def test_the_csv_of_the_papers_iteration_has_its_true_errors():
    view = View(read_options({"rho": 0.2, "grid": 100}))
    text = to_csv(iteration_document(view.options, view.paper, view.accurate))
    exact = {"+": 0.69484900666344078, "-": -0.82753710904129604}
    rows = {row["branch"]: row for row in csv.DictReader(text.splitlines())}
    for sign, value in exact.items():
        error = abs(float(rows[sign]["lambda"]) / value - 1)
        assert float(rows[sign]["true_error"]) == approx(error, rel=1e-9)


@pytest.mark.parametrize("rho", ["1e-30", "1e-9", "1.001", "1.000001", "1.000000001"])
def test_every_printed_digit_of_a_small_eigenvalue_is_right(rho):
    """u ≡ ρ solves both: with λ = ρ, and with λ = ρ − 1, which cancels."""
    shift = int(float(rho) > 1)
    problem = Problem(equation=f"-u'' + u = lambda + {shift}", bc="neumann")
    ((_, text, *_),) = eigenpair_table(solve(problem, rho, only="positive")).rows
    mantissa, _, exponent = text.partition("e")
    unit = Fraction(10) ** (int(exponent or 0) - len(mantissa.partition(".")[2]))
    assert abs(Fraction(text) - (Fraction(rho) - shift)) <= unit < Fraction(text) / 100


def test_the_script_of_a_typed_equation_keeps_its_constants_and_its_view():
    given = {
        "equation": "-u'' = lambda*u/(a + int(u^2))",
        "conditions": "u(0) = u(pi) = 0",
        "interval": "0,pi",
        "param": "a=1/3",
        "norm": "l2",
        "only": "positive",
        "at_lambda": 2,
        "rho_min": 1,
        "rho_max": 2,
        "points": 2,
    }
    script = to_script(read_options(given))
    assert "'1/3'" in script
    found = [line[:3] for line in printed(script) if line[0] in ("accurate", "at_lambda")]
    assert [kind for kind, _, _ in found] == ["accurate", "accurate", "at_lambda"]
    assert [float(rho) for _, rho, _ in found] == approx([1, 2, math.sqrt(5 / 3)])
    assert [float(value) for _, _, value in found] == approx([4 / 3, 13 / 3, 2])
