"""Changing a variable x of a bound tree to y = |x|^power · sign x.

The powers of x are multiplied out first, so that those which cancel leave no 0·∞ at x = 0.
"""

from collections.abc import Container
from dataclasses import dataclass, replace

from .derivative import div, mul
from .operations import apply
from .tree import ONE, Node, fold, number

_DIGITS = 12  # of an exponent: (p − 3) + 1 need not be p − 2 in floating point


@dataclass(frozen=True)
class Monomial:
    """factor · |x|^exponent, times sign x if it is `odd`. The factor is in terms of y."""

    factor: Node
    exponent: float = 0.0
    odd: bool = False

    def tree(self, y: Node, power: float) -> Node:
        exponent = 0.0 if same(self.exponent, 0.0) else self.exponent / power
        if self.odd and same(exponent, 1.0):
            return mul(self.factor, y)
        size = apply("pow", apply("abs", y), number(exponent)) if exponent else ONE
        return mul(self.factor, mul(apply("sign", y), size) if self.odd else size)


def same(a: float, b: float) -> bool:
    return round(a - b, _DIGITS) == 0


def collected(root: Node, x: Node, power: float = 1.0, rates: Container[Node] = ()) -> Monomial:
    """The tree with its least power of x taken out. In the factor, the leaf x stands for y.

    Each of `rates` is a derivative of x, and comes to stand for that of y:
    x' = y'·|x|^(1 − power)/power.
    """

    def rule(node: Node, args: list[Monomial]) -> Monomial:
        if node is x:
            return Monomial(ONE, 1.0, odd=True)
        if node in rates:
            return Monomial(div(node, number(power)), 1 - power)
        if not args:
            return Monomial(node)
        a, b = args[0], args[-1]
        match node.op:
            case "neg":
                return replace(a, factor=apply("neg", a.factor))
            case "abs":
                return Monomial(apply("abs", a.factor), a.exponent)
            case "sign":
                return Monomial(apply("sign", a.factor), 0.0, a.odd)
            case "mul" | "div":
                exponent = a.exponent + (b.exponent if node.op == "mul" else -b.exponent)
                return Monomial(apply(node.op, a.factor, b.factor), exponent, a.odd != b.odd)
            case "pow" if b.factor.op == "number" and not (b.exponent or b.odd):
                return raised(a, b.factor.value)
            case "sqrt":
                return raised(a, 0.5)
            case "cbrt":
                return replace(a, factor=apply("cbrt", a.factor), exponent=a.exponent / 3)
            case "add" | "sub":
                least = min(a, b, key=lambda term: term.exponent)
                rests = (
                    Monomial(each.factor, each.exponent - least.exponent, each.odd != least.odd)
                    for each in args
                )
                return replace(least, factor=apply(node.op, *(r.tree(x, power) for r in rests)))
        return Monomial(apply(node.op, *(arg.tree(x, power) for arg in args)))

    def raised(a: Monomial, n: float) -> Monomial:
        if a.odd and not n.is_integer():  # the sign stays under the root, which it makes undefined
            a = Monomial(mul(a.factor, apply("sign", x)), a.exponent)
        return Monomial(apply("pow", a.factor, number(n)), a.exponent * n, a.odd and n % 2 == 1)

    return fold(root, rule)
