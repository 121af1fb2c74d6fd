"""Recognising u″ = f − (k/t)·u′, the radial Laplacian, which is singular at t = 0."""

from dataclasses import dataclass
from functools import reduce

from ...expressions.tree import DU, Node, T, fold
from .balls import enclose
from .terms import ONE, ZERO, add, affine, inv, mul, neg, power, rational

_Powers = dict[int, Node]  # Σ cⱼ·tʲ, where a coefficient may still hold t in other ways
_MOST_PRODUCTS = 100  # a larger product is not multiplied out


@dataclass(frozen=True)
class Origin:
    """The constant k ≥ 0, and f."""

    k: Node
    f: Node


def radial_form(acceleration: Node) -> Origin | None:
    powers = fold(acceleration, _multiplied_out)
    parts = affine(powers[-1], DU) if min(powers) == -1 else None
    if parts is None or parts[1] is not ZERO or not enclose(parts[0], {}) <= 0:
        return None
    regular = (mul(c, power(T, rational(j))) for j, c in powers.items() if j >= 0)
    return Origin(neg(parts[0]), reduce(add, regular, ZERO))


def _multiplied_out(term: Node, args: list[_Powers]) -> _Powers:
    """Equal to the term for t > 0."""
    if term is T:
        return {1: ONE}
    if term.op == "neg":
        return {j: neg(c) for j, c in args[0].items()}
    if term.op == "inv" and len(args[0]) == 1:
        return {-j: inv(c) for j, c in args[0].items()}
    if term.op == "add":
        summands = [*args[0].items(), *args[1].items()]
    elif term.op == "mul" and len(args[0]) * len(args[1]) <= _MOST_PRODUCTS:
        summands = [(i + j, mul(a, b)) for i, a in args[0].items() for j, b in args[1].items()]
    else:
        return {0: term}
    powers: _Powers = {}
    for j, c in summands:
        powers[j] = add(powers.get(j, ZERO), c)
    return powers
