"""A statement bound to numbers and moved to the unit interval: what the solvers compute with.

Here t stands for s = (x − a)/(b − a), with x the user's variable on (a, b). So u' and u'' are
derivatives by s, every integral runs over [0, 1], and every point value lies in it.
"""

from dataclasses import dataclass

from ..expressions.binding import bind
from ..expressions.operations import apply
from ..expressions.printing import to_text
from ..expressions.tree import DDU, DU, POINT_VALUES, Node, T, fold, make, number, rebuilt
from ..expressions.tree import H as UNBOUND_H
from .statement import Condition, Equality, Regular, Statement


@dataclass(frozen=True)
class Formulas:
    """R(t, u, u′, u″, λ, q) = 0 and B₁(λ, q) = B₂(λ, q) = 0: each a left side less its right."""

    residual: Node
    conditions: tuple[Node | Regular, Node | Regular]
    functional: Node | None  # H; None where nothing names it
    interval: tuple[float, float]
    norm: str

    def place(self, t: float) -> float:
        """A point of the unit interval, in the user's variable."""
        return self.interval[0] * (1 - t) + self.interval[1] * t

    def text(self, node: Node, digits: int | None = 6) -> str:
        """A part of these formulas, in the user's variable."""
        start, length = number(self.interval[0]), number(self.interval[1] - self.interval[0])
        variable = bind(T, {}, interval=self.interval)

        def times_length(part: Node, order: int) -> Node:
            return apply("mul", apply("pow", length, number(order)), part)

        def restored(part: Node, args: list[Node]) -> Node:
            if part is variable or part is T:
                return T if part is variable else apply("div", apply("sub", T, start), length)
            if part in (DU, DDU):
                return times_length(part, 1 if part is DU else 2)
            if part.op in POINT_VALUES:
                place = apply("add", start, times_length(args[0], 1))
                return times_length(make(part.op, place), POINT_VALUES.index(part.op))
            if part.op == "int":
                return apply("div", make("int", *args), length)
            if part.op == "div" and args[0].op == "mul" and args[0].args[0] is args[1]:
                return args[0].args[1]
            if part.op == "mul" and args[1].op == "div" and args[1].args[1] is args[0]:
                return args[1].args[0]
            return rebuilt(part, args)

        return to_text(fold(node, restored, stop={variable}), digits=digits)


def bound(statement: Statement, norm: str) -> Formulas:
    params = {name: bind(node, {}).value for name, node in statement.params.items()}
    start, end = (bind(node, params).value for node in statement.interval)
    functional = statement.H and bind(statement.H, params, interval=(start, end))

    def put(node: Node) -> Node:
        return bind(node, params, functional or UNBOUND_H, (start, end))

    def difference(sides: Equality) -> Node:
        return apply("sub", put(sides.left), put(sides.right))

    def condition(each: Condition) -> Node | Regular:
        return each if isinstance(each, Regular) else difference(each)

    first, second = map(condition, statement.conditions)
    return Formulas(difference(statement.equation), (first, second), functional, (start, end), norm)
