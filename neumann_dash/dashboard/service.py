"""What the callbacks and routes of one worker share: limits, a cache and the log."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from time import perf_counter

from werkzeug.exceptions import HTTPException

from ..errors import InputError
from ..options.limits import Limits
from ..studies.cache import Cache

log = logging.getLogger("neumann_dash")


@dataclass(frozen=True)
class Service:
    limits: Limits
    cache: Cache


@contextmanager
def logged(kind: str) -> Iterator[dict[str, object]]:
    """Run a piece of work, and log one line. The caller adds fields, but never typed text."""
    fields: dict[str, object] = {"outcome": "ok"}
    start = perf_counter()
    try:
        yield fields
    except (InputError, HTTPException):
        fields["outcome"] = "refused"
        raise
    except Exception:
        fields["outcome"] = "failed"
        raise
    finally:
        details = " ".join(f"{key}={value}" for key, value in fields.items())
        log.info("%s ms=%.0f %s", kind, 1e3 * (perf_counter() - start), details)
