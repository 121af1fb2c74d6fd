"""Where expressions are not smooth or vary quickly, and a mesh that resolves this."""

from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np

from ..budget import check_time
from ..errors import InputError
from ..expressions.operations import PARTIAL, SWITCHES
from ..expressions.program import Program
from ..expressions.tree import FUNCTIONALS, POINTWISE, Node, walk
from ..numerics.arrays import Array
from ..numerics.chebyshev import fitting
from ..numerics.panels import NARROWEST, Mesh
from ..numerics.roots import distinct, zeros

MAX_BREAKPOINTS = 100  # each is a panel more in every solve
_TAME = ("add", "sub", "mul", "neg", "where", *FUNCTIONALS)
_STEEP = ("tanh", "atan", "erf", "erfc", "cosh")
_SCAN = np.linspace(0.0, 1.0, 2049)
_NODES = 20
_RESOLVED = 1e-6  # a panel's share of a weight's integral that its interpolant may miss
_HALVINGS = 30  # of a panel, to about 1e-9: the solver refines further where u needs it


class Features:
    """Of bound trees on [0, 1]. `option` is the one that is blamed for too many kinks."""

    def __init__(self, trees: Sequence[Node], option: str) -> None:
        self._trees, self._option, self._nodes = trees, option, walk(trees)
        # Whether a tree is undefined for a whole range of u.
        self.has_domain_edge = any(
            "u" in node.needs
            and (node.op in PARTIAL or (node.op == "pow" and not _is_whole(node.args[1])))
            for node in self._nodes
        )

    @cached_property
    def switches(self) -> dict[Node, Node]:
        """For each operation with a kink or a jump, the tree whose zeros are its places."""
        return {node: SWITCHES[node.op](*node.args) for node in self._nodes if node.op in SWITCHES}

    @cached_property
    def centres(self) -> list[Node]:
        """Trees at whose zeros there may be a bump too narrow for any node to meet: the g in
        exp(−g²), 1/(1 + g²) or tanh(g)."""
        bent = [node for node in self._nodes if node.op not in _TAME and node.needs & POINTWISE]
        arguments = [arg for node in bent for arg in node.args[node.op == "div" :]]
        found = [node.args[0] for node in bent if node.op in _STEEP]
        for node in walk(arguments, stop={n for n in self._nodes if n.op in FUNCTIONALS}):
            squares = node.op == "mul" and all(arg.needs & POINTWISE for arg in node.args)
            found += node.args if squares or node.op in ("pow", "abs") else ()
        return [node for node in dict.fromkeys(found) if node.needs & POINTWISE]

    @cached_property
    def weights(self) -> list[Node]:
        """The largest parts that depend on t alone."""
        mixed = [node for node in self._nodes if node.needs - {"t"}]
        parts = [*self._trees, *(arg for node in mixed for arg in node.args)]
        return [part for part in dict.fromkeys(parts) if part.needs == {"t"}]

    @cached_property
    def breakpoints(self) -> Array:
        """The jumps and kinks in t that are there whatever u is."""
        found = _zeros([s for s in self.switches.values() if s.needs == {"t"}], np.empty(0))
        if len(found) > MAX_BREAKPOINTS:
            reason = f"has {len(found)} jumps or kinks in t; at most {MAX_BREAKPOINTS} are allowed"
            raise InputError(self._option, reason)
        return found

    @cached_property
    def mesh(self) -> Mesh:
        """Edges at the breakpoints, and panels enough to see each weight, narrow bumps and all."""
        centres = tuple(node for node in self.centres if node.needs == {"t"})
        return _mesh(
            tuple(map(self._tamed, self.weights)), centres, tuple(self.breakpoints.tolist())
        )

    def _tamed(self, weight: Node) -> Node:
        """What the mesh has to resolve of a weight."""
        return weight

    @cached_property
    def weight_zeros(self) -> Array:
        """Where a weight changes sign: there the least and the greatest f over u trade places."""
        return _zeros(self.weights, self.breakpoints)[:MAX_BREAKPOINTS]


def moving(trees: Sequence[Node]) -> list[Node]:
    """Those whose zeros in t depend on the solution."""
    return [tree for tree in trees if tree.needs & POINTWISE and tree.needs != {"t"}]


def _is_whole(node: Node) -> bool:
    return node.op == "number" and node.value.is_integer()


@lru_cache(maxsize=32)  # a moved slider often leaves the weights as they are
@np.errstate(all="ignore")
def _mesh(
    weights: tuple[Node, ...], centres: tuple[Node, ...], breakpoints: tuple[float, ...]
) -> Mesh:
    mesh, program = Mesh(np.array([0.0, 1.0])).including(np.array(breakpoints)), Program(weights)
    bumps = _zeros(centres, np.array(breakpoints))
    for _ in range(_HALVINGS):
        check_time()
        check = np.concatenate([_SCAN[:-1] + 1e-4, bumps + 1e-12, mesh.beside_edges()])
        panel, rough = mesh.locate(check)[0], np.zeros(len(mesh), dtype=bool)
        for values, wanted in zip(program(mesh.nodes(_NODES)), program(check), strict=True):
            miss = np.abs(mesh.evaluate(values @ fitting(_NODES), check) - wanted)
            size = (np.abs(values) * mesh.weights(_NODES)).sum()
            rough[panel[miss * mesh.widths[panel] > _RESOLVED * size]] = True
        if not rough.any() or len(mesh) + rough.sum() > 1.5 * MAX_BREAKPOINTS:
            break
        mesh = mesh.split(rough)
    return mesh


def _zeros(trees: Sequence[Node], known: Array) -> Array:
    """Inner trees come first, and their zeros join the scan: so |t − c| < 1e-6 is seen."""
    found: Array = np.empty(0)
    for tree in trees:
        check_time()
        grid = np.union1d(_SCAN, np.concatenate([known, found]))
        with np.errstate(all="ignore"):
            new = zeros(Program([tree]).first, grid)
        found = distinct(np.concatenate([found, new]), NARROWEST)
        found = found[(found > NARROWEST) & (found < 1 - NARROWEST)]
        if len(found) > MAX_BREAKPOINTS:
            break
    return found
