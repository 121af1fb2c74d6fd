"""Exact derivatives of trees."""

from collections.abc import Mapping
from functools import partial

from .functions import FUNCTIONS
from .operations import JUMPS, apply, apply_exactly, rewritten
from .patterns import Build, fill
from .tree import DDU, DU, ONE, ZERO, Node, T, U, fold, functionals, paced, walk

add, sub, mul, div = (partial(apply, op) for op in ("add", "sub", "mul", "div"))


def derivative(root: Node, variable: Node) -> Node:
    """∂root/∂variable for a bound tree, with each functional held as a variable of its own.

    The derivative of a jump is taken as zero, which it is on either side.
    """
    return _differentiate(root, {variable: ONE}, apply)


def total_derivative(root: Node) -> Node:
    """The derivative along u(t) of a part of a statement that is free of u″. Nothing is rounded."""

    def plain(node: Node, args: list[Node]) -> Node:
        return rewritten(node.op, args, apply_exactly) if args else node

    computable = fold(root, plain, stop=set(functionals([root])))
    return _differentiate(computable, {T: ONE, U: DU, DU: DDU}, apply_exactly)


def _differentiate(root: Node, known: Mapping[Node, Node], build: Build) -> Node:
    slopes = dict.fromkeys(functionals([root]), ZERO) | dict(known)
    for node in paced(walk([root], stop=slopes)):
        if node not in slopes:
            inner = [slopes[arg] for arg in node.args]
            flat = node.op in JUMPS or all(slope is ZERO for slope in inner)
            slopes[node] = ZERO if flat else _slope(node, inner, build)
    return slopes[root]


def _slope(node: Node, inner: list[Node], build: Build) -> Node:
    a, b, da, db = node.args[0], node.args[-1], inner[0], inner[-1]
    formula = partial(fill, build=build, a=a, b=b, da=da, db=db, y=node)
    match node.op:
        case "add" | "sub" | "neg" | "finite":
            return build(node.op, *inner)
        case "mul":
            return formula("da*b + a*db")
        case "div":  # this never forms b², which overflows sooner
            return formula("(da - y*db)/b")
        case "pow":
            by_base = _chain(formula("b*a**(b - 1)"), da, build)
            return build("add", by_base, formula("y*log(a)*db"))
        case "max":
            return formula("where(gt(a, b), da, db)")
        case "min":
            return formula("where(gt(b, a), da, db)")
        case "where":  # its condition has a slope only where a solver has rounded the jump off
            return formula("where(a, dx, db) + da*finite(x - b)", x=node.args[1], dx=inner[1])
    return _chain(fill(FUNCTIONS[node.op].slope, build, n=a, x=b, y=node), db, build)


def _chain(outer: Node, inner: Node, build: Build) -> Node:
    """outer·inner. Where max(u, 0) is flat, so is its square root, though `outer` is infinite."""
    if inner.op == "where" and ZERO in inner.args[1:]:
        return build("where", inner.args[0], *(build("mul", outer, x) for x in inner.args[1:]))
    return build("mul", outer, inner)
