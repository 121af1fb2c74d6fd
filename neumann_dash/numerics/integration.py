"""Green's function applied to values on panels or on a grid, in time linear in their number."""

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise

import numpy as np

from .arrays import Array
from .chebyshev import gauss, running_integral
from .green import MILD, Kernel, Triangle
from .homogeneous import Scaled
from .panels import Mesh

_BLOCK = 20  # nodes; it divides the usual sizes of a grid, which then need no padding
_MOST_FOR_BLOCKS = 4000  # nodes, whose blocks take 640 kB
_GROWTH = 100.0  # how many e-foldings may be summed on one scale


class PanelKernel:
    """∫ k(t, s) f(s) ds, from and to the Gauss nodes of a mesh that refines the kernel's.

    The kink at s = t costs no accuracy: the parts below and above t are integrated apart.
    """

    def __init__(self, kernel: Kernel, mesh: Mesh, count: int) -> None:
        running, halves = running_integral(count), mesh.widths[:, None] / 2
        self._running = running, running[::-1, ::-1].copy()
        self._weights = gauss(count)[1]
        earlier = np.triu(np.ones((len(mesh), len(mesh)), dtype=bool), 1)
        self._sweeps = []
        triangles = kernel.triangles(mesh.nodes(count))
        for (of_t, of_s), reaches in zip(triangles, (earlier, earlier.T), strict=True):
            # Each panel has a scale of its own, and `carry` takes its total to another's.
            level = of_s.exponent[:, :1]
            inner = of_s.mantissa * np.exp(of_s.exponent - level) * halves
            outer = of_t.mantissa * np.exp(of_t.exponent + level)
            carry = np.exp(np.where(reaches, level - level.T, -np.inf))
            self._sweeps.append((inner, carry, outer))

    def __call__(self, f: Array, absolute: bool = False) -> Array:
        """With |k| for k if `absolute`; the mesh must then have edges at the kernel's zeros."""
        parts = []
        for (inner, carry, outer), running in zip(self._sweeps, self._running, strict=True):
            g = (f * (np.abs(inner) if absolute else inner)).reshape(-1, f.shape[-1])
            swept = (g @ running).reshape(f.shape)
            swept += ((g @ self._weights).reshape(-1, len(carry)) @ carry).reshape(*f.shape[:-1], 1)
            swept *= np.abs(outer) if absolute else outer
            parts.append(swept)
        return np.asarray(parts[0] + parts[1])


def grid_product(kernel: Kernel, count: int) -> Callable[[Array], Array]:
    """The map from each row f to Σ_j k(t_i, t_j) f_j Δs, on `count` evenly spaced nodes."""
    if count <= _MOST_FOR_BLOCKS and kernel.solutions.rate < MILD:
        return _Blocks(kernel, count)
    return _Sums(kernel, count)


@lru_cache(maxsize=2)  # a page runs the iteration twice on one grid
class _Blocks:
    """Square blocks along the diagonal are stored. On either side of them k has rank one.

    Matrix products make this twice as fast as `_Sums`, while the blocks fit in the cache.
    """

    def __init__(self, kernel: Kernel, count: int) -> None:
        self._padding = -count % _BLOCK
        t = np.append(np.linspace(0.0, 1.0, count), np.ones(self._padding)).reshape(-1, _BLOCK)
        below, above = (
            [x.mantissa * np.exp(x.exponent) for x in triangle] for triangle in kernel.triangles(t)
        )
        self._outer = np.stack([below[0], above[0]], axis=1)
        self._inner = np.stack([below[1], above[1]], axis=2) / (count - 1)
        lower, upper = (self._inner[..., [k]] * self._outer[:, [k]] for k in (0, 1))
        self._diagonal = np.where(np.tri(_BLOCK, k=-1, dtype=bool), upper, lower)
        self._before = np.tri(len(t), k=-1)

    def __call__(self, f: Array) -> Array:
        rows, count = f.shape
        padded = np.hstack([f, np.zeros((rows, self._padding))]) if self._padding else f
        blocks = padded.reshape(rows, -1, _BLOCK).swapaxes(0, 1)
        totals = blocks @ self._inner
        totals[..., 0] = self._before @ totals[..., 0].copy()
        totals[..., 1] = self._before.T @ totals[..., 1].copy()
        near, far = np.empty((2, rows, len(blocks), _BLOCK))
        np.matmul(blocks, self._diagonal, out=near.swapaxes(0, 1))
        np.matmul(totals, self._outer, out=far.swapaxes(0, 1))
        near += far
        return np.asarray(near.reshape(rows, -1)[:, :count])


class _Sums:
    """Two cumulative sums."""

    def __init__(self, kernel: Kernel, count: int) -> None:
        (below, above), weight = kernel.triangles(np.linspace(0.0, 1.0, count)), 1 / (count - 1)
        self._below, self._above = _Sweep(below, weight, 1), _Sweep(above, weight, -1)

    def __call__(self, f: Array) -> Array:
        total = self._below(f)
        total[:, :-1] += self._above(f)[:, 1:]
        return total


class _Sweep:
    """With `direction` 1, the sum over j ≤ i at node i. With −1, the sum over j > i at node i + 1.

    It runs in blocks that each have a scale of their own.
    """

    def __init__(self, triangle: Triangle, weight: float, direction: int) -> None:
        (of_t, of_s), self._direction = triangle, direction
        exponents = of_s.exponent[::direction]
        variation = np.abs(exponents[1:] - exponents[:-1]).cumsum()
        steps = np.arange(_GROWTH, variation[-1], _GROWTH)
        starts = sorted({0, *(np.searchsorted(variation, steps) + 1).tolist()})
        self._blocks = list(pairwise([*starts, len(exponents)]))
        self._carry = np.exp(-np.diff(exponents[starts]))
        level = exponents[starts].repeat([end - start for start, end in self._blocks])[::direction]
        self._inner = weight * of_s.mantissa * np.exp(of_s.exponent - level)
        if direction < 0:
            of_t = Scaled(*(np.append(part[0], part[:-1]) for part in of_t))
        self._outer = of_t.mantissa * np.exp(of_t.exponent + level)

    def __call__(self, f: Array) -> Array:
        terms: Array = f * self._inner
        ordered = terms[:, :: self._direction]
        for number, (start, end) in enumerate(self._blocks):
            if number:
                ordered[:, start] += self._carry[number - 1] * ordered[:, start - 1]
            ordered[:, start:end].cumsum(axis=1, out=ordered[:, start:end])
        terms *= self._outer
        return terms
