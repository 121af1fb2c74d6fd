"""What can be read off a bound tree without computing: linearity, symmetry, special values."""

from collections.abc import Container, Mapping
from math import prod

from ..expressions.functions import FUNCTIONS
from ..expressions.operations import apply
from ..expressions.powers import powers
from ..expressions.tree import POINT_VALUES, UNKNOWN_BY_ORDER, ZERO, Node, fold, functionals

OF_U = frozenset({*UNKNOWN_BY_ORDER, *POINT_VALUES})


def substituted(root: Node, values: Mapping[Node, Node], in_functionals: bool = True) -> Node:
    """The tree with these parts replaced, and simplified."""
    kept = set() if in_functionals else set(functionals([root]))

    def rule(node: Node, args: list[Node]) -> Node:
        if node in values or not args:
            return values.get(node, node)
        return ZERO if node.op in ("div", "int") and args[0] is ZERO else apply(node.op, *args)

    return fold(root, rule, stop=kept)


def is_affine(root: Node, x: Node) -> bool:
    """Whether the tree is a + b·x, with a and b free of x."""
    parts = powers(root, x)
    return parts is not None and set(parts) <= {0, 1}


def is_linear(root: Node) -> bool:
    """Whether the tree is linear and homogeneous in the function u, with t and λ as constants.

    `powers` cannot tell: u·u' is affine in each of its leaves, and ∫u is one number to it.
    """

    def degree(node: Node, args: list[int | None]) -> int | None:
        if node.op in OF_U:
            return 1
        if all(arg == 0 for arg in args):
            return 0
        if node.op == "mul":
            return 1 if set(args) == {0, 1} else None
        if node.op in ("div", "neg", "int"):
            return args[0] if all(arg == 0 for arg in args[1:]) else None
        if node.op in ("add", "sub") or (node.op == "where" and args[0] == 0):
            return 1 if _common(node.args[-2:], args[-2:]) == 1 else None
        return None

    return fold(root, degree) == 1


def parity(root: Node, flipped: Container[str]) -> int:
    """1 if the tree keeps its value when these leaves change sign, −1 if it changes sign too,
    and 0 if neither can be seen."""

    def rule(node: Node, args: list[int]) -> int:
        if node.op in flipped:
            return -1
        if all(arg == 1 for arg in args):
            return 1
        if node.op in ("mul", "div"):
            return prod(args)
        if node.op in ("add", "sub") or (node.op == "where" and args[0] == 1):
            return _common(node.args[-2:], args[-2:]) or 0
        if node.op == "pow" and node.args[1].op == "number" and node.args[1].value.is_integer():
            return args[0] if node.args[1].value % 2 else abs(args[0])
        if node.op in ("neg", "int"):
            return args[0]
        own = FUNCTIONS[node.op].parity if node.op in FUNCTIONS else 0
        return own if args[0] == -1 else 0

    return fold(root, rule)


def _common(terms: tuple[Node, ...], kinds: list[int | None] | list[int]) -> int | None:
    """The kind that these terms share; zero is of every kind."""
    found = {kind for term, kind in zip(terms, kinds, strict=True) if term is not ZERO}
    return found.pop() if len(found) == 1 else None


def terms(root: Node) -> list[Node]:
    """The summands of a sum, without their signs."""
    found, pending = [], [root]
    while pending:
        node = pending.pop()
        if node.op in ("add", "sub", "neg"):
            pending += node.args
        else:
            found.append(node)
    return found
