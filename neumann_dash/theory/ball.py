"""The ranges of H and of f over the balls ‖u‖∞ ≤ ρ, for a batch of norms."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..budget import Budget
from ..expressions.intervals import Interval, point
from ..expressions.operations import apply
from ..expressions.powers import powers
from ..expressions.tree import FUNCTIONALS, Node, T, U, fold, make, number, walk
from ..numerics.arrays import Array, Mask
from ..numerics.chebyshev import fitting
from ..numerics.integration import PanelKernel
from ..numerics.panels import Mesh
from ..problems.hammerstein import Hammerstein
from ..problems.source import Source
from .enclosure import cost, tight

NODES = 16  # in a panel; the kernel's mesh is made for so many
ROUNDING = 1e-14  # of a sum of a few dozen terms, relative to their sizes
TINY = 1e-300  # a smaller number has underflowed, or is about to
_CUTS = np.linspace(0.0, 1.0, 129)[None, None]
CELLS = (_CUTS[..., :-1], _CUTS[..., 1:])  # intervals of t: what holds on these holds between nodes
_RESOLVED = 1e-11  # a panel's share of the quadrature error, relative to ∫|f|
_EXTRA_PANELS = 150  # at most, for the kinks of the envelopes
_CUTTINGS, _PARTS = 12, 4  # of a panel with a kink, whose error then falls 16-fold each time
_MOST_AFFINE = 4  # numbers, whose box then has 16 corners
_LEAST_COST = 12  # operations for each node besides those of f
_WORK = 500_000  # operations in one pass over a batch, before they are multiplied by the cells of H


@dataclass(frozen=True)
class Split:
    """f as a function of t, u and a few numbers, each of which is one value for the whole of u."""

    f: Node
    numbers: dict[Node, Node]  # the variable in `f`, and the part that it stands for, as exp(−H)
    functionals: list[Node]  # H, and those that stand directly in f
    affine: bool  # whether f is affine in each number, or in its reciprocal


@lru_cache(maxsize=32)
def _split(source: Source, H: Node | None) -> Split:
    whole = [node for node in walk([source.tree]) if node.needs == {"functional"}]
    outermost = [node for node in walk([source.tree], stop=set(whole)) if node in whole]
    leaves = {node: make("H", name=f"H{k}") for k, node in enumerate(outermost)}
    named = {node for node in whole if node is H or node.op in FUNCTIONALS}
    functionals = [node for node in walk([source.tree], stop=named) if node in named]

    def rule(node: Node, args: list[Node]) -> Node:
        return leaves.get(node) or (make(node.op, *args) if args else node)

    numbers = {leaf: node for node, leaf in leaves.items()}
    f = fold(source.tree, rule, stop=leaves)
    degrees = (set(powers(f, leaf) or {2}) - {0} for leaf in numbers)
    affine = len(numbers) <= _MOST_AFFINE and all(each in ({1}, {-1}) for each in degrees)
    return Split(f, numbers, functionals, affine)


@lru_cache(maxsize=2)  # a page asks for ρ₀ and then for bounds; at ω = 1000 an entry is megabytes
def _panels(form: Hammerstein) -> tuple[Mesh, PanelKernel]:
    """A mesh with edges at the kinks of f's weights, of their absolute values, and of |k|."""
    source, kernel = form.source, form.kernel
    mesh = source.mesh.including(source.weight_zeros).including(kernel.zeros)
    mesh = mesh.including(kernel.mesh.edges)
    return mesh, PanelKernel(kernel, mesh, NODES)


class Setting:
    """What the bounds of one problem share at every norm."""

    def __init__(self, form: Hammerstein, budget: Budget) -> None:
        self.form, self.budget, self.source, self.kernel = form, budget, form.source, form.kernel
        self.split = _split(self.source, form.formulas.functional)
        self.variables = (U, *self.split.numbers)
        self.mesh, self.integrate = _panels(form)

    @cached_property
    def functionals(self) -> dict[str, Node]:
        """Those whose ranges are reported, by name. An integral is over the user's interval."""
        formulas, found = self.form.formulas, {}
        length = number(formulas.interval[1] - formulas.interval[0])
        for q in self.split.functionals:
            if q is formulas.functional:
                found["H"] = q
            else:
                scaled = apply("mul", length, q) if q.op == "int" else q
                found[formulas.text(scaled, digits=None)] = scaled
        return found

    def batches(self, norms: Array) -> list[Array]:
        each = len(self.mesh) * NODES * max(_LEAST_COST, cost(self.split.f, self.variables))
        size = _WORK // each + 1
        return [norms[start : start + size] for start in range(0, len(norms), size)]


def slack(values: Array) -> Array:
    """A generous estimate of how far values at the nodes are from a polynomial, for each panel."""
    last = fitting(NODES).T[-3:] @ values.reshape(-1, NODES).T
    return np.asarray(2 * np.abs(last).max(axis=0)).reshape(*values.shape[:-1], 1)


class Ball:
    """Arrays are (norms, panels, nodes). `low` ≤ f ≤ `high`, widened by the quadrature's error."""

    def __init__(self, setting: Setting, rho: Array) -> None:
        self.setting, self.rho, self.mesh = setting, rho, setting.mesh
        for attempt in range(_CUTTINGS):
            setting.budget.check()
            rough = self._enclose()
            crowded = (
                len(self.mesh) + (_PARTS - 1) * rough.sum() > len(setting.mesh) + _EXTRA_PANELS
            )
            if not rough.any() or crowded or attempt == _CUTTINGS - 1:
                break
            self.mesh = self.mesh.split(rough, _PARTS)

    def _enclose(self) -> Mask:
        """Bound the functionals, then f. Returns the panels where an envelope has a kink."""
        setting, t, weights = self.setting, self.mesh.nodes(NODES), self.mesh.weights(NODES)
        radius, shape = self.rho[:, None, None], (len(self.rho), *t.shape)
        rough = np.zeros(len(self.mesh), dtype=bool)

        def widened(ends: Interval) -> Interval:
            low, high = (np.broadcast_to(end, shape) for end in ends)
            below, above = slack(low), slack(high)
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
