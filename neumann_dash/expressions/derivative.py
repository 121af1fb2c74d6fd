"""Exact derivatives of trees."""

from collections.abc import Mapping
from functools import partial
from itertools import permutations

from .functions import FUNCTIONS
from .operations import JUMPS, apply, apply_exactly, rewritten
from .patterns import Build, fill
from .tree import (
    DDU,
    DU,
    ONE,
    POINTWISE,
    ZERO,
    Node,
    T,
    U,
    fold,
    functionals,
    make,
    paced,
    rebuilt,
    walk,
)

add, sub, mul, div = (partial(apply, op) for op in ("add", "sub", "mul", "div"))


def derivative(root: Node, variable: Node) -> Node:
    """∂root/∂variable for a bound tree, with each functional held as a variable of its own.

    The derivative of a jump is taken as zero, which it is on either side.
    """
    return _differentiate(root, {variable: ONE}, apply)


def total_derivative(root: Node) -> Node:
    """The derivative along u(t) of a part of a statement that is free of u″. Nothing is rounded."""

    known = {T: ONE, U: DU, DU: DDU}

    def plain(node: Node, args: list[Node]) -> Node:
        if node.op == "mul" and (parts := _odd_power(*args) or _odd_power(*args[::-1])):
            factor, size, x, exponent = parts
            odd = make("mul", size, x)
            known[odd] = fill("q*a*dx", apply_exactly, q=_one_more(exponent), a=size, dx=known[x])
            return apply_exactly("mul", factor, odd)
        return rewritten(node.op, args, apply_exactly) if args else node

    computable = fold(root, plain, stop=set(functionals([root])))
    return _differentiate(computable, known, apply_exactly)


def _one_more(p: Node) -> Node:
    """As one would write it: p − 1, and not p − 2 + 1."""
    if p.op == "neg":
        return apply_exactly("sub", ONE, *p.args)
    if p.op == "sub" and p.args[1].op == "number":
        return fill("a - (n - 1)", apply_exactly, a=p.args[0], n=p.args[1])
    return apply_exactly("add", p, ONE)


def without_signs(root: Node) -> Node:
    """With each c·sign(x)·|x|ᵖ as c·|x|ᵖ⁻¹·x, which has no part that jumps."""

    def rule(node: Node, args: list[Node]) -> Node:
        if node.op == "mul":
            *factor, last = (*args[0].args, args[1]) if args[0].op == "mul" else args
            for sign, size in permutations([factor.pop(), last]):
                base, exponent = size.args if size.op == "pow" else (size, ONE)
                if sign.op == "sign" and base is make("abs", *sign.args) and exponent is not ZERO:
                    names = {"c": factor[0] if factor else ONE, "x": sign.args[0], "p": exponent}
                    return fill("c*abs(x)**(p - 1)*x", apply_exactly, **names)
        return rebuilt(node, args)

    return fold(root, rule)


def _odd_power(rest: Node, x: Node) -> tuple[Node, Node, Node, Node] | None:
    """c, |x|ᵖ, x and p, for the c·|x|ᵖ·x of a p-Laplacian: its parts have kinks that it has not."""
    factor, size = rest.args if rest.op == "mul" else (ONE, rest)
    base, exponent = size.args if size.op == "pow" else (size, ONE)
    is_odd = x in (U, DU) and base is make("abs", x) and exponent.needs.isdisjoint(POINTWISE)
    return (factor, size, x, exponent) if is_odd else None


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
