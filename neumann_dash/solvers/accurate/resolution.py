"""The same eigenpairs at lower degrees, to show how fast the error falls."""

from contextlib import suppress

import numpy as np

from ...budget import Budget, OutOfTimeError
from ...results.records import Eigenpair
from .discrete.newton import Given, newton
from .finding.crossings import solve_crossings
from .finding.diagram import Diagram
from .finding.solution import Solution

_COUNTS = range(4, 26, 2)
_MOST = 8  # eigenpairs: more would not make a readable graph


@np.errstate(all="ignore")
def errors_by_resolution(
    diagram: Diagram, rho: float, budget: Budget
) -> list[tuple[Eigenpair, list[tuple[float, float]]]]:
    """Each eigenpair, with (nodes, relative error of λ) on its own panels."""
    found: list[tuple[Eigenpair, list[tuple[float, float]]]] = []
    seen: list[Solution] = []
    crossings = diagram.crossings(Given.NORM, [rho])[:_MOST]
    with suppress(OutOfTimeError):
        for crossing, solution in solve_crossings(crossings, Given.NORM, budget):
            if solution is None or any(map(solution.is_twin_of, seen)):
                continue
            seen.append(solution)
            exact, points = solution.point, list[tuple[float, float]]()
            found.append((solution.eigenpair(crossing.curve.label), points))
            for count in _COUNTS:
                grid = exact.grid.on(exact.grid.mesh, count)
                guess = grid.adopt(exact.z[None], exact.grid)
                coarse = newton(grid, guess, Given.NORM.condition(np.array([rho])), 1e-10, 12)
                if coarse.converged[0]:
                    error = abs(coarse.z[0, -1] - exact.eigenvalue) / solution.fingerprint[-1]
                    points.append((count * len(grid.mesh), float(error)))
    return found
