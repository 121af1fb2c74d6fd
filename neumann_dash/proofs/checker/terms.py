"""Terms: expression trees over a few primitives, whose only numbers are fractions and π.

add mul neg inv exp log sin cos atan asin erf gamma airy…    analytic where they are defined
jump(g, a, b)     a where g > 0, and else b
kink(g, a, b)     the same, where it is known that a = b at g = 0
floor(g)
either(a, b)      a or b, or anything between
"""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction

from ...expressions.tree import PI, Node, fold, make
from . import NotProvedError

_MOST_BITS = 4096  # a longer fraction is left as a sum or a product, for the balls to enclose


def rational(value: Fraction | int) -> Node:
    return make("rational", name=f"{value.numerator:x}/{value.denominator:x}")


def fraction(term: Node) -> Fraction | None:
    """The value of a term that is a fraction."""
    if term.op != "rational":
        return None
    numerator, denominator = term.name.split("/")
    return Fraction(int(numerator, 16), int(denominator, 16))


ZERO, HALF, ONE, TWO = rational(0), rational(Fraction(1, 2)), rational(1), rational(2)


def _short(*terms: Node) -> list[Fraction]:
    """The values of these terms if all are short fractions, and else nothing."""
    values = [fraction(term) for term in terms if 4 * len(term.name) < _MOST_BITS]
    known = [value for value in values if value is not None]
    return known if len(known) == len(terms) else []


def add(a: Node, b: Node) -> Node:
    if values := _short(a, b):
        return rational(values[0] + values[1])
    return b if a is ZERO else a if b is ZERO else make("add", a, b)


def mul(a: Node, b: Node) -> Node:
    """0·b stays as it is, since b may be undefined."""
    if values := _short(a, b):
        return rational(values[0] * values[1])
    if b.op == "rational":  # so that 2π and π·2 are one term
        a, b = b, a
    return b if a is ONE else make("mul", a, b)


def neg(a: Node) -> Node:
    value = fraction(a)
    return make("neg", a) if value is None else rational(-value)


def inv(a: Node) -> Node:
    value = fraction(a)
    return rational(1 / value) if value else make("inv", a)


def sub(a: Node, b: Node) -> Node:
    return add(a, neg(b))


def div(a: Node, b: Node) -> Node:
    return mul(a, inv(b))


def power(base: Node, exponent: Node) -> Node:
    """By multiplication if the exponent is whole. Any other power needs a positive base."""
    value = fraction(exponent)
    if base is ZERO and value is not None and value > 0:
        return ZERO
    if value is None or value.denominator != 1:
        return make("exp", mul(exponent, make("log", base)))
    if value == 0:
        return add(ONE, mul(ZERO, base))
    product = ONE
    for bit in f"{abs(value.numerator):b}":
        product = mul(mul(product, product), base if bit == "1" else ONE)
    return product if value > 0 else inv(product)


def sqrt(a: Node) -> Node:
    return power(a, HALF)


def switch(op: str, g: Node, a: Node, b: Node) -> Node:
    """A jump or a kink."""
    value = fraction(g)
    return make(op, g, a, b) if value is None else a if value > 0 else b


def floor(g: Node) -> Node:
    value = fraction(g)
    return make("floor", g) if value is None else rational(math.floor(value))


_FOLDING: dict[str, Callable[..., Node]] = {"add": add, "mul": mul, "neg": neg, "inv": inv}


def rebuilt(term: Node, args: list[Node]) -> Node:
    """The same operation on other arguments."""
    if term.op in _FOLDING:
        return _FOLDING[term.op](*args)
    return make(term.op, *args) if args else term


def substitute(root: Node, values: Mapping[Node, Node]) -> Node:
    return fold(root, lambda term, args: values.get(term) or rebuilt(term, args))


def times(a: Node, b: Node) -> Node:
    """A product within a derivative. Its factors are defined wherever the original term is."""
    return ZERO if ZERO in (a, b) else mul(a, b)


# dy/dx for y = function(x), in terms of x and y.
_SLOPES: dict[str, Callable[[Node, Node], Node]] = {
    "neg": lambda x, y: neg(ONE),
    "inv": lambda x, y: neg(mul(y, y)),
    "exp": lambda x, y: y,
    "log": lambda x, y: inv(x),
    "sin": lambda x, y: make("cos", x),
    "cos": lambda x, y: neg(make("sin", x)),
    "atan": lambda x, y: inv(add(ONE, mul(x, x))),
    "asin": lambda x, y: inv(sqrt(sub(ONE, mul(x, x)))),
    "erf": lambda x, y: mul(div(TWO, sqrt(PI)), make("exp", neg(mul(x, x)))),
    "airyai": lambda x, y: make("airyaiprime", x),
    "airybi": lambda x, y: make("airybiprime", x),
    "airyaiprime": lambda x, y: mul(x, make("airyai", x)),
    "airybiprime": lambda x, y: mul(x, make("airybi", x)),
}


def derivative(root: Node, leaf: Node) -> Node:
    """∂root/∂leaf, for a term with no jump, kink or floor left in it."""

    def rule(term: Node, slopes: list[Node]) -> Node:
        if term is leaf:
            return ONE
        if all(slope is ZERO for slope in slopes):
            return ZERO
        if term.op == "add":
            return add(*slopes)
        if term.op == "mul":
            return add(times(slopes[0], term.args[1]), times(term.args[0], slopes[1]))
        if term.op == "either":
            return make("either", *slopes)
        if term.op not in _SLOPES:
            raise NotProvedError(f"there is no rigorous rule for the derivative of {term.op}")
        return times(_SLOPES[term.op](term.args[0], term), slopes[0])

    return fold(root, rule)


def affine(root: Node, leaf: Node) -> tuple[Node, Node] | None:
    """A and B, both free of the leaf, with root = A·leaf + B; None if that is not plain to see."""

    def rule(term: Node, parts: list[tuple[Node, Node] | None]) -> tuple[Node, Node] | None:
        if term is leaf:
            return ONE, ZERO
        if leaf.op not in term.needs:
            return ZERO, term
        if None in parts:
            return None
        slopes, rests = ([part[i] for part in parts if part] for i in (0, 1))
        free = [leaf.op not in arg.needs for arg in term.args]
        if term.op in ("add", "neg"):
            return rebuilt(term, slopes), rebuilt(term, rests)
        if term.op == "mul" and any(free):
            factor = free.index(True)
            return mul(rests[factor], slopes[1 - factor]), mul(*rests)
        if term.op == "jump" and free[0]:
            return make("jump", rests[0], *slopes[1:]), make("jump", *rests)
        return None

    return fold(root, rule)
