"""Which range of λ is searched at each norm, and whether that takes a search at all."""

import math

import numpy as np

from ....numerics.arrays import Array, Mask
from ....problems.degenerate import ORDINARY
from ..discrete.collocation import Collocation
from ..discrete.newton import Given
from ..searching.plan import Regions
from ..searching.waves import are_simple, reach_of_modes
from .curves import Crossing
from .diagram import Diagram

_SLACK = 1.02  # the last eigenvalue of a traced curve is known to better than this


def regions_at(
    diagram: Diagram, grid: Collocation, given: Given, levels: Array, crossings: list[Crossing]
) -> Regions:
    """Where no window is given, that of a norm reaches the last eigenvalue found of each sign.

    A sign that has none is searched as far as the other. Where nothing was found, or no linear
    mode could start a curve, the window reaches as far as `modes` of them could lie.
    """
    if given is Given.EIGENVALUE:
        low, high = (np.full(len(levels), end) for end in (diagram.low, diagram.high))
        return Regions(given, levels, low, high)
    reach = np.zeros((2, len(levels)))  # below zero, and above
    asked = diagram.scope.lambda_ends
    for crossing in crossings:
        if not crossing.curve.filler:
            at = int(crossing.guess[-1] > 0), levels.searchsorted(crossing.level)
            reach[at] = max(reach[at], abs(crossing.guess[-1]) * _SLACK)
    reach = np.where(reach > 0, reach, reach[::-1])
    needs_modes = diagram.trivial or grid.equation.variables != ORDINARY
    unled = (needs_modes and diagram.no_modes is not None) | (reach[0] == 0)
    for side, sign in enumerate((-1, 1)):
        own, other = sign * asked[side], sign * asked[1 - side]
        lacking = unled | (reach[side] <= other)
        if math.isfinite(own):
            reach[side] = own
        elif lacking.any():
            start = np.full(lacking.sum(), sign * max(other, 0.0))
            far = reach_of_modes(grid, levels[lacking], start, sign, diagram.scope.modes)
            reach[side, lacking] = np.maximum(reach[side, lacking], sign * far)
    return Regions(given, levels, -reach[0], reach[1])


def need_search(diagram: Diagram, grid: Collocation, regions: Regions) -> Mask:
    """Not where the linear modes are all there is, nor where at most one mode is within reach."""
    everywhere = np.ones(len(regions.levels), dtype=bool)
    led_by_modes = all(curve.label[0] == "L" for curve in diagram.curves) and not diagram.no_modes
    if grid.equation.is_linear and led_by_modes:
        return ~everywhere
    if regions.given is Given.EIGENVALUE or diagram.scope.window or diagram.scope.positive:
        return everywhere  # curves were left early, so even a simple one may have come back
    # The balls are nested, so what holds for the greatest norm and all windows holds for each.
    hull = regions.levels[-1:], regions.low.min(keepdims=True), regions.high.max(keepdims=True)
    if are_simple(grid, *hull)[0]:
        return ~everywhere
    return ~are_simple(grid, regions.levels, regions.low, regions.high)
