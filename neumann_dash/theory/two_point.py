"""The two-point test, and the search for a good one.

A test is four numbers (a, b, s₀, sign). It stands for κ = ±(c·k(a, ·) − d·k(b, ·)) with
|c| + |d| = 1 and κ(s₀) = 0, or for κ = ±k(a, ·) if a = b; either way ‖Tu‖∞ ≥ ∫κ f. The search is
a heuristic and cannot make a bound false: only evaluating the chosen test must be safe.
"""

from collections.abc import Callable
from functools import lru_cache
from itertools import combinations

import numpy as np

from ..numerics.arrays import Array
from ..numerics.green import Kernel
from .ball import Ball
from .setting import TINY
from .shared_h import values_at

# The first tests: points; and pairs, with s₀ at these shares of the way or at a weight's zero.
_POINTS = np.linspace(0.0, 1.0, 25)
_PAIRS = np.array(list(combinations(np.linspace(0.0, 1.0, 9), 2)))
_BETWEEN = (0.25, 0.5, 0.75)
_MOST_ZEROS = 6  # two points gain little from a weight that changes sign more often
# How each kind of test may move in (a, b, s₀): one point; two; two with s₀ at a zero of a weight.
_MOVES = np.array(
    [
        [[1, 1, 0, 0], [0.5, 0.5, 0, 0], [0.25, 0.25, 0, 0]],
        [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0]],
        [[1, 0, 0, 0], [0, 1, 0, 0], [1, 1, 0, 0]],
    ]
)
_ROUNDS = 7  # of moving each test to its best neighbour
_FIRST_STEP = 1 / 16  # half the distance between the points of the first pairs
_AFTER_STAYING, _AFTER_MOVING = 1 / 3, 0.8  # how the step shrinks
_ROUGH = 8  # nodes in a panel, for choosing
_SHARES_OF_H = np.array([0.0, 0.5, 1.0])  # of its range, for choosing
_INSIDE = 1e-4  # at an end where u = 0 the kernel vanishes, but its limit just inside is of use


def kappa_terms(kernel: Kernel, tests: Array, k: Callable[[Array], Array]) -> Array:
    """The two terms of κ, along a new first axis. `k` gives k(t, s) for a column of t."""
    a, b, zero, sign = np.moveaxis(tests[..., None], -2, 0)
    points = np.array([a, b])
    d, c = kernel(points, zero)
    factors = np.array([np.where(a == b, 1.0, c), np.where(a == b, 0.0, -d)])
    factors *= sign / np.maximum(np.abs(factors).sum(axis=0), TINY)
    return np.asarray(factors * k(points))


def choose_tests(ball: Ball) -> tuple[Array, Array]:
    """A good test of each kind for each norm, (norms, kinds, 4), and a rough ∫κ f for each."""
    setting, s, weights = ball.setting, ball.mesh.nodes(_ROUGH), ball.mesh.weights(_ROUGH)
    shape = (len(ball.rho), len(_SHARES_OF_H))
    values = values_at(ball, np.broadcast_to(_SHARES_OF_H[:, None], (*shape, len(ball.numbers))))
    numbers = {x: (value, value) for x, value in zip(ball.numbers, values, strict=True)}
    low, high = (
        np.broadcast_to(end * weights, (*shape, *s.shape)).reshape(*shape, -1)
        for end in ball.envelopes(s, numbers, rank=4)
    )
    first, last = (_INSIDE * pinned for pinned in setting.form.pinned)
    k = setting.kernel.at(s.ravel())

    def score(tests: Array) -> Array:
        setting.budget.check()
        tests[..., :3] = tests[..., :3].clip(first, 1 - last)
        kappa = kappa_terms(setting.kernel, tests, k).sum(axis=0).swapaxes(-1, -2)
        scores = (low @ np.maximum(kappa, 0) + high @ np.minimum(kappa, 0)).min(axis=-2)
        return np.where(np.isnan(scores), -np.inf, scores)

    kinds = _first_tests(tuple(setting.source.weight_zeros[:_MOST_ZEROS].tolist()))
    tests = np.stack([kind[score(kind).argmax(axis=1)] for kind in map(np.copy, kinds)], axis=1)
    moves = np.concatenate([0 * _MOVES[:, :1], _MOVES, -_MOVES], axis=1)[: len(kinds)]
    step = np.full((*tests.shape[:2], 1, 1), _FIRST_STEP)
    norm, kind = np.indices(tests.shape[:2])
    for _ in range(_ROUNDS):
        tried = tests[:, :, None] + step * moves
        scores = score(tried.reshape(len(tests), -1, 4)).reshape(tried.shape[:3])
        pick = scores.argmax(axis=2)
        tests = tried[norm, kind, pick]
        step *= np.where(pick == 0, _AFTER_STAYING, _AFTER_MOVING)[..., None, None]
    return tests, scores.max(axis=2)


@lru_cache(maxsize=32)
def _first_tests(zeros: tuple[float, ...]) -> list[Array]:
    kinds = [
        [(a, a, a) for a in _POINTS],
        [(a, b, a + (b - a) * share) for a, b in _PAIRS for share in _BETWEEN],
        [(a, b, zero) for a, b in _PAIRS for zero in zeros if a < zero < b],
    ]
    return [
        np.array([(*test, sign) for test in kind for sign in (1, -1)]) for kind in kinds if kind
    ]
