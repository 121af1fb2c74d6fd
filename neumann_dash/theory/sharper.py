"""Bounds from both sides at every norm. With Tu = ∫k f, an eigenpair has |λ| = ρ/‖Tu‖∞.

A test is four numbers (a, b, s₀, sign). It stands for κ = ±(c·k(a, ·) − d·k(b, ·)) with
|c| + |d| = 1 and κ(s₀) = 0, or for κ = ±k(a, ·) if a = b; either way ‖Tu‖∞ ≥ ∫κ f. Choosing the
test is a heuristic and cannot make the bound false: only evaluating the chosen one must be safe.
"""

from itertools import combinations

import numpy as np

from ..numerics.arrays import Array
from ..numerics.chebyshev import fitting, gauss
from ..numerics.green import Kernel
from ..numerics.panels import ceiling, peaks
from .ball import NODES, Ball, slack
from .shared_h import Numbers, values_at, worst
from .theorem import widening

_PAIRS = np.array(list(combinations(np.linspace(0.0, 1.0, 9), 2)))
_ROUNDS = 7  # of moving each test to its best neighbour
_ROUGH = 8  # nodes in a panel, for choosing
# How each kind of test may move in (a, b, s₀): one point; two; two with s₀ at a zero of a weight.
_MOVES = np.array(
    [
        [[1, 1, 0, 0], [0.5, 0.5, 0, 0], [0.25, 0.25, 0, 0]],
        [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0]],
        [[1, 0, 0, 0], [0, 1, 0, 0], [1, 1, 0, 0]],
    ]
)


def lower_bounds(ball: Ball) -> Array:
    """ρ over the greatest ∫ supᵤ(±k f) ds, over t, the sign and H."""
    t = ball.mesh.nodes(NODES)

    def largest(numbers: Numbers) -> Array:
        low, high, _ = np.broadcast_arrays(
            *ball.envelopes(t, numbers, rank=4), ball.rho[:, None, None, None] * t
        )
        middle = ball.integrate((high + low) / 2)
        radius = (high - low) / 2 + slack(low) + slack(high)
        spread = ball.integrate(radius, absolute=True)
        c = np.array([spread + middle, spread - middle]) @ fitting(NODES)
        top = ceiling(c).max(axis=3)  # by sign, norm and cell; only the highest is worth its peak
        rows = np.arange(len(ball.rho))
        cell = top.max(axis=0).argmax(axis=1)
        sign = top[:, rows, cell].argmax(axis=0)
        top[sign, rows, cell] = peaks(c[sign, rows, cell], absolute=False).value
        return np.asarray(top.max(axis=0))

    return ball.rho / worst(ball, largest) * (1 - widening(ball))


def upper_bounds(ball: Ball) -> Array:
    """ρ over the least ∫ infᵤ(κ f) ds, over H, for the best test; not positive if none works."""
    tests, scores = _choose(ball)
    least = _guaranteed(ball, tests[np.arange(len(tests)), scores.argmax(axis=1)])
    if not (least > 0.995 * scores.max(axis=1)).all():  # a score flattered its test: try them all
        least = np.max([_guaranteed(ball, kind) for kind in tests.swapaxes(0, 1)], axis=0)
    bounds: Array = ball.rho / least * (1 + widening(ball))
    return bounds


def _kappa(kernel: Kernel, tests: Array, s: Array) -> Array:
    a, b, zero, sign = (tests[..., k, None] for k in range(4))
    c, d = np.where(a == b, 1.0, kernel(b, zero)), np.where(a == b, 0.0, kernel(a, zero))
    scale = sign / np.maximum(np.abs(c) + np.abs(d), 1e-300)
    return np.asarray((scale * c) * kernel(a, s) - (scale * d) * kernel(b, s))


def _guaranteed(ball: Ball, tests: Array) -> Array:
    """The least ∫κ f for one test at each norm, with panel edges at the kinks of κ."""
    edges = np.sort(np.hstack([np.tile(ball.mesh.edges, (len(tests), 1)), tests[:, :3]]), axis=1)
    widths, (x, w) = np.diff(edges)[:, None, :, None], gauss(NODES)
    s = edges[:, None, :-1, None] + widths * (x + 1) / 2
    kappa = _kappa(ball.setting.kernel, tests, s.reshape(len(tests), -1)).reshape(s.shape)

    def shortfall(numbers: Numbers) -> Array:
        low, high = ball.envelopes(s, numbers, rank=4)
        least = np.where(widths > 0, np.minimum(kappa * low, kappa * high), 0.0)
        total: Array = ((slack(least) + 1e-14 * np.abs(least) - least) * widths * w / 2).sum(
            axis=(2, 3)
        )
        return total

    return -worst(ball, shortfall)


def _choose(ball: Ball) -> tuple[Array, Array]:
    """A good test of each kind for each norm, (norms, kinds, 4), and a rough ∫κ f for each."""
    setting, s, weights = ball.setting, ball.mesh.nodes(_ROUGH), ball.mesh.weights(_ROUGH)
    shares = np.broadcast_to(
        np.array([0.0, 0.5, 1.0])[:, None], (len(ball.rho), 3, len(ball.numbers))
    )
    numbers = {
        x: (value, value) for x, value in zip(ball.numbers, values_at(ball, shares), strict=True)
    }
    low, high = (
        np.broadcast_to(end * weights, (len(ball.rho), 3, *s.shape))
        .reshape(len(ball.rho), 3, -1)
        .swapaxes(1, 2)
        for end in ball.envelopes(s, numbers, rank=4)
    )
    # At an end where u = 0 the kernel vanishes, but its limit just inside is a useful test.
    first, last = (1e-4 * pinned for pinned in setting.form.pinned)

    def best(tests: Array) -> Array:
        setting.budget.check()
        tests[..., :3] = tests[..., :3].clip(first, 1 - last)
        kappa = _kappa(setting.kernel, tests, s.ravel())
        scores = (np.maximum(kappa, 0) @ low + np.minimum(kappa, 0) @ high).min(axis=-1)
        return np.asarray(np.nan_to_num(scores, nan=-np.inf))

    lists = _first_tests(setting.source.weight_zeros)
    tests = np.stack([kind[best(kind).argmax(axis=1)] for kind in lists], axis=1)
    moves = np.concatenate([0 * _MOVES[:, :1], _MOVES, -_MOVES], axis=1)[: len(lists)]
    step = np.full((*tests.shape[:2], 1, 1), 1 / 16)
    for _ in range(_ROUNDS):
        tried = (tests[:, :, None] + step * moves).reshape(len(tests), -1, 4)
        pick = best(tried).reshape(*tests.shape[:2], -1).argmax(axis=2)[..., None, None]
        tests = np.take_along_axis(tried.reshape(*tests.shape[:2], -1, 4), pick, axis=2)[:, :, 0]
        step = np.where(pick == 0, step / 3, step * 0.8)
    return tests, best(tests)


def _first_tests(zeros: Array) -> list[Array]:
    kinds = [
        [(a, a, a) for a in np.linspace(0.0, 1.0, 25)],
        [(a, b, a + (b - a) * share) for a, b in _PAIRS for share in (0.25, 0.5, 0.75)],
        [(a, b, zero) for a, b in _PAIRS for zero in zeros[:6] if a < zero < b],
    ]
    return [
        np.array([(*test, sign) for test in kind for sign in (1, -1)]) for kind in kinds if kind
    ]
