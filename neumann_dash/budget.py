"""The time budget of a computation.

It counts the processor time of the thread that made it, so that a busy machine gives the same
answer, only later. A server adds a limit on the wall clock, through `host`.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from time import monotonic, thread_time

DEFAULT_SECONDS = 60.0
_LOOK_EVERY = 0.02  # seconds; reading processor time is a system call, and the wall clock is not
_GRACE = 0.25  # seconds past a budget in which ordinary expressions can still be prepared


class OutOfTimeError(Exception):
    """The budget ran out. Whoever holds partial results catches this and reports them."""


@dataclass(frozen=True)
class Host:
    """What a server asks of all work for one request: to end by `deadline` on the monotonic
    clock, and to call `give_way` now and then, which may wait for shorter requests."""

    deadline: float = math.inf
    give_way: Callable[[], None] = lambda: None


_ALONE = Host()
host: ContextVar[Host] = ContextVar("host", default=_ALONE)
_ambient: ContextVar["Budget | None"] = ContextVar("ambient", default=None)


class Budget:
    """Seconds of processor time, which long loops consult. It belongs to one thread."""

    def __init__(self, seconds: float = DEFAULT_SECONDS) -> None:
        self.seconds = seconds
        self._end = thread_time() + seconds
        self._deadline = host.get().deadline
        self._next_look = 0.0

    def _remaining(self) -> float:
        """Negative once the budget is overrun."""
        host.get().give_way()
        now = monotonic()
        remaining = min(self._end - thread_time(), self._deadline - now)
        # A thread's processor time never runs faster than the wall clock.
        self._next_look = now + min(remaining, _LOOK_EVERY)
        return remaining

    @property
    def left(self) -> float:
        return max(0.0, self._remaining())

    @property
    def out_of_time(self) -> str:
        """How `reason` starts, whichever clock ran out."""
        return f"the time budget of {self.seconds:g} s ran out"

    @property
    def reason(self) -> str:
        busy = monotonic() >= self._deadline and thread_time() < self._end
        return self.out_of_time + " on a busy server" * busy

    def share(self, fraction: float) -> "Budget":
        """A budget that ends after this fraction of the time left, on either clock."""
        part = Budget(fraction * max(0.0, self._end - thread_time()))
        part.seconds = self.seconds
        now = monotonic()
        part._deadline = min(self._deadline, now + fraction * (self._deadline - now))
        return part

    def check(self, grace: float = 0.0) -> None:
        if monotonic() >= self._next_look and self._remaining() + grace <= 0:
            raise OutOfTimeError(self.reason)

    @contextmanager
    def ambient(self) -> Iterator["Budget"]:
        """Make this the budget that `check_time` consults."""
        token = _ambient.set(self)
        try:
            yield self
        finally:
            _ambient.reset(token)


def check_time() -> None:
    """For work that is handed no budget: reading, differentiating and compiling expressions."""
    budget = _ambient.get()
    if budget is not None:
        budget.check(_GRACE)
