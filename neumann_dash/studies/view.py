"""Everything that is shown for one set of options, each part computed on demand."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np

from ..api import kernel_notices, too_long
from ..budget import Budget, OutOfTimeError
from ..options.limits import LOCAL, Limits
from ..options.request import Options
from ..problems.hammerstein import hammerstein
from ..results.records import Bound, Bounds, Eigenpair, Result
from ..solvers.accurate import Diagram, find_diagram, read_at, read_off
from ..solvers.paper import solve_paper
from ..theory.bounds import assemble, find_bounds, find_threshold
from .cache import Cache
from .scheduling import is_busy, is_overloaded

Value = TypeVar("Value")
_BAND_POINTS = 20
_BAND_DELAY = 3.0  # seconds: longer than a user who is trying values rests between two
_BOUND_POINTS = 28
_BOUND_SHARES = 1 - np.linspace(1, 0.03, _BOUND_POINTS) ** 1.5  # crowded where the bound soars
_MORE_TIME = 10  # times as much, and at least so many seconds, for going on
_NOT_COVERED = "the search could not cover all that was asked for"


@dataclass(frozen=True)
class Unfinished:
    """`go_on` is the time limit to ask again with; None where more time cannot be had or is no
    cure, and `sentence` then says what else to do."""

    sentence: str
    go_on: float | None


class _once(Generic[Value]):
    """Like functools.cached_property, which in Python 3.11 has one lock for all instances: one
    user's long solve would hold up every other user of the worker."""

    def __init__(self, compute: Callable[["View"], Value]) -> None:
        self._compute = compute

    def __get__(self, view: "View", owner: type) -> Value:
        value = vars(view)[self._compute.__name__] = self._compute(view)
        return value


def _why_partial(value: object, budget: Budget) -> str | None:
    """For any part of a view; None if it is whole."""
    match value:
        case Diagram():
            return value.cut_short
        case Result(complete=False):
            out_of_time = any(budget.out_of_time in notice for notice in value.notices)
            return budget.reason if out_of_time else _NOT_COVERED
        case (_, "unknown"):
            return budget.reason
        case (*_, Bound(failures=failures)):  # bounds are found in order
            return failures.get(0)
    return None


def band_delay() -> float:
    """The seconds for which the page should rest before it asks for the band, which is optional."""
    return _BAND_DELAY if is_busy() else 0.0


class View:
    """The parts share one time budget, and each may use a share of what is left. Only parts that
    are whole go into the cache.

    The options' `at_lambda` is the selected λ, which takes the place of the selected ρ. Unless
    `thorough`, a long search is left for a later request; and on an overloaded server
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
        self._scope = replace(options.scope, at_lambda=())
        self._cache, self._thorough, self._limits = cache or Cache(0), thorough, limits
        self._cut_short: str | None = None  # why the first unfinished part was left so

    def _key(self, *key: Hashable) -> Hashable:
        """Equal problems that were typed differently may have different notices."""
        return self.problem, self.problem.notices, *key

    def _compute(
        self, share: float, compute: Callable[[Budget], Value]
    ) -> tuple[Value, str | None]:
        """A part, and why it is partial if it is."""
        budget = self.budget.share(share)
        try:
            with budget.ambient():
                value = compute(budget)
        except OutOfTimeError as error:
            raise too_long(self.problem, error) from None
        return value, _why_partial(value, budget)

    def _part(
        self, key: tuple[Hashable, ...] | None, share: float, compute: Callable[[Budget], Value]
    ) -> Value:
        """With no key, it is computed afresh."""
        value: Value | None = self._cache.get(self._key(*key)) if key else None
        if value is None:
            value, why_partial = self._compute(share, compute)
            self._cut_short = self._cut_short or why_partial
            if key and not why_partial:
                self._cache.set(self._key(*key), value)
        return value

    def _diagram(self, norms: tuple[float, ...]) -> Diagram:
        """A quick diagram with no search pending is as good as a thorough one."""

        key = ("diagram", norms, self._scope)
        for thorough in (True, False):
            known: Diagram | None = self._cache.get(self._key(*key, thorough))
            if known and not (self._thorough and known.search_pending):
                return known
        return self._part(
            (*key, self._thorough),
            0.7,
            lambda budget: find_diagram(self.problem, norms, self._scope, budget, self._thorough),
        )

    def _read(
        self, diagram: Diagram, key: tuple[Hashable, ...], read: Callable[[Budget], Result]
    ) -> Result:
        if diagram.search_pending:  # not covered yet, but on purpose
            result, why_partial = self._compute(0.6, read)
            if why_partial != _NOT_COVERED:
                self._cut_short = self._cut_short or why_partial
        else:
            result = self._part((*key, self._scope), 0.6, read)
        return replace(result, problem=self.problem)

    def _paper(self, norms: tuple[float, ...]) -> Result:
        scheme = self.options.scheme
        result = self._part(
            ("paper", norms, scheme, self._scope),
            0.6,
            lambda budget: solve_paper(self.problem, norms, scheme, budget, self._scope),
        )
        return replace(result, problem=self.problem)

    def bounds_at(self, norms: tuple[float, ...], sharper: bool) -> tuple[Bound, ...]:
        """The theorem alone is computed about as fast as a cache entry is weighed."""
        key = ("bounds", norms) if sharper else None
        return self._part(
            key, 0.7, lambda budget: find_bounds(self.problem, norms, budget, sharper)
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
        form = self._part(None, 0.5, lambda _: hammerstein(self.problem))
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
        return self._part(("threshold",), 0.5, lambda budget: find_threshold(self.problem, budget))

    @_once
    def theorem_curve(self) -> tuple[Bound, ...]:
        """Theorem 2.1's bound, at enough norms to draw."""
        (rho0, holds), low, high = self.threshold, self.options.norms[0], self.options.norms[-1]
        if holds not in ("always", "below-rho0") or (rho0 and rho0 <= low):
            return ()
        norms = (
            low + (rho0 - low) * _BOUND_SHARES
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
        known = self._cache.get(self._key("bounds", self._band_norms))
        return known is not None or bool(self.silence)

    @property
    def notices(self) -> list[str]:
        """With those of the paper's iteration if it has run; less what `unfinished` says."""
        solved = [*self.accurate.notices, *self.selected.notices]
        found = [*self.options.notices]
        found += [text for text in solved if not (self._cut_short and self._cut_short in text)]
        if "paper" in vars(self) and not self.silence:
            found += self.paper.notices
        return list(dict.fromkeys([*found, *kernel_notices(self.problem)]))

    @property
    def complete(self) -> bool:
        """Whether nothing that has been computed so far was cut short."""
        return not self._cut_short

    @property
    def unfinished(self) -> Unfinished | None:
        """What to tell the user if any part computed so far was cut short."""
        if self._cut_short is None:
            return None
        seconds, most = self.options.seconds, self._limits.seconds
        partial = f"This result is partial, as {self._cut_short}."
        narrow = "Narrow the range of ρ or of λ"
        if not self._cut_short.startswith(self.budget.out_of_time):
            return Unfinished(f"{partial} {narrow}.", None)
        if seconds < most:
            return Unfinished(partial, min(most, _MORE_TIME * max(1.0, seconds)))
        script = "or run the exported Python script on your own machine"
        return Unfinished(f"{partial} This server allows no more. {narrow}, {script}.", None)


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
