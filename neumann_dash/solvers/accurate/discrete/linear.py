"""Solving the linear system of a Newton step, for a batch.

Its unknowns are δc in each panel, and δλ. At the nodes

    blocks · δc − Σ pull_j · (gradient_j · δc) − f · δλ = defect,

where the sum is over the functionals; then come the coupling conditions, and row · δz = gap.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ....numerics.arrays import Array


@dataclass(frozen=True)
class System:
    blocks: Array  # (batch, panels, nodes, size)
    pulls: list[Any]  # λ ∂f/∂q at the nodes, for each functional q
    gradients: list[Array]  # (batch, panels, size)
    f: Array
    defect: Array
    load: Array | float  # a second right-hand side at the nodes
    coupling: Array  # (panels, 2·panels, size)
    mismatch: Array  # what the coupling conditions lack: (batch, 2·panels)
    row: Array
    gap: Array | float


@dataclass(frozen=True)
class Step:
    """`tangent` solves the homogeneous equations with gap = 1; `response` answers the load."""

    correction: Array
    response: Array
    tangent: Array
    _factors: tuple[Array, ...]

    @property
    def orientation(self) -> Array:
        """The sign of the determinant, up to a constant of the mesh. It flips at a branch point."""
        signs = [np.linalg.slogdet(m)[0].reshape(len(m), -1).prod(axis=1) for m in self._factors]
        product: Array = np.prod(signs, axis=0)
        return product


def solve_step(system: System) -> Step:
    whole, factors = (_direct if system.blocks.shape[1] == 1 else _condensed)(system)
    return Step(whole[..., 0], whole[..., 1], whole[..., 2], factors)


def _direct(system: System) -> tuple[Array, tuple[Array, ...]]:
    """One panel: the matrix is small, and few calls matter more than few operations."""
    batch, _, nodes, size = system.blocks.shape
    blocks = system.blocks
    for pull, gradient in zip(system.pulls, system.gradients, strict=True):
        blocks = blocks - pull[..., None] * gradient[..., None, :]
    matrix, right = np.zeros((batch, size + 1, size + 1)), np.zeros((batch, 1, size + 1, 3))
    matrix[:, :nodes, :-1], matrix[:, :nodes, -1] = blocks[:, 0], -system.f[:, 0]
    matrix[:, nodes:-1, :-1], matrix[:, -1] = system.coupling, system.row
    right[..., :nodes, 0], right[..., :nodes, 1] = system.defect, system.load
    right[:, 0, nodes:-1, 0], right[:, 0, -1, 0], right[..., -1, 2] = system.mismatch, system.gap, 1
    return _solve(matrix, right[:, 0]), (matrix,)


def _condensed(system: System) -> tuple[Array, tuple[Array, ...]]:
    """Each panel eliminates all but its two lowest coefficients, so the cost is nearly linear in
    the panels. Left over are those two, one unknown δq for each functional, and δλ."""
    batch, panels, nodes, size = system.blocks.shape
    extra, highest = len(system.pulls), system.blocks[..., 2:]
    sides = np.empty((batch, panels, nodes, extra + 5))
    forms = np.empty((batch, panels, extra + 1, size))
    for j, (pull, gradient) in enumerate(zip(system.pulls, system.gradients, strict=True)):
        scale = np.abs(gradient).max(axis=(-2, -1), keepdims=True) + 1e-300  # H may be 1e300
        sides[..., 2 + j], forms[:, :, j] = pull * scale, gradient / scale
    forms[:, :, -1] = system.row[..., :-1].reshape(-1, panels, size)
    sides[..., :2] = -system.blocks[..., :2]
    sides[..., -3], sides[..., -2], sides[..., -1] = system.f, system.defect, system.load

    # δc = local · (the panel's two lowest δc, δq…, δλ, 1 for the defect, 1 for the load)
    local = np.zeros((batch, panels, size, extra + 5))
    local[:, :, 0, 0] = local[:, :, 1, 1] = 1.0
    local[:, :, 2:] = _solve(highest, sides)

    seen = np.concatenate([system.coupling @ local, forms @ local], axis=2)
    shared, order = seen[..., 2:].sum(axis=1), 2 * panels + extra + 1
    by_lowest = seen[..., :2].transpose(0, 2, 1, 3).reshape(batch, order, -1)
    reduced = np.concatenate([by_lowest, shared[..., :-2]], axis=2)
    for j in range(2 * panels, order - 1):
        reduced[:, j, j] -= 1.0
    reduced[:, -1, -1] += system.row[..., -1]
    right = np.zeros((batch, order, 3))
    right[..., :2] = -shared[..., -2:]
    right[:, : 2 * panels, 0] += system.mismatch
    right[:, -1, 0] += system.gap
    right[:, -1, 2] = 1.0
    solved = _solve(reduced, right)

    change = local[..., :2] @ solved[:, : 2 * panels].reshape(batch, panels, 2, 3)
    change += local[..., 2:-2] @ solved[:, None, 2 * panels :]
    change[..., :2] += local[..., -2:]
    return np.concatenate([change.reshape(batch, -1, 3), solved[:, -1:]], axis=1), (
        highest,
        reduced,
    )


def _solve(matrices: Array, sides: Array) -> Array:
    """A singular system gives NaN, and leaves the others of its batch alone."""
    try:
        return np.linalg.solve(matrices, sides)
    except np.linalg.LinAlgError:
        singular = ~(np.abs(np.linalg.slogdet(matrices)[0]) > 0)[..., None, None]
        safe = np.where(singular, np.eye(matrices.shape[-1]), matrices)
        return np.where(singular, np.nan, np.linalg.solve(safe, sides))
