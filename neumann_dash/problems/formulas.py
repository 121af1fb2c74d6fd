"""A statement bound to numbers and moved to the unit interval: what the solvers compute with.

Here t stands for s = (x − a)/(b − a), with x the user's variable on (a, b). So u' and u'' are
derivatives by s, every integral runs over [0, 1], and every point value lies in it.
"""

from dataclasses import dataclass

from ..expressions.operations import apply, bind
from ..expressions.tree import ZERO, Node, walk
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
    f: Node
    H: Node | None
    source: Node

    def nodes(self) -> list[Node]:
        return walk([self.f] if self.H is None else [self.f, self.H])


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
    f = statement.f or ZERO
    return Formulas(
        difference(statement.equation),
        (first, second),
        functional,
        (start, end),
        norm,
        f,
        statement.H,
        put(f),
    )
