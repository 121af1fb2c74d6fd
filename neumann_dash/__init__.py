"""Eigenpairs of ε u'' + ω² u = λ f(t, u, H[u]) with ‖u‖∞ = ρ, and bounds on λ.

The names below are the whole public interface; the modules behind them may change.
"""

from .api import bounds, solve
from .errors import InputError
from .problems.problem import Problem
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
    "Result",
    "TurningPoint",
    "__version__",
    "bounds",
    "solve",
]
