"""The same eigenpairs at lower degrees, to show how fast the error falls."""

from contextlib import suppress

import numpy as np

from ...budget import Budget, OutOfTimeError
from ...results.records import Eigenpair
from .discrete.newton import Given, newton
from .finding.diagram import Diagram
from .finding.filling import covering
from .finding.solution import Solution
from .listing import Listing
from .searching.fingerprints import SCALE

_COUNTS = range(4, 26, 2)
_MOST = 16  # eigenpairs, which mostly share a λ two by two: more would not make a readable graph
_CONVERGED, _STEPS = 1e-10, 12

Errors = list[tuple[float, float]]  # nodes, and the relative error of λ


@np.errstate(all="ignore")
def errors_by_resolution(
    diagram: Diagram, rho: float, budget: Budget
) -> list[tuple[Eigenpair, Errors]]:
    """The eigenpairs of least |λ|, each on its own panels."""
    listing = Listing(covering(diagram, Given.NORM, np.array([rho]), budget), Given.NORM)
    listing.solve([rho], budget)
    both = zip(listing.pairs, listing.solutions, strict=True)
    found: list[tuple[Eigenpair, Errors]] = []
    with suppress(OutOfTimeError):
        for pair, solution in sorted(both, key=lambda each: abs(each[0].eigenvalue))[:_MOST]:
            found.append((pair, _errors(solution)))
    return found


def _errors(solution: Solution) -> Errors:
    exact, condition, errors = solution.point, Given.NORM.condition(np.array([solution.rho])), []
    for count in _COUNTS:
        grid = exact.grid.on(exact.grid.mesh, count)
        coarse = newton(grid, grid.adopt(exact.z[None], exact.grid), condition, _CONVERGED, _STEPS)
        if coarse.converged[0]:
            error = abs(coarse.z[0, -1] - exact.eigenvalue) / solution.fingerprint[SCALE]
            errors.append((float(count * len(grid.mesh)), float(error)))
    return errors
