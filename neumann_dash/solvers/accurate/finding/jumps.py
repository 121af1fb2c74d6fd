"""An equation that jumps in u. Its curves have kinks that tracing cannot pass, and its exact
derivative misses the movement of the jump. So the curves are traced with each jump rounded off,
and each of their crossings is then corrected to a solution of the equation itself.
"""

from dataclasses import replace

import numpy as np

from ....expressions.derivative import add, div, mul, sub
from ....expressions.operations import SWITCHES, apply
from ....expressions.tree import ONE, ZERO, Node, fold, make, number, rebuilt
from ....numerics.arrays import Array
from ....numerics.panels import Mesh
from ....problems.equation import Equation, is_jump_in_u
from ..discrete.collocation import Collocation, Linearisation
from ..discrete.linear import System
from ..discrete.switches import Along
from ..following.arcs import Point
from .polish import polish_alone
from .solution import Solution

_WIDTH, _HALF = number(0.005), number(0.5)
# u runs between these shares of the greatest norm, in the functions on which R is tried.
_SWEEPS = ((-1.0, 0.97), (0.93, -0.99), (0.001, 1.0), (-0.001, -1.0))
_NEAR, _FAR = 1e-12, 1e-8  # across a jump, unlike a kink, the gap is the same at both distances
_NOISE = 1e-10


def _step(x: Node, unit: Node) -> Node:
    return mul(_HALF, add(ONE, apply("tanh", div(x, mul(_WIDTH, unit)))))


def _extended(node: Node, args: list[Node]) -> Node:
    """Roots are zero below their domain: a ramp blends in each side a little beyond its jump."""
    exponent = node.args[1].value if node.op == "pow" else 0.5 * (node.op == "sqrt")
    if exponent > 0 and not exponent.is_integer():
        args = [apply("max", args[0], ZERO), *args[1:]]
    return rebuilt(node, args)


def _round(node: Node, args: list[Node]) -> Node:
    if node.op == "where" and node.args[0].needs & {"u", "du"}:
        return make("where", args[0], *(fold(side, _extended) for side in args[1:]))
    if not is_jump_in_u(node):
        return rebuilt(node, args)
    if node.op == "floor":
        nearest = apply("floor", add(args[0], _HALF))
        return add(sub(nearest, ONE), _step(sub(args[0], nearest), ONE))
    # In units of the switch's own size along u, the ramp is about as wide in t at every norm.
    x = SWITCHES[node.op](*args)
    step = _step(x, apply("sqrt", make("int", mul(x, x), ZERO, ONE)))
    return sub(add(step, step), ONE) if node.op == "sign" else step


class Rounded(Equation):
    """An equation with a steep ramp in place of each jump in u."""

    def __init__(self, exact: Equation) -> None:
        own, self.exact = exact.formulas, exact
        first, second = (fold(c, _round) if isinstance(c, Node) else c for c in own.conditions)
        formulas = replace(
            own,
            residual=fold(own.residual, _round),
            conditions=(first, second),
            functional=own.functional and fold(own.functional, _round),
        )
        super().__init__(formulas, exact.option, exact.halved, exact.variables)


def jumps_in_u(grid: Collocation, reach: float) -> bool:
    """Whether R or an integrand jumps for some |u| < reach. u·(u > 0) only has a kink."""
    equation, mesh = grid.equation, grid.mesh
    if not equation.moving_switches or not equation.jumps:
        return False
    middles, halves = mesh.edges[:-1] + mesh.widths / 2, mesh.widths / 2
    for start, end in reach * np.array(_SWEEPS):
        c = np.zeros((1, len(mesh), grid.size))
        c[..., 0], c[..., 1] = start + (end - start) * middles, (end - start) * halves
        along, first = Along(grid, grid.state(c, 1.0)), np.zeros(1, dtype=int)
        t = along.zeros(equation.moving_switches)[0]
        sides = t + np.array([[-_NEAR], [_NEAR], [-_FAR], [_FAR]])
        for program in (equation.terms, *equation.integrands.values()):
            g = along(program, first, sides).swapaxes(0, 1)
            near, far = np.abs(g[1] - g[0]), np.abs(g[3] - g[2])
            if np.any((near > 0.5 * far) & (near > _NOISE * np.abs(g[0]))):
                return True
    return False


class _Guided(Collocation):
    """The equation itself, with the derivatives of the rounded one, which see a jump move."""

    def __init__(self, guide: Collocation, exact: Equation) -> None:
        super().__init__(exact, guide.mesh, guide.count, guide.budget)
        self._guide = guide

    def on(self, mesh: Mesh, count: int | None = None) -> "_Guided":
        return _Guided(self._guide.on(mesh, count), self.equation)

    def system(self, z: Array, at: Linearisation) -> System:
        guide = self._guide.linearise(z)
        return self._guide.system(z, replace(guide, residual=at.residual, mismatch=at.mismatch))


def sharpened(solution: Solution | None) -> Solution | None:
    """The solution of the equation itself that lies beside one of the rounded one, if any does."""
    if solution is None or not isinstance(equation := solution.point.grid.equation, Rounded):
        return solution
    grid, guess = solution.point.grid, (solution.point.z, solution.given, solution.level)
    if found := polish_alone(_Guided(grid, equation.exact), *guess):
        return found
    # Where u comes near a jump without reaching it, the rounded derivatives mislead.
    plain = grid.of(equation.exact)
    return polish_alone(plain, *guess)


def is_exact(point: Point) -> bool:
    """Whether a point of a curve keeps clear of every rounded jump."""
    grid, equation, z = point.grid, point.grid.equation, point.z[None]
    if not isinstance(equation, Rounded):
        return True
    plain = grid.of(equation.exact)
    rounded, exact = (each.run(each.equation.balance, each.inputs(z)) for each in (grid, plain))
    size = max(np.abs(term).max() for term in exact[2:])
    return bool(np.abs(rounded[0] - exact[0]).max() <= _NEAR * size)
