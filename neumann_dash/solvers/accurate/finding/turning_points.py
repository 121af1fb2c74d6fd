"""The folds, corners and branch points of a diagram that are known to full precision."""

from collections.abc import Iterator

import numpy as np
from numpy.polynomial import Polynomial

from ....budget import OutOfTimeError
from ....results.records import TurningPoint
from ..discrete.newton import Given
from ..following.turns import Turn
from ..searching.fingerprints import distances, fingerprints
from .diagram import Diagram
from .jumps import is_exact
from .polish import polish

_AT_ZERO = 1e-6  # of the least norm
_SAME = 1e-5  # relatively: branch points are located less well than folds
# Relative offsets from a fold. A quartic through them places it to about 1e-11.
_STENCIL = 2e-3 * np.arange(-2, 3)
_MONOTONE = {"lambda-fold": Given.NORM, "rho-fold": Given.EIGENVALUE}


def turning_points(diagram: Diagram) -> list[TurningPoint]:
    found = []
    for label, turn in _distinct(list(_candidates(diagram))):
        place: tuple[float, float] | None = turn.point.rho, turn.point.eigenvalue
        if turn.point.grid.equation.in_flux:
            try:
                place = _polished_fold(turn)
            except OutOfTimeError as error:
                diagram.cut_short = diagram.cut_short or str(error)
                break
        if place:
            found.append(TurningPoint(*place, label, turn.kind))
    return sorted(found, key=lambda turn: turn.rho)


def _candidates(diagram: Diagram) -> Iterator[tuple[str, Turn]]:
    turns = [(label, Turn(point, "branch-point")) for point, label in diagram.branch_points]
    turns += [(c.label, turn) for c in diagram.curves for leg in c.legs for turn in leg.turns]
    low, high = diagram.scope.lambda_ends
    for label, turn in turns:
        # A curve that passes through u = 0 has a corner there, but does not turn.
        at_zero = turn.point.rho <= _AT_ZERO * diagram.low
        if not at_zero and low <= turn.point.eigenvalue <= high and is_exact(turn.point):
            yield label, turn


def _distinct(found: list[tuple[str, Turn]]) -> Iterator[tuple[str, Turn]]:
    """Curves may overlap, and the other curve through a pitchfork turns there too."""
    prints = np.array([fingerprints(turn.point.grid, turn.point.z[None])[0] for _, turn in found])
    for k, (label, turn) in enumerate(found):
        earlier = np.flatnonzero(distances(prints[[k]], prints[:k])[0] < _SAME)
        if not any(found[j][1].kind in (turn.kind, "branch-point") for j in earlier):
            yield label, turn


def _polished_fold(turn: Turn) -> tuple[float, float] | None:
    """ρ and λ, as the extremum of polished solutions around the traced fold.

    In flux form each solution needs a mesh of its own, so no arc has full precision.
    """
    given, point = _MONOTONE.get(turn.kind), turn.point
    if given is None:
        return None
    by_norm = given is Given.NORM
    levels = (point.rho if by_norm else point.eigenvalue) * (1 + _STENCIL)
    solutions = polish(point.grid, np.tile(point.z, (len(levels), 1)), given, levels)
    values = [each.point.eigenvalue if by_norm else each.rho for each in solutions if each]
    if len(values) < len(levels):
        return None
    curve = Polynomial.fit(levels, values, len(levels) - 1)
    middle = [x.real for x in curve.deriv().roots() if abs(x / levels[2] - 1) < _STENCIL[3]]
    if len(middle) != 1:
        return None
    level, value = float(middle[0]), float(curve(middle[0]))
    return (level, value) if by_norm else (value, level)
