"""What a view keeps, and how much."""

from dataclasses import replace

import pytest

from neumann_dash.export.summary import found_sentence
from neumann_dash.options.checking import read_options
from neumann_dash.solvers.accurate import find_diagram
from neumann_dash.studies.cache import Cache
from neumann_dash.studies.view import View

WINDOW = {"lambda_min": -100, "lambda_max": 100, "selected_rho": 2.2}


def test_a_new_selected_norm_does_not_trace_again(monkeypatch):
    cache = Cache(10**7)
    assert View(read_options({}), cache).selected.eigenpairs
    monkeypatch.setattr("neumann_dash.studies.view.find_diagram", None)
    moved = View(read_options({"selected_rho": 0.1}), cache).selected
    assert moved.eigenpairs[0].eigenvalue == pytest.approx(0.35973928362106, rel=1e-13)


def test_the_cache_is_bounded_in_bytes():
    cache = Cache(1_000_000)
    for key in range(100):
        cache.set(key, [bytes(100_000)])
    cache.set("too large", bytes(2_000_000))
    assert [key for key in [*range(100), "too large"] if cache.get(key)] == list(range(91, 100))


def test_a_selected_lambda_is_read_off_the_same_curves(monkeypatch):
    cache, given = Cache(10**7), {"preset": "bratu", "rho_min": 0.1, "rho_max": 5}
    curves = View(read_options(given), cache).accurate
    monkeypatch.setattr("neumann_dash.studies.view.find_diagram", None)
    view = View(read_options(given | {"at_lambda": 1}), cache)
    assert view.accurate == curves
    assert found_sentence(view) == "2 solutions found at λ = 1, with ρ = 0.14053921, 4.0914672."


def test_a_search_that_was_put_off_is_made_once_and_then_serves_quick_views(monkeypatch):
    """Which searches are long is the solver's choice; here every one is."""
    asked = []

    def find(problem, norms, scope, budget, thorough):
        asked.append(thorough)
        diagram = find_diagram(problem, norms, scope, budget)
        return diagram if thorough else replace(diagram, search_pending=True, coverage={})

    monkeypatch.setattr("neumann_dash.studies.view.find_diagram", find)
    cache = Cache(10**8)
    options = read_options({"omega": 0, "f": "where(t<0.5,1,-1)*cos(u)", "rho": 2.2} | WINDOW)
    quick = View(options, cache, thorough=False)
    assert (quick.search_pending, quick.accurate.complete, quick.unfinished) == (True, False, None)
    found = View(options, cache).accurate
    assert found.complete
    assert any(pair.eigenvalue == pytest.approx(65.2538301139) for pair in found.eigenpairs)
    assert View(options, cache, thorough=False).accurate == found
    assert asked == [False, True]
