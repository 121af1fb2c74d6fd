"""The right-hand side f, compiled once for everything that computes with it."""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ..errors import InputError
from ..expressions.derivative import derivative
from ..expressions.intervals import Interval, fault, point
from ..expressions.operations import SWITCHES
from ..expressions.program import Program
from ..expressions.tree import DU, Node, T, U, functionals, walk
from ..numerics.arrays import Array
from ..numerics.chebyshev import fitting
from ..numerics.panels import NARROWEST, Mesh
from ..numerics.roots import distinct, zeros
from .problem import Problem

MAX_BREAKPOINTS = 100  # each is a panel more in every solve
_RESTRICTED = ("sqrt", "log", "log1p", "asin", "acos", "acosh", "atanh")
_TAME = ("add", "sub", "mul", "neg", "int")
_STEEP = ("tanh", "atan", "erf", "cosh")
_SCAN = np.linspace(0.0, 1.0, 2049)


class Source:
    """f and its functionals as programs, whose inputs are u, u' and the functionals in order."""

    def __init__(self, tree: Node, functional: Node | None) -> None:
        self.tree = tree
        self.functionals = functionals([tree] if functional is None else [tree, functional])
        self.inputs = [U, DU, *self.functionals]
        self.value = Program([tree], self.inputs)
        self._functional = None if functional is None else Program([functional], self.inputs)
        self.integrands = {q: Program([q.args[0]], self.inputs) for q in self.integrals}
        self._nodes = walk([tree])
        self.uses_slope = DU in self._nodes or any(q.op == "slope_at" for q in self.functionals)
        # Whether f is undefined for a whole range of u.
        self.has_boundary = any(
            "u" in node.needs
            and (node.op in _RESTRICTED or (node.op == "pow" and not _is_whole(node.args[1])))
            for node in self._nodes
        )

    def __sizeof__(self) -> int:
        """Roughly, with its programs and derivatives."""
        return 1500 * len(self._nodes) * len(self.inputs)

    @staticmethod
    def of(problem: Problem) -> "Source":
        return _compiled(problem.formulas.source, problem.formulas.functional)

    @property
    def integrals(self) -> list[Node]:
        return [q for q in self.functionals if q.op == "int"]

    def H(self, values: Sequence[Any]) -> Any:
        """The value of the option H from those of the functionals; None if f does not use it."""
        return self._functional and self._functional(0.0, None, None, *values)[0]

    @cached_property
    def linearised(self) -> Program:
        """f, and its derivatives by u and by each functional."""
        slopes = [derivative(self.tree, variable) for variable in (U, *self.functionals)]
        return Program([self.tree, *slopes], self.inputs)

    @cached_property
    def linearised_integrands(self) -> dict[Node, Program]:
        """Each integrand, and its derivatives by u, u' and each earlier functional."""
        return {
            q: Program(
                [
                    q.args[0],
                    *(derivative(q.args[0], x) for x in self.inputs[: self.inputs.index(q)]),
                ],
                self.inputs,
            )
            for q in self.integrals
        }

    @cached_property
    def switches(self) -> dict[Node, Node]:
        """For each operation with a kink or a jump, the tree whose zeros are its places."""
        return {node: SWITCHES[node.op](*node.args) for node in self._nodes if node.op in SWITCHES}

    @cached_property
    def moving_switches(self) -> list[Program]:
        """The switches whose places depend on u."""
        return [
            Program([switch], self.inputs)
            for switch in self.switches.values()
            if switch.needs - {"t"} and switch.needs - {"functional"}
        ]

    @cached_property
    def weights(self) -> list[Node]:
        """The largest parts of f and its integrands that depend on t alone."""
        mixed = [node for node in self._nodes if node.needs - {"t"}]
        parts = [self.tree, *(arg for node in mixed for arg in node.args)]
        return [part for part in dict.fromkeys(parts) if part.needs == {"t"}]

    @cached_property
    def breakpoints(self) -> Array:
        """Where f or an integrand jumps or has a kink in t, whatever u is."""
        found = _zeros([s for s in self.switches.values() if s.needs == {"t"}], np.empty(0))
        if len(found) > MAX_BREAKPOINTS:
            reason = f"has {len(found)} jumps or kinks in t; at most {MAX_BREAKPOINTS} are allowed"
            raise InputError("f", reason)
        return found

    @cached_property
    def centres(self) -> list[Node]:
        """Trees at whose zeros f may have a bump too narrow for any node to meet: the g in
        exp(−g²), 1/(1 + g²) or tanh(g)."""
        bent = [node for node in self._nodes if node.op not in _TAME]
        inside = walk(arg for node in bent for arg in node.args[node.op == "div" :])
        found = [node.args[0] for node in bent if node.op in _STEEP]
        for node in inside:
            squares = node.op == "mul" and all(arg.needs for arg in node.args)
            found += node.args if squares or node.op in ("pow", "abs") else ()
        return [node for node in dict.fromkeys(found) if node.needs - {"functional"}]

    @cached_property
    def moving_centres(self) -> list[Program]:
        return [Program([node], self.inputs) for node in self.centres if node.needs != {"t"}]

    @cached_property
    @np.errstate(all="ignore")
    def mesh(self) -> Mesh:
        """Edges at the breakpoints, and panels enough to see each weight, narrow bumps and all."""
        mesh, program = (
            Mesh(np.array([0.0, 1.0])).including(self.breakpoints),
            Program(self.weights),
        )
        centres = _zeros([node for node in self.centres if node.needs == {"t"}], self.breakpoints)
        for _ in range(30):
            check = np.concatenate([_SCAN[:-1] + 1e-4, centres + 1e-12, mesh.beside_edges()])
            panel, rough = mesh.locate(check)[0], np.zeros(len(mesh), dtype=bool)
            for values, wanted in zip(program(mesh.nodes(20)), program(check), strict=True):
                miss = np.abs(mesh.evaluate(values @ fitting(20), check) - wanted)
                size = (np.abs(values) * mesh.weights(20)).sum()
                rough[panel[miss * mesh.widths[panel] > 1e-6 * size]] = True
            if not rough.any() or len(mesh) + rough.sum() > 1.5 * MAX_BREAKPOINTS:
                break
            mesh = mesh.split(rough)
        return mesh

    def fault(self, t: Array, ranges: Sequence[Interval | None]) -> str | None:
        """Why an integrand or f is not finite for inputs in these ranges; None if all are."""
        given = {x: ends for x, ends in zip(self.inputs, ranges, strict=True) if ends is not None}
        trees = [*(q.args[0] for q in self.integrals), self.tree]
        return next(filter(None, (fault(tree, {T: point(t), **given}) for tree in trees)), None)

    @cached_property
    def weight_zeros(self) -> Array:
        """Where a weight changes sign: there the least and the greatest f over u trade places."""
        return _zeros(self.weights, self.breakpoints)[:MAX_BREAKPOINTS]


def _is_whole(node: Node) -> bool:
    return node.op == "number" and node.value.is_integer()


def _zeros(trees: list[Node], known: Array) -> Array:
    """Inner trees come first, and their zeros join the scan: so |t − c| < 1e-6 is seen."""
    found: Array = np.empty(0)
    for tree in trees:
        grid = np.union1d(_SCAN, np.concatenate([known, found]))
        with np.errstate(all="ignore"):
            new = zeros(Program([tree]).first, grid)
        found = distinct(np.concatenate([found, new]), NARROWEST)
        found = found[(found > NARROWEST) & (found < 1 - NARROWEST)]
        if len(found) > MAX_BREAKPOINTS:
            break
    return found


@lru_cache(maxsize=32)
def _compiled(tree: Node, functional: Node | None) -> Source:
    return Source(tree, functional)
