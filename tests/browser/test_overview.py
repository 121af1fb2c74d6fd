"""The first screen and its controls."""

import math

from pytest import approx
from selenium.webdriver import ActionChains, Keys


def test_each_control_changes_the_numbers_drawn(page):
    page.open()
    assert page.trace("eigenvalues", "λ⁺")["y"][-1] == approx(0.85476767934929, rel=1e-12)
    assert page.trace("eigenvalues", "paper")["y"][0] == approx(0.018701933085544, rel=1e-9)
    assert page.graph("eigenvalues", "layout")["shapes"][0]["x0"] == approx(0.22515729794)
    assert len(page.trace("eigenvalues", "sharper", "lines")["x"]) > 40
    assert "(5b) holds" in page.text("#summary")
    assert page.run("return document.documentElement.scrollHeight") <= 900

    page.type("rho_max", "1")
    page.type("rho", "0,5")
    names = [trace["name"] for trace in page.graph("eigenfunctions")]
    assert names == ["λ = 1.5948", "λ = −2.9021", "λ = −4.5930", "λ = −5.6199"]
    assert page.trace("eigenvalues", "turning")["x"] == approx([0.4146245747, 0.5300726659])
    assert "silent" in page.text("#summary")
    assert "no convergence" in page.trace("residuals", "not converged")["text"][0]

    page.type("omega", "0.5")
    assert page.trace("eigenvalues", "λ⁺")["y"][-1] == approx(0.96948158543089, rel=1e-12)
    page.click("#epsilon input[value='1']")
    assert page.trace("eigenvalues", "λ⁻")["y"][-1] == approx(-0.93940243140577, rel=1e-12)

    page.open("rho_min=0.2")
    page.type("grid", "101")
    assert page.trace("eigenvalues", "paper, N = 101")["y"][0] == approx(0.70357823145525, rel=1e-9)
    true_error = page.trace("residuals", "true error λ⁺", "lines+markers")["y"][0]
    assert true_error == approx(0.70357823145525 / 0.69484900666344 - 1, rel=1e-6)

    page.choose("preset", "Example 2")
    assert (page.query, page.value("omega")) == ("preset=example-2", "pi/2")
    assert "3.4507059" in page.text("#summary")


def test_a_click_selects_a_norm_and_zoom_survives_it(page):
    page.open()
    page.point_at("eigenvalues", 0.05, 1).click_and_hold().move_by_offset(120, 90).move_by_offset(
        120, 90
    ).release().perform()
    zoomed = page.until(
        lambda: (r := page.graph("eigenvalues", "layout")["xaxis"]["range"])[0] > 0.04 and r
    )
    page.click_at("eigenvalues", 0.11, 0.394)
    assert float(page.value("rho")) == approx(0.11, abs=0.003)
    assert max(page.graph("eigenfunctions")[0]["y"]) == approx(float(page.value("rho")), rel=1e-4)
    assert page.graph("eigenvalues", "layout")["xaxis"]["range"] == zoomed


def test_a_bad_value_is_explained_and_loses_nothing(page):
    page.open()
    drawn = page.graph("eigenvalues")
    page.type("omega", "-3")
    assert "omega: must be a number from 0 to 1000" in page.text("#omega-error")
    assert "not current" in page.text("#notices")
    assert page.run("return document.body.matches('.stale')")
    assert (page.value("omega"), page.graph("eigenvalues")) == ("-3", drawn)
    page.changing(lambda: page.find("#omega").send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.DELETE))
    assert "not empty" in page.text("#omega-error")
    page.type("omega", "5")
    assert (page.text("#omega-error"), page.text("#notices")) == ("", "")
    assert "7.0419037" in page.text("#summary")


def test_switches_hide_layers_and_swap_the_axes(page):
    page.open()
    for layer, name in (
        ("band", "sharper, computed"),
        ("bound", "± Theorem 2.1"),
        ("paper", "paper, N = 1000"),
    ):
        assert name in [trace["name"] for trace in page.graph("eigenvalues")]
        page.click(f"#show input[value={layer}]")
        assert name not in [trace["name"] for trace in page.graph("eigenvalues")]
    page.click("#swap input")
    assert page.trace("eigenvalues", "λ⁺")["y"][-1] == 0.25
    assert page.query == "hide=paper,bound,band&swap=1"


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
    page.run("release()")
    page.until(lambda: page.text("#summary") != before)  # the button is still down
    ActionChains(page.driver).release().perform()
    page.until(lambda: page.run("release(); return !document.body.matches('.busy')"))
    page.settle()
    assert page.run("return requests.most") == 1
    assert page.run("return requests.all") <= 3
    final, omega = page.text("#summary"), page.value("omega")
    page.open(f"omega={omega}")
    assert page.text("#summary") == final


def test_your_own_problem(page, tmp_path):
    page.open("omega=0&bc=dirichlet&rho_max=2&rho=1")
    page.type("f", r"\exp(u)")
    bratu = 8 * math.acosh(math.exp(0.5)) ** 2 / math.e
    assert f"{bratu:.7f}" in page.text("#summary")
    assert page.trace("eigenvalues", "turning")["y"] == approx([3.51383071912516])
    page.until(
        lambda: page.run("return !document.querySelector('#equation [data-mml-node=mfrac]')")
    )
    assert page.find("#equation [data-mml-node=msup] [data-c='1D452']")  # an italic e, raised

    page.type("f", "exp(u) + sinn(u)")
    assert "did you mean sin?" in page.text("#f-error")
    assert page.text("#f-error mark") == "sinn"
    page.type("f", "<img src=x onerror=alert(1)>")
    assert page.run("return document.querySelectorAll('.page img').length") == 0

    page.type("f", "a*exp(u)")
    assert "declare it" in page.text("#f-error")
    page.type("param", "a=2")
    assert f"{bratu / 2:.7f}" in page.text("#summary")
    page.changing(lambda: page.find("#parameters input[type=range]").send_keys(Keys.END))
    assert page.value("param") == "a=4"
    assert f"{bratu / 4:.8f}" in page.text("#summary")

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
