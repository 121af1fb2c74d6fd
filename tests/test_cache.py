"""What a view keeps, and how much."""

import pytest

from neumann_dash.options.request import read_options
from neumann_dash.studies.cache import Cache
from neumann_dash.studies.view import View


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
