"""The solvers, the bounds and the map. The library keeps no results, so every call computes."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from neumann_dash import Result, bounds, solve
from neumann_dash.options.checking import read_options
from neumann_dash.studies.parameter_map import column
from neumann_dash.studies.view import View

from . import peers
from .timing import Row, ratio

_MEMORY = """
import resource, neumann_dash
assert len(neumann_dash.solve(method="paper", grid=10**6).eigenpairs) == 30
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def _check(ours: Result, theirs: list[float], tolerance: float) -> None:
    """A ratio means nothing unless both sides computed the same numbers."""
    np.testing.assert_allclose(
        sorted(p.eigenvalue for p in ours.eigenpairs), theirs, rtol=tolerance
    )


def _page_bounds() -> object:
    view = View(read_options({}))
    return view.threshold, view.theorem_curve, view.selected_bound, view.band


def _map() -> object:
    options = read_options({})
    return [
        column(options, options.map_rho.values, False, omega) for omega in options.map_across.values
    ]


def _run(*command: object) -> str:
    return subprocess.run(
        [*map(str, command)], check=True, capture_output=True, encoding="utf-8"
    ).stdout


def measure() -> Iterator[Row]:
    paper = partial(solve, method="paper")
    _check(solve(), peers.with_solve_bvp(), 1e-7)
    _check(paper(), peers.with_dense_matrix(), 1e-10)
    assert all(pair.error and pair.error <= 1e-12 for pair in solve().eigenpairs)
    yield Row(
        "`solve_bvp` over `accurate`, the paper's sweep",
        "≥",
        15,
        *ratio(peers.with_solve_bvp, solve),
    )
    yield Row("A dense port over `paper`, N = 1000", "≥", 6, *ratio(peers.with_dense_matrix, paper))
    for grid in (1000, 100_000):
        sizes = (partial(paper, grid=10 * grid), partial(paper, grid=grid))
        yield Row(f"`paper`, N = {10 * grid:,} over {grid:,}", "≤", 15, *ratio(*sizes, rounds=3))
    for method in ("accurate", "paper"):
        sweeps = (partial(solve, method=method, points=150), partial(solve, method=method))
        yield Row(f"`{method}`, 150 norms over 15", "≤", 15, *ratio(*sweeps))
    peak = int(_run(sys.executable, "-c", _MEMORY)) / (
        1e6 if sys.platform == "darwin" else 1e6 / 1024
    )
    yield Row("Peak MB of the sweep at N = 10⁶", "≤", 500, peak, "the whole process")
    yield Row("`bounds` over the accurate solve", "≤", 5, *ratio(bounds, solve))
    yield Row("All bounds on the page over that solve", "≤", 5, *ratio(_page_bounds, solve))
    yield Row("A 40 × 40 map on one core over that solve", "≤", 200, *ratio(_map, solve, rounds=5))
    command = partial(_run, Path(sys.executable).with_name("neumann-dash"), "solve")
    scipy = partial(_run, sys.executable, "-c", "import scipy.linalg")
    yield Row("`neumann-dash solve` over importing `scipy.linalg`", "≤", 2, *ratio(command, scipy))
