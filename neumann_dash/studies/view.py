"""Everything that is shown for one set of options, each part computed on demand."""

from collections.abc import Callable
from dataclasses import replace
from typing import Generic, TypeVar

import numpy as np

from ..api import kernel_notices
from ..budget import Budget
from ..options.limits import LOCAL, Limits
from ..options.request import Options
from ..problems.hammerstein import hammerstein
from ..results.records import Bound, Bounds, Result
from ..solvers.accurate import Diagram, find_diagram, read_at, read_off
from ..solvers.paper import solve_paper
from ..theory.bounds import assemble, find_bounds, find_threshold
from .cache import Cache
from .scheduling import is_overloaded
from .work import Key, Unfinished, Work

Value = TypeVar("Value")
_BAND_POINTS = 20
_BOUND_POINTS = 28
_BOUND_PLACES = 1 - np.linspace(1, 0.03, _BOUND_POINTS) ** 1.5  # crowded where the bound soars
# Of the time that is left, so that a slow part leaves some to the parts after it.
_LARGE_SHARE, _USUAL_SHARE, _SMALL_SHARE = 0.7, 0.6, 0.5


class _once(Generic[Value]):
    """Like functools.cached_property, which in Python 3.11 has one lock for all instances: one
    user's long solve would hold up every other user of the worker."""

    def __init__(self, compute: Callable[["View"], Value]) -> None:
        self._compute = compute

    def __get__(self, view: "View", owner: type) -> Value:
        value = vars(view)[self._compute.__name__] = self._compute(view)
        return value


class View:
    """The options' `at_lambda` is the selected λ, which takes the place of the selected ρ. `scope`
    is that of the curves, which leaves it out.

    Unless `thorough`, a long search is left for a later request; and on an overloaded server
    `theory_put_off` asks that the theorem and the paper's iteration be left for it too.
    """

    def __init__(
        self,
        options: Options,
        cache: Cache | None = None,
        thorough: bool = True,
        limits: Limits = LOCAL,
    ) -> None:
        self.options, self.problem, self.rho = options, options.problem, options.selected_rho
        self.at_lambda = options.scope.at_lambda
        self.budget = Budget(options.seconds)
        self.theory_put_off = not thorough and is_overloaded()
        self.scope = replace(options.scope, at_lambda=())
        self._work = Work(self.problem, self.budget, cache or Cache(0))
        self._thorough, self._limits = thorough, limits

    def _diagram(self, norms: tuple[float, ...]) -> Diagram:
        """A quick diagram with no search pending is as good as a thorough one."""
        key = ("diagram", norms, self.scope)
        for thorough in (True, False):
            known: Diagram | None = self._work.cached((*key, thorough))
            if known and not (self._thorough and known.search_pending):
                return known
        return self._work.part(
            (*key, self._thorough),
            _LARGE_SHARE,
            lambda budget: find_diagram(self.problem, norms, self.scope, budget, self._thorough),
        )

    def _read(self, diagram: Diagram, key: Key, read: Callable[[Budget], Result]) -> Result:
        result = self._work.part((*key, self.scope), _USUAL_SHARE, read, diagram.search_pending)
        return replace(result, problem=self.problem)

    def _paper(self, norms: tuple[float, ...]) -> Result:
        scheme = self.options.scheme
        result = self._work.part(
            ("paper", norms, scheme, self.scope),
            _USUAL_SHARE,
            lambda budget: solve_paper(self.problem, norms, scheme, budget, self.scope),
        )
        return replace(result, problem=self.problem)

    def bounds_at(self, norms: tuple[float, ...], sharper: bool) -> tuple[Bound, ...]:
        """The theorem alone is computed about as fast as a cache entry is weighed."""
        key = ("bounds", norms) if sharper else None
        return self._work.part(
            key, _LARGE_SHARE, lambda budget: find_bounds(self.problem, norms, budget, sharper)
        )

    @_once
    def diagram(self) -> Diagram:
        return self._diagram(self.options.norms)

    @_once
    def accurate(self) -> Result:
        norms, diagram = self.options.norms, self.diagram
        return self._read(diagram, ("accurate", norms), lambda b: read_off(diagram, norms, b))

    def _diagram_for(self, rho: float) -> Diagram:
        """For a norm within the range, the curves are not traced again."""
        inside = self.options.norms[0] <= rho <= self.options.norms[-1]
        return self.diagram if inside else self._diagram((rho,))

    def _at_norm(self, diagram: Diagram, rho: float) -> Result:
        key = ("at norm", self.options.norms, rho)
        return self._read(diagram, key, lambda budget: read_off(diagram, [rho], budget))

    def at_norm(self, rho: float) -> Result:
        return self._at_norm(self._diagram_for(rho), rho)

    @_once
    def selected_diagram(self) -> Diagram:
        return self._diagram_for(self.rho)

    @_once
    def selected(self) -> Result:
        """The solutions at the selected λ, if there is one, and else at the selected ρ."""
        if not self.at_lambda:
            return self._at_norm(self.selected_diagram, self.rho)
        key, diagram = ("at lambda", self.options.norms, self.at_lambda), self.diagram
        return self._read(diagram, key, lambda budget: read_at(diagram, self.at_lambda, budget))

    @property
    def search_pending(self) -> bool:
        """Whether a thorough view may find more."""
        diagrams = [self.diagram] if self.at_lambda else [self.diagram, self.selected_diagram]
        return any(diagram.search_pending and not diagram.cut_short for diagram in diagrams)

    @_once
    def silence(self) -> str | None:
        """Why neither the theorem nor the paper's iteration applies, as a clause."""
        form = self._work.part(None, _SMALL_SHARE, lambda _: hammerstein(self.problem))
        return form if isinstance(form, str) else None

    @_once
    def paper(self) -> Result:
        return self._paper(self.options.norms)

    @_once
    def selected_paper(self) -> Result:
        return self._paper((self.rho,))

    @_once
    def selected_bound(self) -> Bound:
        """Theorem 2.1 alone: the curves do not wait for the sharper bounds."""
        return self.bounds_at((self.rho,), sharper=False)[0]

    @_once
    def threshold(self) -> tuple[float | None, str]:
        return self._work.part(
            ("threshold",), _SMALL_SHARE, lambda budget: find_threshold(self.problem, budget)
        )

    @_once
    def theorem_curve(self) -> tuple[Bound, ...]:
        """Theorem 2.1's bound, at enough norms to draw."""
        (rho0, holds), low, high = self.threshold, self.options.norms[0], self.options.norms[-1]
        if holds not in ("always", "below-rho0") or (rho0 and rho0 <= low):
            return ()
        norms = (
            low + (rho0 - low) * _BOUND_PLACES
            if rho0 and rho0 < high
            else np.linspace(low, high, _BOUND_POINTS)
        )
        return self.bounds_at(tuple(norms.tolist()), sharper=False)

    @_once
    def bounds(self) -> Bounds:
        """All bounds at the options' own norms."""
        return assemble(
            self.problem, *self.threshold, self.bounds_at(self.options.norms, sharper=True)
        )

    @property
    def _band_norms(self) -> tuple[float, ...]:
        low, high = self.options.norms[0], self.options.norms[-1]
        return tuple(np.linspace(low, high, _BAND_POINTS).tolist())

    @_once
    def band(self) -> tuple[Bound, ...]:
        return () if self.silence else self.bounds_at(self._band_norms, sharper=True)

    @property
    def band_is_ready(self) -> bool:
        known = self._work.cached(("bounds", self._band_norms))
        return known is not None or bool(self.silence)

    @property
    def notices(self) -> list[str]:
        """With those of the paper's iteration if it has run; less what `unfinished` says."""
        solved = [*self.accurate.notices, *self.selected.notices]
        found, cut_short = [*self.options.notices], self._work.cut_short
        found += [text for text in solved if not (cut_short and cut_short in text)]
        if "paper" in vars(self) and not self.silence:
            found += self.paper.notices
        return list(dict.fromkeys([*found, *kernel_notices(self.problem)]))

    @property
    def complete(self) -> bool:
        """Whether nothing that has been computed so far was cut short."""
        return not self._work.cut_short

    @property
    def unfinished(self) -> Unfinished | None:
        """What to tell the user if any part computed so far was cut short."""
        return self._work.unfinished(self._limits)
