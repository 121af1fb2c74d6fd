"""How each solver converges at the selected ρ."""

from dataclasses import dataclass, replace

import numpy as np

from ..problems.hammerstein import hammerstein
from ..results.records import Eigenpair
from ..solvers.accurate.resolution import errors_by_resolution
from ..solvers.paper import history, solve_paper
from .comparison import true_error
from .view import View

_GRIDS = (25, 50, 100, 200, 400, 800, 1600, 3200, 6400)
_STEPS = 60  # that are drawn: enough to see convergence or a cycle
_SHARE = 0.4  # of the time left, for each computation: a slow one leaves time for the others
_FITTED = 4  # of the finest grids; on coarser ones the next term of the error still shows
_STEADY = 0.25  # how far the orders from one grid to the next may differ

Series = dict[str, list[tuple[float, float]]]  # points (x, y), by branch


@dataclass(frozen=True)
class Convergence:
    """`by_grid` and `by_resolution` hold relative errors of λ; `steps`, λ and the step size."""

    by_grid: Series
    orders: dict[str, float]
    by_resolution: list[tuple[Eigenpair, list[tuple[float, float]]]]
    steps: Series
    outcomes: dict[str, str]


def study_convergence(view: View) -> Convergence:
    problem, scheme, budget = view.problem, view.options.scheme, view.budget
    by_resolution = errors_by_resolution(view.selected_diagram, view.rho, budget.share(_SHARE))
    outcomes = {pair.branch: "the iteration converges" for pair in view.selected_paper.eigenpairs}
    outcomes |= {str(gap.branch): gap.reason for gap in view.selected_paper.missing}
    form = hammerstein(problem)
    if isinstance(form, str):
        return Convergence({}, {}, by_resolution, {}, outcomes)
    steps = {
        label: history(form, sign * view.rho, scheme, _STEPS, budget.share(_SHARE))
        for label, sign in (("+", 1), ("-", -1))
        if label in outcomes
    }
    accurate = view.at_norm(view.rho)
    by_grid: Series = {}
    for grid in _GRIDS:
        finer = replace(scheme, grid=grid)
        iterated = solve_paper(problem, [view.rho], finer, budget.share(_SHARE), view.scope)
        for pair in iterated.eigenpairs:
            if error := true_error(pair, accurate):
                by_grid.setdefault(pair.branch, []).append((grid, error))
    orders = {label: order for label, points in by_grid.items() if (order := _order(points))}
    return Convergence(by_grid, orders, by_resolution, steps, outcomes)


def _order(points: list[tuple[float, float]]) -> float | None:
    """p in error ≈ C/Nᵖ, fitted to the finest grids; None if they follow no such law."""
    grid, error = np.log(points[-_FITTED:]).T
    slopes = -np.diff(error) / np.diff(grid)
    if len(slopes) < 2 or np.ptp(slopes) > _STEADY or slopes.min() < _STEADY:
        return None
    return -float(np.polyfit(grid, error, 1)[0])
