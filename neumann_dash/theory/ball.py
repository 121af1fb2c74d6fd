"""The ranges of H and of f over the balls ‖u‖∞ ≤ ρ, for a batch of norms."""

from functools import cached_property

import numpy as np

from ..expressions.intervals import Interval, point
from ..expressions.tree import Node, T, U
from ..numerics.arrays import Array, Mask
from ..numerics.chebyshev import fitting
from ..numerics.integration import PanelKernel
from .enclosure import tight
from .setting import NODES, Setting

_CUTS = np.linspace(0.0, 1.0, 129)[None, None]
CELLS = (_CUTS[..., :-1], _CUTS[..., 1:])  # intervals of t: what holds on these holds between nodes
_RESOLVED = 1e-11  # a panel's share of the quadrature error, relative to ∫|f|
_EXTRA_PANELS = 150  # at most, for the kinks of the envelopes
_CUTTINGS, _PARTS = 12, 4  # of a panel with a kink, whose error then falls 16-fold each time


def interpolation_error(values: Array) -> Array:
    """A generous estimate of how far values at the nodes are from a polynomial, for each panel."""
    last = fitting(NODES).T[-3:] @ values.reshape(-1, NODES).T
    return np.asarray(2 * np.abs(last).max(axis=0)).reshape(*values.shape[:-1], 1)


class Ball:
    """Arrays are (norms, panels, nodes). `low` ≤ f ≤ `high`, widened by the quadrature's error.

    `known` holds the ranges of u and of each integral and point value; `functionals` and `numbers`
    those of what the setting calls so.
    """

    def __init__(self, setting: Setting, rho: Array) -> None:
        self.setting, self.rho, self.mesh = setting, rho, setting.mesh
        for attempt in range(_CUTTINGS):
            setting.budget.check()
            rough = self._enclose()
            extra = len(self.mesh) + (_PARTS - 1) * rough.sum() - len(setting.mesh)
            if not rough.any() or extra > _EXTRA_PANELS or attempt == _CUTTINGS - 1:
                break
            self.mesh = self.mesh.split(rough, _PARTS)

    def _enclose(self) -> Mask:
        """Bound the functionals, then f. Returns the panels where an envelope has a kink."""
        setting, t, weights = self.setting, self.mesh.nodes(NODES), self.mesh.weights(NODES)
        radius, shape = self.rho[:, None, None], (len(self.rho), *t.shape)
        rough = np.zeros(len(self.mesh), dtype=bool)

        def widened(ends: Interval) -> Interval:
            low, high = (np.broadcast_to(end, shape) for end in ends)
            below, above = interpolation_error(low), interpolation_error(high)
            total = ((np.abs(low) + np.abs(high)) * weights).sum(axis=(1, 2))[:, None]
            rough[:] |= ((below + above)[..., 0] * self.mesh.widths > _RESOLVED * total).any(axis=0)
            return low - below, high + above

        known: dict[Node, Interval] = {U: (-radius, radius)}
        for q in setting.source.functionals:
            if q.op == "int":
                ends = widened(tight(q.args[0], {T: point(t), **known}, tuple(known)))
                known[q] = tuple((end * weights).sum(axis=(1, 2), keepdims=True) for end in ends)
            else:
                known[q] = known[U]
        self.known = known
        self.functionals = {name: self.range_of(q) for name, q in setting.functionals.items()}
        self.numbers = {x: self.range_of(node) for x, node in setting.split.numbers.items()}
        self.low, self.high = widened(self.envelopes(t, self.numbers))
        return rough

    @cached_property
    def integrate(self) -> PanelKernel:
        if self.mesh is self.setting.mesh:
            return self.setting.integrate
        return PanelKernel(self.setting.kernel, self.mesh, NODES)

    def range_of(self, functional: Node) -> Interval:
        return tight(functional, self.known, tuple(self.known))

    def range_of_f(self) -> Interval:
        """Where a cell gives NaN, as sqrt(t − t²) does beside an end, the nodes stand in for it."""
        given = {T: CELLS, U: self.known[U], **self.numbers}
        low, high = tight(self.setting.split.f, given, self.setting.variables)
        return (
            np.where(np.isnan(low), self.low.min(axis=(1, 2), keepdims=True), low),
            np.where(np.isnan(high), self.high.max(axis=(1, 2), keepdims=True), high),
        )

    def envelopes(self, t: Array, numbers: dict[Node, Interval], rank: int = 3) -> Interval:
        """The range of f over |u| ≤ ρ and these ranges of H. `rank` axes, norms first."""
        radius = self.rho.reshape(-1, *[1] * (rank - 1))
        given = {T: point(t), U: (-radius, radius), **numbers}
        return tight(self.setting.split.f, given, self.setting.variables)
