"""The commands."""

import csv
import io
import json
import math
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest
from pytest import approx
from scipy.optimize import brentq

from neumann_dash import solve
from neumann_dash.cli import main
from neumann_dash.studies import parallel

from .support import bratu


@pytest.fixture
def run(capsys):
    def run(line, *more):
        try:
            status = main([*line.split(), *map(str, more)])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def strict(text):
    return json.loads(text, parse_constant=lambda name: pytest.fail(name))


def table(text, caption):
    """The cells of the plain table with this caption."""
    found = [block for block in text.split("\n\n") if block.startswith(caption)]
    return [re.split(r"  +", line) for block in found for line in block.splitlines()[2:]]


def test_solve_as_json_can_be_run_again(run, tmp_path):
    status, out, _ = run("solve --rho 0.5 --rho 0,2 --samples 3 --format json")
    document = strict(out)
    assert status == 0
    assert document["eigenpairs"][0] == {
        "rho": 0.2,
        "lambda": approx(0.69484900666344078, rel=1e-13),
        "branch": "+",
        "error": approx(0, abs=1e-12),
        "residual": approx(0, abs=1e-12),
        "H": approx(1.1765446850180586),
        "zeros": 0,
        "positive": True,
        "shape": "positive",
        "rho_error": None,
        "t": [0, 0.5, 1],
        "u": approx([0.19952555147263, 0.17084670612616, 0.10532841116004]),
    }
    assert [p["kind"] for p in document["turning_points"]] == ["corner", "rho-fold"]
    (tmp_path / "result.json").write_text(out, encoding="utf-8")
    assert run("solve --format json --problem", tmp_path / "result.json")[1] == out


def test_csv_reads_back_exactly(run):
    rows = list(csv.DictReader(io.StringIO(run("solve --format csv")[1])))
    assert ",".join(rows[0]) == (
        "rho,lambda,branch,error,residual,H,zeros,positive,shape,rho_error,complete"
    )
    assert [float(row["lambda"]) for row in rows] == [p.eigenvalue for p in solve().eigenpairs]


def test_the_table_prints_only_supported_digits(run):
    """Next to a fold λ is ill-conditioned, and fewer digits are printed."""
    out = run("solve --rho 0.5300726659")[1]
    lengths = {row[1][:5]: len(row[1]) for row in table(out, "Eigenpairs")}
    assert lengths["-3.75"] <= 12 < lengths["1.678"]


BRATU = ("--equation", "-u'' = lambda*exp(u)", "--conditions", "u(-1) = u(1) = 0")


@pytest.mark.parametrize("command", ["solve", "bounds"])
def test_a_table_starts_with_the_problem_as_it_was_understood(run, command):
    """ω = 1 comes from the default preset, and makes this another problem than Bratu's."""
    out = run(f"{command} --f exp(a*u) --param a=pi/3 --bc dirichlet --rho 1")[1]
    assert out.splitlines()[:4] == [
        "Equation:   -u'' + u = lambda*exp(a*u)  on (0, 1)",
        "Conditions: u(0) = 0; u(1) = 0",
        "Parameters: epsilon = -1, omega = 1, a = pi/3",
        "Norm:       ρ = max |u|",
    ]


@pytest.mark.parametrize("interval", ["--interval -1 1", "--interval=-1,1", "--interval [-1,1]"])
def test_a_typed_equation_on_its_own_interval(run, tmp_path, interval):
    out = run(f"solve {interval} --rho 1 --only positive --samples 3 --format json", *BRATU)[1]
    (pair,) = strict(out)["eigenpairs"]
    assert pair["lambda"] == approx(bratu(1) / 4, rel=1e-12)
    assert (pair["t"], pair["u"]) == ([-1, 0, 1], approx([0, 1, 0], abs=1e-12))
    (tmp_path / "result.json").write_text(out, encoding="utf-8")
    assert run("solve --format json --problem", tmp_path / "result.json")[1] == out


def test_two_conditions_may_follow_one_flag(run):
    out = run("solve --rho 0.1 --conditions u(0)=0 -u'(1)=u(1) --modes 1")[1]
    assert "Conditions: u(0) = 0; -u'(1) = u(1)" in out


def test_a_window_is_searched_and_said_to_be(run):
    line = "solve --omega 0 --bc dirichlet --f u --rho 1 --lambda-range 30 200"
    document = strict(run(f"{line} --format json")[1])
    found = {(round(p["lambda"] / math.pi**2, 9), p["zeros"]) for p in document["eigenpairs"]}
    assert found == {(4, 1), (9, 2), (16, 3)}
    assert (document["searched"]["lambda_min"], document["searched"]["lambda_max"]) == (30, 200)
    assert "Searched: 30 ≤ λ ≤ 200" in run(line)[1]


def test_at_a_given_lambda_the_norm_has_only_supported_digits(run):
    rows = table(run("solve --preset bratu --at-lambda 1 --rho-range 0.1 5")[1], "Eigenpairs")
    assert [(row[1], row[-1]) for row in rows] == [("1", "positive")] * 2
    for rho, *_ in rows:
        exact = brentq(lambda x: bratu(x) - 1, 0.9 * float(rho), 1.1 * float(rho), xtol=1e-15)
        places = len(rho.partition(".")[2])
        assert places >= 9
        assert abs(float(rho) - exact) <= 10.0**-places


def test_an_eigenvalue_of_zero_is_printed_as_zero(run):
    line = "solve --rho 1 --lambda-range -1 1 --bc dirichlet --equation"
    out = run(line, "-u'' = 8 + lambda*u")[1]  # u = 4t(1 − t)
    assert [row[1] for row in table(out, "Eigenpairs")] == ["0"]
    assert "the error is absolute" in out


def test_a_table_lists_the_turning_points_in_the_range_asked_for(run):
    rows = table(run("solve --rho 0.45 --rho 0.6")[1], "Turning points")
    assert [(row[0], row[3]) for row in rows] == [("0.53007267", "rho-fold")]


def test_values_may_start_with_a_minus_sign(run):
    out = run("solve --epsilon -1 --f -u --rho 1 --modes 1 --format json")[1]
    assert strict(out)["eigenpairs"][0]["lambda"] == approx(-1)
    assert strict(out)["eigenpairs"][0]["H"] is None


def test_bounds_has_nulls_where_a_bound_does_not_hold(run):
    status, out, err = run("bounds --rho 0.1 --rho 1 --samples 2 --format json")
    inside, outside = strict(out)["bounds"]
    assert (status, inside["condition"], outside["paper_upper"]) == (0, "5b", None)
    assert inside["F_low"][0] > 0 > outside["F_low"][0]
    assert "silent" in err


def test_nothing_found_is_status_1(run):
    status, out, err = run("solve --f 0 --rho 1 --format json")
    assert (status, strict(out)["eigenpairs"]) == (1, [])
    assert "No eigenpair" in err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve --epsilon 0", "epsilon: must be -1 or 1"),
        ("solve --omega -pi", "omega: must be a number from 0 to 1000"),
        ("bounds --rho-range 1 0.5", "rho_max: must be greater"),
        ("solve --grid 1e11", "grid: must be a whole number"),
        ("solve --omga 1", "did you mean --omega?"),
        ("solve --interval 0,2 --omga 1", "did you mean --omega?"),
        ("solve --f --help", "expected one argument"),
        ("solve --omega", "expected one argument"),
        ("solve --format xml", "format: must be one of"),
        ("solve --problem nowhere.toml", "cannot read"),
        ("solve --lambda 1", "--at-lambda"),
        ("solve --interval 1 --rho 1", "interval: "),
        ("bounds --at-lambda 1", "give rho instead"),
        ("map --equation -u''=lambda*u --bc dirichlet", "needs a parameter"),
        ("map --jobs 0", "jobs: must be"),
        ("report", "out: must name"),
        ("serve --port 99999", "port: must be"),
    ],
)
def test_bad_input_is_one_message_and_status_2(run, line, message):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_a_typo_is_underlined(run):
    assert run("solve --f 1+sinn(u)")[2].endswith("  1+sinn(u)\n    ^^^^\n")


def test_prove_encloses_a_closed_form_and_shows_progress(run):
    """−u″ + ω²u = λ with Neumann ends has u ≡ ±ρ, so that λ = ±ω²ρ."""
    status, out, err = run("prove --f 1 --omega 1/3 --rho 0.1 --digits 25 --format json")
    document = strict(out)
    assert (status, document["problem"]["omega"], "2/2" in err) == (0, "1/3", True)
    for proof, exact in zip(document["proofs"], (Fraction(1, 90), Fraction(-1, 90)), strict=True):
        low, high = Fraction(proof["lambda_low"]), Fraction(proof["lambda_high"])
        assert low <= exact <= high < low + Fraction(1, 10**24)


def test_what_is_not_proved_is_status_1_with_the_reason(run):
    status, out, _ = run("prove --preset bratu --f sqrt(t)*exp(u) --rho 1 --format csv")
    rows = list(csv.DictReader(io.StringIO(out)))
    assert (status, len(rows)) == (1, 2)
    assert all((r["proved"], r["lambda_low"]) == ("false", "") and r["reason"] for r in rows)
    assert run("prove --f 0 --rho 1")[0] == 1


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_map_shows_the_wedge(run, jobs):
    line = f"map --omega-range 0.5 1 --rho-range 0.3 1 --points 2 --jobs {jobs} --format json"
    status, out, err = run(line + " --method paper")
    document = strict(out)
    assert (status, document["omega"], document["rho"]) == (0, [0.5, 1], [0.3, 1])
    assert document["count"] == [[2, 4], [2, 2]]
    assert document["paper"] == [[2, 2], [2, 1]]
    assert document["rho0"][1] == approx(0.22515729794)
    assert "2/2" in err


def test_the_map_of_a_parameter_against_lambda(run, tmp_path):
    """With f = a·eᵘ, the two solutions meet at a·λ = 3.5138."""
    line = "map --preset bratu --f a*exp(u) --param a=1 --map-param a --param-range 1 2 --jobs 1"
    line += " --rho-range 0.1 5"
    out = run(f"{line} --map-axis lambda --lambda-range 1 3 --points 2 --format json")[1]
    document = strict(out)
    assert (document["value"], document["lambda"]) == ([1, 2], [1, 3])
    assert document["count"] == [[2, 2], [2, 0]]
    (tmp_path / "map.json").write_text(out, encoding="utf-8")
    again = run("map --jobs 1 --format csv --problem", tmp_path / "map.json")[1]
    assert again.splitlines()[::4] == ["value,lambda,rho0,count,complete", "2.0,3.0,,0,true"]


def test_a_map_on_windows_asks_for_no_more_processes_than_it_allows(monkeypatch):
    sizes = []
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(
        parallel, "ProcessPoolExecutor", lambda n, **_: sizes.append(n) or ThreadPoolExecutor(1)
    )
    assert list(parallel.spread(abs, range(100), 128)) == list(range(100))
    assert sizes == [61]


def test_a_failed_cell_differs_from_one_with_none(run):
    line = "map --omega-range 1 2 --rho-range 0.1 1000 --points 2 --jobs 1 --format json"
    assert strict(run(line)[1])["count"] == [[2, None], [2, None]]
    assert strict(run(line + " --f 0")[1])["count"] == [[0, 0], [0, 0]]


def test_the_library_and_solve_load_neither_dash_nor_plotly():
    code = "import sys, neumann_dash.cli as c; c.main(['solve']); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, encoding="utf-8", check=True
    )
    assert not {"dash", "plotly", "flask", "scipy", "flint"} & set(loaded.stdout.split())
