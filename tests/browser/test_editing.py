"""Typing key by key, the parameters' rows, and the controls while an error stands."""

import math

from pytest import approx
from selenium.webdriver import ActionChains, Keys


def keys(page, selector, text):
    page.find(selector).send_keys(Keys.CONTROL, "a")
    ActionChains(page.driver).send_keys(text).perform()


def row(page, name):
    """The text of a parameter's box, then its slider's value and ends."""
    box, slider = page.driver.find_elements("css selector", f".field-param-{name} input")
    numbers = (float(slider.get_attribute(key)) for key in ("value", "min", "max"))
    return box.get_attribute("value"), *numbers


def test_fast_typing_on_a_slow_machine_keeps_its_order(page):
    page.open("preset=bratu")
    page.driver.execute_cdp_cmd("Emulation.setCPUThrottlingRate", {"rate": 4})
    text = "exp(u)+0*t+0*u^2+0*sin(t)*cos(u)"
    keys(page, "#f", text)
    page.settle()
    assert page.value("f") == text
    assert "f=" + text in page.query.split("&")
    assert "3.4648609" in page.text("#summary")


def test_a_parameter_is_typed_through_an_error_and_its_slider_follows(page):
    page.open("preset=thermostat&param=sensor=1.5")
    assert "1.5 lies outside" in page.text("#H-error")
    assert row(page, "sensor")[0] == "1.5"
    keys(page, ".field-param-sensor input", "0,25")
    page.settle()
    assert row(page, "sensor") == ("0,25", 0.25, 0, 1)  # a point of [0, 1]
    assert page.value("param") == "gain=1, sensor=0,25"

    keys(page, "#f", "2*exp(-gain*H)")
    keys(page, ".field-param-gain input", "pi*12/10")
    page.settle()
    text, value, _, high = row(page, "gain")
    assert (text, value, high) == ("pi*12/10", approx(3.77), approx(2.4 * math.pi))
    constant = 0.8 * math.exp(1.2 * math.pi * 0.8) / 2  # u = ρ solves it, as ω = 1
    assert f"{constant:.7f}" in page.text("#summary")

    page.changing(lambda: page.find(".field-param-gain [type=range]").send_keys(Keys.END))
    page.type("omega", "2")
    assert row(page, "gain") == ("7.53", 7.53, 0, high)


def test_the_controls_agree_while_an_error_stands(page):
    page.open("preset=thermostat&points=1")
    page.example("Kirchhoff")
    page.changing(page.driver.back)
    assert page.text("#parameters").split() == ["gain", "sensor"]
    page.changing(lambda: page.find("#omega-slider").send_keys(Keys.END))
    page.changing(lambda: page.find("#rho-slider").send_keys(Keys.END))
    assert (page.value("omega"), page.value("omega-slider")) == ("5", "5")

    page.find("#save-toml").click()
    page.until(lambda: page.text("#problem-error").startswith("Not saved. points: must be"))
    page.type("points", "3")
    keys(page, "#f", "1+t")  # and Save, without waiting for the answer
    assert b'f = "1+t"' in page.download("#save-toml", "problem.toml")

    page.click("#reset")
    assert (page.query, page.value("omega"), page.value("points")) == (
        "preset=thermostat",
        "1",
        "20",
    )


def test_the_parameters_box_and_the_rows_stay_one(page):
    page.open("preset=carrier&f=u/(1%2Balpha*H)&param=alpha=1")
    page.find("#more summary").click()
    page.type("param", "α=1")
    page.changing(lambda: page.find(".field-param-α [type=range]").send_keys(Keys.END))
    assert page.value("param") == "α=2"
    keys(page, "#param", "α=3")
    page.settle()
    assert row(page, "α")[:2] == ("3", 3)
    keys(page, ".field-param-α input", "4;5")
    page.settle()
    assert row(page, "α")[0] == "4;5"
    assert "must be a finite number" in page.text("#param-error")
    keys(page, ".field-param-α input", "4")
    page.settle()
    assert (page.value("param"), page.text("#param-error")) == ("α=4", "")
    page.find("#param").send_keys(Keys.CONTROL, "a", Keys.NULL, "α=4, b=2")  # by way of "4, b"
    page.settle()
    assert row(page, "α")[0] == "4"


def test_what_is_typed_around_a_reset_is_kept(page):
    page.open("preset=thermostat&points=5")
    page.hold("input.id === 'load'")
    keys(page, "#f", "1+t")
    page.find("#reset").click()
    keys(page, "#omega", "20.")
    page.run("release()")
    page.until(lambda: page.value("points") == "20")
    ActionChains(page.driver).send_keys("5").perform()
    page.settle()
    assert "omega=20.5" in page.query.split("&")
    assert page.value("omega-slider") == "20.5"
    while "points=5" not in page.query:
        page.changing(page.driver.back)
    assert page.value("f") == "1+t"
