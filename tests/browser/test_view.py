"""The view of the diagram, and its link with the eigenfunctions."""

import math

from pytest import approx
from selenium.webdriver import ActionChains, Keys

from ..support import bratu


def folds(page):
    """(ρ, λ) of each, on axes that are swapped."""
    (turns,) = page.drawn("turns")
    return sorted(zip(turns["y"], turns["x"], strict=True))


def test_the_folds_of_combustion_approach_while_the_axes_hold_still(page):
    page.open("preset=combustion")
    axes, first = page.axes(), page.drawn("branch")[0]
    page.click("#pin")
    gaps = []
    for _ in range(3):
        (ignition, extinction), slider = folds(page), page.find(".field-param-a [type=range]")
        gaps.append((extinction[0] - ignition[0], ignition[1] - extinction[1]))
        page.changing(lambda slider=slider: slider.send_keys(Keys.ARROW_RIGHT * 20))
        assert page.axes() == axes
    assert page.value("param") == "a=0.26"
    assert not page.drawn("turns")  # they have met, near a = 0.246
    for apart in zip(*gaps, strict=True):
        assert apart[0] > apart[1] > apart[2] > 0

    page.driver.refresh()
    page.settle()
    (pinned,) = page.drawn("pinned")
    assert (pinned["name"], pinned["x"]) == ("pinned: a = 0.2", first["x"])
    page.click("#pin")
    assert not page.drawn("pinned")


def test_axes_that_fit_by_themselves_hold_too_until_the_curves_leave(page):
    page.open("preset=bratu&f=exp(a*u)&param=a=1&only=positive&points=8")
    axes = page.axes()
    page.changing(lambda: page.paste(".field-param-a input", "1.25"))
    assert page.axes() == axes
    assert folds(page)[0][1] == approx(3.51383071912516 / 1.25)
    page.find("#fit").click()
    page.until(lambda: page.axes() != axes)
    page.changing(lambda: page.paste(".field-param-a input", "0.01"))
    assert page.axes()[0][1] > max(page.drawn("points")[0]["x"]) > 10


def test_zoom_and_hidden_branches_are_in_the_link_and_outlast_a_parameter(page):
    page.open("hide=band")
    drag = page.point_at("eigenvalues", 0.05, 1).click_and_hold()
    page.changing(drag.move_by_offset(120, 90).move_by_offset(120, 90).release().perform)
    zoomed = page.axes()
    assert zoomed[0][0] == approx(0.05, abs=0.003) and zoomed[1][1] == approx(1, abs=0.03)
    page.click_at("eigenvalues", 0.11, 0.394)
    assert float(page.value("rho")) == approx(0.11, abs=0.003)
    assert max(page.graph("eigenfunctions")[0]["y"]) == approx(float(page.value("rho")), rel=1e-4)
    page.type("omega", "1.1")
    page.driver.refresh()
    page.settle()
    assert page.axes() == zoomed
    page.click("#fit")
    assert page.axes()[1][0] < -1

    entries = page.driver.find_elements("css selector", "#eigenvalues .legend .traces")
    (negative,) = (entry for entry in entries if entry.text == "negative")
    page.changing(ActionChains(page.driver).click(negative).perform)
    page.type("omega", "1.2")
    page.driver.refresh()
    page.settle()
    assert not page.dots(-1) and min(page.drawn("paper")[0]["y"]) > 0
    assert page.axes()[1][0] > -0.5
    assert len(page.drawn("function", "eigenfunctions")) == 1


def test_a_window_positive_solutions_and_logarithmic_axes(page):
    page.open("equation=-u''=lambda*u&bc=dirichlet&rho_min=0.1&rho_max=10&points=3")
    page.type("lambda_min", "30")
    page.type("lambda_max", "170")
    assert page.axes()[1] == [30, 170]
    assert sorted({round(value / math.pi**2, 9) for value in page.dots(+1)}) == [4, 9, 16]
    names = [trace["name"] for trace in page.drawn("branch")]
    assert names == ["1 zero ×2", "2 zeros ×2", "3 zeros ×2"]
    assert "mirror images are drawn once" in page.run(
        "return document.querySelector('#eigenvalues .legend').textContent"
    )
    page.type("lambda_min", "1")
    page.click("#only input")
    assert page.dots(+1) == approx([math.pi**2] * 3)
    page.click("#log_rho input")
    page.click("#log_lambda input")
    page.click("#swap input")
    page.driver.refresh()
    page.settle()
    across, up = page.axes()
    assert across == approx([0, math.log10(170)]) and up == approx([-1, 1], abs=0.05)


def test_curves_functions_and_values_are_linked_and_a_panel_fills_the_page(page):
    page.open("preset=bratu&swap=0&rho_min=1&rho_max=4&points=4&rho=1")

    def peaks():
        return [max(trace["y"]) for trace in page.drawn("function", "eigenfunctions")]

    page.point_at("eigenvalues", 3, bratu(3)).perform()
    page.until(lambda: peaks() == approx([3], rel=1e-3))
    assert page.value("rho") == "1"
    ActionChains(page.driver).move_to_element(page.find("h1")).perform()
    page.until(lambda: peaks() == approx([1], rel=1e-3))

    page.click("#select input[value=lambda]")
    page.type("at_lambda", "3")
    page.type("rho_min", "0.1")
    lower, upper = page.drawn("function", "eigenfunctions")
    page.point_at("eigenfunctions", 0.5, max(upper["y"])).perform()
    (ring,) = page.until(lambda: page.drawn("preview"))
    assert bratu(ring["x"][0]) == approx(ring["y"][0]) == float(page.value("at_lambda"))
    assert ring["x"][0] == approx(max(upper["y"]), rel=1e-3)

    page.find(".chip").click()
    ActionChains(page.driver).move_to_element(page.find("h1")).perform()
    page.until(lambda: [t["x"] for t in page.drawn("preview")] == [[lower["meta"]["rho"]]])
    dimmed = [trace.get("opacity", 1) < 1 for trace in page.drawn("function", "eigenfunctions")]
    assert dimmed == [False, True]

    page.click("[data-enlarge=eigenfunctions]")
    page.until(lambda: page.find("#eigenfunctions .nsewdrag").rect["width"] > 850)
    page.changing(ActionChains(page.driver).send_keys(Keys.ESCAPE).perform)
    page.until(lambda: page.find("#eigenfunctions .nsewdrag").rect["width"] < 400)
