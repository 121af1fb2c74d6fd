"""Bound trees as a flat list of NumPy calls."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arrays import Array
from .operations import VALUES, Function
from .tree import Node, T, walk

_Step = tuple[int, Function, int, int]  # where the result goes, the call, its one or two arguments


class Program:
    """Evaluates `outputs` from t and the values of `inputs`.

    What depends on t alone is computed once for a grid, by `on`. Results broadcast against the
    inputs but need not have their shape: a constant output is a float.
    """

    def __init__(self, outputs: Sequence[Node], inputs: Sequence[Node] = ()) -> None:
        given = [T, *inputs]
        slots = {node: slot for slot, node in enumerate(given)}
        self._start: list[Any] = [None] * len(given)
        self._fixed: list[_Step] = []
        self._moving: list[_Step] = []
        for node in walk(outputs, stop=set(given)):
            if node in slots:
                continue
            slots[node] = len(self._start)
            self._start.append(node.value)
            if node.args:
                second = slots[node.args[1]] if len(node.args) == 2 else -1
                step = (slots[node], VALUES[node.op], slots[node.args[0]], second)
                (self._fixed if node.needs <= {"t"} else self._moving).append(step)
        self._outputs = [slots[node] for node in outputs]

    def on(self, t: Array | float) -> list[Any]:
        """The registers for a grid, to be passed to `run`."""
        return _execute(self._fixed, [t, *self._start[1:]])

    def run(self, registers: list[Any], *inputs: Any) -> list[Any]:
        """The outputs. Trailing inputs that they do not depend on may be left out."""
        registers = registers.copy()
        registers[1 : 1 + len(inputs)] = inputs
        _execute(self._moving, registers)
        return [registers[slot] for slot in self._outputs]

    def __call__(self, t: Array | float, *inputs: Any) -> list[Any]:
        return self.run(self.on(t), *inputs)

    def first(self, t: Array, *inputs: Any) -> Array:
        return np.asarray(self(t, *inputs)[0])


def _execute(steps: list[_Step], registers: list[Any]) -> list[Any]:
    for target, function, first, second in steps:
        if second < 0:
            registers[target] = function(registers[first])
        else:
            registers[target] = function(registers[first], registers[second])
    return registers
