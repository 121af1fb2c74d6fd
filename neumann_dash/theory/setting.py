"""What the bounds of one problem share at every norm."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

from ..budget import Budget
from ..expressions.operations import apply
from ..expressions.powers import powers
from ..expressions.tree import FUNCTIONALS, Node, U, fold, make, number, rebuilt, walk
from ..numerics.arrays import Array
from ..numerics.integration import PanelKernel
from ..numerics.panels import Mesh
from ..problems.hammerstein import Hammerstein
from ..problems.source import Source
from .enclosure import cost

NODES = 16  # in a panel; the kernel's mesh is made for so many
ROUNDING = 1e-14  # of a sum of a few dozen terms, relative to their sizes
TINY = 1e-300  # a smaller number has underflowed, or is about to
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
    constant = {node for node in walk([source.tree]) if node.needs == {"functional"}}  # in t
    outermost = [node for node in walk([source.tree], stop=constant) if node in constant]
    leaves = {node: make("H", name=f"H{k}") for k, node in enumerate(outermost)}
    named = {node for node in constant if node is H or node.op in FUNCTIONALS}
    functionals = [node for node in walk([source.tree], stop=named) if node in named]

    def rule(node: Node, args: list[Node]) -> Node:
        return leaves.get(node) or rebuilt(node, args)

    numbers = {leaf: node for node, leaf in leaves.items()}
    f = fold(source.tree, rule, stop=leaves)
    affine = len(numbers) <= _MOST_AFFINE and all(_is_affine(f, leaf) for leaf in numbers)
    return Split(f, numbers, functionals, affine)


def _is_affine(f: Node, leaf: Node) -> bool:
    """In the leaf, or in its reciprocal."""
    return set(powers(f, leaf) or ()) - {0} in ({1}, {-1})


@lru_cache(maxsize=2)  # a page asks for ρ₀ and then for bounds; at ω = 1000 an entry is megabytes
def _panels(form: Hammerstein) -> tuple[Mesh, PanelKernel]:
    """A mesh with edges at the kinks of f's weights, of their absolute values, and of |k|."""
    source, kernel = form.source, form.kernel
    mesh = source.mesh.including(source.weight_zeros).including(kernel.zeros)
    mesh = mesh.including(kernel.mesh.edges)
    return mesh, PanelKernel(kernel, mesh, NODES)


class Setting:
    """`integrate` applies k to values at the nodes of `mesh`."""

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
        """The norms, in groups that are each a bounded amount of work."""
        each = len(self.mesh) * NODES * max(_LEAST_COST, cost(self.split.f, self.variables))
        size = _WORK // each + 1
        return [norms[start : start + size] for start in range(0, len(norms), size)]
