"""Bound trees as a flat list of NumPy calls."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..numerics.arrays import Array
from .numeric import Value, power_by
from .operations import VALUES
from .tree import Node, T, paced, walk

# Where the result goes, the call, and its arguments; −1 for those that it does not have.
_Step = tuple[int, Value, int, int, int]


class Program:
    """Evaluates `outputs` from t and the values of `inputs`.

    What depends on t alone is computed once for a grid, by `on`. Results broadcast against the
    inputs but need not have their shape: a constant output is a float.
    """

    def __init__(self, outputs: Sequence[Node], inputs: Sequence[Node] = ()) -> None:
        given = [T, *inputs]
        known = set(given)
        nodes = [node for node in walk(outputs, stop=known) if node not in known]
        constants = [node for node in nodes if not node.args]
        slots = {node: slot for slot, node in enumerate([*given, *constants])}
        self._start: list[Any] = [node.value for node in slots]
        self._fixed: list[_Step] = []
        self._moving: list[_Step] = []
        # A register is used again once its value is dead, so memory does not grow with the length.
        work = sorted(
            (node for node in nodes if node.args), key=lambda node: not node.needs <= {"t"}
        )
        uses = Counter([*outputs, *given, *constants, *(arg for node in work for arg in node.args)])
        spare: list[int] = []
        for node in paced(work):
            for arg in node.args:
                uses[arg] -= 1
                spare += [] if uses[arg] else [slots[arg]]
            if not spare:
                spare.append(len(self._start))
                self._start.append(None)
            slots[node] = spare.pop()
            function, args = _call(node)
            first, second, third = [*(slots[arg] for arg in args), -1, -1][:3]
            step = (slots[node], function, first, second, third)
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

    def first(self, t: Array | float, *inputs: Any) -> Array:
        return np.asarray(self(t, *inputs)[0])


def _call(node: Node) -> tuple[Value, tuple[Node, ...]]:
    if node.op == "pow" and node.args[1].op == "number":
        return power_by(node.args[1].value), node.args[:1]
    return VALUES[node.op], node.args


def _execute(steps: list[_Step], registers: list[Any]) -> list[Any]:
    for target, function, first, second, third in steps:
        if second < 0:
            registers[target] = function(registers[first])
        elif third < 0:
            registers[target] = function(registers[first], registers[second])
        else:
            registers[target] = function(registers[first], registers[second], registers[third])
    return registers
