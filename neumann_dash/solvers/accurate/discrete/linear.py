"""Solving the linear system of a Newton step, for a batch.

Its unknowns δz are δc in each panel, and δλ. At the nodes

    blocks · δc + Σ pull_j · (gradient_j · δc) + by_eigenvalue · δλ = defect,

where the sum is over the functionals. Then u and u' are continuous across edges, the two conditions
hold, and row · δz = gap.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from threading import Lock
from typing import Any

import numpy as np
from cachetools import LRUCache, cached

from ....numerics.arrays import Array
from ....numerics.chebyshev import differentiation
from ....numerics.panels import Mesh
from .flux import Flux

_TINY = 1e-300


@dataclass(frozen=True)
class System:
    """Whatever is given at the nodes may be anything that broadcasts to (batch, panels, nodes)."""

    mesh: Mesh
    z: Array
    blocks: Array  # (batch or 1, panels, nodes, size)
    pulls: list[Any]  # ∂R/∂q at the nodes, for each functional q
    gradients: list[Array]  # (batch or 1, panels, size)
    by_eigenvalue: Any
    defect: Any
    conditions: Array  # (batch or 1, 2, unknowns)
    mismatch: Array  # what the conditions lack: (batch, 2)
    flux: Flux | None  # with one, the unknowns are its δv in place of δc


@dataclass(frozen=True)
class Step:
    """`state` is where Newton's method goes: z + `correction`, at least to first order.

    `tangent` solves the homogeneous equations with gap = 1; `response` answers the load.
    """

    state: Array
    correction: Array
    response: Array
    tangent: Array
    _factors: tuple[Array, ...]

    @property
    def orientation(self) -> Array:
        """The sign of the determinant, up to a constant of the mesh. It flips at a branch point."""
        signs = np.ones(len(self.correction))
        for factor in self._factors:
            signs = signs * np.linalg.slogdet(factor)[0].reshape(len(factor), -1).prod(axis=1)
        return signs


def solve_step(system: System, row: Array, gap: Array | float, load: Array | float) -> Step:
    """`load` is a second right-hand side at the nodes."""
    solver = _direct if len(system.mesh) == 1 else _condensed
    flux, z = system.flux, system.z
    if flux is None:
        whole, factors = solver(system, row, gap, load)
        return Step(z + whole[..., 0], whole[..., 0], whole[..., 1], whole[..., 2], factors)

    def mapped(function: Callable[[Array], Array], states: Array) -> Array:
        states = np.broadcast_to(states, z.shape)
        by_panel = states[:, :-1].reshape(flux.v.shape)
        return np.column_stack([function(by_panel).reshape(len(z), -1), states[:, -1]])

    whole, factors = solver(system, mapped(flux.row, row), gap, load)
    state = mapped(flux.moved, whole[..., 0])
    state[:, -1] += z[:, -1]
    correction, response, tangent = (mapped(flux.change, whole[..., k]) for k in range(3))
    return Step(state, correction, response, tangent, factors)


def _direct(
    system: System, row: Array, gap: Array | float, load: Array | float
) -> tuple[Array, tuple[Array, ...]]:
    """One panel: the matrix is small, and few calls matter more than few operations."""
    batch, (nodes, size) = len(system.z), system.blocks.shape[-2:]
    blocks = system.blocks
    for pull, gradient in zip(system.pulls, system.gradients, strict=True):
        blocks = blocks + np.asarray(pull)[..., None] * gradient[..., None, :]
    matrix, right = np.empty((batch, 1, size + 1, size + 1)), np.zeros((batch, 1, size + 1, 3))
    matrix[..., :nodes, :-1], matrix[..., :nodes, -1] = blocks, system.by_eigenvalue
    matrix[:, 0, nodes:-1], matrix[:, 0, -1] = system.conditions, row
    right[..., :nodes, 0], right[..., :nodes, 1] = system.defect, load
    right[:, 0, nodes:-1, 0], right[:, 0, -1, 0], right[..., -1, 2] = system.mismatch, gap, 1
    return _solve(matrix[:, 0], right[:, 0]), (matrix,)


def _condensed(
    system: System, row: Array, gap: Array | float, load: Array | float
) -> tuple[Array, tuple[Array, ...]]:
    """Each panel eliminates all but its two lowest coefficients, so the cost is nearly linear in
    the panels. Left over are those two, one unknown δq for each functional, and δλ."""
    batch, (panels, nodes, size) = len(system.z), system.blocks.shape[-3:]
    extra, highest = len(system.pulls), system.blocks[..., 2:]
    sides = np.empty((batch, panels, nodes, extra + 5))
    forms = np.empty((batch, panels, extra + 3, size))  # the conditions, each δq, and the row
    forms[:, :, :2] = system.conditions[..., :-1].reshape(-1, 2, panels, size).swapaxes(1, 2)
    for j, (pull, gradient) in enumerate(zip(system.pulls, system.gradients, strict=True)):
        scale = np.abs(gradient).max(axis=(-2, -1), keepdims=True) + _TINY  # H may be 1e300
        sides[..., 2 + j], forms[:, :, 2 + j] = pull * -scale, gradient / scale
    forms[:, :, -1] = row[..., :-1].reshape(-1, panels, size)
    sides[..., :2] = -system.blocks[..., :2]
    sides[..., -3], sides[..., -2], sides[..., -1] = -system.by_eigenvalue, system.defect, load

    # δc = local · (the panel's two lowest δc, δq…, δλ, 1 for the defect, 1 for the load)
    local = np.zeros((batch, panels, size, extra + 5))
    local[:, :, 0, 0] = local[:, :, 1, 1] = 1.0
    local[:, :, 2:] = _solve(highest, sides)

    joints, order = 2 * panels - 2, 2 * panels + extra + 1
    by_panel, matrix = continuity(system.mesh, size)
    jumps, by_jumps = system.z[:, :-1] @ matrix.T, by_panel @ local
    if flux := system.flux:  # the even rows are about u, and the odd ones about w
        by_jumps[:, :, ::2] = by_panel[:, ::2] @ (flux.matrix @ local)
        jumps[:, 1::2] = flux.v.reshape(batch, -1) @ matrix[1::2].T
    seen = np.concatenate([by_jumps, forms @ local], axis=2)
    shared = seen[..., 2:].sum(axis=1)
    by_lowest = seen[..., :2].transpose(0, 2, 1, 3).reshape(batch, order, -1)
    reduced = np.concatenate([by_lowest, shared[..., :-2]], axis=2)
    for j in range(2 * panels, order - 1):
        reduced[:, j, j] -= 1.0
    reduced[:, joints : joints + 2, -1] += system.conditions[..., -1]
    reduced[:, -1, -1] += row[..., -1]
    right = np.zeros((batch, order, 3))
    right[..., :2] = -shared[..., -2:]
    right[:, :joints, 0] -= jumps
    right[:, joints : joints + 2, 0] += system.mismatch
    right[:, -1, 0] += gap
    right[:, -1, 2] = 1.0
    if system.flux:  # the rows about u and those about w may differ by many orders of magnitude
        size_of_rows = np.abs(reduced).max(axis=2, keepdims=True)
        reduced, right = reduced / size_of_rows, right / size_of_rows
    solved = _solve(reduced, right)

    change = local[..., :2] @ solved[:, : 2 * panels].reshape(batch, panels, 2, 3)
    change += local[..., 2:-2] @ solved[:, None, 2 * panels :]
    change[..., :2] += local[..., -2:]
    whole = np.concatenate([change.reshape(batch, -1, 3), solved[:, -1:]], axis=1)
    return whole, (highest.reshape(-1, panels, nodes, nodes), reduced)


def jacobian(system: System) -> Array:
    """The whole derivative by c, for the first state."""
    panels, nodes, size = system.blocks.shape[-3:]
    equations, diagonal = np.zeros((panels, nodes, panels, size)), np.arange(panels)
    equations[diagonal, :, diagonal] = system.blocks.reshape(-1, panels, nodes, size)[0]
    for pull, gradient in zip(system.pulls, system.gradients, strict=True):
        at_nodes = np.broadcast_to(pull, (1, panels, nodes))[0]
        equations += np.multiply.outer(at_nodes, gradient.reshape(panels, size))
    joints = continuity(system.mesh, size)[1]
    return np.vstack([equations.reshape(-1, panels * size), joints, system.conditions[0, :, :-1]])


def _solve(matrices: Array, sides: Array) -> Array:
    """A singular system gives NaN, and leaves the others of its batch alone."""
    try:
        return np.linalg.solve(matrices, sides)
    except np.linalg.LinAlgError:
        singular = ~(np.abs(np.linalg.slogdet(matrices)[0]) > 0)[..., None, None]
        safe = np.where(singular, np.eye(matrices.shape[-1]), matrices)
        return np.where(singular, np.nan, np.linalg.solve(safe, sides))


@lru_cache(maxsize=16)
def _at_ends(size: int) -> tuple[Array, Array]:
    value = np.array([(-1.0) ** np.arange(size), np.ones(size)])
    return value, value @ differentiation(size).T


# Not kept with a grid: it grows with the square of the panels, and a diagram has many grids.
@cached(LRUCache(48e6, getsizeof=lambda pair: pair[0].nbytes + 10_000), lock=Lock())
def continuity(mesh: Mesh, size: int) -> tuple[Array, Array]:
    """The jumps of u and u' at the inner edges, as (panels, jumps, size) and as one matrix."""
    panels, widths, (value, slope) = len(mesh), mesh.widths, _at_ends(size)
    matrix = np.zeros((2 * panels - 2, panels, size))
    rows, edge = matrix.transpose(1, 0, 2), np.arange(panels - 1)
    narrower = np.minimum(widths[:-1], widths[1:])
    rows[edge, 2 * edge], rows[edge + 1, 2 * edge] = value[1], -value[0]
    rows[edge, 2 * edge + 1] = slope[1] * (narrower / widths[:-1])[:, None]
    rows[edge + 1, 2 * edge + 1] = -slope[0] * (narrower / widths[1:])[:, None]
    return rows, matrix.reshape(-1, panels * size)
