"""What `solve` and `bounds` give back."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..numerics.arrays import Array, Index, Mask
from ..problems.problem import Problem
from ..problems.shown import ShownInNotebooks

MOST_DIGITS = 15  # so many survive in any double
_ROUNDING = 1e-12  # of the interval: a point that is no further outside counts as its end


@dataclass(frozen=True)
class Function:
    """A function on the problem's interval, to be called with a number or an array."""

    _values: Callable[[Array], Array] = field(repr=False)  # of the share of the interval, 0 to 1
    interval: tuple[float, float] = (0.0, 1.0)

    @overload
    def __call__(self, t: float) -> float: ...
    @overload
    def __call__(self, t: ArrayLike) -> Array: ...
    def __call__(self, t: ArrayLike) -> float | Array:
        start, end = self.interval
        points = (np.asarray(t, dtype=float) - start) / (end - start)
        if not np.all((points >= -_ROUNDING) & (points <= 1 + _ROUNDING)):
            raise InputError("t", f"must lie in [{start:.15g}, {end:.15g}]")
        values = self._values(points.ravel().clip(0, 1)).reshape(points.shape)
        return values if points.ndim else float(values)


@dataclass(frozen=True)
class Eigenpair:
    """A converged pair (λ, u) with ‖u‖ = ρ.

    `error` estimates the relative error of λ, or the absolute one where λ is 0; the paper's method
    has none. `H` is None where nothing names it.

    `zeros` counts the changes of sign of u, and `positive` says that u > 0 inside the interval.
    Where λ was given, `error` is 0 and `rho_error` estimates the relative error of ρ.
    """

    rho: float
    eigenvalue: float
    branch: str
    error: float | None
    residual: float
    H: float | None
    u: Function = field(repr=False, compare=False)
    zeros: int = 0
    positive: bool = False
    rho_error: float | None = None

    @property
    def digits(self) -> int | None:
        """How many significant digits of λ the error estimate supports."""
        if self.error is None:
            return None
        if not self.eigenvalue:
            return 1
        if not self.error:  # λ was given
            return MOST_DIGITS
        size = abs(self.eigenvalue)
        first = math.floor(math.log10(size))
        last = math.ceil(math.log10(2 * self.error * size))  # half a unit there covers the error
        return max(1, first - last + 1)


@dataclass(frozen=True)
class Missing:
    """A norm at which a branch, or the whole solve if `branch` is None, gave no eigenpair.

    `failed` is False where there seems to be none to find: the branch ends, or nothing leads there.
    Where λ was given, `eigenvalue` is that λ and `rho` is only approximate.
    """

    rho: float
    branch: str | None
    reason: str
    failed: bool = True
    eigenvalue: float | None = None


@dataclass(frozen=True)
class TurningPoint:
    """`kind` is rho-fold, corner, lambda-fold or branch-point."""

    rho: float
    eigenvalue: float
    branch: str
    kind: str


@dataclass(frozen=True, eq=False)
class Branch:
    """A traced curve, in its own order and to plotting accuracy only.

    `zeros` and `positive` are those of the solution at each point, as in an Eigenpair.
    """

    label: str
    rho: Array
    eigenvalue: Array
    zeros: Index = field(default_factory=lambda: np.zeros(0, dtype=int))
    positive: Mask = field(default_factory=lambda: np.zeros(0, dtype=bool))


@dataclass(frozen=True)
class Window:
    """A range of λ, ends included. An end that is None is open."""

    lambda_min: float | None = None
    lambda_max: float | None = None


def ends_of(window: Window | None) -> tuple[float, float]:
    """Infinite where it is open."""
    low, high = (window.lambda_min, window.lambda_max) if window else (None, None)
    return -math.inf if low is None else low, math.inf if high is None else high


@dataclass(frozen=True)
class Result(ShownInNotebooks):
    """`complete` is False where the time budget or the limit on curves cut the work short.

    `searched` is the window in which the search means to leave no gap; None where none was made.
    If no window was asked for, it is the hull of each norm's own, in `searched_by_norm`.
    With `at_lambda`, the solutions are those at these λ, and `rho` holds the ends of the range of
    norms that was searched.
    """

    problem: Problem
    method: str
    rho: tuple[float, ...]
    eigenpairs: tuple[Eigenpair, ...]
    missing: tuple[Missing, ...] = ()
    turning_points: tuple[TurningPoint, ...] = ()
    branches: tuple[Branch, ...] = field(default=(), repr=False, compare=False)
    notices: tuple[str, ...] = ()
    complete: bool = True
    searched: Window | None = None
    searched_by_norm: tuple[Window, ...] = field(default=(), repr=False)
    at_lambda: tuple[float, ...] = ()


UNCHECKED = 0  # in place of a hypothesis's number: time ran out before any was checked


@dataclass(frozen=True)
class Bound:
    """What theory says at one norm. Whatever does not hold is None.

    `paper_upper` is Theorem 2.1's bound on |λ|, from `condition` at `t_rho`.
    `lower` ≤ |λ| ≤ `upper` are the sharper bounds.
    `failures` gives, by its number, each hypothesis that fails and why.
    `ranges` holds the least and greatest values found for "H", "f", "F_low" and "F_up", and for
    each functional that stands directly in f, under its own text.
    """

    rho: float
    paper_upper: float | None = None
    condition: str | None = None
    t_rho: float | None = None
    upper: float | None = None
    lower: float | None = None
    F_low: Function | None = field(default=None, repr=False, compare=False)
    F_up: Function | None = field(default=None, repr=False, compare=False)
    failures: dict[int, str] = field(default_factory=dict, hash=False)
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict, repr=False, hash=False)


@dataclass(frozen=True)
class Bounds(ShownInNotebooks):
    """`theorem_holds` is always, below-rho0, never, not-applicable or unknown."""

    problem: Problem
    rho0: float | None
    theorem_holds: str
    bounds: tuple[Bound, ...]
    notices: tuple[str, ...] = ()
    complete: bool = True
