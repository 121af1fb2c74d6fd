"""Whole equations, sliders for new names, and the gallery."""

import math

import numpy as np
from pytest import approx
from scipy.integrate import solve_ivp

from neumann_dash.problems import gallery

from ..tex import overflow, pdflatex


def values(page):
    """The numbers in the answer."""
    chips = page.driver.find_elements("css selector", ".chip[data-rho]")
    return [float(chip.text.split()[0].replace("−", "-")) for chip in chips]


def gelfand_norms(eigenvalue, greatest):
    """From v'' + 2v'/r + exp(v) = 0, v(0) = 0: each r gives λ = r² exp(v(r)) and ρ = -v(r)."""
    start = 1e-4
    found = solve_ivp(
        lambda r, v: [v[1], -2 * v[1] / r - math.exp(v[0])],
        (start, 1e4),
        [-(start**2) / 6, -start / 3],
        method="DOP853",
        rtol=1e-12,
        atol=1e-14,
        events=lambda r, v: r * r * math.exp(v[0]) - eigenvalue,
    )
    return [-v for v, _ in found.y_events[0] if -v <= greatest]


def test_a_new_user_pastes_an_equation_and_prints_its_diagram(page, tmp_path):
    page.open()
    page.paste("#f", r"-u'' - (2/t)u' = \lambda e^u")
    page.until(page.find("#equation").is_displayed)
    page.settle()
    assert page.value("equation") == r"-u'' - (2/t)u' = \lambda e^u"
    assert (page.text("#preset"), page.text("#description")) == ("Custom", "")
    page.type("conditions", "u'(0) = 0; u(1) = 0")
    assert not page.find("#residuals").is_displayed()
    swing = np.array(page.dots(+1)) - 2
    assert np.count_nonzero(swing[1:] * swing[:-1] < 0) == 4
    low, high = page.axes()[1]
    assert 3.33 < high < high - low < 10  # the swing fills the frame

    page.click("#select input[value=lambda]")
    page.type("at_lambda", "2")
    assert page.text("#summary").startswith("4 solutions found at λ = 2 (0.01 ≤ ρ ≤ 15)")
    assert values(page) == approx(gelfand_norms(2, 15), rel=1e-7)
    peaks = [trace["y"][0] for trace in page.drawn("function", "eigenfunctions")]
    assert peaks == approx(gelfand_norms(2, 15), rel=1e-5)

    page.print_dialog("eigenvalues")
    for key, text in (("width", "8"), ("title", "The ball in $n = 3$"), ("x_label", "$u(0)$")):
        page.paste(f"#print-{key}", text)
    page.settle()
    assert page.run("return document.getElementById('print-preview').naturalWidth") == 302  # 8 cm
    assert page.download("[data-picture=png]", "eigenvalues.png").startswith(b"\x89PNG")
    text = page.download("#print-tex", "eigenvalues-graph.tex").decode()
    assert "The ball in $n = 3$" in text and "$u(0)$" in text
    assert overflow(pdflatex(text, tmp_path)) == 0


def test_the_switch_carries_the_problem_over_and_back(page):
    page.open("preset=thermostat&points=4&omega=2")
    before = values(page)
    page.click("#form input[value=equation]")
    assert not page.find("#omega").is_displayed()
    assert "gain" in page.value("equation") and "u'(1)" in page.value("conditions")
    assert values(page) == before
    page.driver.refresh()
    page.settle()
    assert values(page) == before
    page.click("#form input[value=paper]")
    assert (page.value("omega"), values(page)) == ("2", before)

    page.example("New problem")
    page.type("equation", "-k*u'' + c*u = lambda*u")
    assert page.text("#equation-error .offer").split()[-3:] == ["k", "c", "all"]
    page.changing(page.labelled("id='equation-error'", "all").click)
    assert values(page)[0] == approx(math.pi**2 + 1)
    page.changing(lambda: page.paste(".field-param-c input", "3"))
    page.type("interval", "0, pi")
    page.type("conditions", "u(0) = u(pi) = 0")
    assert values(page)[:2] == approx([4, 7])
    page.click("#norm input[value=l2]")
    peak = max(map(abs, page.drawn("function", "eigenfunctions")[0]["y"]))
    assert peak == approx(math.sqrt(2 / math.pi), rel=2e-3)


def test_the_gallery_is_a_grid_of_pictures_and_an_edited_example_is_custom(page):
    page.open("points=2")
    page.find("#preset").click()
    page.find(".tile")
    tiles = page.driver.find_elements("css selector", ".tile")
    assert tiles[0].text.endswith("New problem")
    assert {tile.text for tile in tiles[1:]} == {gallery.entry(n).title for n in gallery.names()}
    assert len({tile.rect["x"] for tile in tiles}) > 4 and len({t.rect["y"] for t in tiles}) > 2
    page.until(lambda: page.run("return [...document.images].every(i => i.naturalWidth)"))
    page.changing(page.labelled("id='tiles'", "Bratu").click)
    (fold,) = page.drawn("turns")
    left, right = page.axes()[0 if page.graph("eigenvalues", "layout.meta.swapped") else 1]
    assert approx(3.51383071912516) in fold["x"] + fold["y"]
    assert right - left < 5

    title = page.text("#preset")
    page.type("omega", "3")
    assert (page.text("#preset"), page.text("#description")) == ("Custom", "")
    page.example("Bratu")
    assert (page.text("#preset"), page.query) == (title, "preset=bratu")
    page.type("f", "exp(u)/10")  # the example's range of λ would hide this problem's fold
    assert approx(35.1383071912516) in page.drawn("turns")[0]["x"] + page.drawn("turns")[0]["y"]
