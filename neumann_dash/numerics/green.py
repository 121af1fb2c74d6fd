"""Green's function of ε u'' + ω² u, in a form that cannot overflow:

    k(t, s) = left(min(t, s)) · right(max(t, s)) · exp(−decay · |t − s|).

`left` and `right` solve the homogeneous equation and meet the condition at their own end. For
ε = −1 they are cosh or sinh with the growth exp(ωt) taken out, and decay = ω.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .arrays import Array
from .chebyshev import running_integral
from .panels import Mesh

NO_KERNEL = "the problem is at resonance, so there is no Green's function"
_GROWTH = 100.0  # how many e-foldings one cumulative sum may span


@dataclass(frozen=True)
class Kernel:
    """Not defined at resonance. `pinned` says at which ends u, rather than u', vanishes."""

    epsilon: int
    omega: float
    pinned: tuple[bool, bool]

    @property
    def decay(self) -> float:
        return self.omega if self.epsilon < 0 else 0.0

    def _solution(self, x: Array | float, pinned: bool) -> Array:
        """cos ωx or sin(ωx)/ω; for ε = −1, exp(−ωx) times cosh ωx or sinh(ωx)/ω."""
        x, omega = np.asarray(x, dtype=float), self.omega
        if omega < 1e-100:
            return x if pinned else np.ones_like(x)
        if self.epsilon > 0:
            return np.asarray(np.sin(omega * x) / omega if pinned else np.cos(omega * x))
        rest = np.expm1(-2 * omega * x) / 2
        return np.asarray(-rest / omega if pinned else 1 + rest)

    def left(self, t: Array) -> Array:
        like = self.pinned[0] == self.pinned[1]
        wronskian = float(self._solution(1.0, like)) * (
            self.omega**2 if not any(self.pinned) else 1
        )
        sign = -1 if self.epsilon > 0 and any(self.pinned) else 1
        return self._solution(t, self.pinned[0]) * (sign / wronskian)

    def right(self, t: Array) -> Array:
        return self._solution(1 - t, self.pinned[1])

    def __call__(self, t: Array, s: Array) -> Array:
        k = np.where(s <= t, self.left(s) * self.right(t), self.left(t) * self.right(s))
        return k * np.exp(-self.decay * np.abs(t - s)) if self.decay else k

    def zeros(self) -> Array:
        """The places inside (0, 1) where `left` or `right` changes sign."""
        if self.epsilon < 0 or self.omega == 0:
            return np.empty(0)
        turns = np.arange(math.ceil(self.omega / math.pi) + 1.0)
        a, b = ((turns + (1 if pinned else 0.5)) * math.pi / self.omega for pinned in self.pinned)
        return np.concatenate([a[a < 1 - 1e-14], 1 - b[b < 1 - 1e-14]])

    @property
    def sign(self) -> int:
        """1 if k ≥ 0 throughout, −1 if k ≤ 0 throughout, and 0 if it changes sign."""
        return 0 if len(self.zeros()) else int(np.sign(self.left(np.array(0.5))))

    def integrate(self, mesh: Mesh, f: Array, absolute: bool = False) -> Array:
        """∫ k(t, s) f(s) ds, or the same with |k|, from and to values at a mesh's Gauss nodes.

        The kink at s = t costs no accuracy: the parts below and above t are integrated apart.
        """
        count = f.shape[-1]
        t, weights = mesh.nodes(count), mesh.weights(count)
        left, right = self.left(t), self.right(t)
        if absolute:
            left, right = np.abs(left), np.abs(right)
        starts, ends = mesh.edges[:-1], mesh.edges[1:]
        # What panel j hands on to a later panel i decays across the gap between them.
        carry = np.tril(np.exp(-self.decay * np.abs(starts[:, None] - ends)), -1)

        def sweep(g: Array, past: Array, carry: Array, running: Array) -> Array:
            """`past` is the distance from the edge at which the sweep enters a panel."""
            growth = np.exp(self.decay * past)
            g = g * growth
            totals = (g * weights).sum(axis=-1) * np.exp(-self.decay * mesh.widths)
            inside = (g.reshape(-1, count) @ running).reshape(g.shape) * (mesh.widths[:, None] / 2)
            swept: Array = (inside + (totals @ carry)[..., None]) / growth
            return swept

        running = running_integral(count)
        below = sweep(left * f, t - starts[:, None], carry.T, running)
        above = sweep(right * f, ends[:, None] - t, carry, running[::-1, ::-1].copy())
        return right * below + left * above


class GridKernel:
    """The product with the matrix weight · k(t_i, t_j), in time and memory linear in the grid."""

    def __init__(self, kernel: Kernel, t: Array, weight: float = 1.0) -> None:
        count = min(len(t), max(1, math.ceil(kernel.decay / _GROWTH)))
        cuts = np.linspace(0, len(t), count + 1).astype(int)
        self._blocks = [slice(a, b) for a, b in pairwise(cuts)]
        origins = t[cuts[:-1]]
        self._carry = np.exp(-kernel.decay * np.diff(origins))
        growth = np.exp(kernel.decay * (t - np.repeat(origins, np.diff(cuts))))
        self._left, self._right = weight * kernel.left(t) * growth, kernel.right(t) / growth
        self._left_before = self._left[:-1].copy()
        self._left_before[cuts[1:-1] - 1] *= self._carry  # the next node is in the next block

    def __call__(self, f: Array) -> Array:
        """Σ_j k(t_i, t_j) f_j along the last axis: two cumulative sums."""
        below = f * self._left
        above = f * self._right
        for number, block in enumerate(self._blocks):
            if number:
                below[:, block.start] += self._carry[number - 1] * below[:, block.start - 1]
            np.cumsum(below[:, block], axis=1, out=below[:, block])
        for number, block in reversed(list(enumerate(self._blocks))):
            if block.stop < f.shape[1]:
                above[:, block.stop - 1] += self._carry[number] * above[:, block.stop]
            backwards = above[:, block][:, ::-1]
            np.cumsum(backwards, axis=1, out=backwards)
        below *= self._right
        above[:, 1:] *= self._left_before  # j > i: the sum from the next node on
        below[:, :-1] += above[:, 1:]
        return np.asarray(below)
