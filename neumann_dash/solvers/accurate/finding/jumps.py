"""An f that jumps in u. Its curves have kinks that tracing cannot pass, and its exact derivative
misses the movement of the jump. So the curves are traced with each jump rounded off, and each of
their crossings is then corrected to a solution for f itself.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ....expressions.derivative import add, div, mul, sub
from ....expressions.operations import JUMPS, SWITCHES, apply
from ....expressions.tree import ONE, ZERO, Node, fold, make, number
from ....numerics.arrays import Array
from ....numerics.panels import Mesh
from ....problems.problem import Formulas, Problem
from ..discrete.collocation import Collocation, Linearisation
from ..discrete.meshing import along, zeros_along
from ..following.arcs import Point
from .polish import Solution, polish_with_switches

_WIDTH, _HALF = number(0.005), number(0.5)
# u runs between these shares of the greatest norm, in the functions on which f is tried.
_SWEEPS = ((-1.0, 0.97), (0.93, -0.99), (0.001, 1.0), (-0.001, -1.0))


def _step(x: Node, unit: Node) -> Node:
    return mul(_HALF, add(ONE, apply("tanh", div(x, mul(_WIDTH, unit)))))


def _round(node: Node, args: list[Node]) -> Node:
    if node.op not in JUMPS or not node.needs & {"u", "du"}:
        return make(node.op, *args) if args else node
    if node.op == "floor":
        nearest = apply("floor", add(args[0], _HALF))
        return add(sub(nearest, ONE), _step(sub(args[0], nearest), ONE))
    # In units of the switch's own size along u, the ramp is about as wide in t at every norm.
    x = SWITCHES[node.op](*args)
    step = _step(x, apply("sqrt", make("int", mul(x, x), ZERO, ONE)))
    return sub(add(step, step), ONE) if node.op == "sign" else step


class Rounded(Problem):
    """A problem with a steep ramp in place of each jump in u."""

    exact: Problem

    def __init__(self, exact: Problem) -> None:
        self.__dict__.update(vars(exact), exact=exact)

    @cached_property
    def formulas(self) -> Formulas:
        own = self.exact.formulas
        functional = own.functional and fold(own.functional, _round)
        return replace(own, source=fold(own.source, _round), functional=functional)


def jumps_in_u(grid: Collocation, reach: float) -> bool:
    """Whether f or an integrand jumps for some |u| < reach. u·(u > 0) only has a kink."""
    source = grid.source
    if not any(node.op in JUMPS and node.needs & {"u", "du"} for node in source.switches):
        return False
    middles, halves = grid.mesh.edges[:-1] + grid.mesh.widths / 2, grid.mesh.widths / 2
    for start, end in reach * np.array(_SWEEPS):
        c = np.zeros((len(grid.mesh), grid.size))
        c[:, 0], c[:, 1] = start + (end - start) * middles, (end - start) * halves
        z = grid.state(c, 0.0)
        t = zeros_along(grid, z, source.moving_switches)
        for program in (source.value, *source.integrands.values()):
            g = along(grid, z, program)
            near, far = (np.abs(g(t + d) - g(t - d)) for d in (1e-12, 1e-8))
            if np.any((near > 0.5 * far) & (near > 1e-10 * np.abs(g(t)))):
                return True
    return False


class _Guided(Collocation):
    """The equation for f itself, with the derivatives of the rounded f, which see a jump move."""

    def __init__(self, guide: Collocation, exact: Problem) -> None:
        super().__init__(exact, guide.mesh, guide.count, guide.budget)
        self._guide = guide

    def on(self, mesh: Mesh, count: int | None = None) -> "_Guided":
        return _Guided(self._guide.on(mesh, count), self.problem)

    def linearise(self, c: Array) -> Linearisation:
        own = super().linearise(c)
        return replace(self._guide.linearise(c), f=own.f, inputs=own.inputs)


def sharpened(solution: Solution | None) -> Solution | None:
    """The solution for f itself that lies beside one for the rounded f, if there is one."""
    if solution is None or not isinstance(problem := solution.point.grid.problem, Rounded):
        return solution
    grid, z = solution.point.grid, solution.point.z
    if found := polish_with_switches(_Guided(grid, problem.exact), z, solution.rho):
        return found
    # Where u comes near a jump without reaching it, the rounded f's derivatives mislead.
    plain = Collocation(problem.exact, grid.mesh, grid.count, grid.budget)
    return polish_with_switches(plain, z, solution.rho)


def is_exact(point: Point) -> bool:
    """Whether a point of a curve keeps clear of every rounded jump."""
    grid, problem = point.grid, point.grid.problem
    if not isinstance(problem, Rounded):
        return True
    c = grid.coefficients(point.z[None])
    rounded, exact = (each.linearise(c).f for each in (grid, _Guided(grid, problem.exact)))
    return bool(np.abs(rounded - exact).max() <= 1e-12 * np.abs(exact).max())
