"""Sharing a server's cores: short requests go in turn, long ones give way, and all end in time.

The threads of a worker share one interpreter, and NumPy hands it over at almost every call. Two
requests that run at once therefore take much longer than one after the other.
"""

import math
import mmap
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Lock
from time import monotonic, sleep, thread_time

from ..budget import Host, host

_LONG = 0.4  # seconds of processor time; an ordinary request needs a tenth of this
_TURN = 0.3  # seconds for which a request has its worker to itself
_SLICE = 0.02  # seconds that long work runs between two pauses
_PAUSE = 0.08  # so that, on a busy server, long work takes a fifth of a core
_POLL = 0.005
_MEMORY = 2.0  # seconds over which waiting is averaged
_CROWDED = 0.15  # short requests that wait for a core, on average, when the server is busy
_OVERLOADED = 1.5  # and when a queue is building up
_BAND_DELAY = 3.0  # seconds: longer than a user who is trying values rests between two
_MOST_WAITING = 20  # times its processor time: past that, a request waits for a proof, not a core

# The average above, and when it was taken. Forked workers share this memory, with no lock, as
# an update that is lost does no harm.
_crowding = memoryview(mmap.mmap(-1, 16)).cast("d")
_requests: list["_Request"] = []  # those under way in this worker, oldest first
_joining = Lock()


def _waiting_now() -> float:
    average, then = _crowding
    return average * math.exp(min(0.0, then - monotonic()) / _MEMORY)


def _is_busy() -> bool:
    """Whether this server's short requests have lately had to wait for a core."""
    return _waiting_now() > _CROWDED


def band_delay() -> float:
    """The seconds for which the page should rest before it asks for the band, which is optional."""
    return _BAND_DELAY if _is_busy() else 0.0


def is_overloaded() -> bool:
    return _waiting_now() > _OVERLOADED


def is_computing() -> bool:
    """Whether this worker has a request under way."""
    return bool(_requests)


class _Request:
    def __init__(self) -> None:
        self.start, self._processor_start = monotonic(), thread_time()
        self._resumed, self._turn_ends = self.start, math.inf
        self._begun, self._ended = Event(), Event()

    def begin(self) -> None:
        """Wait until the request before this one has ended, or has had its turn."""
        with _joining:
            before = _requests[-1:]
            _requests.append(self)
        for other in before:
            other._begun.wait()
            other._ended.wait(other._turn_ends - monotonic())
        self._turn_ends = monotonic() + _TURN
        self._begun.set()

    def end(self) -> None:
        _requests.remove(self)
        self._ended.set()
        worked, now = self._worked, monotonic()
        if worked < _LONG:
            waited = min(now - self.start - worked, _MOST_WAITING * worked)
            _crowding[0], _crowding[1] = _waiting_now() + waited / _MEMORY, now

    @property
    def _worked(self) -> float:
        return thread_time() - self._processor_start

    def give_way(self) -> None:
        now = monotonic()
        if now - self._resumed < _SLICE:
            return
        if self._worked > _LONG:
            if _is_busy():
                sleep(_PAUSE)
            while monotonic() < now + _LONG and _requests[-1]._turn_ends > monotonic():
                sleep(_POLL)
        self._resumed = monotonic()


@contextmanager
def taking_turns(wall_seconds: float) -> Iterator[None]:
    """Around one request. Every budget made within it ends after `wall_seconds` at the latest."""
    request = _Request()
    request.begin()
    token = host.set(Host(request.start + wall_seconds, request.give_way))
    try:
        yield
    finally:
        host.reset(token)
        request.end()
