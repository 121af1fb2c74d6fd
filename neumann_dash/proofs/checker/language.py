"""Each operation that can be typed, as a term. One that is not here has no rigorous rule."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from ...expressions.tree import PI, Node, make
from . import NotProvedError
from .terms import HALF, ONE, TWO, ZERO, add, div, floor, inv, mul, neg, power, rational, sqrt, sub
from .terms import switch as _switch

exp, log, sin, cos = (partial(make, op) for op in ("exp", "log", "sin", "cos"))
jump, kink = partial(_switch, "jump"), partial(_switch, "kink")
_THIRD = rational(Fraction(1, 3))
_PRIMITIVE = "exp log sin cos atan asin erf gamma airyai airybi airyaiprime airybiprime".split()


def _sinh(x: Node) -> Node:
    return mul(HALF, sub(exp(x), exp(neg(x))))


def _cosh(x: Node) -> Node:
    return mul(HALF, add(exp(x), exp(neg(x))))


def _tanh(x: Node) -> Node:
    return sub(ONE, div(TWO, add(exp(mul(TWO, x)), ONE)))


_MEANINGS: dict[str, Callable[..., Node]] = {
    **{op: partial(make, op) for op in _PRIMITIVE},
    "add": add,
    "sub": sub,
    "mul": mul,
    "div": div,
    "neg": neg,
    "pow": power,
    "sqrt": sqrt,
    "cbrt": lambda x: jump(x, power(x, _THIRD), neg(power(neg(x), _THIRD))),
    "expm1": lambda x: sub(exp(x), ONE),
    "log1p": lambda x: log(add(ONE, x)),
    "log2": lambda x: div(log(x), log(TWO)),
    "log10": lambda x: div(log(x), log(rational(10))),
    "tan": lambda x: div(sin(x), cos(x)),
    "cot": lambda x: div(cos(x), sin(x)),
    "sec": lambda x: inv(cos(x)),
    "csc": lambda x: inv(sin(x)),
    "acos": lambda x: sub(mul(HALF, PI), make("asin", x)),
    "sinh": _sinh,
    "cosh": _cosh,
    "tanh": _tanh,
    "coth": lambda x: inv(_tanh(x)),
    "sech": lambda x: inv(_cosh(x)),
    "csch": lambda x: inv(_sinh(x)),
    "asinh": lambda x: log(add(x, sqrt(add(mul(x, x), ONE)))),
    "acosh": lambda x: log(add(x, sqrt(sub(mul(x, x), ONE)))),
    "atanh": lambda x: mul(HALF, log(div(add(ONE, x), sub(ONE, x)))),
    "erfc": lambda x: sub(ONE, make("erf", x)),
    "abs": lambda x: kink(x, x, neg(x)),
    "max": lambda a, b: kink(sub(a, b), a, b),
    "min": lambda a, b: kink(sub(a, b), b, a),
    "gt": lambda a, b: jump(sub(a, b), ONE, ZERO),
    "lt": lambda a, b: jump(sub(b, a), ONE, ZERO),
    "ge": lambda a, b: jump(sub(b, a), ZERO, ONE),
    "le": lambda a, b: jump(sub(a, b), ZERO, ONE),
    "heaviside": lambda x: jump(neg(x), ZERO, ONE),
    "sign": lambda x: jump(x, ONE, jump(neg(x), neg(ONE), ZERO)),
    "where": lambda condition, a, b: jump(sub(condition, HALF), a, b),  # a condition is 0 or 1
    "floor": floor,
    "ceil": lambda x: neg(floor(neg(x))),
}


def meaning(op: str, args: list[Node]) -> Node:
    if op not in _MEANINGS:
        raise NotProvedError(f"there is no rigorous rule for {op}")
    return _MEANINGS[op](*args)
