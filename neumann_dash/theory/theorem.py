"""Theorem 2.1: F_low and F_up, conditions (5a) and (5b), and the bound on |λ|."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from ..expressions.intervals import OVERFLOWS, Interval
from ..numerics.arrays import Array, Index, Mask
from ..numerics.chebyshev import fitting
from ..numerics.panels import Peaks, ceiling, peaks, tail
from ..results.records import Bound, Function
from .ball import Ball
from .hypotheses import failures_on
from .setting import NODES, ROUNDING, TINY

_WIDENING = 1e-10  # of a bound: where f is free of u, it would else be met with equality
_PLATEAU = 1e-11  # of a maximum: what may be lost of it, far less than the widening
_PLACE_DIGITS = 10  # of t_ρ, as a share of the interval: a maximum fixes its place no better

Ranges = dict[str, tuple[float, float]]


def widening(ball: Ball) -> float:
    """By how much of itself a bound is moved outwards. Near resonance k is less precise."""
    return _WIDENING + 2 * ball.setting.kernel.error


def integrated_envelopes(ball: Ball) -> Array:
    """F_low and −F_up at the nodes: (2, norms, panels, nodes). Where k ≤ 0, from (−k, −f)."""
    sides = [ball.low, -ball.high] if ball.setting.kernel.sign > 0 else [ball.high, -ball.low]
    return ball.integrate(np.array(sides))


def highest(values: Array) -> Peaks:
    """The maximum of each function, less its error: F = 0 at an end must not pass for F > 0."""
    c = (values.reshape(-1, NODES) @ fitting(NODES)).reshape(-1, *values.shape[-2:])
    c[..., 0] -= 2 * tail(c) + ROUNDING * np.abs(c).sum(axis=-1)
    finite = np.isfinite(c.sum(axis=(1, 2)))
    c[~finite] = 0.0  # else every sample would be refined, as a possible maximum
    rows, panels = np.arange(len(c))[:, None], _highest_panels(c)
    top = peaks(c[rows, panels], absolute=False)
    top.value[~finite] = np.nan
    return replace(top, panel=panels[rows[:, 0], top.panel])


def _highest_panels(c: Array) -> Index:
    """For each function, those worth a search. On a long plateau, a few are as good as all."""
    ceilings, reached = ceiling(c), c.sum(axis=-1).max(axis=1, keepdims=True)
    count = (ceilings > reached + _PLATEAU * np.abs(reached)).sum(axis=1).max()
    return np.sort(np.argsort(-ceilings, axis=1)[:, : count + 1], axis=1)


def apply_theorem(ball: Ball) -> tuple[list[Bound], Mask]:
    """The theorem at each norm, and whether f is at least bounded there."""
    form, norms = ball.setting.form, ball.rho.tolist()
    failures, bounded = failures_on(ball)
    ranges = _ranges(ball.functionals | {"f": ball.range_of_f()}, len(norms))
    for row in np.flatnonzero(~bounded).tolist():
        del ranges[row]["f"]
    found = [
        Bound(rho, failures=failed, ranges=known)
        for rho, failed, known in zip(norms, failures, ranges, strict=True)
    ]
    if form.kernel.sign:
        integrated = integrated_envelopes(ball)
        top = highest(np.concatenate([integrated, -integrated]))
        t, (left, right) = top.t(ball.mesh), form.pinned
        at_zero = (left & (t <= 0)) | (right & (t >= 1 - ROUNDING))  # where u = 0, so is F
        top.value[at_zero & (top.value > 0)] = 0.0
        heights, places = (x.reshape(4, -1).T.tolist() for x in (top.value, t))
        series = np.stack([integrated[0], -integrated[1]], axis=1) @ fitting(NODES)  # F_low, F_up
        for row in np.flatnonzero(bounded).tolist():
            found[row] = _concluded(ball, found[row], heights[row], places[row], series[row].copy())
    return found, bounded


def _concluded(
    ball: Ball, bound: Bound, heights: list[float], places: list[float], series: Array
) -> Bound:
    """The bound, from the maxima of F_low, −F_up, −F_low and F_up and where they lie."""
    rho, failures, form = bound.rho, bound.failures, ball.setting.form
    if not all(map(math.isfinite, heights)):
        failures = failures | {4: f"F_low or F_up {OVERFLOWS}"}
        return Bound(rho, failures=failures, ranges=bound.ranges)
    most_low, least_up, least_low, most_up = heights[0], -heights[1], -heights[2], heights[3]
    ranges = bound.ranges | {"F_low": (least_low, most_low), "F_up": (least_up, most_up)}
    low, up = (Function(partial(ball.mesh.evaluate, c), form.formulas.interval) for c in series)
    if -least_up > most_low:
        condition, height, place = "5a", -least_up, places[1]
    else:
        condition, height, place = "5b", most_low, places[0]
    if not height > TINY * rho:
        failures = failures | {5: "neither (5a) nor (5b) holds"}
    if failures:
        return Bound(rho, F_low=low, F_up=up, failures=failures, ranges=ranges)
    upper = rho / height * (1 + widening(ball))
    t_rho = form.formulas.place(round(place, _PLACE_DIGITS))
    return Bound(rho, upper, condition, t_rho, F_low=low, F_up=up, ranges=ranges)


def _ranges(ends: dict[str, Interval], count: int) -> list[Ranges]:
    """For each norm, the least and the greatest value of each."""
    least, most = (
        [extreme(x[side].reshape(count, -1), axis=1).tolist() for x in ends.values()]
        for side, extreme in enumerate((np.min, np.max))
    )
    return [
        {name: (low[row], high[row]) for name, low, high in zip(ends, least, most, strict=True)}
        for row in range(count)
    ]
