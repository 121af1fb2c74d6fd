"""Whether an expression jumps where a comparison in it does: (t > ½)(t − ½) does not.

Its values on the two sides are compared, for a few values of the other variables. This decides only
whether the theorem is said to hold. The inequalities are true of a bounded f that jumps, too.
"""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from ..expressions.intervals import Interval, enclose, point
from ..expressions.operations import JUMPS, SWITCHES, apply
from ..expressions.powers import powers
from ..expressions.tree import ZERO, Node, T, make, walk
from ..numerics.arrays import Array, Mask

# Far and near on each side of a place. Near is beyond the error of a breakpoint, about 1e-16.
_STEPS = np.array([-1e-8, -1e-12, 1e-12, 1e-8])[:, None, None, None]
_SHARES = np.array([0.0, 0.3, 0.65, 1.0])  # of the range of each other variable
_ELSEWHERE = np.linspace(0.03, 0.97, 8)  # values of t that show the size of the expression
_ROUNDING = 1e-14  # of that size: a smaller difference is no jump


def _samples(known: Mapping[Node, Interval]) -> dict[Node, Interval]:
    """Points of each range, (norms, samples, 1). No two variables take them in the same order."""
    shares = [np.roll(_SHARES, k)[:, None] for k in range(len(known))]
    return {
        x: point(low * (1 - share) + high * share)
        for (x, (low, high)), share in zip(known.items(), shares, strict=True)
    }


def _differ(sides: Array, size: Array) -> Mask:
    """Whether more changes between the two near values than from them to the far ones.

    A value that is undefined shows no jump: other checks name that.
    """
    left, across, right = np.abs(np.diff(sides, axis=0))
    return np.asarray((across > left + right) & (across > _ROUNDING * size))


def _size(tree: Node, given: Mapping[Node, Interval]) -> Array:
    values = np.abs(enclose(tree, {**given, T: point(_ELSEWHERE)})[0]) + 0 * _ELSEWHERE
    return np.asarray(np.fmax.reduce(values, axis=-1, keepdims=True, initial=0.0))


@lru_cache(maxsize=64)
def _has_jump_in_t(tree: Node) -> bool:
    return any(node.op in JUMPS and node.needs == {"t"} for node in walk([tree]))


def jumps_in_t(tree: Node, places: Array, known: Mapping[Node, Interval]) -> Mask:
    """For each norm and place, whether the tree jumps there. `known` holds the other ranges."""
    if not _has_jump_in_t(tree):
        return np.zeros((1, len(places)), dtype=bool)
    given, t = _samples(known), places + _STEPS
    sides = enclose(tree, {**given, T: point(t)})[0] + 0 * t
    return np.asarray(_differ(sides, _size(tree, given)).any(axis=1))


@lru_cache(maxsize=64)
def _roots(jump: Node, variables: tuple[Node, ...]) -> tuple[Node, list[Node]] | None:
    """A variable x, and its values at the jump; None unless the switch is linear in x or |x|."""
    switch = SWITCHES[jump.op](*jump.args)
    for x in variables:
        for part in (x, make("abs", x)):
            parts = powers(switch, part)
            if not parts or 1 not in parts or not set(parts) <= {0, 1}:
                continue
            if x not in walk(parts.values(), stop=variables) and not parts[1].needs:
                opposite = apply("div", parts.get(0, ZERO), parts[1])
                return x, [apply("neg", opposite), *([] if part is x else [opposite])]
    return None


def may_jump(tree: Node, jump: Node, known: Mapping[Node, Interval], t: Array) -> Mask:
    """For each norm, whether the tree may jump with this operation in it, at these values of t."""
    solved = _roots(jump, tuple(known))
    if solved is None:
        return np.array(True)
    (x, roots), given = solved, _samples(known) | {T: point(t)}
    found = np.array(False)
    for root in roots:
        place = enclose(root, given)[0]
        beside = place + _STEPS * np.where(place == 0, np.abs(known[x]).max(axis=0), np.abs(place))
        sides = enclose(tree, given | {x: point(beside)})[0] + 0 * beside
        found = found | _differ(sides, _size(tree, given)).any(axis=(1, 2))
    return found
