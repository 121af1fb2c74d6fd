"""Interval arithmetic on bound trees, vectorised.

An interval is a pair (low, high) of arrays. Both ends are NaN where an operation meets a pole or
leaves its domain; overflow gives infinities. Rounding is to nearest, not outwards.
"""

from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from .operations import VALUES
from .printing import to_text
from .tree import Node, walk

Interval = tuple[Any, Any]
OVERFLOWS = "overflows the range of floating-point numbers"

_INCREASING = (
    "exp expm1 log log1p sqrt cbrt sinh tanh asin atan asinh acosh atanh erf sign floor".split()
)


def _hull(a: Any, b: Any) -> Interval:
    return np.minimum(a, b), np.maximum(a, b)


def _undefined(where: Any, x: Interval) -> Interval:
    if not np.any(where):
        return x
    return np.where(where, np.nan, x[0]), np.where(where, np.nan, x[1])


def _monotone(op: str) -> Callable[[Interval], Interval]:
    return lambda x: _hull(VALUES[op](x[0]), VALUES[op](x[1]))


def _corners(op: str, x: Interval, y: Interval) -> Interval:
    """The range of an operation that is monotone in each argument for any value of the other."""
    function = VALUES[op]
    if x[0] is x[1] or y[0] is y[1]:
        return _hull(function(x[0], y[0]), function(x[1], y[1]))
    a = _hull(function(x[0], y[0]), function(x[0], y[1]))
    b = _hull(function(x[1], y[0]), function(x[1], y[1]))
    return np.minimum(a[0], b[0]), np.maximum(a[1], b[1])


def _holds_zero(x: Interval) -> Any:
    return (x[0] <= 0) & (x[1] >= 0)


def _abs(x: Interval) -> Interval:
    return np.maximum(np.maximum(x[0], -x[1]), 0.0), np.maximum(-x[0], x[1])


def _power(x: Interval, y: Interval) -> Interval:
    whole = y[0] is y[1] and np.ndim(y[0]) == 0 and float(y[0]).is_integer()
    pole = _holds_zero(x) & (y[0] < 0)
    if whole:
        return _undefined(pole, _corners("pow", x if y[0] % 2 else _abs(x), y))
    return _undefined(pole | (x[0] < 0), _corners("pow", x, y))


def _meets(x: Interval, point: float, period: float) -> Any:
    """Whether x holds point + k·period for some whole k."""
    return np.floor((x[1] - point) / period) >= np.ceil((x[0] - point) / period)


def _wave(op: str, crest: float) -> Callable[[Interval], Interval]:
    def rule(x: Interval) -> Interval:
        low, high = _monotone(op)(x)
        return (
            np.where(_meets(x, crest + np.pi, 2 * np.pi), -1.0, low),
            np.where(_meets(x, crest, 2 * np.pi), 1.0, high),
        )

    return rule


def _logarithmic(op: str, low: float, high: float) -> Callable[[Interval], Interval]:
    """A monotone function with a singularity at each finite end of its open domain."""
    return lambda x: _undefined((x[0] <= low) | (x[1] > high), _monotone(op)(x))


def _opposed(op: str) -> Callable[[Interval, Interval], Interval]:
    return lambda x, y: (VALUES[op](x[0], y[1]), VALUES[op](x[1], y[0]))


def _aligned(op: str) -> Callable[[Interval, Interval], Interval]:
    return lambda x, y: (VALUES[op](x[0], y[0]), VALUES[op](x[1], y[1]))


_RULES: dict[str, Callable[..., Interval]] = {
    **{op: _monotone(op) for op in (*_INCREASING, "acos", "neg")},
    **{op: _aligned(op) for op in ("add", "min", "max")},
    **{op: _opposed(op) for op in ("sub", "gt", "ge")},
    "mul": lambda x, y: _corners("mul", x, y),
    "div": lambda x, y: _undefined(_holds_zero(y), _corners("div", x, y)),
    "pow": _power,
    "abs": _abs,
    "cosh": lambda x: _monotone("cosh")(_abs(x)),
    "sin": _wave("sin", np.pi / 2),
    "cos": _wave("cos", 0.0),
    "tan": lambda x: _undefined(_meets(x, np.pi / 2, np.pi), _monotone("tan")(x)),
    "log": _logarithmic("log", 0.0, np.inf),
    "log1p": _logarithmic("log1p", -1.0, np.inf),
    "atanh": _logarithmic("atanh", -1.0, float(np.nextafter(1.0, 0.0))),
}


def point(x: Any) -> Interval:
    return x, x


def _enclosures(
    root: Node, given: Mapping[Node, Interval]
) -> Iterator[tuple[Node, list[Interval], Interval]]:
    """Each node with the intervals of its arguments and its own, which are let go once used."""
    order = walk([root], stop=given)
    uses = Counter(arg for node in order if node not in given for arg in node.args)
    live: dict[Node, Interval] = {}
    for node in order:
        operands = () if node in given else node.args
        args = [live[arg] for arg in operands]
        if not args:
            live[node] = given.get(node) or point(node.value)
        elif all(low is high for low, high in args):
            live[node] = point(VALUES[node.op](*(low for low, _ in args)))
        else:
            live[node] = _RULES[node.op](*args)
        yield node, args, live[node]
        for arg in operands:
            uses[arg] -= 1
            if not uses[arg]:
                del live[arg]


def enclose(root: Node, given: Mapping[Node, Interval]) -> Interval:
    """An interval that holds every value of the tree as its variables range over `given`."""
    return deque(_enclosures(root, given), maxlen=1)[0][2]


def _finite(x: Interval) -> bool:
    return all(np.isfinite(end).all() for end in x)


def fault(root: Node, given: Mapping[Node, Interval]) -> str | None:
    """Why the tree has no finite enclosure, naming the operation at fault; None if it has one."""
    if _finite(enclose(root, given)):
        return None
    node, args, ends = next(step for step in _enclosures(root, given) if not _finite(step[2]))
    text = to_text(node, digits=6)
    text = text if len(text) <= 60 else text[:59] + "…"
    if (
        node.op == "tan"
        or (node.op == "div" and np.any(_holds_zero(args[1])))
        or (node.op == "pow" and np.any(_holds_zero(args[0]) & (args[1][0] < 0)))
    ):
        return f"{text} has a pole"
    undefined = args and any(np.isnan(end).any() for end in ends)
    return f"{text} leaves its domain" if undefined or "log" in node.op else f"{text} {OVERFLOWS}"
