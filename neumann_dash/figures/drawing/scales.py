"""The range of an axis, linear or logarithmic, and where a value lies on it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...numerics.arrays import Array
from .elements import axis

_FROM_ZERO = 0.2  # an axis whose near end is within this share of its far end starts at 0
_FLAT = 1e-9  # values that agree this well, as on a linear problem's line, are one value
_FEW_DECADES, _MOST_TICKS = 3, 8
_PLAIN_DECADES = (-4, 6)  # between these powers of ten, ticks are written out
_DECADES = 4  # of a logarithmic axis that was given an end at 0 or below, and nothing to fit


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    log: bool = False

    def share(self, values: ArrayLike) -> Array:
        """0 at the low end and 1 at the high one; nan where a logarithmic axis has no place."""
        values = np.asarray(values, dtype=float)
        if not self.log:
            return np.asarray((values - self.low) / (self.high - self.low))
        places = np.log(np.where(values > 0, values, np.nan) / self.low)
        return np.asarray(places / math.log(self.high / self.low))

    def value(self, share: ArrayLike) -> Array:
        share = np.asarray(share, dtype=float)
        if self.log:
            return np.asarray(self.low * (self.high / self.low) ** share)
        return np.asarray(self.low + share * (self.high - self.low))

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high

    def padded(self, margin: float) -> "Scale":
        low, high = self.value([-margin, 1 + margin]).tolist()
        return Scale(low, high, self.log)

    def axis(self, title: str) -> dict[str, Any]:
        if not self.log:
            return axis(title, range=[self.low, self.high], type="linear")
        low, high = math.log10(self.low), math.log10(self.high)
        ticks: dict[str, Any] = {}  # Plotly's own would mix 10² with a bare 2 and 5
        if high - low > _FEW_DECADES:
            ticks = {"dtick": math.ceil((high - low) / _MOST_TICKS)}
        elif _PLAIN_DECADES[0] < low and high < _PLAIN_DECADES[1]:
            ticks = {"tickformat": "~g"} | ({"dtick": "D2"} if high - low > 1 else {})
        return axis(title, range=[low, high], type="log", **ticks)


def fitted(values: ArrayLike, log: bool, margin: float) -> Scale:
    values = np.asarray(values, dtype=float)
    values = values[np.isfinite(values) & ((values > 0) | (not log))]
    low, high = (float(values.min()), float(values.max())) if len(values) else (1.0, 1.0)
    if high - low <= _FLAT * abs(high):
        ends = (low / 2, 2 * high) if log else (min(0, 1.25 * low), max(0, 1.25 * high))
        low, high = ends if low else (-1.0, 1.0)
    elif not log and 0 < low < _FROM_ZERO * high:
        low = 0.0
    elif not log and _FROM_ZERO * low < high < 0:
        high = 0.0
    return Scale(low, high, log).padded(margin)


def with_ends(low: float | None, high: float | None, fit: Scale) -> Scale:
    """The fitted scale, with those of these ends that it can have."""
    if fit.log:
        low, high = (None if end is None or end <= 0 else end for end in (low, high))
    bottom, top = fit.low if low is None else low, fit.high if high is None else high
    if bottom < top:
        return Scale(bottom, top, fit.log)
    end = top if low is None else bottom  # nothing lies on the open side of it
    reach = (
        (end / 10**_DECADES, end * 10**_DECADES)
        if fit.log
        else (end - (abs(end) or 1), end + (abs(end) or 1))
    )
    return Scale(reach[0], end, fit.log) if low is None else Scale(end, reach[1], fit.log)


def boxed(shares: Array, box: tuple[float, float]) -> Array:
    """The same path, in shares of a frame, with whatever leaves the box moved to its edge."""
    places = [np.arange(len(shares), dtype=float)]
    for edge in box:
        rows, columns = np.nonzero((shares[:-1] - edge) * (shares[1:] - edge) < 0)
        start, end = shares[rows, columns], shares[rows + 1, columns]
        places.append(rows + (edge - start) / (end - start))
    along = np.unique(np.concatenate(places))
    path = np.column_stack([np.interp(along, places[0], column) for column in shares.T]).clip(*box)
    on_edge = (path == box[0]) | (path == box[1])
    idle = (on_edge[1:-1] & (path[:-2] == path[1:-1]) & (path[2:] == path[1:-1])).any(axis=1)
    return np.asarray(np.delete(path, np.flatnonzero(idle) + 1, axis=0))
