"""The commands."""

import csv
import io
import json
import subprocess
import sys

import pytest
from pytest import approx

from neumann_dash import solve
from neumann_dash.cli import main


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
        "t": [0, 0.5, 1],
        "u": approx([0.19952555147263, 0.17084670612616, 0.10532841116004]),
    }
    assert [p["kind"] for p in document["turning_points"]] == ["corner", "rho-fold"]
    (tmp_path / "result.json").write_text(out, encoding="utf-8")
    assert run("solve --format json --problem", tmp_path / "result.json")[1] == out


def test_csv_reads_back_exactly(run):
    rows = list(csv.DictReader(io.StringIO(run("solve --format csv")[1])))
    assert list(rows[0]) == ["rho", "lambda", "branch", "error", "residual", "H"]
    assert [float(row["lambda"]) for row in rows] == [p.eigenvalue for p in solve().eigenpairs]


def test_the_table_prints_only_supported_digits(run):
    """Next to a fold λ is ill-conditioned, and fewer digits are printed."""
    out = run("solve --rho 0.5300726659")[1]
    lengths = {line.split()[1][:5]: len(line.split()[1]) for line in out.splitlines()[2:6]}
    assert lengths["-3.75"] <= 12 < lengths["1.678"]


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
        ("solve --omega", "expected one argument"),
        ("solve --format xml", "format: must be one of"),
        ("solve --problem nowhere.toml", "cannot read"),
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


def test_a_failed_cell_differs_from_one_with_none(run):
    line = "map --omega-range 1 2 --rho-range 0.1 1000 --points 2 --jobs 1 --format json"
    assert strict(run(line)[1])["count"] == [[2, None], [2, None]]
    assert strict(run(line + " --f 0")[1])["count"] == [[0, 0], [0, 0]]


def test_the_library_and_solve_load_neither_dash_nor_plotly():
    code = "import sys, neumann_dash.cli as c; c.main(['solve']); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, encoding="utf-8", check=True
    )
    assert not {"dash", "plotly", "flask", "scipy"} & set(loaded.stdout.split())
