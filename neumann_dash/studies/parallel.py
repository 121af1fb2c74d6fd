"""Using several cores."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import TypeVar

from threadpoolctl import threadpool_limits

Item = TypeVar("Item")
Value = TypeVar("Value")
_MOST_ON_WINDOWS = 61  # ProcessPoolExecutor refuses more there


def cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def one_blas_thread() -> None:
    """The matrices are tiny: more threads only fight with the other processes."""
    threadpool_limits(1)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # for SciPy's own copy, which is loaded later


def spread(function: Callable[[Item], Value], items: Sequence[Item], jobs: int) -> Iterator[Value]:
    """The results in order, from this many processes."""
    if jobs == 1:
        yield from map(function, items)
        return
    jobs = min(jobs, len(items), _MOST_ON_WINDOWS if sys.platform == "win32" else jobs)
    with ProcessPoolExecutor(jobs, initializer=one_blas_thread) as pool:
        yield from pool.map(function, items)
