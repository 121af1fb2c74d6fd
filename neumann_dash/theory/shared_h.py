"""H is one number for the whole integral, so its worst value is taken outside the integral.

Where f is affine in H or in 1/H, the integral of its greatest value is convex in that, so the worst
H is an end of its range. Otherwise the range is covered by cells, each evaluated as an interval,
and the worst cell is cut until it is narrow. The result holds for every H, not only for samples.
"""

from collections.abc import Callable
from itertools import product

import numpy as np

from ..expressions.intervals import Interval
from ..expressions.tree import Node
from ..numerics.arrays import Array
from .ball import Ball

Numbers = dict[Node, Interval]

# The worst H is usually an end of its range, so the first cells are graded towards the ends.
_HALF = np.array([0.0, 2e-4, 2e-3, 0.012, 0.05, 0.15, 0.32])
_FIRST = np.concatenate([_HALF, [0.5], 1 - _HALF[::-1]])
_NARROW = 3e-4  # of the range: just above the first and last cells, which then need no cutting
_ROUNDS = 16  # for each number, at most
_PARTS = 4  # into which the worst cell is cut


def values_at(ball: Ball, shares: Array) -> list[Array]:
    """Each number at these shares of its range: (norms, cells, numbers) to (norms, cells, 1, 1).

    A range of one sign is divided geometrically, since it may span orders of magnitude.
    """
    values = []
    for index, (low, high) in enumerate(ball.numbers.values()):
        share, low, high = shares[..., index, None, None], low[:, None], high[:, None]
        even = low * (1 - share) + high * share
        geometric = np.sign(low) * np.abs(low) ** (1 - share) * np.abs(high) ** share
        values.append(np.where(np.sign(low) == np.sign(high), geometric, even))
    return values


def worst(ball: Ball, value: Callable[[Numbers], Array]) -> Array:
    """For each norm, an upper bound of `value`, which maps cells of H to (norms, cells)."""
    count, rows = len(ball.numbers), np.arange(len(ball.rho))

    def evaluate(starts: Array, ends: Array) -> Array:
        ball.setting.budget.check()
        lows = values_at(ball, starts)
        cells = zip(lows, lows if ends is starts else values_at(ball, ends), strict=True)
        found = np.broadcast_to(
            value(dict(zip(ball.numbers, cells, strict=True))), starts.shape[:2]
        )
        return np.where(np.isnan(found), np.inf, found)

    if ball.setting.split.affine:
        corners = np.tile(list(product((0.0, 1.0), repeat=count)), (len(rows), 1, 1))
        return np.asarray(evaluate(corners, corners).max(axis=1))
    cuts = _FIRST if count == 1 else np.array([0.0, 1.0])
    starts, ends = (np.tile(edge[:, None], (len(rows), 1, count)) for edge in (cuts[:-1], cuts[1:]))
    found = evaluate(starts, ends)
    for _ in range(_ROUNDS * count):
        cell = found.argmax(axis=1)
        start, width = starts[rows, cell, None], (ends - starts)[rows, cell, None]
        if width.max() < _NARROW:
            break
        step = width / _PARTS * (np.arange(count) == width.argmax(axis=2, keepdims=True))
        new_starts = start + step * np.arange(_PARTS)[:, None]
        new_ends = new_starts + width - (_PARTS - 1) * step
        found[rows, cell] = -np.inf
        found = np.hstack([found, evaluate(new_starts, new_ends)])
        starts, ends = np.hstack([starts, new_starts]), np.hstack([ends, new_ends])
    largest: Array = found.max(axis=1)
    return largest
