"""A cache of computed results, bounded in bytes. Nothing in it is needed: all can be recomputed."""

import gc
import sys
from collections.abc import Hashable
from threading import Lock
from types import FunctionType, ModuleType
from typing import Any

import numpy as np
from cachetools import LRUCache

from ..problems.equation import Equation
from ..problems.source import Source


def size_of(value: object) -> int:
    """The bytes that a value keeps alive."""
    seen: set[int] = set()
    total, pending = 0, [value]
    while pending:
        fresh = {id(x): x for x in pending if not isinstance(x, type | ModuleType | FunctionType)}
        new = [x for key, x in fresh.items() if key not in seen]
        seen.update(fresh)
        total += sum(map(sys.getsizeof, new))
        new = [x for x in new if not isinstance(x, Source | Equation)]  # they weigh their parts
        bases = [x.base for x in new if isinstance(x, np.ndarray)]
        pending = gc.get_referents(*new) + bases if new else []
    return total


class Cache:
    def __init__(self, capacity: int) -> None:
        self._entries: LRUCache[Hashable, tuple[Any, int]] = LRUCache(
            capacity, getsizeof=lambda entry: entry[1]
        )
        self._lock = Lock()

    @property
    def size(self) -> float:
        return self._entries.currsize

    def get(self, key: Hashable) -> Any:
        with self._lock:
            return self._entries.get(key, (None, 0))[0]

    def set(self, key: Hashable, value: object) -> None:
        size = size_of((key, value))
        if size <= self._entries.maxsize:
            with self._lock:
                self._entries[key] = (value, size)
