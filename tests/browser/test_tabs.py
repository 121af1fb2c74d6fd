"""The Theory, Convergence and Map tabs."""

from pytest import approx


def verdicts(page):
    return [page.text(f"#hypothesis-{number} .verdict") for number in range(1, 6)]


def test_theory_on_both_sides_of_the_threshold(page):
    page.open("tab=theory")
    assert verdicts(page) == ["holds"] * 5
    assert "0.81873 ≤ H ≤ 1.2215" in page.text("#hypothesis-2")  # e^±0.2, rounded outwards
    assert "|λ| ≤ 6.9394" in page.text("#conclusion")
    assert [page.text(f"#envelopes-{k}-title") for k in (1, 2, 3)] == [
        "ρ = 0.1",
        "ρ = 0.15",
        "ρ = 1",
    ]
    assert page.trace("envelopes-1", "(5b)")["y"] == approx([0.1 / 0.68986615982])

    page.type("envelope_rho", "0.1; x")
    assert page.text("#envelope_rho-error").startswith("norms to compare: must be a number")
    assert (page.text("#notices"), verdicts(page)) == ("", ["holds"] * 5)
    assert page.find("#eigenvalues").value_of_css_property("opacity") == "1"

    page.type("rho", "0.5")
    assert verdicts(page) == ["holds"] * 4 + ["fails"]
    assert "silent" in page.text("#conclusion")
    assert "≤ |λ| ≤ 14.0" in page.text("#sharper")

    page.example("Bratu")
    assert "min Fup = 0 and" in page.text("#hypothesis-5")
    page.example("Kirchhoff")
    assert verdicts(page) == ["holds", "fails", *["not checked"] * 3]
    page.example("Thermostat")
    assert "−0.8 ≤ H ≤ 0.8" in page.text("#hypothesis-2")
    page.type("f", "1/H")
    assert verdicts(page) == ["holds", "holds", "fails", *["not checked"] * 2]

    page.open("equation=u''%2Bu*u'=lambda*u&bc=dirichlet&rho_max=1&points=2&modes=1&tab=theory")
    assert page.text("#conclusion").startswith("Theorem 2.1 does not apply: ")
    assert not page.find("#envelopes-1").is_displayed()
    page.click("#tab-table")
    offered = [
        page.find(f"[data-file='{name}.csv']").is_displayed()
        for name in ("eigenvalues", "bounds", "iteration")
    ]
    assert offered == [True, False, False]


def test_convergence_shows_the_order_and_a_cycle(page):
    page.open("tab=convergence")
    assert [trace["name"] for trace in page.graph("by-grid")] == [
        "λ⁺, order 1.00",
        "λ⁻, order 1.00",
    ]
    assert page.graph("by-resolution")[0]["y"][-1] < 1e-13
    page.type("rho", "3")
    assert "cycle of period 2" in page.text("#convergence-summary")
    assert len(page.trace("iterates", "λ⁻", "lines+markers")["y"]) == 60


HOLD_THE_PIECES = """
const send = window.fetch;
window.fetch = async (url, options) => {
  if (options?.body?.includes('"id":"map-request"') && !window.free) {
    await new Promise(resolve => window.release = resolve);
  }
  return send(url, options);
};
"""


def counts(page):
    """How many solutions the map shows in each cell, by its value across and up."""
    return {
        (x, y): trace["name"].split()[0]
        for trace in page.graph("map")
        if trace["type"] == "heatmap"
        for y, row in zip(trace["y"], trace["z"], strict=True)
        for x, cell in zip(trace["x"], row, strict=True)
        if cell
    }


def test_the_map_starts_coarse_stops_goes_on_and_opens_a_problem(page, monkeypatch):
    monkeypatch.setattr("neumann_dash.dashboard.parameter_map._PIECE_SECONDS", -1)  # a column each
    page.open("map_points=12&omega_min=0.5&omega_max=1&map_rho_min=0.3&map_rho_max=1")
    page.run(HOLD_THE_PIECES)
    page.find("#tab-map").click()
    for done in (1, 2, 3):
        page.until(lambda: page.run("return Boolean(window.release)"))
        if done == 3:
            page.find("#map-stop").click()
        page.run("const go = release; window.release = null; go()")
        page.until(lambda done=done: page.text("#map-status").startswith(f"{done} of 12"))
    page.settle()
    assert page.text("#map-status") == "3 of 12 columns, stopped"
    (threshold,) = (trace for trace in page.graph("map") if trace.get("mode") == "lines")
    assert threshold["x"] == approx([0.5, 0.5 + 5 / 22, 1])
    assert len(counts(page)) == 144
    page.run("window.free = true")
    page.find("#map-stop").click()
    page.until(lambda: page.text("#map-status") == "12 of 12 columns")
    page.settle()
    assert (counts(page)[0.5, 1], counts(page)[1, 1], counts(page)[0.5, 0.3]) == ("4", "2", "2")

    page.click_at("map", 0.5 + 1 / 22, 1)
    assert (page.value("omega"), page.value("rho")) == ("0.545", "1")
    assert page.find("#eigenvalues").is_displayed()
    assert page.text("#summary").startswith("4 solutions found at ρ = 1")

    page.click("#tab-map")
    page.type("map_points", "2")
    page.click("#map_paper input")
    page.until(lambda: page.text("#map-status") == "2 of 2 columns")
    assert page.trace("map", "paper's iteration converges: one sign")["x"] == [1]


def test_the_map_takes_any_parameter_against_lambda(page):
    """-u'' = λ exp(au) has two positive solutions for aλ < 3.5138, and none beyond."""
    page.open(
        "preset=bratu&f=exp(a*u)&param=a=1&only=positive&rho_min=0.01&rho_max=12&points=4"
        "&tab=map&map_points=3&map_lambda_min=1&map_lambda_max=3"
    )
    page.choose("map_param", "a")
    page.click("#map_axis input[value=lambda]")
    page.until(lambda: page.text("#map-status") == "3 of 3 columns")
    cells = [(a, value) for a in (0.5, 1.25, 2) for value in (1, 2, 3)]
    assert counts(page) == {(a, value): "2" if a * value < 3.5138 else "none" for a, value in cells}
    page.click_at("map", 1.25, 2)
    assert (page.value("at_lambda"), page.value("param")) == ("2", "a=1.25")
    assert page.text("#summary").startswith("2 positive solutions found at λ = 2")
