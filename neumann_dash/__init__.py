"""Eigenpairs of nonlinear, nonlocal problems of second order, with bounds and proofs.

The names below are the whole public interface; the modules behind them may change.
"""

from .api import bounds, prove, solve
from .errors import InputError
from .figures.plot import plot
from .problems.problem import Problem
from .results.proofs import Proof, Proofs
from .results.records import Bound, Bounds, Branch, Eigenpair, Missing, Result, TurningPoint
from .version import __version__

__all__ = [
    "Bound",
    "Bounds",
    "Branch",
    "Eigenpair",
    "InputError",
    "Missing",
    "Problem",
    "Proof",
    "Proofs",
    "Result",
    "TurningPoint",
    "__version__",
    "bounds",
    "plot",
    "prove",
    "solve",
]
