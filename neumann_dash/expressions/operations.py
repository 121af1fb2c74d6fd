"""What each operation computes, trees that simplify as they are built, and binding."""

import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial

import numpy as np

from .choices import guarded
from .functions import FUNCTIONS
from .numeric import Value, above, choose, finite_or_zero, not_below
from .patterns import Build, fill
from .tree import (
    COMPARISONS,
    DDU,
    DU,
    ONE,
    POINT_VALUES,
    ZERO,
    H,
    Node,
    T,
    exact,
    fold,
    make,
    number,
)

VALUES: dict[str, Value] = {
    "add": np.add,
    "sub": np.subtract,
    "mul": np.multiply,
    "div": np.divide,
    "pow": np.power,
    "neg": np.negative,
    "gt": above,
    "ge": not_below,
    "min": np.minimum,
    "max": np.maximum,
    "where": choose,
    "finite": finite_or_zero,  # only in derivatives; it cannot be typed
    **{name: function.value for name, function in FUNCTIONS.items() if function.value},
}
# Operations that are typed and typeset as themselves, and computed through these patterns.
REWRITES = {
    "lt": "gt(x, n)",
    "le": "ge(x, n)",
    **{name: function.through for name, function in FUNCTIONS.items() if function.through},
}
JUMPS = COMPARISONS | {name for name, function in FUNCTIONS.items() if function.jumps}
PARTIAL = frozenset(name for name, function in FUNCTIONS.items() if function.partial)
_RATIONAL = {"add": operator.add, "sub": operator.sub, "mul": operator.mul}


def _without_neutral(op: str, *args: Node) -> Node:
    first, last = args[0], args[-1]
    if op == "mul" and ZERO in args:
        return ZERO
    if (op in ("add", "sub") and last is ZERO) or (op in ("mul", "div", "pow") and last is ONE):
        return first
    if (op == "add" and first is ZERO) or (op == "mul" and first is ONE):
        return last
    if op == "sub" and first is ZERO:
        return make("neg", last)
    if op == "where" and first in (ZERO, ONE):
        return args[1] if first is ONE else last
    return make(op, *args)


def apply(op: str, *args: Node) -> Node:
    """The node for an operation, with constants folded and neutral terms dropped."""
    if op == "pi":
        return number(math.pi)
    constant = op in VALUES and all(arg.op == "number" for arg in args)
    if constant and not (op == "mul" and ZERO in args):  # (a > 0)*log(a) is 0 for a = −1
        with np.errstate(all="ignore"):
            return number(VALUES[op](*(arg.value for arg in args)))
    return _without_neutral(op, *args)


def apply_exactly(op: str, *args: Node) -> Node:
    """Like `apply`, for a statement: it folds constants only where no rounding is needed."""
    if op in _RATIONAL and all(arg.op == "number" for arg in args):
        result = _RATIONAL[op](*map(exact, args))
        if abs(result) < 2**53 and Fraction(repr(float(result))) == result:
            return make("neg", number(-result)) if result < 0 else number(result)
    if op == "div" and args[0] is ZERO:
        return ZERO
    return _without_neutral(op, *args) if args else make(op)


def rewritten(op: str, args: list[Node], build: Build = apply) -> Node:
    """The node for any operation, in the operations of VALUES."""
    return fill(REWRITES[op], build, n=args[0], x=args[-1]) if op in REWRITES else build(op, *args)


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
        if abs(place - edge) <= min(4 * math.ulp(edge), 1e-12 * (end - start)):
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


def _switch(pattern: str, x: Node) -> Node:
    return fill(pattern, apply, x=x)


# Where an operation is not smooth: at the zeros of this function of its arguments. The jump of a
# `where` is that of the comparisons in its condition.
SWITCHES: dict[str, Callable[..., Node]] = {
    **dict.fromkeys(("gt", "ge", "min", "max"), partial(apply, "sub")),
    **{name: partial(_switch, each.switch) for name, each in FUNCTIONS.items() if each.switch},
}
