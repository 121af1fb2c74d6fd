"""The Theory, Convergence and Map tabs."""

from pytest import approx


def verdicts(page):
    return [page.text(f"#hypothesis-{number} .verdict") for number in range(1, 6)]


def test_theory_on_both_sides_of_the_threshold(page):
    page.open("tab=theory")
    assert verdicts(page) == ["holds"] * 5
    assert "0.81873 ≤ H ≤ 1.2214" in page.text("#hypothesis-2")
    assert "|λ| ≤ 6.9394" in page.text("#conclusion")
    assert [page.text(f"#envelopes-{k}-title") for k in (1, 2, 3)] == [
        "ρ = 0.1",
        "ρ = 0.15",
        "ρ = 1",
    ]
    assert page.trace("envelopes-1", "(5b)")["y"] == approx([0.1 / 0.68986615982])

    page.type("rho", "0.5")
    assert verdicts(page) == ["holds"] * 4 + ["fails"]
    assert "silent" in page.text("#conclusion")
    assert "≤ |λ| ≤ 14.0" in page.text("#sharper")

    page.choose("preset", "Kirchhoff")
    assert verdicts(page) == ["holds", "fails", *["not checked"] * 3]
    page.choose("preset", "Thermostat")
    assert "−0.8 ≤ H ≤ 0.8" in page.text("#hypothesis-2")
    page.type("f", "1/H")
    assert verdicts(page) == ["holds", "holds", "fails", *["not checked"] * 2]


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


def test_the_map_starts_cancels_resumes_and_opens_a_problem(page, monkeypatch):
    monkeypatch.setattr(
        "neumann_dash.dashboard.parameter_map._PIECE_SECONDS", 1e-3
    )  # a column a piece
    page.open("tab=map&map_points=60&omega_min=0.5&omega_max=1&map_rho_min=0.3&map_rho_max=1")
    assert page.text("#map-status") == "0 of 60 values of ω"
    page.find("#map-start").click()
    page.until(lambda: page.graph("map"))
    page.find("#map-cancel").click()
    page.settle()
    done = int(page.text("#map-status").split()[0])
    assert page.text("#map-status").endswith("stopped")
    assert len(page.trace("map", "ρ₀", "lines")["x"]) == done < 60

    page.type("map_points", "2")
    page.click("#map_paper input")
    page.find("#map-start").click()
    page.until(lambda: page.text("#map-status") == "2 of 2 values of ω")
    page.settle()
    cells = {trace["name"]: trace for trace in page.graph("map")}
    assert cells["4 found"]["z"] == [[None, None], [1, None]]
    assert cells["paper's iteration converges: one sign"]["x"] == [1]

    page.click_at("map", 0.45, 1.1)
    assert (page.value("omega"), page.value("rho")) == ("0.5", "1")
    assert page.find("#eigenvalues").is_displayed()
    assert "4 eigenpairs found, with λ = 0.96948159" in page.text("#summary")
