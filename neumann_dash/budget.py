"""The time budget of a computation."""

from collections.abc import Callable
from contextvars import ContextVar
from time import monotonic

DEFAULT_SECONDS = 60.0

# Called whenever a budget is consulted. A server sets it, to make long work wait for short work.
give_way: ContextVar[Callable[[], None]] = ContextVar("give_way", default=lambda: None)


class OutOfTimeError(Exception):
    """The budget ran out. Whoever holds partial results catches this and reports them."""


class Budget:
    """A deadline that long loops consult."""

    def __init__(self, seconds: float = DEFAULT_SECONDS) -> None:
        self.seconds = seconds
        self._end = monotonic() + seconds

    @property
    def left(self) -> float:
        give_way.get()()
        return max(0.0, self._end - monotonic())

    @property
    def reason(self) -> str:
        return f"the time budget of {self.seconds:g} s ran out"

    def share(self, fraction: float) -> "Budget":
        """A budget that ends after this fraction of the time left."""
        part = Budget(fraction * self.left)
        part.seconds = self.seconds
        return part

    def check(self) -> None:
        if not self.left:
            raise OutOfTimeError(self.reason)
