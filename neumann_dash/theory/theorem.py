"""Theorem 2.1: F_low and F_up, conditions (5a) and (5b), the bound on |λ|, and the threshold ρ₀."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..expressions.intervals import OVERFLOWS, Interval
from ..numerics.arrays import Array, Mask
from ..numerics.chebyshev import fitting
from ..numerics.panels import Peaks, peaks, tail
from ..results.records import Bound, Function
from .ball import NODES, Ball, Setting
from .hypotheses import defects, standing_failures

_ROUNDING = 1e-10  # bounds are widened by this: where f is free of u, they are met with equality
# ρ₀ is sought between these norms, which are dense where it usually lies.
_SCAN = np.concatenate([[1e-12, 1e-7, 1e-4], np.geomspace(0.01, 10, 22), [100, 1e4, 1e6, 1e9]])
_NEAR = np.array([-5e-2, -3e-3, -1e-4, -1e-6, -1e-8, 1e-8, 1e-6, 1e-4, 3e-3, 5e-2])


def widening(ball: Ball) -> float:
    """By how much of itself a bound is moved outwards. Near resonance k is less precise."""
    return _ROUNDING + 2 * ball.setting.kernel.error


def _integrated(ball: Ball) -> Array:
    """F_low and −F_up at the nodes: (2, norms, panels, nodes). Where k ≤ 0, from (−k, −f)."""
    kernel = ball.setting.kernel
    sides = [ball.low, -ball.high] if kernel.sign > 0 else [ball.high, -ball.low]
    return ball.integrate(np.array(sides))


def _highest(values: Array) -> Peaks:
    """The maximum of each function, less its error: F = 0 at an end must not pass for F > 0."""
    c = (values @ fitting(NODES)).reshape(-1, *values.shape[-2:])
    c[..., 0] -= 2 * tail(c) + 1e-14 * np.abs(c).sum(axis=-1)
    return peaks(c, absolute=False)


def _margin(ball: Ball, integrated: Array) -> Array:
    """Positive where (5a) or (5b) holds. At an end where u = 0 the zero of F is divided out."""
    t, (left, right) = ball.mesh.nodes(NODES), ball.setting.form.pinned
    return np.asarray(
        _highest(integrated / (t**left * (1 - t) ** right)).value.reshape(2, -1).max(axis=0)
    )


def apply_theorem(ball: Ball) -> tuple[list[Bound], Mask]:
    """The theorem at each norm, and whether f is at least bounded there."""
    failures = [standing_failures(ball.setting.form) for _ in ball.rho]
    bounded = np.ones(len(ball.rho), dtype=bool)
    for defect in defects(ball):
        for row in np.flatnonzero(defect.where & bounded).tolist():
            failures[row].setdefault(
                defect.hypothesis, defect.reason(row, ball.setting.form.formulas.text)
            )
            bounded[row] = bool(defect.jump)
    with_f = ball.functionals | {"f": ball.range_of_f()}
    found = [
        Bound(
            rho,
            failures=failures[row],
            ranges=_ranges(with_f if bounded[row] else ball.functionals, row),
        )
        for row, rho in enumerate(ball.rho.tolist())
    ]
    if ball.setting.kernel.sign:
        integrated = _integrated(ball)
        top = _highest(np.concatenate([integrated, -integrated]))
        heights, places = top.value.reshape(4, -1), top.t(ball.mesh).reshape(4, -1)
        for row in np.flatnonzero(bounded).tolist():
            found[row] = _conclude(
                ball, found[row], heights[:, row].tolist(), places[:, row].tolist()
            )
            if 4 not in found[row].failures:
                both = (integrated[:, row] @ fitting(NODES)) * [[[1]], [[-1]]]
                low, up = (
                    Function(partial(ball.mesh.evaluate, c), ball.setting.form.formulas.interval)
                    for c in both
                )
                found[row] = replace(found[row], F_low=low, F_up=up)
    return found, bounded


def _conclude(ball: Ball, bound: Bound, heights: list[float], places: list[float]) -> Bound:
    """Condition (5), from the maxima of F_low, −F_up, −F_low and F_up and where they lie."""
    if not np.isfinite(heights).all():
        return replace(bound, failures=bound.failures | {4: f"F_low or F_up {OVERFLOWS}"})
    ranges = {"F_low": (-heights[2], heights[0]), "F_up": (-heights[1], heights[3])}
    bound = replace(bound, ranges=bound.ranges | ranges)
    side = int(heights[1] > heights[0])
    if not heights[side] > 1e-300 * bound.rho:
        return replace(bound, failures=bound.failures | {5: "neither (5a) nor (5b) holds"})
    if bound.failures:
        return bound
    upper = bound.rho / heights[side] * (1 + widening(ball))
    t_rho = ball.setting.form.place(round(places[side], 10))
    return replace(bound, paper_upper=upper, condition=("5b", "5a")[side], t_rho=t_rho)


def _ranges(ends: dict[str, Interval], row: int) -> dict[str, tuple[float, float]]:
    return {
        name: (float(low[row].min()), float(high[row].max())) for name, (low, high) in ends.items()
    }


def _margins(setting: Setting, norms: Array) -> Array:
    """Positive where the theorem applies; NaN where a hypothesis before (5) fails."""
    found = []
    for batch in setting.batches(norms):
        ball = Ball(setting, batch)
        sound = ~np.any([defect.where for defect in defects(ball)], axis=0)
        found.append(np.where(sound, _margin(ball, _integrated(ball)), np.nan))
    return np.concatenate(found)


def threshold(setting: Setting) -> tuple[float | None, str]:
    """ρ₀, and for which norms the theorem holds. Balls are nested, so it holds on an interval."""
    norms, margins = _SCAN, _margins(setting, _SCAN)
    if not margins[0] > 0:
        return None, "not-applicable" if np.isnan(margins[0]) else "never"
    if (margins > 0).all():
        return None, "always"
    while True:
        first = int(np.argmin(margins > 0))
        (low, high), (above, below) = norms[first - 1 : first + 1], margins[first - 1 : first + 1]
        if high - low < 1e-10 * high:
            break
        # Even cuts close in for certain; cuts around the secant's zero do so quickly.
        inside = np.geomspace(low, high, 5 if np.isfinite(below) else 17)[1:-1]
        guesses = low + (high - low) * (above / (above - below) + _NEAR)
        inside = np.union1d(inside, guesses[(guesses > low) & (guesses < high)])
        norms = np.concatenate([[low], inside, [high]])
        margins = np.concatenate([[above], _margins(setting, inside), [below]])
    beyond = apply_theorem(Ball(setting, np.array([high])))[0][0] if np.isnan(below) else None
    overflow = beyond is not None and any(
        OVERFLOWS in reason for reason in beyond.failures.values()
    )
    if overflow or (above < 1e-300 and below >= -1e-300):  # the numbers ran out, not the theorem
        return None, "always"
    share = above / (above - below) if np.isfinite(below) else 0.5
    return float(low + share * (high - low)), "below-rho0"
