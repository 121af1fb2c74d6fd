"""Using several cores."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import TypeVar

from threadpoolctl import threadpool_limits

Item = TypeVar("Item")
Value = TypeVar("Value")


def cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def one_blas_thread() -> None:
    """The matrices are tiny: more threads only fight with the other processes."""
    threadpool_limits(1)


def spread(function: Callable[[Item], Value], items: Sequence[Item], jobs: int) -> Iterator[Value]:
    """The results in order, from this many processes."""
    if jobs == 1:
        yield from map(function, items)
        return
    with ProcessPoolExecutor(min(jobs, len(items)), initializer=one_blas_thread) as pool:
        yield from pool.map(function, items)
