"""Locating the places on an arc where something changes sign: folds, corners and branch points."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ....numerics.arrays import Array, Mask
from ....numerics.panels import peaks
from ....numerics.roots import boundary
from ..discrete.meshing import TIGHT, refined, roughness
from ..discrete.newton import Given
from ..discrete.norms import is_sup
from .arcs import SAMPLES, Arc, Point, survey

# Which side of the event the states of an arc at these s lie on.
Side = Callable[[Arc, Array], Mask]

_BRACKETS = (1 / 64, 0.125, 0.45)  # half the width of the next one, as parts of the present one
_ROUGH, _EXACT = 1e-7, 1e-10  # the last Newton step at the ends of a long arc, and of a short one
_SHORT = 0.1  # the length of a short one
_NARROWINGS = 12  # enough even if each takes the widest bracket but one
_ROUNDS = 7  # of 16-fold subdivision of the last cubic
_NARROW = 3e-4  # a cubic this short is exact to rounding, and its ends are not yet singular
_FLAT = 1e-6  # where ρ or λ varies less along an arc, its turns cannot be told from the error
_HOP = 0.01  # a peak that moves further than this across a short arc has jumped
_KINK = 10.0  # at a fold, the slope of ρ is no more than about this times the distance from it
_DEPTH = 4  # how often an arc is halved to part two turns


@dataclass(frozen=True)
class Turn:
    point: Point
    kind: str


def _narrowed(arc: Arc, side: Side) -> Arc | None:
    """A much shorter arc between true solutions that still has the change of side."""
    s = _root(arc, side, rounds=2)
    for width in _BRACKETS:
        ends = arc.solutions(
            np.array([s - width, s + width]), _EXACT if arc.length < _SHORT else _ROUGH
        )
        if ends is not None:
            shorter = Arc(ends[0], ends[1], arc.scale)
            before, after = side(shorter, np.array([0.0, 1.0]))
            if before != after:
                return shorter
    return None


def _root(arc: Arc, side: Side, rounds: int) -> float:
    first = side(arc, np.zeros(1))[0]
    ends = boundary(lambda s: (side(arc, s[0]) == first)[None], np.zeros(1), np.ones(1), rounds)
    return float(ends[0][0] + ends[1][0]) / 2


def _resolved(arc: Arc) -> Arc:
    """The arc between the same two solutions, on a mesh fine enough for full precision."""
    if arc.grid.equation.in_flux:  # no one mesh is; its folds are polished later
        return arc
    while mesh := refined(
        arc.grid, roughness(arc.grid, np.array([arc.start.z, arc.end.z])) > TIGHT
    ):
        ends = arc.on(arc.grid.on(mesh)).solutions(np.array([0.0, 1.0]), _ROUGH)
        if ends is None:
            break
        arc = Arc(ends[0], ends[1], arc.scale)
    return arc


def locate(arc: Arc, side: Side) -> tuple[Point, Arc] | None:
    """The point where the side changes, and a very short arc around it.

    Newton's method is never run at the point itself, where it may be singular. None means that the
    true curve has no such point: the cubic overshot, or the arc joins two different curves.
    """
    for attempt in range(_NARROWINGS):
        shorter = _narrowed(arc, side)
        if shorter is None:
            return None
        arc = shorter if attempt else _resolved(shorter)
        if attempt and arc.length < _NARROW:
            z, slope = arc.at(np.array([_root(arc, side, _ROUNDS)]))
            return Point(arc.grid, z[0], slope[0]), arc
    return None


def _oriented(arc: Arc, s: Array) -> Mask:
    return arc.grid.step(arc.at(s)[0], arc.normal, 0.0).orientation > 0


def branch_point(arc: Arc) -> Point | None:
    """Where the Jacobian's determinant changes sign, if it does so at another resolution too."""
    found = locate(arc, _oriented)
    if found is None:
        return None
    finer = found[1].on(found[1].grid.on(found[1].grid.mesh, arc.grid.count + 4))
    before, after = _oriented(finer, np.array([0.0, 1.0]))
    return found[0] if before != after else None


def _changes(values: Array, slopes: Array) -> list[int]:
    """The samples after which a quantity turns."""
    if (slopes > 0).all() or (slopes < 0).all() or np.ptp(values) <= _FLAT * np.abs(values).max():
        return []
    return [int(index) for index in np.flatnonzero(np.diff(slopes > 0))]


def _cut(arc: Arc, point: Point) -> list[Arc]:
    whole = arc.on(point.grid)
    parts = [Arc(whole.start, point, arc.scale), Arc(point, whole.end, arc.scale)]
    survey(parts)
    return parts


def _kind(given: Given, around: Arc) -> str:
    """At a corner the peak jumps: the slope of ρ then stays large, however near one looks."""
    if given is Given.EIGENVALUE:
        return "lambda-fold"
    ends, grid = np.array([0.0, 1.0]), around.grid
    speed = np.abs(around.measure(given, ends)[1]).max() / (around.length * around.scale.u)
    places = peaks(grid.coefficients(around.at(ends)[0])).t(grid.mesh)
    jumps = abs(places[1] - places[0]) > _HOP and speed > _KINK * around.length
    return "corner" if jumps and is_sup(grid) else "rho-fold"


def _split(arc: Arc, given: Given, depth: int = 0) -> tuple[list[Arc], list[Turn]]:
    changes = _changes(*arc.sampled.of(given))
    if len(changes) > 1 and depth < _DEPTH:
        between = SAMPLES[[(changes[0] + changes[1] + 1) // 2]]
        if middle := arc.solutions(between, _ROUGH):
            first, second = (_split(part, given, depth + 1) for part in _cut(arc, middle[0]))
            return first[0] + second[0], first[1] + second[1]
    if len(changes) % 2 and (found := locate(arc, lambda arc, s: arc.measure(given, s)[1] > 0)):
        return _cut(arc, found[0]), [Turn(found[0], _kind(given, found[1]))]
    return [arc], []


def split_at_turns(arc: Arc, given: Given) -> tuple[list[Arc], list[Turn]]:
    """A surveyed arc as arcs on which the given quantity is monotone, and its turns of ρ and λ."""
    found = {each: _split(arc, each) for each in Given}
    return found[given][0], found[Given.EIGENVALUE][1] + found[Given.NORM][1]
