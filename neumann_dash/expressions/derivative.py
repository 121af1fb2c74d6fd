"""Exact derivatives of bound trees."""

import math
from collections.abc import Callable
from functools import partial

from .operations import JUMPS, apply
from .tree import ONE, TWO, ZERO, Node, fold, functionals, number

add, sub, mul, div = (partial(apply, op) for op in ("add", "sub", "mul", "div"))


def _square(x: Node) -> Node:
    return apply("pow", x, TWO)


def _over_root(x: Node) -> Node:
    return div(ONE, apply("sqrt", x))


# dy/dx for y = function(x), in terms of x and y.
_SLOPES: dict[str, Callable[[Node, Node], Node]] = {
    "neg": lambda x, y: number(-1),
    "abs": lambda x, y: apply("sign", x),
    "sin": lambda x, y: apply("cos", x),
    "cos": lambda x, y: apply("neg", apply("sin", x)),
    "tan": lambda x, y: add(ONE, _square(y)),
    "sinh": lambda x, y: apply("cosh", x),
    "cosh": lambda x, y: apply("sinh", x),
    "tanh": lambda x, y: sub(ONE, _square(y)),
    "asin": lambda x, y: _over_root(sub(ONE, _square(x))),
    "acos": lambda x, y: apply("neg", _over_root(sub(ONE, _square(x)))),
    "atan": lambda x, y: div(ONE, add(ONE, _square(x))),
    "asinh": lambda x, y: _over_root(add(_square(x), ONE)),
    "acosh": lambda x, y: _over_root(sub(_square(x), ONE)),
    "atanh": lambda x, y: div(ONE, sub(ONE, _square(x))),
    "exp": lambda x, y: y,
    "expm1": lambda x, y: apply("exp", x),
    "log": lambda x, y: div(ONE, x),
    "log1p": lambda x, y: div(ONE, add(ONE, x)),
    "sqrt": lambda x, y: div(number(0.5), y),
    "cbrt": lambda x, y: div(number(1 / 3), _square(y)),
    "erf": lambda x, y: mul(number(2 / math.sqrt(math.pi)), apply("exp", sub(ZERO, _square(x)))),
}


def _binary(node: Node, da: Node, db: Node) -> Node:
    a, b = node.args
    match node.op:
        case "add" | "sub":
            return apply(node.op, da, db)
        case "mul":
            return add(mul(da, b), mul(a, db))
        case "div":  # (a' - (a/b) b') / b never forms b², which overflows sooner
            return div(sub(da, mul(node, db)), b)
        case "pow":
            by_base = mul(mul(b, apply("pow", a, sub(b, ONE))), da)
            return add(by_base, mul(mul(node, apply("log", a)), db))
        case _:
            first = apply("gt", a, b) if node.op == "max" else apply("gt", b, a)
            return add(mul(first, da), mul(sub(ONE, first), db))


def derivative(root: Node, variable: Node) -> Node:
    """∂root/∂variable, with each functional held as a variable of its own.

    The derivative of a jump is taken as zero, which it is on either side.
    """

    def rule(node: Node, slopes: list[Node]) -> Node:
        if node is variable:
            return ONE
        if node.op in JUMPS or all(slope is ZERO for slope in slopes):
            return ZERO
        if len(slopes) == 2:
            return _binary(node, *slopes)
        return mul(_SLOPES[node.op](node.args[0], node), slopes[0])

    return fold(root, rule, stop=set(functionals([root])))
