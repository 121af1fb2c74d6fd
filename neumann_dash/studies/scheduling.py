"""Long work gives way to short work, so that one heavy request does not slow a whole class."""

from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter, sleep, thread_time

from ..budget import Host, host

_LONG = 0.4  # seconds of processor time; an ordinary request needs a tenth of this
_WINDOW = 0.02
_starts: list[float] = []  # of the work under way in this worker


class _Work:
    def __init__(self) -> None:
        self.start, self._long_from = perf_counter(), thread_time() + _LONG
        self._wall, self._cpu = self.start, thread_time()

    def pause(self) -> None:
        wall, cpu = perf_counter(), thread_time()
        if wall - self._wall < _WINDOW:
            return
        if cpu > self._long_from:
            # Time spent waiting for a core shows that other workers want it: leave them more.
            sleep(min(_LONG, 4 * max(0.0, (wall - self._wall) - (cpu - self._cpu))))
            # The threads of one worker share an interpreter: let a newer request finish first.
            while (now := perf_counter()) < wall + _LONG and max(_starts) > max(
                self.start, now - _LONG
            ):
                sleep(0.005)
        self._wall, self._cpu = perf_counter(), thread_time()


@contextmanager
def taking_turns() -> Iterator[None]:
    work = _Work()
    _starts.append(work.start)
    token = host.set(Host(give_way=work.pause))
    try:
        yield
    finally:
        host.reset(token)
        _starts.remove(work.start)
