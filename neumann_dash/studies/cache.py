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

_SHARED = (type, ModuleType, FunctionType)
_FLAT = {float, int, bool, str, type(None), np.float64}  # too many and too small to tell apart


def size_of(value: object) -> int:
    """The bytes that a value keeps alive."""
    seen: set[int] = set()
    total, pending = 0, [value]
    while pending:
        holders, bases = [], []
        for item in pending:
            if type(item) in _FLAT:
                total += item.__sizeof__()
            elif id(item) not in seen and not isinstance(item, _SHARED):
                seen.add(id(item))
                total += sys.getsizeof(item)
                if isinstance(item, np.ndarray):
                    bases.append(item.base)
                elif not isinstance(item, Equation):  # it weighs its own parts
                    holders.append(item)
        pending = gc.get_referents(*holders) + bases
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
