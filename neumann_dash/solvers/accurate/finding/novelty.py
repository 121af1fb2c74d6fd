"""Whether a solution is new to a diagram, or lies on one of its curves."""

import numpy as np

from ....budget import Budget
from ....numerics.arrays import Array, Mask
from ..discrete.newton import Given, newton
from ..discrete.scales import eigenvalue_floor
from ..following.arcs import Point
from ..searching.fingerprints import VALUES, distances, fingerprints, nearest
from ..searching.shapes import Rough
from .crossings import fingerprints_of
from .diagram import Diagram

ROUGHLY_ALIKE = 0.02  # a rough solution this near a traced curve is not worth a closer look
SAME = 1e-4  # two solutions on loosely resolved meshes that are this near are one
_SAME_IN_FLUX = 3e-3  # such meshes leave the peak of a p-Laplacian less well resolved
_NEAR = 0.1  # a crossing this near a solution may be that solution
_SETTLED, _STEPS = SAME**1.5, 8  # of Newton's method from such a crossing
_AT_REST = 1e-7  # of the floor of λ: at resonance, a smaller λ is the trivial one
_DIP = 0.02  # of its height: a rough u that falls so far below zero is not positive


def unknown(diagram: Diagram, rough: Rough, given: Given, alike: float) -> Rough:
    """Each once, those that no curve passes through and that might be wanted."""
    if not len(rough.z):
        return rough
    prints, wanted = fingerprints(rough.grid, rough.z), np.ones(len(rough.z), dtype=bool)
    u = prints[:, VALUES]
    if diagram.scope.positive:
        wanted = u.min(axis=1) > -_DIP * u.max(axis=1)
    if diagram.resonant:
        at = rough.grid.linearise(rough.z)
        floor = eigenvalue_floor(rough.grid, rough.z, at, np.abs(u).max(axis=1))
        wanted &= np.abs(rough.z[:, -1]) > _AT_REST * floor
    wanted &= ~on_curves(diagram, prints, rough.levels, given, alike)
    for k in np.flatnonzero(wanted):
        if wanted[k]:
            apart = distances(prints[[k]], prints[k + 1 :])[0] > alike
            wanted[k + 1 :] &= apart | (rough.levels[k + 1 :] != rough.levels[k])
    return rough[wanted]


def on_curves(diagram: Diagram, prints: Array, levels: Array, given: Given, alike: float) -> Mask:
    """By the curves' cubics alone: quick, and only as good as they are."""
    found, distinct = np.zeros(len(prints), dtype=bool), np.unique(levels)
    crossings = diagram.crossings(given, distinct.tolist())
    known, known_levels = fingerprints_of(crossings), np.array([c.level for c in crossings])
    for level in distinct:
        own = levels == level
        found[own] = nearest(prints[own], known[known_levels == level]) < alike
    return found


def is_known(diagram: Diagram, point: Point, given: Given, level: float, budget: Budget) -> bool:
    """Whether a curve runs through this solution. Crossings that come near it are solved for."""
    own, crossings = fingerprints(point.grid, point.z[None]), diagram.crossings(given, [level])
    gaps = distances(own, fingerprints_of(crossings))[0]
    condition = given.condition(np.array([level]))
    for crossing, gap in zip(crossings, gaps, strict=True):
        if gap < _NEAR:
            grid = crossing.grid.within(budget)
            found = newton(grid, crossing.guess[None], condition, _SETTLED, _STEPS)
            same = _SAME_IN_FLUX if grid.equation.in_flux else SAME
            if min(gap, distances(own, fingerprints(grid, found.z))[0, 0]) < same:
                return True
    return False
