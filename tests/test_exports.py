"""Figures, and the text that is made from results."""

import subprocess
import sys

import plotly.graph_objects as go
import pytest

from neumann_dash import Problem
from neumann_dash.export.latex import escape, problem_parts
from neumann_dash.export.latex_tables import to_latex_table
from neumann_dash.export.pgfplots import to_pgfplots
from neumann_dash.export.report import to_report
from neumann_dash.export.script import to_script
from neumann_dash.export.tables import Table
from neumann_dash.figures.convergence import convergence_figures
from neumann_dash.figures.eigenvalues import Display, eigenvalue_figure
from neumann_dash.figures.overview import overview_figures
from neumann_dash.figures.parameter_map import map_figure
from neumann_dash.figures.style import themed
from neumann_dash.options.request import Span, read_options
from neumann_dash.studies.cache import Cache
from neumann_dash.studies.convergence import study_convergence
from neumann_dash.studies.parameter_map import Column
from neumann_dash.studies.view import View

TYPED = {"f": "\\frac{e^u}{2}\n + α*(t<0.5)*u'(0)", "param": {"α": 0.1}, "points": 3}


def view(**options):
    return View(read_options(options))


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"rho_max": 1},
        {"preset": "kirchhoff"},
        {"preset": "singular"},
        {"omega": 0},
        {"f": "0"},
        TYPED,
    ],
)
def test_every_figure_is_valid_plotly_and_becomes_pgfplots(options):
    shown = view(**options)
    columns = [Column(1, 0.2, [0, None], [2, 1]), Column(2, None, [2, 11], None)]
    figures = [
        *overview_figures(shown).values(),
        eigenvalue_figure(shown, Display(frozenset({"paper"}), swapped=True)),
        *convergence_figures(study_convergence(shown), ["+", "-"]).values(),
        map_figure(Span(1, 3, 3), Span(1, 2, 2), columns, paper=True),
    ]
    for figure in figures:
        go.Figure(themed(figure, dark=True))
        assert figure["data"] or figure["layout"]["annotations"]  # never blank without a reason
        text = to_pgfplots(figure)
        assert text.isascii()
        assert text.count("{") == text.count("}")


def test_a_branch_keeps_its_look_in_every_graph():
    figures = overview_figures(view())
    looks = [
        {
            (trace["line"]["color"], trace["line"]["dash"])
            for trace in figures[name]["data"]
            if "dash" in trace.get("line", {})
        }
        for name in ("eigenvalues", "residuals", "eigenfunctions")
    ]
    assert looks[0] == looks[1] == looks[2]
    assert len(looks[0]) == 2


@pytest.mark.parametrize("options", [{"omega": "pi/3", "grid": 300}, TYPED])
def test_the_exported_script_gives_the_same_numbers(options, tmp_path):
    shown, script = view(**options), tmp_path / "reproduce.py"
    script.write_text(to_script(shown.options), encoding="ascii")
    out = subprocess.run(
        [sys.executable, script], capture_output=True, text=True, check=True
    ).stdout
    lines = [line.split() for line in out.splitlines()]
    for result in (shown.accurate, shown.paper):
        printed = [float(line[2]) for line in lines if line[0] == result.method]
        assert printed == pytest.approx([pair.eigenvalue for pair in result.eigenpairs], rel=1e-14)
        assert printed
    assert [line[4] for line in lines if line[0] == "bounds"] == [
        str(b.upper) for b in shown.bounds.bounds
    ]


def test_text_stays_text():
    assert escape(r"\input{x} $5 & 10%") == r"\textbackslash{}input\{x\} \$5 \& 10\%"
    hostile = {"data": [{"x": [0], "y": [1], "name": r"}\input{x}", "line": {"color": r"\input"}}]}
    assert r"\input" not in to_pgfplots(hostile | {"layout": {"xaxis": {}, "yaxis": {}}})
    report = to_report(view(f="1/2u<b>t", param={"b": 1}, points=2))
    body = report[report.index("<body>") :]
    assert "<b>" not in body
    assert "1/2u&lt;b&gt;t" in body


def test_the_problem_is_typeset_with_its_numbers():
    assert problem_parts(
        Problem(1, "pi/2", "u*(1-u) + k_1", bc="dirichlet-neumann", params={"k_1": 1e-8})
    ) == [
        r"u'' + \frac{\pi^2}{4}\,u = \lambda\,\left(u \cdot \left(1 - u\right) + k_{1}\right)",
        "u(0) = u'(1) = 0",
        r"\|u\|_\infty = \rho",
        "k_{1} = 10^{-8}",
    ]


@pytest.mark.parametrize(
    ("row", "size"),
    [  # in plain \small, pdflatex finds the last two too wide for the article class
        (["0.5", "-2.9021254529511", "-", "5.5e-15", "3.1e-16", "0.7243527"], "small"),
        (
            ["0.2857142857143", "-1.2715376669235", "-", "4.7e-15", "3.1e-17", "0.85551061"],
            "footnotesize",
        ),
        (
            ["8.07142857142857e-09", "-3.0210987654321e-08", "-", "4.4e-15", "1.0e-16", "1"],
            "scriptsize",
        ),
    ],
)
def test_a_wide_latex_table_is_set_in_smaller_type(row, size):
    table = Table("Eigenpairs", ("ρ", "λ", "branch", "error", "residual", "H"), [row])
    assert rf"\centering\{size}\setlength" in to_latex_table(table, Problem())


def test_a_new_selected_norm_does_not_trace_again(monkeypatch):
    cache = Cache(10**7)
    assert View(read_options({}), cache).selected.eigenpairs
    monkeypatch.setattr("neumann_dash.studies.view.Diagram", None)
    moved = View(read_options({"selected_rho": 0.1}), cache).selected
    assert moved.eigenpairs[0].eigenvalue == pytest.approx(0.35973928362106, rel=1e-13)


def test_the_cache_is_bounded_in_bytes():
    cache = Cache(1_000_000)
    for key in range(100):
        cache.set(key, [bytes(100_000)])
    cache.set("too large", bytes(2_000_000))
    assert [key for key in [*range(100), "too large"] if cache.get(key)] == list(range(91, 100))
