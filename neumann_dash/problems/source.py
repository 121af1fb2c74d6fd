"""The right-hand side f, compiled once for the bounds and the paper's iteration."""

from collections.abc import Sequence
from typing import Any

from ..expressions.program import Program
from ..expressions.tree import DU, Node, U, functionals
from .features import Features


class Source(Features):
    """f and its functionals as programs, whose inputs are u, u' and the functionals in order.

    After those, `value` takes the integrands of `reused`: f = eᵘ/∫eᵘ then costs one exponential.
    """

    def __init__(self, tree: Node, functional: Node | None, option: str) -> None:
        super().__init__([tree], option)
        self.tree, self.size = tree, len(self._nodes)
        self.functionals = functionals([tree] if functional is None else [tree, functional])
        self.integrals = [q for q in self.functionals if q.op == "int"]
        self.reused = [q for q in self.integrals if q.args[0].args and "u" in q.args[0].needs]
        self.inputs = [U, DU, *self.functionals]
        self.value = Program([tree], [*self.inputs, *(q.args[0] for q in self.reused)])
        self._functional = None if functional is None else Program([functional], self.inputs)
        self.integrands = {q: Program([q.args[0]], self.inputs) for q in self.integrals}
        self.uses_slope = DU in self._nodes or any(q.op == "slope_at" for q in self.functionals)

    def H(self, values: Sequence[Any]) -> Any:
        """The value of the option H from those of the functionals; None if f does not use it."""
        return self._functional and self._functional(0.0, None, None, *values)[0]
