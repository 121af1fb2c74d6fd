"""Green's function of L u = p u'' + q u' + r u on [0, 1], with one condition at each end:

    k(t, s) = a(min(t, s)) · b(max(t, s)) / (p(s) W(s)),

where a and b solve L u = 0 and meet the left and the right condition, and W = a b' − a' b.
Exponents are added up before any is taken, so that nothing overflows unless k does.
"""

import math
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .arrays import Array
from .chebyshev import running_integral
from .homogeneous import Coefficients, Scaled, Solutions
from .panels import Mesh
from .roots import zeros

_GROWTH = 100.0  # how many e-foldings one cumulative sum may span
_SAMPLES = 4  # nodes in a panel that see every zero of a solution, and the size of an integral
_BESIDE_END = 10  # a zero within so many times the solutions' precision of an end lies at that end


class Triangle(NamedTuple):
    """k(t, s) = of_t(t) · of_s(s), on one side of the diagonal."""

    of_t: Scaled
    of_s: Scaled


class Kernel:
    """Meaningless at resonance, which `error` shows."""

    def __init__(self, solutions: Solutions, coefficients: Coefficients) -> None:
        self.solutions, self._coefficients, self.mesh = solutions, coefficients, solutions.mesh
        start = np.zeros(1)
        (a, growth), (a_slope, _) = (solutions.left(start, order) for order in (0, 1))
        (b, decay), (b_slope, _) = (solutions.right(start, order) for order in (0, 1))
        self._wronskian = Scaled((a * b_slope - a_slope * b)[0], (growth + decay)[0])  # at t = 0

    def triangles(self, x: Array) -> tuple[Triangle, Triangle]:
        """The factors at these points: for s ≤ t, and for s > t."""
        a, b = self.solutions.left(x), self.solutions.right(x)
        weight = 1 / (self._coefficients(x)[0] * self._wronskian.mantissa)
        exponent = self.solutions.drift(x) - self._wronskian.exponent
        return (
            Triangle(b, Scaled(a.mantissa * weight, a.exponent + exponent)),
            Triangle(a, Scaled(b.mantissa * weight, b.exponent + exponent)),
        )

    def __call__(self, t: Array, s: Array) -> Array:
        pairs = zip(self.triangles(t), self.triangles(s), strict=True)
        (below, decay), (above, growth) = (
            (x.of_t.mantissa * y.of_s.mantissa, x.of_t.exponent + y.of_s.exponent) for x, y in pairs
        )
        return np.asarray(np.where(s <= t, below, above) * np.exp(np.where(s <= t, decay, growth)))

    @cached_property
    def error(self) -> float:
        """An estimate of the relative error of k. Near 1, L is at resonance as far as can be told.

        Changing each term of u'' + c u' + d u by a share δ changes W by at most about
        δ ∫(|a' b'| + |c a' b| + |d a b|)/|W| times itself.
        """
        t, solutions = self.mesh.nodes(_SAMPLES), self.solutions
        p, q, r = self._coefficients(t)
        (a, growth), (a_slope, _) = (solutions.left(t, order) for order in (0, 1))
        (b, decay), (b_slope, _) = (solutions.right(t, order) for order in (0, 1))
        terms = np.abs(a_slope * b_slope) + np.abs(q / p * a_slope * b) + np.abs(r / p * a * b)
        scale = np.exp(growth + decay + solutions.drift(t) - self._wronskian.exponent)
        total = (terms * scale * self.mesh.weights(_SAMPLES)).sum()
        condition = float(total / abs(self._wronskian.mantissa))
        return math.inf if math.isnan(condition) else solutions.precision * (1 + condition)

    @cached_property
    def zeros(self) -> Array:
        """The places inside (0, 1) where a or b changes sign."""
        solutions = self.solutions
        inset = _BESIDE_END * solutions.precision
        grid = np.concatenate([[0.0], self.mesh.nodes(_SAMPLES).ravel(), [1.0]])
        grid = grid.clip(inset, 1 - inset)
        of_a = zeros(lambda t: solutions.left(t).mantissa, grid)
        return np.concatenate([of_a, zeros(lambda t: solutions.right(t).mantissa, grid)])

    @cached_property
    def sign(self) -> int:
        """1 if k ≥ 0 throughout, −1 if k ≤ 0 throughout, and 0 if it changes sign."""
        of_t, of_s = self.triangles(np.array([0.5]))[0]
        return 0 if len(self.zeros) else int(np.sign(of_t.mantissa * of_s.mantissa)[0])


class PanelKernel:
    """∫ k(t, s) f(s) ds, from and to the Gauss nodes of a mesh that refines the kernel's.

    The kink at s = t costs no accuracy: the parts below and above t are integrated apart.
    """

    def __init__(self, kernel: Kernel, mesh: Mesh, count: int) -> None:
        running, halves = running_integral(count), mesh.widths[:, None] / 2
        self._running = running, running[::-1, ::-1].copy()
        self._weights = mesh.weights(count)[0] / halves[0]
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


class GridKernel:
    """The product with the matrix weight · k(t_i, t_j), in time and memory linear in the grid."""

    def __init__(self, kernel: Kernel, t: Array, weight: float = 1.0) -> None:
        below, above = kernel.triangles(t)
        self._below = _Sweep(below.of_t, below.of_s, weight)
        # The sum over j > i runs backwards, and takes each term one node late.
        self._above = _Sweep(
            Scaled(*(part[-2::-1] for part in above.of_t)),
            Scaled(*(part[:0:-1] for part in above.of_s)),
            weight,
        )

    def __call__(self, f: Array) -> Array:
        """Σ_j k(t_i, t_j) f_j along the last axis: two cumulative sums."""
        total = self._below(f)
        total[:, :-1] += self._above(f[:, :0:-1])[:, ::-1]
        return total


class _Sweep:
    """outer_i · Σ inner_j f_j over j ≤ i, in blocks that each have a scale of their own."""

    def __init__(self, outer: Scaled, inner: Scaled, weight: float) -> None:
        variation = np.cumsum(np.abs(np.diff(inner.exponent, prepend=inner.exponent[0])))
        starts = np.flatnonzero(np.diff(variation // _GROWTH, prepend=-1))
        cuts = np.append(starts, len(variation))
        level = np.repeat(inner.exponent[starts], np.diff(cuts))
        self._blocks = [slice(a, b) for a, b in pairwise(cuts.tolist())]
        self._carry = np.exp(-np.diff(inner.exponent[starts]))
        self._inner = weight * inner.mantissa * np.exp(inner.exponent - level)
        self._outer = outer.mantissa * np.exp(outer.exponent + level)

    def __call__(self, f: Array) -> Array:
        terms: Array = f * self._inner
        for number, block in enumerate(self._blocks):
            if number:
                terms[:, block.start] += self._carry[number - 1] * terms[:, block.start - 1]
            np.cumsum(terms[:, block], axis=1, out=terms[:, block])
        terms *= self._outer
        return terms
