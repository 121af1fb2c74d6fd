"""The traces of one curve of the diagram: its line, its solved points, and its labels."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import Array, Mask
from ...results.digits import eigenvalue_text
from ...results.records import Branch, Eigenpair, Result
from ...results.words import stretches
from ..curves import Curve, clusters, joint_words
from ..drawing.elements import Trace, line, markers, role
from ..drawing.lettering import minus, plain
from ..drawing.scales import Scale
from .frame import Frame

_LOG_STEP = 1.2  # the greatest ratio of two neighbours that a logarithmic axis joins by a chord
_STRAY = 2e-4  # a point this near the chord of its neighbours, in shares of the frame, is spared
_BEYOND = 1.0  # frames of a curve that are kept outside the frame, to pan into
_THINNINGS = 3  # each may drop every second point
_BELOW = -0.1  # the share of a logarithmic axis down to which a chord to 0 is followed
_MOST_LABELS = 3  # along one curve


@dataclass(frozen=True, eq=False)
class Line:
    """Part of a branch. nan parts its pieces; `place` is the index on the branch of each point."""

    rho: Array
    eigenvalue: Array
    place: Array

    def only(self, kept: Mask) -> "Line":
        """With gaps in place of the other points."""
        rho, eigenvalue = (np.where(kept, v, np.nan) for v in (self.rho, self.eigenvalue))
        return Line(rho, eigenvalue, self.place)


def shown_part(branch: Branch, positive: bool) -> Line:
    """A positive piece keeps its start at u = 0."""
    whole = Line(branch.rho, branch.eigenvalue, np.arange(len(branch.rho), dtype=float))
    if not positive:
        return whole
    return whole.only(branch.positive | ((branch.rho == 0) & _or_neighbours(branch.positive)))


def _or_neighbours(mask: Mask) -> Mask:
    wider = mask.copy()
    wider[1:] |= mask[:-1]
    wider[:-1] |= mask[1:]
    return wider


def _log_places(values: Array, floor: float) -> Iterator[Array]:
    """Further places on each chord that a logarithmic axis would bend."""
    ends = np.maximum(values, floor)
    ratio = np.abs(np.diff(np.log(ends))) / np.log(_LOG_STEP)
    for k in np.flatnonzero(ratio > 1):
        between = np.geomspace(ends[k], ends[k + 1], int(ratio[k]) + 2)
        yield k + ((between - values[k]) / (values[k + 1] - values[k])).clip(0, 1)


def _may_cross(x: Array, y: Array, margin: float) -> Mask:
    """A chord can cross the frame, so widened, unless both its ends lie beyond the same side."""
    sides = np.array([x <= -margin, x >= 1 + margin, y <= -margin, y >= 1 + margin])
    return ~np.asarray((sides[:, 1:] & sides[:, :-1]).any(axis=0))


def crosses_frame(part: Line, frame: Frame) -> bool:
    x, y = frame.shares(part.rho, part.eigenvalue)
    return bool((np.isfinite(np.diff(x + y)) & _may_cross(x, y, 0)).any())


def in_frame(part: Line, frame: Frame) -> Line:
    """The points that this frame needs: none far outside, and few where the curve is straight."""
    rho, eigenvalue, place = part.rho, part.eigenvalue, part.place
    finer = [
        places
        for values, scale in ((rho, frame.rho), (eigenvalue, frame.eigenvalue))
        if scale.log
        for places in _log_places(values, float(scale.value(_BELOW)))
    ]
    if finer:
        place = np.unique(np.concatenate([place, *finer]))
        rho, eigenvalue = (np.interp(place, part.place, v) for v in (rho, eigenvalue))
    x, y = frame.shares(rho, eigenvalue)
    kept = np.isfinite(x + y)
    useful = _may_cross(x, y, _BEYOND)
    kept[1:-1] &= useful[1:] | useful[:-1]
    kept[[0, -1]] &= useful[[0, -1]]
    rows = np.flatnonzero(_or_neighbours(kept))
    x, y = (np.where(kept, v, np.nan)[rows] for v in (x, y))
    for _ in range(_THINNINGS):
        needed = _bends(x, y)
        x, y, rows = x[needed], y[needed], rows[needed]
    rho, eigenvalue = (np.where(kept, v, np.nan)[rows] for v in (rho, eigenvalue))
    return Line(rho, eigenvalue, place[rows])


def _bends(x: Array, y: Array) -> Mask:
    """Every second point may go, if it lies on the way from the one before to the one after."""
    dx, dy = np.diff(x), np.diff(y)
    before, after = (dx[:-1:2], dy[:-1:2]), (dx[1::2], dy[1::2])
    area = np.abs(before[0] * after[1] - before[1] * after[0])
    chord = np.hypot(before[0] + after[0], before[1] + after[1])
    onwards = before[0] * after[0] + before[1] * after[1] >= 0
    needed = np.ones(len(x), dtype=bool)
    needed[1:-1:2] = ~(onwards & (area <= _STRAY * chord))
    return needed


def _coordinates(values: Array, scale: Scale) -> list[float | None]:
    """To a millionth of the frame, and to six digits at least: a third of the bytes."""
    span = scale.high - scale.low
    size = float(np.nanmax(np.abs(values), initial=span))
    digits = 7 if scale.log else 6 + int(np.log10(size / span) + 0.5)
    return [None if v != v else float(f"{v:.{digits}g}") for v in values.tolist()]


def line_trace(part: Line, frame: Frame, name: str, style: dict[str, object]) -> Trace:
    x, y = _coordinates(part.rho, frame.rho), _coordinates(part.eigenvalue, frame.eigenvalue)
    return line(x, y, plain(name), style)


def branch_trace(curve: Curve, part: Line, frame: Frame) -> Trace:
    rho, eigenvalue = ("y", "x") if frame.swapped else ("x", "y")
    hover = f"ρ ≈ %{{{rho}:.3g}}<br>λ ≈ %{{{eigenvalue}:.3g}}<extra>{plain(curve.name)}</extra>"
    return line_trace(part, frame, curve.name, {"color": curve.colour, "width": 2.2}) | {
        "legendgroup": curve.labels[0],
        "hovertemplate": hover,
        "meta": role("branch", branch=curve.labels[0]),
    }


def pair_text(pair: Eigenpair) -> str:
    return minus(f"ρ = {pair.rho:.10g}<br>λ = {eigenvalue_text(pair, 12)}")


def points_trace(curve: Curve, pairs: list[Eigenpair]) -> Trace:
    once = [pairs[twins[0]] for twins in clusters(pairs)]
    return markers(
        [pair.rho for pair in once],
        [pair.eigenvalue for pair in once],
        plain(curve.name),
        curve.colour,
        "circle",
        legendgroup=curve.labels[0],
        showlegend=not curve.branches,
        text=[pair_text(pair) for pair in once],
        hoverinfo="text+name",
        meta=role("points", branch=curve.labels[0]),
    )


def named_parts(curve: Curve, part: Line, result: Result) -> list[tuple[Line, str]]:
    """A curve whose solutions change their shape is named by its stretches."""
    found = stretches(curve.branches[0], result) if len(curve.branches) == 1 else []
    shapes = list(dict.fromkeys(stretch.words for stretch in found))
    if not (1 < len(shapes) <= _MOST_LABELS and "then" in curve.name):
        return [(part, curve.name)]
    named = []
    for words in shapes:
        own = np.zeros(len(part.place), dtype=bool)
        for stretch in (stretch for stretch in found if stretch.words == words):
            own |= (part.place >= stretch.start - 1) & (part.place < stretch.stop)
        named.append((part.only(own), joint_words([words], curve.copies)))
    return named
