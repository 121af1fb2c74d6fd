"""Green's function of L u = p u'' + q u' + r u on [0, 1], with one condition at each end:

    k(t, s) = a(min(t, s)) · b(max(t, s)) / (p(s) W(s)),

where a and b solve L u = 0 and meet the left and the right condition, and W = a b' − a' b.
Exponents are added up before any is taken, so that nothing overflows unless k does.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .arrays import Array
from .homogeneous import Coefficients, Scaled, Solutions
from .roots import zeros

MILD = 100.0  # up to this rate of growth, products of solutions are far from overflow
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
        return self.at(s)(t)

    def at(self, s: Array) -> Callable[[Array], Array]:
        """k(·, s), for use at many t."""
        (_, below), (_, above) = self.triangles(s)

        def values(t: Array) -> Array:
            a, b = self.solutions.left(t), self.solutions.right(t)
            return np.where(s <= t, self._product(b, below), self._product(a, above))

        return values

    def _product(self, x: Scaled, y: Scaled) -> Array:
        """Of a column and a row. On the wrong side of the diagonal it may overflow."""
        if self.solutions.rate < MILD:
            return (x.mantissa * np.exp(x.exponent)) * (y.mantissa * np.exp(y.exponent))
        with np.errstate(over="ignore", invalid="ignore"):
            return x.mantissa * y.mantissa * np.exp(x.exponent + y.exponent)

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
