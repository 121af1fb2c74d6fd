"""Replacing each jump and kink by one of its sides, on condition that this is the side taken."""

import math
from collections.abc import Sequence
from fractions import Fraction

from ...expressions.tree import Node, make, walk
from . import NotProvedError, require
from .balls import Values, enclose, ends
from .terms import ZERO, fraction, neg, rational, rebuilt, sub

_JUMP = "the solution may meet a jump that depends on u, on λ or on a functional"


def choose_branches(roots: Sequence[Node], hint: Values) -> tuple[list[Node], list[Node]]:
    """Smooth terms, and guards. Wherever all guards are positive, the terms equal the roots.

    That holds whatever the hint: it only suggests the sides. Where it suggests none, the term is
    `either` side, which is allowed for a kink, and for a jump in t alone.
    """
    smooth: dict[Node, Node] = {}
    guards: dict[Node, tuple[Node, ...]] = {}
    for term in walk(roots):
        args = [smooth[arg] for arg in term.args]
        if term.op in ("jump", "kink"):
            smooth[term], used, own = _side(term, args, hint)
        elif term.op == "floor":
            smooth[term], used, own = _step(term, args[0], hint)
        else:
            smooth[term], used, own = rebuilt(term, args), term.args, ()
        inherited = (guard for arg in used for guard in guards[arg])
        guards[term] = tuple(dict.fromkeys([*inherited, *own]))
    needed = dict.fromkeys(guard for root in roots for guard in guards[root])
    chosen = [smooth[root] for root in roots]
    require(all(term.op != "unsafe" for term in walk([*chosen, *needed])), _JUMP)
    return chosen, list(needed)


_Choice = tuple[Node, tuple[Node, ...], tuple[Node, ...]]  # the term, arguments used, new guards


def _side(term: Node, args: list[Node], hint: Values) -> _Choice:
    g, above, below = args
    value = fraction(g)
    low, high = _suggested(g, hint) if value is None else (value, value)
    if low > 0:
        return above, term.args[:2], (g,) if value is None else ()
    if high < 0 or value is not None:
        return below, term.args[::2], (neg(g),) if value is None else ()
    # g itself must be defined, so it stays in the term, with the weight 0.
    return _undecided(g, above, below, continuous=term.op == "kink"), term.args, ()


def _step(term: Node, g: Node, hint: Values) -> _Choice:
    if (value := fraction(g)) is not None:
        return rational(math.floor(value)), term.args, ()
    low, high = map(math.floor, _suggested(g, hint))
    guards = sub(g, rational(low)), sub(rational(high + 1), g)
    if low == high:
        return rational(low), term.args, guards
    return _undecided(g, rational(low), rational(high), continuous=False), term.args, guards


def _undecided(g: Node, a: Node, b: Node, continuous: bool) -> Node:
    if not (continuous or g.needs <= {"t"}):
        return make("unsafe")  # refused only if it is not inside a side that is left out
    return make("add", make("either", a, b), make("mul", ZERO, g))


def _suggested(g: Node, hint: Values) -> tuple[Fraction, Fraction]:
    try:
        return ends(enclose(g, hint))
    except NotProvedError:  # as inside a side that is left out
        return Fraction(1), Fraction(1)
