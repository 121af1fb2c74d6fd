"""From a tree as it was typed to the tree that is computed with."""

import math
from collections.abc import Mapping

from .choices import guarded
from .operations import apply, rewritten
from .tree import DDU, DU, ONE, POINT_VALUES, ZERO, H, Node, T, fold, make, number

_END_ULPS = 4  # what computing a constant such as 3*pi/3 may lose
_END_SHARE = 1e-12  # of the interval, at most: a short one far from 0 has few ulps in it


def _integral(body: Node, a: Node, b: Node) -> Node:
    """Every integral runs over [0, 1]: other limits become an indicator."""
    if a.value > b.value:
        return apply("neg", _integral(body, b, a))
    if a is not ZERO:
        body = apply("mul", apply("gt", T, a), body)
    if b is not ONE:
        body = apply("mul", apply("gt", b, T), body)
    return make("int", body, ZERO, ONE)


def share(place: float, interval: tuple[float, float]) -> float:
    """Where a point lies in the interval, from 0 to 1. Within rounding of an end, it is the end."""
    start, end = interval
    for position, edge in enumerate(interval):
        if abs(place - edge) <= min(_END_ULPS * math.ulp(edge), _END_SHARE * (end - start)):
            return position
    return (place - start) / (end - start)


def bind(
    root: Node,
    params: Mapping[str, float],
    functional: Node = H,
    interval: tuple[float, float] = (0.0, 1.0),
) -> Node:
    """The tree to compute with: parameters and H put in, only the operations of VALUES, and the
    interval moved to [0, 1]."""
    length = number(interval[1] - interval[0])

    def per_length(node: Node, order: int) -> Node:
        return apply("div", node, apply("pow", length, number(order)))

    def moved(place: Node) -> Node:
        return number(share(place.value, interval))

    def rule(node: Node, args: list[Node]) -> Node:
        if node.op == "number":
            return number(node.value) if node.name else node
        if node.op == "param":
            return number(params[node.name])
        if node is T:
            return apply("add", number(interval[0]), apply("mul", length, T))
        if node in (DU, DDU):
            return per_length(node, 1 if node is DU else 2)
        if node.op in POINT_VALUES:
            return per_length(make(node.op, moved(args[0])), POINT_VALUES.index(node.op))
        if node.op == "int":
            return apply("mul", length, _integral(args[0], moved(args[1]), moved(args[2])))
        if node is H:
            return functional
        return rewritten(node.op, args) if args or node.op == "pi" else node

    return guarded(fold(root, rule), known=functional)
