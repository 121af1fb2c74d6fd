"""Expression trees.

Equal trees are one object, so comparing is cheap and a repeated subexpression is evaluated once.
Traversals use a stack, never recursion: a long sum is a deep tree.
"""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from threading import Lock
from typing import TypeVar
from weakref import WeakValueDictionary

from ..budget import check_time

Value = TypeVar("Value")

UNKNOWN_BY_ORDER = ("u", "du", "ddu")
POINT_VALUES = ("at", "slope_at", "bend_at")  # u(a), u'(a) and u''(a): by order of derivative
FUNCTIONALS = frozenset({"int", *POINT_VALUES})  # each is one number for a whole function u
POINTWISE = frozenset({"t", *UNKNOWN_BY_ORDER})  # the needs of what varies along the interval
COMPARISONS = frozenset({"lt", "le", "gt", "ge"})
_PACE = 200  # nodes between two looks at the time budget; a smaller tree is never interrupted


class Node:
    """An operation on `args`, or a leaf. Build nodes with `make`.

    `needs` holds what the value depends on: "t", "u", "du", "ddu", "lambda", "param", and
    "functional" for anything that is one number for the whole of u.
    """

    __slots__ = ("__weakref__", "args", "name", "needs", "op", "value")

    def __init__(self, op: str, args: tuple["Node", ...], value: float, name: str) -> None:
        self.op, self.args, self.value, self.name = op, args, value, name
        self.needs: frozenset[str]
        if op in FUNCTIONALS or op == "H":
            self.needs = frozenset({"functional"})
        elif op in POINTWISE or op in ("lambda", "param"):
            self.needs = frozenset({op})
        else:
            self.needs = frozenset().union(*(arg.needs for arg in args))


_nodes: WeakValueDictionary[tuple[object, ...], Node] = WeakValueDictionary()
_lock = Lock()


def make(op: str, *args: Node, value: float = 0.0, name: str = "") -> Node:
    key = (op, args, value, name)
    with _lock:
        node = _nodes.get(key)
        if node is None:
            node = _nodes[key] = Node(op, args, value, name)
    return node


def rebuilt(node: Node, args: Sequence[Node]) -> Node:
    """The same operation on other arguments. A leaf stays as it is."""
    return make(node.op, *args) if args else node


def number(value: float) -> Node:
    return make("number", value=float(value) + 0.0)  # + 0.0 turns -0.0 into 0.0


def decimal(text: str) -> Node:
    """A typed number. It keeps its text as its name if a double would lose digits of it."""
    value = float(text)
    if value == float("inf") or Decimal(text) == Decimal(repr(value)):
        return number(value)
    return make("number", value=value, name=str(Decimal(text)).lower().replace("+", ""))


def exact(node: Node) -> Fraction:
    """The value of a number as it was typed: 0.1 is 1/10."""
    return Fraction(node.name or repr(node.value))


T, U, DU, DDU, LAMBDA, H, PI = (make(op) for op in ("t", "u", "du", "ddu", "lambda", "H", "pi"))
LOCAL_INPUTS = (U, DU, DDU, LAMBDA)  # of an equation's programs; the functionals follow
ZERO, ONE, TWO = number(0), number(1), number(2)


def is_constant(node: Node) -> bool:
    return node.needs <= {"param"}


def walk(roots: Iterable[Node], stop: Container[Node] = ()) -> list[Node]:
    """Each node once, after its arguments. Nodes in `stop` count as leaves."""
    order: dict[Node, None] = {}
    stack = [(root, False) for root in reversed(list(roots))]
    while stack:
        node, ready = stack.pop()
        if node in order:
            continue
        if ready or not node.args or node in stop:
            order[node] = None
        else:
            stack.append((node, True))
            stack.extend((arg, False) for arg in reversed(node.args))
    return list(order)


def paced(nodes: list[Node]) -> Iterator[Node]:
    """The nodes, for a loop that the time budget must be able to end."""
    for start in range(0, len(nodes), _PACE):
        if start:
            check_time()
        yield from nodes[start : start + _PACE]


def fold(
    root: Node, rule: Callable[[Node, list[Value]], Value], stop: Container[Node] = ()
) -> Value:
    """Apply `rule` to each node and the results for its arguments, from the leaves up."""
    done: dict[Node, Value] = {}
    for node in walk([root], stop):
        done[node] = rule(node, [] if node in stop else [done[arg] for arg in node.args])
    return done[root]


def functionals(roots: Iterable[Node]) -> list[Node]:
    """The integrals and point values in these trees, inner ones first."""
    return [node for node in walk(roots) if node.op in FUNCTIONALS]


def inputs_of(roots: Iterable[Node]) -> list[Node]:
    """All that these trees of an equation can depend on, besides t."""
    return [*LOCAL_INPUTS, *functionals(roots)]
