"""The right-hand side f, compiled once for the bounds and the paper's iteration."""

from collections.abc import Sequence
from typing import Any

from ..expressions.intervals import Interval, fault, point
from ..expressions.program import Program
from ..expressions.tree import DU, Node, T, U, functionals
from ..numerics.arrays import Array
from .features import Features


class Source(Features):
    """f and its functionals as programs, whose inputs are u, u' and the functionals in order."""

    def __init__(self, tree: Node, functional: Node | None) -> None:
        super().__init__([tree], "f")
        self.tree = tree
        self.functionals = functionals([tree] if functional is None else [tree, functional])
        self.inputs = [U, DU, *self.functionals]
        self.value = Program([tree], self.inputs)
        self._functional = None if functional is None else Program([functional], self.inputs)
        self.integrands = {q: Program([q.args[0]], self.inputs) for q in self.integrals}
        self.uses_slope = DU in self._nodes or any(q.op == "slope_at" for q in self.functionals)

    def __sizeof__(self) -> int:
        """Roughly, with its programs and derivatives."""
        return 1500 * len(self._nodes) * len(self.inputs)

    @property
    def integrals(self) -> list[Node]:
        return [q for q in self.functionals if q.op == "int"]

    def H(self, values: Sequence[Any]) -> Any:
        """The value of the option H from those of the functionals; None if f does not use it."""
        return self._functional and self._functional(0.0, None, None, *values)[0]

    def fault(self, t: Array, ranges: Sequence[Interval | None]) -> str | None:
        """Why an integrand or f is not finite for inputs in these ranges; None if all are."""
        given = {x: ends for x, ends in zip(self.inputs, ranges, strict=True) if ends is not None}
        trees = [*(q.args[0] for q in self.integrals), self.tree]
        return next(filter(None, (fault(tree, {T: point(t), **given}) for tree in trees)), None)
