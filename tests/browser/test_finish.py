"""Accessibility, themes and sizes, on every tab."""

from importlib.metadata import distribution

import pytest
from selenium.webdriver import ActionChains, Keys

from neumann_dash.dashboard.state import TABS
from scripts.chromium import emulate

AXE = distribution("axe-playwright-python").locate_file("axe_playwright_python/axe.min.js")
SERIOUS = """
return axe.run({resultTypes: ['violations']}).then(found => found.violations
    .filter(each => ['serious', 'critical'].includes(each.impact))
    .map(each => [each.id, each.nodes.map(node => node.html.slice(0, 200))]));
"""
PAPER = {"light": "#ffffff", "dark": "#171c25"}


@pytest.mark.parametrize("theme", PAPER)
def test_every_tab_passes_axe_and_fits_a_phone(page, theme):
    page.open("preset=thermostat&points=4&map_points=3&tab=guide")
    emulate(page.driver, theme=theme)  # while the page is open: it must follow the system
    page.until(
        lambda: (
            page.graph("envelopes", "layout")["template"]["layout"]["paper_bgcolor"] == PAPER[theme]
        )
    )
    page.driver.set_script_timeout(120)
    page.run(AXE.read_text(encoding="utf-8"))
    page.find("summary").click()
    for tab in TABS:
        emulate(page.driver, theme=theme)
        page.click(f"#tab-{tab}")
        assert page.run(SERIOUS) == [], tab
        emulate(page.driver, 390, 800, theme)
        page.until(lambda: page.run("return document.documentElement.scrollWidth <= 390"))
    emulate(page.driver, theme=theme)
    page.type("f", "sinn(u)")
    assert page.run(SERIOUS) == []
    page.click("#tab-overview")
    picture = page.download("[data-graph=eigenvalues][data-format=svg]", "eigenvalues.svg")
    assert b"fill: rgb(255, 255, 255)" in picture
    assert b"rgb(23, 28, 37)" not in picture


def test_controls_have_help_and_tabs_take_the_keyboard(page):
    page.open("preset=thermostat")
    undescribed = page.run("""
        return [...document.querySelectorAll('.field input:not([aria-hidden]), .field button')]
            .filter(each => !each.ariaDescribedByElements?.[0]?.textContent)
            .map(each => each.outerHTML);
    """)
    assert undescribed == []
    page.find("h1").click()
    reached = set()
    for _ in range(45):
        ActionChains(page.driver).send_keys(Keys.TAB).perform()
        reached.add(page.run("return document.activeElement.id || document.activeElement.value"))
    assert {"preset", "f", "bc", "-1", "omega-slider", "grid", "paper", "band", "1"} <= reached
    page.changing(lambda: page.find("#show input[value=band]").send_keys(Keys.SPACE))
    assert "hide=band" in page.query
    page.find("#bc").send_keys(Keys.ENTER)
    for value, key in (("neumann", Keys.ARROW_DOWN), ("dirichlet", Keys.ENTER)):
        page.until(lambda value=value: page.run("return document.activeElement.value") == value)
        ActionChains(page.driver).send_keys(key).perform()
    page.until(lambda: "bc=" in page.query)
    page.settle()
    assert "bc=dirichlet" in page.query
    page.changing(lambda: page.find("#tab-overview").send_keys(Keys.ARROW_RIGHT))
    assert page.find("#tables table").is_displayed()
