"""Accessibility, themes and sizes, on every tab."""

from importlib.metadata import distribution

import pytest
from selenium.webdriver import ActionChains, Keys

from neumann_dash.dashboard.form import TABS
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
            page.graph("eigenfunctions", "layout")["template"]["layout"]["paper_bgcolor"]
            == PAPER[theme]
        )
    )
    page.driver.set_script_timeout(120)
    page.run(AXE.read_text(encoding="utf-8"))
    page.find("#more summary").click()
    for tab in TABS:
        emulate(page.driver, theme=theme)
        page.click(f"#tab-{tab}")
        assert page.run(SERIOUS) == [], tab
        emulate(page.driver, 390, 800, theme)
        page.until(lambda: page.run("return document.documentElement.scrollWidth <= 390"))
    emulate(page.driver, theme=theme)
    page.type("f", "k*exp(u)")
    assert page.run(SERIOUS) == []
    page.find("#preset").click()
    page.find(".tile")
    assert page.run(SERIOUS) == []
    page.find("#gallery .close").click()
    page.click("#tab-overview")
    page.print_dialog("eigenvalues")
    assert page.run(SERIOUS) == []
    picture = page.download("[data-picture=svg]", "eigenvalues.svg")
    assert b"fill: rgb(255, 255, 255)" in picture
    assert b"rgb(23, 28, 37)" not in picture


def test_controls_have_help_and_tabs_take_the_keyboard(page):
    page.open("preset=thermostat")
    undescribed = page.run("""
        const controls = '.field :is(input:not([aria-hidden]), textarea, button)';
        return [...document.querySelectorAll(controls)]
            .filter(each => !each.ariaDescribedByElements?.[0]?.textContent)
            .map(each => each.outerHTML);
    """)
    assert undescribed == []
    page.find("h1").click()
    reached = set()
    for _ in range(60):
        ActionChains(page.driver).send_keys(Keys.TAB).perform()
        reached.add(page.run("return document.activeElement.id || document.activeElement.value"))
    assert {"preset", "f", "bc", "-1", "omega-slider", "rho_max", "paper", "band", "pin"} <= reached
    page.changing(lambda: page.find("#layers input[value=band]").send_keys(Keys.SPACE))
    assert "hide=paper,bound" in page.query.split("&")
    page.find("#bc").send_keys(Keys.ENTER)
    page.find(".dash-dropdown-content label")
    choices = [
        each.rect
        for each in page.driver.find_elements("css selector", ".dash-dropdown-content label")
    ]
    assert (
        len({rect["x"] for rect in choices}) == 1 < len({rect["y"] for rect in choices})
    )  # a list
    for value, key in (("neumann", Keys.ARROW_DOWN), ("dirichlet", Keys.ENTER)):
        page.until(lambda value=value: page.run("return document.activeElement.value") == value)
        ActionChains(page.driver).send_keys(key).perform()
    page.until(lambda: "bc=" in page.query)
    page.settle()
    assert "bc=dirichlet" in page.query
    page.changing(lambda: page.find("#tab-overview").send_keys(Keys.ARROW_RIGHT))
    assert page.find("#tables table").is_displayed()


def test_a_laptop_and_a_phone_have_what_matters_in_view(page):
    emulate(page.driver, 1366, 650)
    page.open("f=sin(3*pi*t/2)+exp(u)/H&rho_max=1&rho=0.5")  # the plus is a space, with a notice
    assert page.find(".notice").is_displayed()
    controls = ("#f", "#epsilon", "#omega", "#rho_min", "#rho_max", "#grid")
    graphs = ("#eigenvalues", "#eigenfunctions", "#residuals", "#envelopes", "#eigenvalues .xtitle")
    for selector in (*controls, *graphs):
        _, top, right, bottom = page.box(selector)
        assert top > 0 and right <= 1366 and bottom <= 650, selector
    assert page.find("#eigenvalues .nsewdrag").rect["height"] > 240
    ActionChains(page.driver).move_to_element(page.find("#omega")).perform()
    assert page.find("#omega-help").is_displayed()
    assert page.box("#omega-help")[1] >= page.box("#grid")[3]  # it covers no control

    emulate(page.driver, 390, 844)
    page.until(lambda: page.graph("eigenvalues", "layout.dragmode") is False)  # so a swipe scrolls
    assert page.box("#f")[3] < 400
