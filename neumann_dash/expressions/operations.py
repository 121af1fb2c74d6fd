"""What each operation computes, and trees that simplify as they are built."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from .tree import DDU, DU, ONE, POINT_VALUES, ZERO, H, Node, T, fold, make, number

Function = Callable[..., Any]


# The comparisons are built on these, so that an undefined argument stays undefined.
def _above(a: Any, b: Any) -> Any:
    return np.heaviside(a - b, 0.0)


def _not_below(a: Any, b: Any) -> Any:
    return np.heaviside(a - b, 1.0)


VALUES: dict[str, Function] = {
    "add": np.add,
    "sub": np.subtract,
    "mul": np.multiply,
    "div": np.divide,
    "pow": np.power,
    "neg": np.negative,
    "gt": _above,
    "ge": _not_below,
    "min": np.minimum,
    "max": np.maximum,
    "abs": np.abs,
    "erf": np.vectorize(math.erf, otypes=[float]),
    **{
        name: getattr(np, name)
        for name in "sin cos tan sinh cosh tanh exp expm1 log log1p sqrt cbrt sign floor".split()
    },
    **{
        "a" + name: getattr(np, "arc" + name)
        for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")
    },
}


def apply(op: str, *args: Node) -> Node:
    """The node for an operation, with constants folded and neutral terms dropped."""
    if op in VALUES and all(arg.op == "number" for arg in args):
        with np.errstate(all="ignore"):
            return number(VALUES[op](*(arg.value for arg in args)))
    first, last = args[0], args[-1]
    if op == "mul" and ZERO in args:
        return ZERO
    if (op in ("add", "sub") and last is ZERO) or (op in ("mul", "div", "pow") and last is ONE):
        return first
    if (op == "add" and first is ZERO) or (op == "mul" and first is ONE):
        return last
    if op == "sub" and first is ZERO:
        return apply("neg", last)
    return make(op, *args)


def _reciprocal(op: str) -> Callable[[Node], Node]:
    return lambda x: apply("div", ONE, apply(op, x))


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


# Operations that are typed and typeset as themselves, and computed through others.
REWRITES: dict[str, Callable[..., Node]] = {
    "lt": lambda a, b: apply("gt", b, a),
    "le": lambda a, b: apply("ge", b, a),
    "sec": _reciprocal("cos"),
    "csc": _reciprocal("sin"),
    "sech": _reciprocal("cosh"),
    "csch": _reciprocal("sinh"),
    "coth": _reciprocal("tanh"),
    "cot": lambda x: apply("div", apply("cos", x), apply("sin", x)),
    "log10": lambda x: apply("div", apply("log", x), number(math.log(10))),
    "log2": lambda x: apply("div", apply("log", x), number(math.log(2))),
    "ceil": lambda x: apply("neg", apply("floor", apply("neg", x))),
    "heaviside": lambda x: apply("ge", x, ZERO),
}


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
        if node is T:
            return apply("add", number(interval[0]), apply("mul", length, T))
        if node in (DU, DDU):
            return per_length(node, 1 if node is DU else 2)
        if node.op in POINT_VALUES:
            return per_length(make(node.op, moved(args[0])), POINT_VALUES.index(node.op))
        if node.op == "int":
            return apply("mul", length, _integral(args[0], moved(args[1]), moved(args[2])))
        if node.op == "param":
            return number(params[node.name])
        if node.op == "pi":
            return number(math.pi)
        if node is H:
            return functional
        if node.op in REWRITES:
            return REWRITES[node.op](*args)
        return apply(node.op, *args) if args else node

    return fold(root, rule)


# Where an operation is not smooth: at the zeros of this function of its arguments.
SWITCHES: dict[str, Callable[..., Node]] = {
    **dict.fromkeys(("gt", "ge", "min", "max"), partial(apply, "sub")),
    **{op: lambda x: x for op in ("abs", "sign", "cbrt")},
    "floor": lambda x: apply("sin", apply("mul", number(math.pi), x)),
}
JUMPS = frozenset({"gt", "ge", "sign", "floor"})
