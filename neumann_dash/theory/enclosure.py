"""Tighter intervals where a variable occurs twice, as in u − u², and plain ones overestimate."""

import math
from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from ..expressions.derivative import derivative
from ..expressions.intervals import Interval, enclose, point
from ..expressions.operations import JUMPS
from ..expressions.tree import Node, fold, walk

_MOST_WORK = 30_000_000  # operations in one call, which no time budget can interrupt
_PIECES = (16, 4)  # for the first and the second variable that repeat; the cost is their product


@lru_cache(maxsize=64)
def _repeated(root: Node, variables: tuple[Node, ...]) -> list[tuple[Node, Node | None]]:
    """The variables worth subdividing, each with the derivative by it unless there is a jump."""

    def count(variable: Node) -> int:
        return fold(root, lambda node, args: 1 if node is variable else sum(args), stop=variables)

    jumps = any(n.op in JUMPS and n.needs - {"t"} for n in walk([root], stop=variables))
    chosen = [variable for variable in variables if count(variable) > 1][: len(_PIECES)]
    return [(variable, None if jumps else derivative(root, variable)) for variable in chosen]


@lru_cache(maxsize=64)
def cost(root: Node, variables: tuple[Node, ...], levels: int = len(_PIECES)) -> int:
    """About how many operations `tight` spends on each interval."""
    pieces = _PIECES[: min(levels, len(_repeated(root, variables)))]
    return len(walk([root], stop=variables)) * math.prod(count + 1 for count in pieces)


def tight(root: Node, given: Mapping[Node, Interval], variables: tuple[Node, ...]) -> Interval:
    """An enclosure that is exact wherever the tree is monotone on each piece of `variables`.

    A very large computation is subdivided less: it is then looser, and still an enclosure.
    """
    plan = list(zip(_repeated(root, variables), _PIECES, strict=False))
    if not plan:
        return enclose(root, given)
    shape = np.broadcast_shapes(*(np.shape(end) for ends in given.values() for end in ends))
    while plan and math.prod(shape) * cost(root, variables, len(plan)) > _MOST_WORK:
        plan.pop()
    return _subdivided(root, given, plan, len(shape))


def _subdivided(
    root: Node,
    given: Mapping[Node, Interval],
    plan: list[tuple[tuple[Node, Node | None], int]],
    rank: int,
) -> Interval:
    if not plan:
        return enclose(root, given)
    ((variable, slope), pieces), *rest = plan
    low, high = given[variable]
    share = np.linspace(0.0, 1.0, pieces + 1).reshape(-1, *[1] * rank)
    cuts = low * (1 - share) + high * share
    cells = {**given, variable: (cuts[:-1], cuts[1:])}
    least, most = _subdivided(root, cells, rest, rank + 1)
    if slope is not None:
        # On a piece, f lies within the cones from its two ends that the range of f' spans.
        at_least, at_most = _subdivided(root, {**given, variable: point(cuts)}, rest, rank + 1)
        slopes, width = enclose(slope, cells), np.diff(cuts, axis=0)
        fall, rise = np.minimum(slopes[0], 0) * width, np.maximum(slopes[1], 0) * width
        undefined = np.isnan(least + most)
        least = np.fmax(least, np.fmax(at_least[:-1] + fall, at_least[1:] - rise))
        most = np.fmin(most, np.fmin(at_most[:-1] + rise, at_most[1:] - fall))
        least, most = np.where(undefined, np.nan, least), np.where(undefined, np.nan, most)
    return least.min(axis=0), most.max(axis=0)
