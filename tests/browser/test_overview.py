"""The first screen and its controls."""

import math

from pytest import approx
from selenium.webdriver import ActionChains, Keys

from ..support import bratu


def test_each_control_changes_the_numbers_drawn(page):
    page.open()
    assert page.dots(+1)[-1] == approx(0.85476767934929, rel=1e-12)
    assert page.drawn("paper")[0]["y"][0] == approx(0.018701933085544, rel=1e-9)
    assert page.graph("eigenvalues", "layout")["shapes"][0]["x0"] == approx(0.22515729794)
    page.until(lambda: len(page.drawn("band")[0]["x"]) > 40)
    answer = page.text("#summary")
    assert answer.startswith("2 solutions found at ρ = 0.2")
    assert answer.index("0.69484901") < answer.index("(5b) holds")

    page.type("rho_max", "1")
    page.type("rho", "0,5")
    names = [trace["name"] for trace in page.graph("eigenfunctions")]
    assert names == ["λ = 1.5948", "λ = −2.9021", "λ = −4.5930", "λ = −5.6199"]
    assert sorted(page.drawn("turns")[0]["x"]) == approx([0.4146245747, 0.5300726659])
    assert "silent" in page.text("#summary")
    assert any("no convergence" in str(trace.get("text")) for trace in page.graph("residuals"))

    page.type("omega", "0.5")
    assert page.dots(+1)[-1] == approx(0.96948158543089, rel=1e-12)
    page.click("#epsilon input[value='1']")
    assert page.dots(-1)[-1] == approx(-0.93940243140577, rel=1e-12)

    page.open("rho_min=0.2")
    page.type("grid", "101")
    assert page.trace("eigenvalues", "paper, N = 101")["y"][0] == approx(0.70357823145525, rel=1e-9)
    true_error = page.trace("residuals", "true error λ⁺", "lines+markers")["y"][0]
    assert true_error == approx(0.70357823145525 / 0.69484900666344 - 1, rel=1e-6)

    page.example("Example 2")
    assert (page.query, page.value("omega")) == ("preset=example-2", "pi/2")
    assert "3.4507059" in page.text("#summary")


def test_a_bad_value_is_explained_and_loses_nothing(page):
    page.open()
    page.until(lambda: len(page.drawn("band")[0]["x"]) > 1)
    drawn = page.graph("eigenvalues")
    page.type("omega", "-3")
    assert "ω: must be a number from 0 to 1000" in page.text("#omega-error")
    assert "not current" in page.text("#notices")
    assert float(page.find("#eigenvalues").value_of_css_property("opacity")) < 0.5
    assert (page.value("omega"), page.graph("eigenvalues")) == ("-3", drawn)
    page.changing(lambda: page.find("#omega").send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.DELETE))
    assert "not empty" in page.text("#omega-error")
    page.type("omega", "5")
    assert (page.text("#omega-error"), page.text("#notices")) == ("", "")
    assert "7.0419037" in page.text("#summary")

    for layer, panel in (("band", None), ("bound", "#envelopes"), ("paper", "#residuals")):
        assert page.drawn(layer)
        page.click(f"#layers input[value={layer}]")
        assert not page.drawn(layer)
        assert not (panel and page.find(panel).is_displayed())
    assert page.find("#eigenfunctions").size["height"] > 400
    assert set(page.query.split("&")) == {"omega=5", "hide=paper,bound,band"}


def test_a_partial_result_says_so_and_goes_on(page):
    page.open("preset=bratu&points=19&time_limit=0.001")
    assert "partial" in page.text("#notices")
    while "partial" in page.text("#notices"):
        page.click("#go-on")
    assert "3.4648609" in page.text("#summary")
    assert "so far" not in page.text("#summary")


def test_the_first_curves_do_not_wait_for_a_long_search(page):
    """Eight of these eigenpairs lie on curves that only a search finds."""
    page.open("omega=0&rho_min=2&rho_max=2.2&points=2&rho=2.2&hide=paper,bound,band&f=1")
    page.hold("input.value?.thorough")
    page.paste("#f", "where(t<0.5,1,-1)*cos(u)")
    page.until(page.find("#searching").is_displayed)
    assert "so far" in page.text("#summary")
    page.run("release()")
    page.settle()
    assert not page.find("#searching").is_displayed()
    assert "so far" not in page.text("#summary")
    assert approx(65.2538301139) in page.dots(+1)


COUNT_REQUESTS = """
const send = window.fetch;
window.requests = {open: 0, most: 0, all: 0};
window.fetch = async (url, options) => {
  if (!options?.body?.includes('"id":"request"')) return send(url, options);
  requests.all += 1;
  requests.most = Math.max(requests.most, ++requests.open);
  await new Promise(resolve => window.release = resolve);
  const response = await send(url, options);
  requests.open -= 1;
  return response;
};
const later = window.setTimeout;  // the page's patience is not under test
window.setTimeout = (work, delay, ...rest) => later(work, delay === 1000 ? 1e6 : delay, ...rest);
"""


def test_dragging_redraws_on_the_way_and_builds_no_queue(page):
    page.open()
    page.run(COUNT_REQUESTS)
    before = page.text("#summary")
    drag = ActionChains(page.driver, duration=20).click_and_hold(page.find("#omega-slider"))
    for _ in range(10):
        drag.move_by_offset(2, 0)
    drag.perform()
    page.until(lambda: page.run("return requests.open"))
    page.run("release()")
    page.until(lambda: page.text("#summary") != before)  # the button is still down
    ActionChains(page.driver).release().perform()
    page.until(lambda: page.run("release(); return document.body.dataset.request === 'idle'"))
    page.settle()
    assert page.run("return requests.most") == 1
    assert page.run("return requests.all") <= 4
    final, omega = page.text("#summary"), page.value("omega")
    page.open(f"omega={omega}")
    assert page.text("#summary") == final


def test_your_own_problem(page, tmp_path):
    page.open("omega=0&bc=dirichlet&rho_max=2&rho=1")
    page.type("f", r"\exp(u)")
    assert f"{bratu(1):.7f}" in page.text("#summary")
    assert page.drawn("turns")[0]["y"] == approx([3.51383071912516])
    page.until(
        lambda: page.run(
            "return !document.querySelector('#typeset-equation [data-mml-node=mfrac]')"
        )
    )
    assert page.find(
        "#typeset-equation [data-mml-node=msup] [data-c='1D452']"
    )  # an italic e, raised

    page.type("f", "exp(u) + sinn(u)")
    assert "did you mean sin?" in page.text("#f-error")
    assert page.text("#f-error mark") == "sinn"
    page.type("f", "<img src=x onerror=alert(1)>")
    assert page.run("return document.querySelectorAll(':is(aside, main) img').length") == 0

    page.type("f", "a*exp(u)")
    page.find("#more summary").click()
    page.type("param", "a=2")
    assert f"{bratu(1) / 2:.7f}" in page.text("#summary")
    page.changing(lambda: page.find("#parameters input[type=range]").send_keys(Keys.END))
    assert page.value("param") == "a=4"
    assert f"{bratu(1) / 4:.8f}" in page.text("#summary")

    file = tmp_path / "carrier.toml"
    file.write_text('Preset = "carrier"\r\nrho = [1, 2]\r\n[param]\r\nb = "0,5"', encoding="utf-16")
    page.changing(lambda: page.find("#problem input").send_keys(str(file)))
    assert f"{2 * math.pi**2:.6f}" in page.text("#summary")
    page.type("omega", "1")
    page.until(lambda: not page.find("#problem input").get_attribute("value"))
    page.changing(lambda: page.find("#problem input").send_keys(str(file)))
    assert page.value("omega") == "0"
    page.until(lambda: not page.find("#problem input").get_attribute("value"))
    file.write_text("omgea = 1")
    page.find("#problem input").send_keys(str(file))
    page.until(lambda: "did you mean omega?" in page.text("#problem-error"))
