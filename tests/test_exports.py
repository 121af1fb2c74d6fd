"""What leaves the project for someone else's page: LaTeX, figures for print, and HTML."""

import json
import re
import subprocess
import sys
from html.parser import HTMLParser

import plotly.graph_objects as go
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from neumann_dash import InputError, Problem, bounds, prove, solve
from neumann_dash.cli import main
from neumann_dash.export.formats import write_bounds, write_solve
from neumann_dash.export.latex.pgfplots import to_pgfplots
from neumann_dash.export.latex.problem import problem_parts
from neumann_dash.export.latex.tables import to_latex_table
from neumann_dash.export.latex.text import from_markup
from neumann_dash.export.report import to_report
from neumann_dash.export.script import to_script
from neumann_dash.export.tables import Table, map_table
from neumann_dash.figures.display import Display
from neumann_dash.figures.drawing.lettering import typeset
from neumann_dash.figures.drawing.scales import Scale
from neumann_dash.figures.drawing.ticks import ticks
from neumann_dash.figures.functions import eigenfunction_figure
from neumann_dash.figures.map import map_figure
from neumann_dash.figures.printing import printable, read_print
from neumann_dash.options.checking import read_options
from neumann_dash.options.request import Span
from neumann_dash.problems import gallery
from neumann_dash.studies.parameter_map import Column
from neumann_dash.studies.view import View

from .test_figures import COLUMNS, diagram, every_figure
from .test_figures import view as cached_view
from .tex import article, overflow, pdflatex

TYPED = {"f": "\\frac{e^u}{2}\n + α*(t<0.5)*u'(0)", "param": {"α": 0.1}, "points": 3}
UNSAFE = r"}\input{x} $\input{x}$ <b>50%</b> & $5 #1 ^^5c ~"


def view(**options):
    return View(read_options(options))


def pictures(documents):
    """One document, since starting pgfplots takes most of the time."""
    bodies = (re.search(r"\\begin{tikzpicture}.*\\end{tikzpicture}", d, re.S)[0] for d in documents)
    return article("\n\n".join(bodies), r"\usepackage{pgfplots}\pgfplotsset{compat=1.16}")


def tick_values(document, axis):
    labels = re.search(axis + r"ticklabels=\{(.*)\},", document)[1]
    texts = re.findall(r"\{\$(.*?)\$\}", labels)
    with_mantissa = (re.sub(r"^(-?)(?=10\^)", r"\g<1>1{\\times}", text) for text in texts)
    return [float(re.sub(r"\{\\times\}10\^\{(.*)\}", r"e\1", text)) for text in with_mantissa]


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


@pytest.mark.parametrize(
    ("problem", "parts"),
    [
        (
            Problem(1, "pi/2", "u + k_1", bc="dirichlet-neumann", params={"k_1": "1/3"}),
            [
                r"u'' + \left(\frac{\pi}{2}\right)^{2}\,u = \lambda\,\left(u + k_{1}\right)",
                "u(0) = u'(1) = 0",
                r"\|u\|_\infty = \rho",
                r"k_{1} = \frac{1}{3}",
            ],
        ),
        (
            Problem(
                equation="-u'' - u'/t = lambda*u/H",
                conditions="regular(0); u(pi) = 0.12345678901234567891",
                interval=(0, "pi"),
                H="u(1)",
                norm="l2",
            ),
            [
                r"-u'' - \frac{u'}{t} = \frac{\lambda\,u}{H}",
                r"0 < t < \pi",
                "H = u(1)",
                r"u \mbox{ regular at } t = 0",
                r"u(\pi) = 0.12345678901234567891",
                r"\|u\|_2 = \rho",
            ],
        ),
    ],
)
def test_the_problem_is_typeset_as_it_was_typed(problem, parts):
    assert problem_parts(problem) == parts


def test_what_a_map_varies_is_given_no_value():
    assert problem_parts(Problem(f="u"), "omega")[0] == r"-u'' + \omega^{2}\,u = \lambda\,u"
    assert "a = 0.2" in problem_parts(Problem(preset="combustion"))
    assert "a = 0.2" not in problem_parts(Problem(preset="combustion"), "a")


def test_numbers_line_up_at_the_decimal_point():
    table = Table("", ["λ"], [["1.5"], ["-12.25"], ["3e-09"], ["-4"]])
    cells = re.findall(r"^ +(\S*\$.*\$) \\\\$", to_latex_table(table, Problem()), re.M)
    assert cells == [
        r"\phantom{$-0$}$1.5$",
        "$-12.25$",
        r"\phantom{$-0$}$3\times 10^{-9}$",
        r"\phantom{$0$}$-4$",
    ]


def test_norms_from_a_range_are_rounded_and_norms_that_were_found_are_not():
    shown = cached_view(rho_max=1)
    text = write_solve("latex", shown.options, shown.accurate)
    assert "$0.076071$" in text
    assert "0.0760714" not in text
    assert "from 0.005 to 1 in 14 equal steps" in text
    for found in (
        ["0.1405392144005", "1.712502477132", "4.091467246189"],
        ["0.0001250130228736", "0.0002500520996640", "0.0003751172426089"],  # nearly even
    ):
        text = to_latex_table(Table("", ["ρ"], [[rho] for rho in found]), Problem())
        assert all(f"${rho}$" in text for rho in found)
        assert "equal steps" not in text


@pytest.mark.parametrize("span", [Span(0.1, 0.1000001, 8), Span(1e-50, 1, 4), Span(1, 9, 10_000)])
def test_any_range_of_norms_is_known_for_one(span):
    table = Table("", ["ρ"], [[f"{rho:.15g}"] for rho in span.values])
    assert f"in {span.points - 1} equal steps" in to_latex_table(table, Problem())


def test_tables_fit_the_line_of_an_article_and_need_no_package(tmp_path):
    options = read_options({})
    norms = options.map_rho.values
    columns = [Column(w, 0.2251573, [4] * len(norms), None) for w in options.map_across.values]
    wide = to_latex_table(map_table(options, norms, columns), options.problem)
    assert wide.count("$4$") == len(norms) * len(columns)
    parts = [wide]
    for shown in (cached_view(rho_max=1), cached_view(rho_min=1e-9, rho_max=1e-6)):
        parts += [write_solve("latex", shown.options, shown.accurate)]
        parts += [write_bounds("latex", shown.options, shown.bounds)]
    problems = [Problem(preset=name) for name in gallery.names()]
    problems += [Problem(f="where(u > 0, erf(u), besselj(0, u)) + 1"), view(**TYPED).problem]
    parts += [
        to_latex_table(Table(UNSAFE, ["t", "why"], [["1", UNSAFE * 3]]), p) + r"\clearpage"
        for p in problems
    ]
    assert overflow(pdflatex(article("\n".join(parts)), tmp_path)) == 0


def test_a_figure_for_print_has_nothing_of_the_screen_or_the_paper():
    screen = diagram(cached_view(rho_max=1), hidden=frozenset("-"))
    figure, document = printable(screen), to_pgfplots(screen)
    go.Figure(figure)
    assert [shape["name"] for shape in figure["layout"]["shapes"]] == ["threshold"]
    words = [trace["name"] for trace in figure["data"]]
    words += [shape["label"]["text"] for shape in figure["layout"]["shapes"]]
    for text in (" ".join(words), document):
        assert "positive" in text
        assert not re.search(r"negative|selected|Theorem|paper|sharper|dotted", text)
    assert figure["layout"]["xaxis"]["title"]["text"].endswith("‖<sub>∞</sub>")
    assert r"xlabel={$\rho = \|u\|_{\infty}$}" in document


def test_printed_eigenfunctions_say_what_they_were_solved_at():
    figure = eigenfunction_figure(solve(Problem(preset="bratu"), at_lambda=1, rho_max=6))
    entries = re.findall(r"addlegendentry{(.*)}", to_pgfplots(figure))
    assert entries == [r"$\rho = 0.14054$", r"$\rho = 4.0915$", r"at $\lambda = 1$"]


def test_the_width_the_title_and_the_labels_are_the_user_s(tmp_path):
    asked = read_print({"width": "8,4", "title": "Möbius: $u_{\\max}$", "y_label": UNSAFE})
    screen = diagram(cached_view(preset="bratu"), Display(swapped=True))
    layout, document = printable(screen, asked)["layout"], to_pgfplots(screen, asked)
    assert layout["width"] == round(8.4 / 2.54 * 96)
    assert layout["title"]["text"] == "Möbius: <i>u</i><sub>max\u2009</sub>"
    assert not re.search("<b>|[$]", layout["yaxis"]["title"]["text"])
    assert r"\input" not in document
    shown = r"\typeout{width \the\wd\figurebox}\shipout"
    log = pdflatex(document.replace(r"\shipout", shown), tmp_path)
    assert float(re.search(r"width ([\d.]+)pt", log)[1]) * 2.54 / 72.27 == pytest.approx(
        8.4, abs=0.1
    )
    assert "(1 page" in log


@pytest.mark.parametrize("raw", [{"width": 0}, {"width": "wide"}, {"title": "x" * 201}])
def test_bad_settings_are_refused_by_name(raw):
    with pytest.raises(InputError, match=next(iter(raw))):
        read_print(raw)


@pytest.mark.parametrize("figure", [{}, {"data": [{"x": [0]}], "layout": {"xaxis": 1}}])
def test_what_is_no_figure_is_refused(figure):
    with pytest.raises(InputError, match="figure"):
        to_pgfplots(figure)


def test_every_kind_of_figure_compiles(tmp_path):
    figures = [
        *every_figure(cached_view(rho_max=1)),
        diagram(cached_view(f="0")),
        diagram(cached_view(rho_min=0.1, rho_max=0.1000001)),
        diagram(cached_view(rho_min=1e-50, rho_max=1e-45), Display()),
        map_figure("omega", Span(1, 3, 3), "rho", Span(1, 2, 2), COLUMNS, paper=True),
    ]
    documents = [to_pgfplots(json.loads(json.dumps(figure))) for figure in figures]
    assert all(document.isascii() for document in documents)
    assert "pgfplots Warning" not in pdflatex(pictures(documents), tmp_path)


def test_ticks_can_be_read_at_any_scale():
    tiny = to_pgfplots(diagram(cached_view(rho_min=1e-9, rho_max=1e-6)))
    assert tick_values(tiny, "x") == pytest.approx([0, 2e-7, 4e-7, 6e-7, 8e-7, 1e-6], abs=1e-20)
    assert list(ticks(Scale(-12_500, 300), 20, True).values())[-2:] == ["−2000", "0"]
    assert list(ticks(Scale(0.09, 2.2, log=True), 30, False).values()) == "0.1 0.2 0.5 1 2".split()


@settings(max_examples=150)
@given(st.integers(-50, 50), st.floats(-9, 9), st.floats(-7, 2), st.booleans(), st.floats(6, 90))
def test_ticks_are_distinct_and_say_where_they_stand(power, start, width, log, ems):
    low = (abs(start) + 0.1 if log else start) * 10.0**power
    high = (
        low * (1 + 10 ** (3 * width if width > 0 else width))
        if log
        else low + 10.0 ** (power + width)
    )
    found = ticks(Scale(low, high, log), ems, upright=False)
    labels = ", ".join(
        f"{{{from_markup(text)}}}" if "<" in text else f"{{${text.replace('−', '-')}$}}"
        for text in found.values()
    )
    assert 2 <= len(found) <= 11
    assert tick_values(f"xticklabels={{{labels}}},", "x") == list(found)
    assert all(low <= value <= high for value in found)


def test_whatever_is_typed_as_a_label_compiles_and_runs_nothing(tmp_path):
    pieces = [
        *r"\input \end \rho \le \max \frac \sqrt \| \mathrm ^^5c <i> </sub> <sup> &lt;".split(),
        *"\\{}$$$^_%&#~ 'ux2<=é日ρ₀²,",
    ]
    labels = []

    @settings(max_examples=400)
    @given(st.lists(st.sampled_from(pieces), max_size=14).map("".join))
    def collect(text):
        assert set(re.findall("</?([^>]*)>", typeset(text))) <= {"i", "sub", "sup"}
        assert "$" not in typeset(text)
        labels.extend([from_markup(typeset(text)), from_markup(text)])  # a browser may send either

    collect()
    assert not re.search(r"\\(input|end)|\^\^", " ".join(labels))
    pdflatex(article("\n\n".join(f"x{{{label}}}" for label in labels)), tmp_path)


class Page(HTMLParser):
    """The tags of some HTML, the text of its cells, and all its text."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.cells, self.text = [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)

    def handle_data(self, data):
        self.text += data if self.cdata_elem is None else ""
        self.cells += [data] if self.tags[-1:] == ["td"] and data.strip() else []


def test_a_notebook_shows_a_table_under_the_typeset_problem():
    problem = Problem(preset="bratu")
    for result, value in (
        (solve(problem, 1), "3.46486"),
        (bounds(problem, 1), "21.7463"),  # ρ·e^ρ / max w, with −w″ = 1
        (prove(problem, rho=1, digits=10, only="positive"), "3.46486"),
    ):
        page = Page(result._repr_html_())
        assert page.tags.index("math") < page.tags.index("table")
        assert any(cell.startswith(value) for cell in page.cells)
    assert "math" in Page(problem._repr_html_()).tags


def test_typed_text_stays_text_in_html():
    typed = {"f": "1/2u<b>t", "param": {"b": 1}, "points": 2}
    for html in (to_report(view(**typed)), view(**typed).accurate._repr_html_()):
        page = Page(html)
        assert "b" not in page.tags
        assert "1/2u" in page.text


def report(tmp_path, *flags):
    main(["report", *flags, "--out", str(tmp_path / "report.html")])
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    figures = json.loads(
        re.search(r"of Object.entries\((\{.*\})\)\)", html[html.rindex("<script>") :])[1]
    )
    return Page(html[html.rindex("<body>") :]), figures


def test_the_report_opens_on_the_view_of_its_preset(tmp_path):
    page, figures = report(tmp_path, "--preset", "combustion")
    assert set(figures) == {"eigenvalues", "eigenfunctions"}
    assert figures["eigenvalues"]["layout"]["xaxis"]["range"] == [0, 6.5]
    assert "Only positive solutions with 0 ≤ λ ≤ 6.5 were sought" in page.text
    assert "negative" not in page.cells
    assert "negative" in report(tmp_path, "--preset", "bratu", "--only", "all")[0].cells
    assert len(report(tmp_path)[1]) == 4


def test_the_report_takes_any_equation_and_a_given_lambda(tmp_path):
    problem = ["--equation", "-u'' = lambda*exp(u)", "--conditions", "u(0) = u(1) = 0"]
    page, figures = report(tmp_path, *problem, "--at-lambda", "1", "--rho-range", "0.01", "6")
    assert "2 solutions found at λ = 1, with ρ = 0.14053921, 4.0914672" in page.text
    assert len(figures["eigenfunctions"]["data"]) == 2


def test_the_report_keeps_constants_as_they_were_typed(tmp_path):
    page, _ = report(tmp_path, "--preset", "example-2", "--points", "2")
    assert '"omega": "pi/2"' in page.text


def test_a_partial_report_says_so(tmp_path):
    page, _ = report(tmp_path, "--preset", "elastica", "--time-limit", "0.001")
    assert "This result is partial" in page.text
