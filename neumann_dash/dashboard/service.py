"""What the callbacks and routes of one worker share: limits, a cache, turns and the log."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from time import perf_counter, sleep, thread_time

from ..budget import give_way
from ..errors import InputError
from ..limits import Limits
from ..studies.cache import Cache

log = logging.getLogger("neumann_dash")
_LONG = 0.4  # seconds; an ordinary request needs a tenth of this
_starts: list[float] = []  # of the work under way in this worker


@dataclass(frozen=True)
class Service:
    limits: Limits
    cache: Cache


def _wait_for_short_work(start: float, cpu_start: float) -> None:
    """Threads share one interpreter: long work would slow the others in its worker severalfold."""
    if thread_time() - cpu_start > _LONG:
        end = perf_counter() + _LONG
        while (now := perf_counter()) < end and max(_starts) > max(start, now - _LONG):
            sleep(0.005)


@contextmanager
def logged(kind: str) -> Iterator[dict[str, object]]:
    """Run a piece of work, and log one line. The caller adds fields, but never typed text."""
    fields: dict[str, object] = {"outcome": "ok"}
    start = perf_counter()
    _starts.append(start)
    token = give_way.set(partial(_wait_for_short_work, start, thread_time()))
    try:
        yield fields
    except InputError:
        fields["outcome"] = "refused"
        raise
    except Exception:
        fields["outcome"] = "failed"
        raise
    finally:
        give_way.reset(token)
        _starts.remove(start)
        details = " ".join(f"{key}={value}" for key, value in fields.items())
        log.info("%s ms=%.0f %s", kind, 1e3 * (perf_counter() - start), details)
