"""Everything that is shown for one set of options, each part computed on demand."""

from collections.abc import Callable, Hashable
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from ..api import kernel_notices
from ..budget import Budget
from ..options.request import Options
from ..results.records import Bound, Bounds, Eigenpair, Result
from ..solvers.accurate.finding.diagram import Diagram, find_diagram
from ..solvers.accurate.result import read_off
from ..solvers.paper import solve_paper
from ..theory.bounds import assemble, find_bounds, find_threshold
from .cache import Cache

Value = TypeVar("Value")
_BAND_POINTS = 20
_BOUND_SHARES = 1 - np.linspace(1, 0.03, 28) ** 1.5  # crowded towards ρ₀, where the bound soars


class View:
    """The parts share one time budget, and each may use a share of what is left."""

    def __init__(self, options: Options, cache: Cache | None = None) -> None:
        self.options, self.problem, self.rho = options, options.problem, options.selected_rho
        self.budget, self._cache = Budget(options.seconds), cache or Cache(0)

    def _part(
        self, key: tuple[Hashable, ...], share: float, compute: Callable[[Budget], Value]
    ) -> Value:
        return self._cache.fetch((self.problem, *key), lambda: compute(self.budget.share(share)))

    def _diagram(self, norms: tuple[float, ...]) -> Diagram:
        scope = self.options.scope
        return self._part(
            ("diagram", norms, scope), 0.5, lambda b: find_diagram(self.problem, norms, scope, b)
        )

    def _paper(self, norms: tuple[float, ...]) -> Result:
        scheme = self.options.scheme
        return self._part(
            ("paper", norms, scheme), 0.6, lambda b: solve_paper(self.problem, norms, scheme, b)
        )

    def bounds_at(self, norms: tuple[float, ...], sharper: bool) -> tuple[Bound, ...]:
        compute = partial(find_bounds, self.problem, norms, sharper=sharper)
        # The theorem alone is computed about as fast as a cache entry is weighed.
        return (
            self._part(("bounds", norms), 0.7, compute)
            if sharper
            else compute(self.budget.share(0.7))
        )

    @cached_property
    def diagram(self) -> Diagram:
        return self._diagram(self.options.norms)

    @cached_property
    def accurate(self) -> Result:
        norms, diagram = self.options.norms, self.diagram
        return self._part(
            ("accurate", norms, self.options.scope), 0.5, lambda b: read_off(diagram, norms, b)
        )

    @cached_property
    def paper(self) -> Result:
        return self._paper(self.options.norms)

    @cached_property
    def selected_diagram(self) -> Diagram:
        """For a selected ρ within the range, the curves are not traced again."""
        inside = self.options.norms[0] <= self.rho <= self.options.norms[-1]
        return self.diagram if inside else self._diagram((self.rho,))

    @cached_property
    def selected(self) -> Result:
        return read_off(self.selected_diagram, [self.rho], self.budget.share(0.5))

    @cached_property
    def selected_paper(self) -> Result:
        return self._paper((self.rho,))

    @cached_property
    def selected_bound(self) -> Bound:
        """Theorem 2.1 alone: the curves do not wait for the sharper bounds."""
        return self.bounds_at((self.rho,), sharper=False)[0]

    @cached_property
    def threshold(self) -> tuple[float | None, str]:
        return self._part(("threshold",), 0.5, lambda b: find_threshold(self.problem, b))

    @cached_property
    def theorem_curve(self) -> tuple[Bound, ...]:
        """Theorem 2.1's bound, at enough norms to draw."""
        (rho0, holds), low, high = self.threshold, self.options.norms[0], self.options.norms[-1]
        if holds not in ("always", "below-rho0") or (rho0 and rho0 <= low):
            return ()
        norms = (
            low + (rho0 - low) * _BOUND_SHARES
            if rho0 and rho0 < high
            else np.linspace(low, high, 28)
        )
        return self.bounds_at(tuple(norms.tolist()), sharper=False)

    @cached_property
    def bounds(self) -> Bounds:
        """All bounds at the options' own norms."""
        return assemble(
            self.problem, *self.threshold, self.bounds_at(self.options.norms, sharper=True)
        )

    @property
    def _band_norms(self) -> tuple[float, ...]:
        low, high = self.options.norms[0], self.options.norms[-1]
        return tuple(np.linspace(low, high, _BAND_POINTS).tolist())

    @cached_property
    def band(self) -> tuple[Bound, ...]:
        return self.bounds_at(self._band_norms, sharper=True)

    @property
    def band_is_ready(self) -> bool:
        return self._cache.get((self.problem, "bounds", self._band_norms)) is not None

    @property
    def notices(self) -> list[str]:
        results = [self.accurate, self.selected, *([] if self.problem.resonant else [self.paper])]
        found = [*self.options.notices, *(n for r in results for n in r.notices)]
        return list(dict.fromkeys([*found, *kernel_notices(self.problem)]))


def counterpart(pair: Eigenpair, accurate: Result) -> Eigenpair | None:
    """The accurate eigenpair that one from the paper's method is nearest to, in λ and u."""
    rivals = [
        p for p in accurate.eigenpairs if p.rho == pair.rho and p.eigenvalue * pair.eigenvalue > 0
    ]
    if len(rivals) < 2:
        return rivals[0] if rivals else None
    t = np.linspace(0.0, 1.0, 9)
    u = pair.u(t)
    return min(
        rivals,
        key=lambda p: abs(p.eigenvalue / pair.eigenvalue - 1) + np.abs(p.u(t) - u).max() / p.rho,
    )


def true_error(pair: Eigenpair, accurate: Result) -> float | None:
    """The relative error of an eigenvalue of the paper's method."""
    exact = counterpart(pair, accurate)
    return None if exact is None else abs(pair.eigenvalue / exact.eigenvalue - 1)
