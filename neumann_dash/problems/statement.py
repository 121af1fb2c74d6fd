"""A problem as it was understood: trees in the user's own variable, with every constant exact.

This is what is typeset, and what a proof is about. Nothing in it has been rounded or simplified.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from ..expressions.printing import to_text
from ..expressions.tree import FUNCTIONALS, Node, walk


@dataclass(frozen=True)
class Equality:
    left: Node
    right: Node


@dataclass(frozen=True)
class Regular:
    """The equation itself holds, in the limit, at this end: 0 is the left one, 1 the right."""

    end: int


Condition = Equality | Regular


@dataclass(frozen=True, eq=False)
class Statement:
    """`H` is None where nothing names it. `params` holds each parameter's constant, as typed.

    `f` is that of the paper's form, and None for a typed equation.
    """

    equation: Equality
    conditions: tuple[Condition, Condition]
    interval: tuple[Node, Node]
    H: Node | None
    params: Mapping[str, Node]
    f: Node | None = None

    def nodes(self) -> list[Node]:
        """Every part of the equation, the conditions, the interval and H."""
        sides = [self.equation, *(c for c in self.conditions if isinstance(c, Equality))]
        roots = [side for each in sides for side in (each.left, each.right)]
        return walk([*roots, *self.interval, *([self.H] if self.H else [])])

    @property
    def option(self) -> str:
        """The option that an error in the equation is reported for."""
        return "equation" if self.f is None else "f"

    @property
    def used_params(self) -> list[str]:
        """The parameters that some part names, in the order of their declaration."""
        named = {node.name for node in self.nodes() if node.op == "param"}
        return [name for name in self.params if name in named]

    @property
    def point_params(self) -> set[str]:
        """Those that stand for a point of the interval, as in u(a)."""
        functionals = [node for node in self.nodes() if node.op in FUNCTIONALS]
        points = {arg.name for node in functionals for arg in node.args[-2:] if arg.op == "param"}
        return points - {end.name for end in self.interval}

    def text(self, part: Node | Condition) -> str:
        """Plain text for a part of this statement, which reads back as that part."""
        if isinstance(part, Regular):
            return f"regular({self.text(self.interval[part.end])})"
        if isinstance(part, Equality):
            return f"{self.text(part.left)} = {self.text(part.right)}"
        return to_text(part, interval=self.interval)

    @property
    def equation_text(self) -> str:
        return self.text(self.equation)

    @property
    def conditions_text(self) -> str:
        return "; ".join(map(self.text, self.conditions))
