"""The eigenpairs of the paper's iteration, against the accurate solver's."""

import numpy as np

from ..results.records import Eigenpair, Result


def counterpart(pair: Eigenpair, accurate: Result) -> Eigenpair | None:
    """The accurate eigenpair that one from the paper's method is nearest to, in λ and u."""
    rivals = [
        p for p in accurate.eigenpairs if p.rho == pair.rho and p.eigenvalue * pair.eigenvalue > 0
    ]
    if len(rivals) < 2:
        return rivals[0] if rivals else None
    t = np.linspace(*pair.u.interval, 9)
    u = pair.u(t)
    return min(
        rivals,
        key=lambda p: abs(p.eigenvalue / pair.eigenvalue - 1) + np.abs(p.u(t) - u).max() / p.rho,
    )


def true_error(pair: Eigenpair, accurate: Result) -> float | None:
    """The relative error of an eigenvalue of the paper's method."""
    exact = counterpart(pair, accurate)
    return None if exact is None else abs(pair.eigenvalue / exact.eigenvalue - 1)
