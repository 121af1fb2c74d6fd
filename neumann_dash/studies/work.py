"""The work for one view: parts that share a time budget, of which the whole ones are cached."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, TypeVar

from ..api import too_long
from ..budget import Budget, OutOfTimeError
from ..options.limits import Limits
from ..problems.problem import Problem
from ..results.records import UNCHECKED, Bound, Result
from ..solvers.accurate import Diagram
from .cache import Cache

Value = TypeVar("Value")
Key = tuple[Hashable, ...]
_MORE_TIME = 10  # times as much, and at least so many seconds, for going on
_NOT_COVERED = "the search could not cover all that was asked for"


@dataclass(frozen=True)
class Unfinished:
    """`go_on` is the time limit to ask again with; None where more time cannot be had or is no
    cure, and `sentence` then says what else to do."""

    sentence: str
    go_on: float | None


def _why_partial(value: object, budget: Budget) -> str | None:
    """For any part of a view; None if it is whole."""
    match value:
        case Diagram():
            return value.cut_short
        case Result(complete=False):
            out_of_time = any(budget.out_of_time in notice for notice in value.notices)
            return budget.reason if out_of_time else _NOT_COVERED
        case (_, "unknown"):  # ρ₀
            return budget.reason
        case (*_, Bound(failures=failures)):  # bounds are found in order
            return failures.get(UNCHECKED)
    return None


class Work:
    """`cut_short` says why the first part that is partial was left so."""

    def __init__(self, problem: Problem, budget: Budget, cache: Cache) -> None:
        self._problem, self._budget, self._cache = problem, budget, cache
        self.cut_short: str | None = None

    def _full_key(self, key: Key) -> Key:
        """Equal problems that were typed differently may have different notices."""
        return self._problem, self._problem.notices, *key

    def cached(self, key: Key) -> Any:
        return self._cache.get(self._full_key(key))

    def part(
        self,
        key: Key | None,
        share: float,
        compute: Callable[[Budget], Value],
        search_pending: bool = False,
    ) -> Value:
        """From the cache, or computed within this share of the time that is left.

        A part with no key is never cached. Nor is one that a pending search may add to, and what
        that search is to cover does not count as cut short.
        """
        key = None if search_pending else key
        value: Value | None = self.cached(key) if key else None
        if value is not None:
            return value
        budget = self._budget.share(share)
        try:
            with budget.ambient():
                value = compute(budget)
        except OutOfTimeError as error:
            raise too_long(self._problem, error) from None
        why_partial = _why_partial(value, budget)
        if key and not why_partial:
            self._cache.set(self._full_key(key), value)
        if not (search_pending and why_partial == _NOT_COVERED):
            self.cut_short = self.cut_short or why_partial
        return value

    def unfinished(self, limits: Limits) -> Unfinished | None:
        if self.cut_short is None:
            return None
        seconds, most = self._budget.seconds, limits.seconds
        partial = f"This result is partial, as {self.cut_short}."
        narrow = "Narrow the range of ρ or of λ"
        if not self.cut_short.startswith(self._budget.out_of_time):
            return Unfinished(f"{partial} {narrow}.", None)
        if seconds < most:
            return Unfinished(partial, min(most, _MORE_TIME * max(1.0, seconds)))
        script = "or run the exported Python script on your own machine"
        return Unfinished(f"{partial} This server allows no more. {narrow}, {script}.", None)
