"""Interval arithmetic on bound trees, vectorised, by the rules in interval_rules.py."""

from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from . import interval_rules as rules
from .functions import FUNCTIONS
from .interval_rules import Interval, holds_zero
from .operations import VALUES
from .printing import to_text
from .tree import ONE, Node, make, paced, walk

__all__ = ["OVERFLOWS", "Interval", "enclose", "fault", "point"]

OVERFLOWS = "overflows the range of floating-point numbers"
_short_text = partial(to_text, digits=6)
_NARROWINGS = 2  # how deep choices are narrowed; inner ones only where they are undefined

_RULES: dict[str, rules.Rule] = {
    **dict.fromkeys(("add", "min", "max"), rules.aligned),
    **dict.fromkeys(("sub", "gt", "ge"), rules.opposed),
    "neg": rules.monotone,
    "finite": lambda value, x: rules.join(x, (0.0, 0.0)),
    "mul": rules.corners,
    "div": rules.quotient,
    "pow": rules.power,
    **{name: function.range for name, function in FUNCTIONS.items()},
}


def point(x: Any) -> Interval:
    return x, x


def _enclosures(
    root: Node, given: Mapping[Node, Interval], narrowings: int = _NARROWINGS
) -> Iterator[tuple[Node, list[Interval], Interval]]:
    """Each node with the intervals of its arguments and its own, which are let go once used."""
    order = walk([root], stop=given)
    uses = Counter(arg for node in order if node not in given for arg in node.args)
    live: dict[Node, Interval] = {}
    for node in paced(order):
        operands = () if node in given else node.args
        args = [live[arg] for arg in operands]
        if not args:
            live[node] = given.get(node) or point(node.value)
        elif all(low is high for low, high in args):
            live[node] = point(VALUES[node.op](*(low for low, _ in args)))
        elif node.op == "where":
            live[node] = _choice(node, args, given, narrowings)
        else:
            live[node] = _RULES[node.op](VALUES[node.op], *args)
        yield node, args, live[node]
        for arg in operands:
            uses[arg] -= 1
            if not uses[arg]:
                del live[arg]


def enclose(root: Node, given: Mapping[Node, Interval], narrowings: int = _NARROWINGS) -> Interval:
    """An interval that holds every value of the tree as its variables range over `given`."""
    [(_, _, ends)] = deque(_enclosures(root, given, narrowings), maxlen=1)  # the root comes last
    return ends


def _choice(
    node: Node, args: list[Interval], given: Mapping[Node, Interval], narrowings: int
) -> Interval:
    """Each branch counts only where it may be taken, and only for the values that lead to it."""
    (low, high), *branches = args
    undecided = low < high
    for index, holds in enumerate((True, False)):
        is_worthwhile = narrowings == _NARROWINGS or np.isnan(branches[index][0])
        if narrowings and node.args[1 + index].needs and np.any(undecided & is_worthwhile):
            narrowed = _assuming(node.args[0], holds, given)
            branches[index] = enclose(node.args[1 + index], narrowed, narrowings - 1)
    either = rules.join(*branches)
    least, most = (
        np.where(low >= 1, a, np.where(high <= 0, b, both))
        for a, b, both in zip(*branches, either, strict=True)
    )
    return rules.undefined(np.isnan(low + high), (least, most))


def _assuming(condition: Node, holds: bool, given: Mapping[Node, Interval]) -> dict[Node, Interval]:
    """`given`, with narrower ranges for what the condition compares."""
    narrowed, pending = dict(given), [(condition, holds)]
    of = partial(enclose, given=narrowed, narrowings=0)
    while pending:
        node, holds = pending.pop()
        if node.op == ("mul" if holds else "max"):
            pending += [(arg, holds) for arg in node.args]
        elif node.op == "sub" and node.args[0] is ONE:
            pending.append((node.args[1], not holds))
        elif node.op in ("gt", "ge"):
            larger, smaller = node.args if holds else node.args[::-1]
            x, y = of(larger), of(smaller)
            narrowed[make("sub", larger, smaller)] = np.maximum(x[0] - y[1], 0.0), x[1] - y[0]
            if larger.needs:
                narrowed[larger] = np.maximum(x[0], y[0]), x[1]
            if smaller.needs:
                narrowed[smaller] = y[0], np.minimum(x[1], y[1])
    return narrowed


def _finite(x: Interval) -> bool:
    return all(np.isfinite(end).all() for end in x)


def fault(
    root: Node,
    given: Mapping[Node, Interval],
    text: Callable[[Node], str] = _short_text,
) -> str | None:
    """Why the tree has no finite enclosure, naming the operation at fault; None if it has one."""
    blamed: dict[Node, Node | str] = {}  # the argument that is at fault, or else the cause
    for node, args, ends in _enclosures(root, given):
        if not _finite(ends):
            counted = _taken(args) if node.op == "where" and args else args
            faulty = (arg for arg, x in zip(node.args, counted, strict=False) if not _finite(x))
            blamed[node] = next(faulty, None) or _cause(node, args, ends)
    if root not in blamed:
        return None
    node = root
    while isinstance(cause := blamed[node], Node):
        node = cause
    name = text(node)
    return f"{name if len(name) <= 60 else name[:59] + '…'} {cause}"


def _taken(args: list[Interval]) -> list[Interval]:
    """The arguments of a choice, with 0 for a branch wherever it cannot be taken."""
    (low, high), a, b = args
    first, second = (
        (np.where(passed, 0.0, x[0]), np.where(passed, 0.0, x[1]))
        for passed, x in ((high <= 0, a), (low >= 1, b))
    )
    return [args[0], first, second]


def _cause(node: Node, args: list[Interval], ends: Interval) -> str:
    undefined = args and any(np.isnan(end).any() for end in ends)
    if args and (
        (undefined and node.op in FUNCTIONS and FUNCTIONS[node.op].poles)
        or (node.op == "div" and np.any(holds_zero(args[1])))
        or (node.op == "pow" and np.any(holds_zero(args[0]) & (args[1][0] < 0)))
    ):
        return "has a pole"
    return "leaves its domain" if undefined or "log" in node.op else OVERFLOWS
