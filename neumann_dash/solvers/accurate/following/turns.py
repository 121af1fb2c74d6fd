"""Locating the places on an arc where something changes sign: folds, corners and branch points."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ....numerics.arrays import Array, Mask
from ....numerics.panels import peaks
from ....numerics.roots import boundary
from ..discrete.meshing import TIGHT, refined, roughness
from .arcs import SAMPLES, Arc, Point, profile, survey

# Which side of the event the states of an arc at these s lie on.
Side = Callable[[Arc, Array], Mask]

_BRACKET = 1 / 64  # half the width of the next bracket, as a part of the present one
_NARROW = 3e-4  # a cubic this short is exact to rounding, and its ends are not yet singular
_FLAT = 1e-6  # where ρ or λ varies less along an arc, its turns cannot be told from the error
_DEPTH = 4  # how often an arc is halved to part two turns


@dataclass(frozen=True)
class Turn:
    point: Point
    kind: str


def _narrowed(arc: Arc, side: Side) -> Arc | None:
    """A much shorter arc between true solutions that still has the change of side."""
    s = _root(arc, side, rounds=2)
    for width in (_BRACKET, 0.125, 0.45):
        ends = arc.solutions(
            np.array([s - width, s + width]), tol=1e-10 if arc.length < 0.1 else 1e-7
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
    while mesh := refined(
        arc.grid, roughness(arc.grid, np.array([arc.start.z, arc.end.z])) > TIGHT
    ):
        ends = arc.on(arc.grid.on(mesh)).solutions(np.array([0.0, 1.0]), tol=1e-7)
        if ends is None:
            break
        arc = Arc(ends[0], ends[1], arc.scale)
    return arc


def locate(arc: Arc, side: Side, rounds: int = 7) -> tuple[Point, Arc] | None:
    """The point where the side changes, and a very short arc around it.

    Newton's method is never run at the point itself, where it may be singular. None means that the
    true curve has no such point: the cubic overshot, or the arc joins two different curves.
    """
    for attempt in range(12):
        shorter = _narrowed(arc, side)
        if shorter is None:
            return None
        arc = shorter if attempt else _resolved(shorter)
        if attempt and arc.length < _NARROW:
            z, slope = arc.at(np.array([_root(arc, side, rounds)]))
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


def _rho_rises(arc: Arc, s: Array) -> Mask:
    return profile(arc.grid, *arc.at(s)).rho_slope > 0


def _eigenvalue_rises(arc: Arc, s: Array) -> Mask:
    return arc.at(s)[1][:, -1] > 0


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


def _rho_turn(point: Point, around: Arc) -> Turn:
    """At a corner the peak jumps: the slope of ρ then stays large, however near one looks."""
    z, slope = around.at(np.array([0.0, 1.0]))
    speed = np.abs(profile(around.grid, z, slope).rho_slope).max() / (
        around.length * around.scale.u
    )
    places = peaks(around.grid.coefficients(z)).t(around.grid.mesh)
    jumps = abs(places[1] - places[0]) > 0.01 and speed > 10 * around.length
    return Turn(point, "corner" if jumps else "rho-fold")


def split_at_turns(arc: Arc, depth: int = 0) -> tuple[list[Arc], list[Turn]]:
    """A surveyed arc as arcs on which ρ is monotone, and the turns of ρ and λ on it."""
    in_rho = _changes(arc.sampled.rho, arc.sampled.rho_slope)
    in_eigenvalue = _changes(arc.sampled.eigenvalue, arc.sampled.eigenvalue_slope)
    crowded = max(in_rho, in_eigenvalue, key=len)
    if len(crowded) > 1 and depth < _DEPTH:
        between = SAMPLES[[(crowded[0] + crowded[1] + 1) // 2]]
        if middle := arc.solutions(between, tol=1e-7):
            first, second = (split_at_turns(part, depth + 1) for part in _cut(arc, middle[0]))
            return first[0] + second[0], first[1] + second[1]
    arcs, turns = [arc], []
    if len(in_eigenvalue) % 2 and (found := locate(arc, _eigenvalue_rises)):
        turns.append(Turn(found[0], "lambda-fold"))
    if len(in_rho) % 2 and (found := locate(arc, _rho_rises)):
        arcs = _cut(arc, found[0])
        turns.append(_rho_turn(*found))
    return arcs, turns
