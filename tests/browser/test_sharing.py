"""Links and exports."""

import csv
import json
import subprocess
import sys
from pathlib import Path

from pytest import approx

from neumann_dash.options.checking import read_options
from neumann_dash.options.files import read_problem_file
from scripts.chromium import emulate

from ..released import record
from ..released.test_released import covers

REFUSE_TO_SOLVE = """
const send = window.fetch;
window.fetch = (url, options) =>
  options.body.includes('"id":"load"') ? send(url, options) : new Promise(() => {});
page.on('values', () => window.loaded = '?' + page.form.query());
"""


def test_a_copied_link_restores_the_view_and_back_undoes_it(page):
    page.open("preset=thermostat")
    first = page.text("#summary")
    page.changing(lambda: page.paste(".field-param-gain input", "2"))
    page.type("rho", "pi/4")
    page.click("#tab-table")
    numbers = page.text("#tables")
    page.driver.execute_cdp_cmd(
        "Browser.grantPermissions",
        {"permissions": ["clipboardReadWrite", "clipboardSanitizedWrite"]},
    )
    page.find("#copy-link").click()
    link = page.until(lambda: page.run("return navigator.clipboard.readText()"))
    address, query = link.split("/?")
    assert address == page.address
    assert set(query.split("&")) == {
        "preset=thermostat",
        "param=gain%3D2",
        "rho=pi%2F4",
        "tab=table",
    }

    for _ in range(3):
        page.changing(page.driver.back)
    page.until(lambda: page.text("#summary") == first)
    assert (page.query, page.value("rho")) == ("preset=thermostat", "0.8")

    page.driver.switch_to.new_window("tab")
    emulate(page.driver)
    page.driver.get(link)
    page.settle()
    assert page.text("#tables") == numbers


def test_a_broken_link_opens_with_a_message_on_its_option(page):
    page.open("preset=bratu&omega=fast")
    assert (page.value("omega"), page.value("f")) == ("fast", "exp(u)")
    assert "from 0 to 1000" in page.text("#omega-error")
    page.open("bc=robin")
    assert "one of neumann" in page.text("#bc-error")
    page.open("omgea=2")
    assert "did you mean omega?" in page.text("#notices")
    page.type("omega", "5")
    assert "7.0419037" in page.text("#summary")

    page.open("f=1+u&utm_source=mail&points=2&rho=0.25")
    assert page.value("f") == "1 u"
    assert "%2B" in page.text("#notices")
    page.type("f", "1 + u")
    assert page.text("#notices") == ""
    page.driver.refresh()
    page.settle()
    assert (page.value("f"), page.text("#notices")) == ("1 + u", "")


def test_every_released_link_opens_its_problem(page):
    """What the page asks for, which it spells anew, is what release 1.0.0 made of the link."""
    links = json.loads((Path(record.__file__).parent / "links.json").read_text(encoding="utf-8"))
    page.open("points=2")
    page.run(REFUSE_TO_SOLVE)
    for link, released in links.items():
        page.run("window.loaded = null; page.form.load(arguments[0], true)", link)
        assert covers(record.opened(page.until(lambda: page.run("return window.loaded"))), released)


def test_exports_are_of_what_is_on_the_screen(page, tmp_path):
    page.open("points=4")
    page.type("omega", "5")
    drawn = sorted(page.dots(+1) + page.dots(-1))
    iterated = page.drawn("paper")[0]["y"]
    for graph, label in (
        ("eigenvalues", "upper bound"),
        ("residuals", "error"),
        ("eigenfunctions", "7.0419"),
        ("envelopes", "lower envelope"),
    ):
        page.print_dialog(graph)
        assert label in page.download("[data-picture=svg]", f"{graph}.svg").decode()
        assert label in page.download("#print-tex", f"{graph}-graph.tex").decode()
        page.find("#print .close").click()

    page.click("#tab-table")
    shown = page.text("#tables")

    def saved(name):
        return page.download(f"[data-file='{name}']", name).decode()

    def column(name, key):
        cells = [float(row[key]) for row in csv.DictReader(saved(f"{name}.csv").splitlines())]
        document = json.loads(saved(f"{name}.json"))
        rows = document.get("eigenpairs") or document["bounds"]
        assert set(cells) == {row[key] for row in rows}
        assert document["problem"]["omega"] == 5
        return cells

    assert sorted(column("eigenvalues", "lambda")) == drawn
    assert column("iteration", "lambda") == iterated
    assert sorted(set(column("eigenfunctions", "lambda"))) == approx([-7.452063726, 7.041903736])
    assert all(f"{value:.4g}"[:3] in shown for value in column("bounds", "paper_upper"))
    for name, index in (("eigenvalues.tex", 2), ("bounds.tex", 3)):
        cells = page.run(
            "return [...document.querySelectorAll("
            f"'#tables section:nth-child({index}) td:nth-child(2)')]"
            ".map(td => td.innerText)"
        )
        text = saved(name)
        assert cells
        assert all(cell.strip().rpartition(".")[2] in text for cell in cells)
    for name in ("problem.toml", "problem.json"):
        options = read_options(read_problem_file(saved(name).encode()))
        assert options == read_options({"omega": 5, "points": 4, "envelope_rho": [0.1, 0.15, 1]})
    out = subprocess.run(
        [sys.executable, "-c", saved("reproduce.py")], capture_output=True, text=True, check=True
    ).stdout
    assert sorted(
        float(line.split()[2]) for line in out.splitlines() if line.startswith("accurate")
    ) == approx(drawn, rel=1e-14)
    assert "Veltri, Giuseppe Antonio" in saved("veltri.bib")

    (tmp_path / "report.html").write_text(saved("report.html"), encoding="utf-8")
    page.driver.get((tmp_path / "report.html").as_uri())
    page.find("#envelopes .main-svg")
    assert drawn[-1] in page.run("return eigenvalues.data.flatMap(trace => trace.y)")
    assert page.run("return performance.getEntriesByType('resource').length") == 0
