"""What each operation computes, and trees that simplify as they are built."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np

from .functions import FUNCTIONS
from .numeric import Value, above, choose, finite_or_zero, not_below
from .patterns import Build, fill
from .tree import (
    COMPARISONS,
    ONE,
    ZERO,
    Node,
    exact,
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
    return ONE if op == "pow" and args[1] is ZERO else _without_neutral(op, *args)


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


def _switch(pattern: str, x: Node) -> Node:
    return fill(pattern, apply, x=x)


# Where an operation is not smooth: at the zeros of this function of its arguments. The jump of a
# `where` is that of the comparisons in its condition.
SWITCHES: dict[str, Callable[..., Node]] = {
    **dict.fromkeys(("gt", "ge", "min", "max"), partial(apply, "sub")),
    **{name: partial(_switch, each.switch) for name, each in FUNCTIONS.items() if each.switch},
}
