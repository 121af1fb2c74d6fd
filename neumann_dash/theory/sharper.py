"""Bounds from both sides at every norm. With Tu = ∫k f, an eigenpair has |λ| = ρ/‖Tu‖∞."""

import numpy as np

from ..numerics.arrays import Array
from ..numerics.chebyshev import fitting, gauss
from ..numerics.panels import ceiling, peaks
from .ball import Ball, interpolation_error
from .setting import NODES, ROUNDING
from .shared_h import Numbers, worst
from .theorem import widening
from .two_point import choose_tests, kappa_terms

_AS_CEILING = 0.999  # of the highest ceiling: a lower one cannot matter, and needs no true peak
_AS_SCORED = 0.995  # a test that guarantees less than this share of its score was flattered by it


def lower_bounds(ball: Ball) -> Array:
    """ρ over the greatest ∫ supᵤ(±k f) ds, over t, the sign and H."""
    t = ball.mesh.nodes(NODES)

    def largest(numbers: Numbers) -> Array:
        ends = ball.envelopes(t, numbers, rank=4)
        shape = np.broadcast_shapes(*map(np.shape, ends), (len(ball.rho), 1, *t.shape))
        low, high = (np.broadcast_to(end, shape) for end in ends)
        middle = ball.integrate((high + low) / 2)
        radius = (high - low) / 2 + interpolation_error(low) + interpolation_error(high)
        spread = ball.integrate(radius, absolute=True)
        c = np.array([spread + middle, spread - middle]) @ fitting(NODES)
        top = ceiling(c).max(axis=3)  # by sign, norm and cell
        rivals = top >= _AS_CEILING * top.max(axis=(0, 2), keepdims=True)
        if rivals.any():
            top[rivals] = peaks(c[rivals], absolute=False).value
        return np.asarray(top.max(axis=0))

    return ball.rho / worst(ball, largest) * (1 - widening(ball))


def upper_bounds(ball: Ball) -> Array:
    """ρ over the least ∫ infᵤ(κ f) ds, over H, for the best test; not positive if none works."""
    tests, scores = choose_tests(ball)
    least = _guaranteed(ball, tests[np.arange(len(tests)), scores.argmax(axis=1)])
    if not (least > _AS_SCORED * scores.max(axis=1)).all():
        least = np.max([_guaranteed(ball, kind) for kind in tests.swapaxes(0, 1)], axis=0)
    bounds: Array = ball.rho / least * (1 + widening(ball))
    return bounds


def _guaranteed(ball: Ball, tests: Array) -> Array:
    """The least ∫κ f for one test at each norm, with panel edges at the kinks of κ."""
    edges = np.sort(np.hstack([np.tile(ball.mesh.edges, (len(tests), 1)), tests[:, :3]]), axis=1)
    widths, (x, w) = np.diff(edges)[:, None, :, None], gauss(NODES)
    s, kernel = edges[:, None, :-1, None] + widths * (x + 1) / 2, ball.setting.kernel
    terms = kappa_terms(kernel, tests, kernel.at(s.reshape(len(tests), -1))).reshape(2, *s.shape)
    # Where the terms cancel, what is left of them is no more precise than they were.
    precision = ROUNDING + kernel.solutions.precision * kernel.solutions.rate
    kappa, doubt = terms.sum(axis=0), precision * np.abs(terms).sum(axis=0)

    def shortfall(numbers: Numbers) -> Array:
        low, high = ball.envelopes(s, numbers, rank=4)
        f = np.where(widths > 0, np.where(kappa > 0, low, high), 0.0)
        least = kappa * f
        error = interpolation_error(least) + doubt * np.abs(f)
        return np.asarray(((error - least) * (widths * w / 2)).sum(axis=(2, 3)))

    return -worst(ball, shortfall)
