"""Links and exports."""

import csv
import json
import subprocess
import sys

from pytest import approx

from neumann_dash.options.files import read_problem_file
from neumann_dash.options.request import read_options
from scripts.chromium import emulate


def test_a_copied_link_restores_the_view_and_back_undoes_it(page):
    page.open("preset=thermostat")
    first = page.text("#summary")
    page.type("param", "gain=2, sensor=1")
    page.type("omega", "pi/2")
    page.click("#tab-table")
    numbers = page.text("#tables")
    page.driver.execute_cdp_cmd(
        "Browser.grantPermissions",
        {"permissions": ["clipboardReadWrite", "clipboardSanitizedWrite"]},
    )
    page.find("#copy-link").click()
    link = page.until(lambda: page.run("return navigator.clipboard.readText()"))
    assert link == f"{page.address}/?preset=thermostat&param=gain%3D2&omega=pi%2F2&tab=table"

    for _ in range(3):
        page.changing(page.driver.back)
    page.until(lambda: page.text("#summary") == first)
    assert (page.query, page.value("omega")) == ("preset=thermostat", "1")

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


def test_exports_are_of_what_is_on_the_screen(page, tmp_path):
    page.open("points=4")
    page.type("omega", "5")
    drawn = sorted(y for name in ("λ⁺", "λ⁻") for y in page.trace("eigenvalues", name)["y"])
    iterated = page.trace("eigenvalues", "paper")["y"]
    for graph, label in (
        ("eigenvalues", "Theorem 2.1"),
        ("residuals", "true error"),
        ("eigenfunctions", "7.0419"),
        ("envelopes", "(5b)"),
    ):
        button = f"[data-graph={graph}][data-format=%s]"
        assert label in page.download(button % "svg", f"{graph}.svg").decode()
        assert page.download(button % "png", f"{graph}.png").startswith(b"\x89PNG")
        text, last = (
            page.download(button % "tex", f"{graph}-graph.tex").decode(),
            page.graph(graph)[-1],
        )
        assert label in text
        assert f"({last['x'][0]:.9g},{last['y'][0]:.9g})" in text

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
        assert all(f"${cell}$" in text for cell in cells)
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
