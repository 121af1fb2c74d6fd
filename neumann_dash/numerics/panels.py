"""Piecewise polynomials on [0, 1]: an array of Chebyshev coefficients, (..., panels, size)."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from .arrays import Array, Index, Mask
from .chebyshev import differentiation, fitting, gauss, polynomials, sampling

_INSETS = 1e-3, 1e-6  # of a panel
NARROWEST = 1e-13  # near t = 1, the nodes of a narrower panel round to the same numbers


class Mesh:
    """A partition of [0, 1] into panels."""

    def __init__(self, edges: Array) -> None:
        self.edges = edges
        self.widths = np.diff(edges)

    def __len__(self) -> int:
        return len(self.widths)

    def __hash__(self) -> int:
        return hash(self.edges.tobytes())

    def __eq__(self, other: object) -> bool:
        """By value, so that solves with the same panels share their cached matrices."""
        return isinstance(other, Mesh) and self.edges.tobytes() == other.edges.tobytes()

    def nodes(self, count: int) -> Array:
        return self.edges[:-1, None] + self.widths[:, None] * (gauss(count)[0] + 1) / 2

    def weights(self, count: int) -> Array:
        return self.widths[:, None] * gauss(count)[1] / 2

    def locate(self, t: Array) -> tuple[Index, Array]:
        """The panel of each point, and its place there, in [-1, 1]."""
        panel = np.searchsorted(self.edges[1:-1], t, side="right")
        return panel, np.clip(2 * (t - self.edges[panel]) / self.widths[panel] - 1, -1, 1)

    def evaluate(self, c: Array, t: Array) -> Array:
        panel, x = self.locate(t)
        values: Array = (c[..., panel, :] * polynomials(x, c.shape[-1])).sum(axis=-1)
        return values

    def differentiate(self, c: Array) -> Array:
        return c @ differentiation(c.shape[-1]) * (2 / self.widths[:, None])

    def resample(self, c: Array, onto: "Mesh", size: int) -> Array:
        """The same function, as `size` coefficients on each panel of another mesh."""
        if onto != self:
            return self.evaluate(c, onto.nodes(size)) @ fitting(size)
        kept = min(size, c.shape[-1])
        padded = np.zeros((*c.shape[:-1], size))
        padded[..., :kept] = c[..., :kept]
        return padded

    def beside_edges(self) -> Array:
        """Points nearer to each edge, on both sides, than any node is."""
        insets = self.widths[:, None] * _INSETS
        return np.concatenate(
            [self.edges[:-1, None] + insets, self.edges[1:, None] - insets]
        ).ravel()

    def off_edges(self, t: Array) -> Array:
        """These points, each moved just inside its panel if it lies on an edge."""
        panel = self.locate(t)[0]
        inset = self.widths[panel] * min(_INSETS)
        return t.clip(self.edges[panel] + inset, self.edges[panel + 1] - inset)

    def split(self, which: Mask, parts: int = 2) -> "Mesh":
        cuts = self.edges[:-1][which, None] + self.widths[which, None] * np.arange(1, parts) / parts
        return Mesh(np.union1d(self.edges, cuts))

    def including(self, points: Array) -> "Mesh":
        """With edges at these points too, except where there is one already."""
        edges = self.edges
        for point in points:
            if np.abs(edges - point).min() > NARROWEST:
                edges = np.append(edges, point)
        return self if edges is self.edges else Mesh(np.sort(edges))


def tail(c: Array) -> Array:
    """The size of the last coefficients: three, as symmetry can make every second one vanish."""
    size: Array = np.abs(c[..., -3:]).max(axis=-1)
    return size


@dataclass(frozen=True)
class Peaks:
    """Where each function of a batch is largest. `basis` holds the polynomials at that place."""

    value: Array
    panel: Index
    x: Array
    basis: Array

    def t(self, mesh: Mesh) -> Array:
        return mesh.edges[self.panel] + mesh.widths[self.panel] * (self.x + 1) / 2

    def of(self, c: Array) -> Array:
        """Other functions, at the same places."""
        values: Array = (c[np.arange(len(c)), self.panel] * self.basis).sum(axis=-1)
        return values


def sampled_peaks(c: Array) -> Peaks:
    """The largest sample of each |u|: cheap, and right to about three digits."""
    x, basis = sampling(c.shape[-1])
    samples = (c.reshape(-1, c.shape[-1]) @ basis).reshape(len(c), -1)
    best = np.abs(samples).argmax(axis=1)
    panel, index = np.divmod(best, len(x))
    return Peaks(samples[np.arange(len(c)), best], panel, x[index], basis.T[index])


def ceiling(c: Array) -> Array:
    """An upper bound on each panel, within about 1e-4, for much less work than the true peak.

    In θ = arccos x the samples are evenly spaced, and the second derivative is at most Σk²|c_k|.
    """
    size = c.shape[-1]
    x, basis = sampling(size)
    flat, spacing = c.reshape(-1, size), np.pi / (len(x) - 1)
    top = (basis.T @ flat.T).max(axis=0) + np.abs(flat) @ np.arange(size) ** 2 * spacing**2 / 8
    return np.asarray(top).reshape(c.shape[:-1])


@cache
def _derivatives(size: int) -> Array:
    once = differentiation(size)
    return np.hstack([once, once @ once])


def peaks(c: Array, absolute: bool = True) -> Peaks:
    """The true maximum of each |u|, with its sign, or of each u; `c` is (batch, panels, size).

    Every sampled local maximum near the top is refined, since the samples cannot tell which of
    two nearly equal peaks is the higher.
    """
    size = c.shape[-1]
    grid, basis = sampling(size)
    samples = (c.reshape(-1, size) @ basis).reshape(*c.shape[:2], -1)
    heights = np.abs(samples) if absolute else samples
    top = heights.max(axis=(1, 2), keepdims=True)
    near = ~(heights < top - 0.1 * np.abs(top))  # written so that a row of NaN keeps a candidate
    near[..., 1:] &= ~(heights[..., 1:] <= heights[..., :-1])
    near[..., :-1] &= ~(heights[..., :-1] < heights[..., 1:])
    row, panel, index = np.nonzero(near)
    sign = np.sign(samples[row, panel, index]) if absolute else np.ones(len(row))
    own = c[row, panel]
    x = _climb(own * sign[:, None], grid, index)
    at_x = polynomials(x, size)
    value = (own * at_x).sum(axis=1)
    lower = sign * value < heights[row, panel, index]
    if lower.any():
        x[lower], at_x[lower] = grid[index[lower]], basis.T[index[lower]]
        value[lower] = samples[row, panel, index][lower]
    if len(row) == len(c):
        return Peaks(value, panel, x, at_x)
    order = np.lexsort((-sign * value, row))
    best = order[np.searchsorted(row, np.arange(len(c)))]
    return Peaks(value[best], panel[best], x[best], at_x[best])


def _climb(c: Array, grid: Array, index: Index) -> Array:
    """Newton's method on u', between the neighbours of each sample.

    It starts off the ends: at a Neumann end u' = 0 even where a higher point lies just inside.
    """
    size, last = c.shape[-1], len(grid) - 1
    low, high = grid[np.maximum(index - 1, 0)], grid[np.minimum(index + 1, last)]
    x = grid[np.minimum(np.maximum(index, 1), last - 1)]
    derivatives = (c @ _derivatives(size)).reshape(-1, 2, size)
    for _ in range(12):
        slope, bend = (derivatives @ polynomials(x, size)[:, :, None])[:, :, 0].T
        moved = np.minimum(np.maximum(x + slope / np.maximum(-bend, 1e-300), low), high)
        x, step = moved, np.abs(moved - x).max()
        if not step > 1e-5:  # x is then right to about 1e-10, and the height to rounding
            break
    return x
