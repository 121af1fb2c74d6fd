"""Where to write a curve's name: beside it, and clear of everything else."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import Array

# The smallest frame that labels are to fit, and their letters, in ems.
_WIDTH, _HEIGHT = 34.0, 21.0
_NARROW = 23.0  # the width on a phone
_LETTER, _LINE = 0.54, 1.35
_STEP = 0.4  # ems between the points at which a curve is tested: less than a label's height
_PLACES = np.array([0.85, 0.93, 0.75, 0.99, 0.62, 0.5, 0.38, 0.25, 0.12])  # along it, best first
_MARK = 0.6  # ems from a point to the edge of its mark
_SHORTEST = 2.5  # ems of a curve that are worth a label
_CLEAR = 0.7  # ems from another curve at which a label cannot be taken for that one's
_CORNERS = {
    "top left": (-1, 1),
    "top right": (1, 1),
    "bottom right": (1, -1),
    "bottom left": (-1, -1),
}
_SIDES = np.array(list(_CORNERS.values()), dtype=float)
_RULE_LABEL = 7.0  # ems of the label of ρ₀, on the screen or in print
_GAP = 0.35  # ems from the point on the curve to the label's corner

Path = tuple[Array, Array]  # across and up, as shares of the frame; nan parts its pieces


@dataclass(frozen=True)
class Label:
    across: float
    up: float
    position: str  # Plotly's textposition


def around(points: Path) -> Path:
    """Short strokes that stand for the marks at these points."""
    across, up = (np.repeat(shares, 3) for shares in points)
    return across, up + np.resize([-_MARK, _MARK, np.nan], len(up)) / _HEIGHT


def _evenly(path: Path) -> Array:
    """Points at even steps along what lies in the frame, in ems."""
    x, y = _WIDTH * path[0], _HEIGHT * path[1]
    steps = np.hypot(np.diff(x), np.diff(y))
    drawn = np.isfinite(steps)
    if not drawn.any():
        return np.empty((0, 2))
    # A gap has no length; a leap far out of the frame is tested more coarsely.
    length = np.concatenate([[0], np.cumsum(np.where(drawn, steps.clip(max=4 * _WIDTH), 0))])
    at, known = np.arange(0, length[-1], _STEP), np.isfinite(x + y)
    points = np.column_stack([np.interp(at, length[known], v[known]) for v in (x, y)])
    return np.asarray(points[((points >= 0) & (points <= (_WIDTH, _HEIGHT))).all(axis=1)])


def _clearance(centres: Array, half: Array, points: Array) -> Array:
    """From each box to the nearest of the points: negative if one lies inside."""
    across = np.abs(centres[:, :1] - points[:, 0]) - half[0]
    up = np.abs(centres[:, 1:] - points[:, 1]) - half[1]
    return np.asarray(np.maximum(across, up).min(axis=1, initial=_CLEAR))


def place_labels(
    named: Sequence[tuple[Path, str]],
    obstacles: Sequence[Path],
    cursors: Sequence[Path],
    narrow: bool,
) -> list[Label | None]:
    """A place for each path's text, or None where it has no room. The first are served first.

    A label crosses one of the `cursors` only if it has no other place.
    """
    letter = _LETTER * _WIDTH / _NARROW if narrow else _LETTER
    points = [_evenly(path) for path, _ in named]
    others = [_evenly(path) for path in obstacles]
    crossed = np.vstack([np.empty((0, 2)), *map(_evenly, cursors)])
    taken: list[tuple[Array, Array]] = []
    found: list[Label | None] = []
    for number, (own, (_, text)) in enumerate(zip(points, named, strict=True)):
        if len(own) * _STEP < _SHORTEST:
            found.append(None)
            continue
        half = np.array([letter * len(text), _LINE]) / 2
        anchors = np.repeat(own[(_PLACES * len(own)).astype(int)], len(_SIDES), axis=0)
        centres = anchors + np.tile(_SIDES * (half + _GAP), (len(_PLACES), 1))
        rest = np.vstack([np.empty((0, 2)), *points[:number], *points[number + 1 :], *others])
        room = _clearance(centres, half, rest)
        fits = (room > 0) & (_clearance(centres, half, own) > 0)
        fits &= ((centres >= half) & (centres <= (_WIDTH, _HEIGHT) - half)).all(axis=1)
        for centre, size in taken:
            fits &= (np.abs(centres - centre) > half + size).any(axis=1)
        room += _CLEAR * (_clearance(centres, half, crossed) > 0)
        best = int(np.argmax(np.where(fits, room, -1)))
        if fits[best]:
            taken.append((centres[best], half))
        x, y = anchors[best].tolist()
        corner = list(_CORNERS)[best % len(_CORNERS)]
        found.append(Label(x / _WIDTH, y / _HEIGHT, corner) if fits[best] else None)
    return found


def clearest_end(
    place: float, upright: bool, sides: Sequence[int], curves: Sequence[Path]
) -> tuple[int, str]:
    """Where the label of a line across the frame meets least: on which side, and how far along."""
    order = slice(None, None, 1 if upright else -1)  # from (across the line, along it) to (x, y)
    breadth, length = (_WIDTH, _HEIGHT) if upright else (_HEIGHT, _WIDTH)
    half = np.array([_LINE, _RULE_LABEL]) / 2
    ends = {"start": half[1], "end": length - half[1], "middle": length / 2}
    choices = [(side, end) for end in ends for side in sides]
    centres = np.array([(place * breadth + side * half[0], ends[end]) for side, end in choices])
    points = np.vstack([np.empty((0, 2)), *map(_evenly, curves)])
    return choices[int(np.argmax(_clearance(centres[:, order], half[order], points).clip(max=0)))]
