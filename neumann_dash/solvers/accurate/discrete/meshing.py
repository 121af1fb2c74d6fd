"""Which panels a problem and a solution need."""

from collections.abc import Callable

import numpy as np

from ....expressions.program import Program
from ....numerics.arrays import Array, Mask
from ....numerics.chebyshev import fitting, sampling
from ....numerics.panels import NARROWEST, Mesh, peaks, tail
from ....numerics.roots import zeros
from ....problems.problem import Problem
from ....problems.source import Source
from .collocation import Collocation

NODES = 20  # in a panel, while tracing and polishing
MAX_PANELS = 300
LOOSE = 1e-7  # roughness allowed while tracing
TIGHT = 1e-11  # and while polishing: the final, higher degree then reaches rounding level
_RADIANS = 8.0  # of oscillation, or e-foldings of a layer, that one panel resolves well


def base_mesh(problem: Problem) -> Mesh:
    """What any solution needs: the weights resolved, and the layers or waves that ω brings."""
    source = Source.of(problem)
    mesh, corners = source.mesh, np.append(source.breakpoints, [0.0, 1.0])
    while True:
        wide = problem.omega * mesh.widths > _RADIANS
        if problem.epsilon < 0:  # layers lie at the ends and at breakpoints only
            at_corner = np.isin(mesh.edges, corners)
            wide &= at_corner[:-1] | at_corner[1:]
        if not wide.any() or len(mesh) + wide.sum() > MAX_PANELS:
            return mesh
        mesh = mesh.split(wide)


def roughness(grid: Collocation, z: Array, u_only: bool = False) -> Array:
    """The relative error that each panel of each state is estimated to cause: (batch, panels).

    A tail of size δ on a panel of width h is an error δ/h in u'. That moves u by δ/h times the
    size of Green's function: 1/ω, or the distance to an end where u = 0, or else 1.
    """
    c, mesh, problem = grid.coefficients(z), grid.mesh, grid.problem
    reach = np.full(len(mesh), 1 / max(1.0, problem.omega))
    if problem.pinned[0]:
        reach = np.minimum(reach, mesh.edges[1:])
    if problem.pinned[1]:
        reach = np.minimum(reach, 1 - mesh.edges[:-1])
    rough = tail(c) * np.maximum(reach / mesh.widths, 1.0) / np.abs(c).max(axis=(1, 2))[:, None]
    if not u_only and grid.source.integrands:
        inputs = grid.linearise(c).inputs
        for program in grid.source.integrands.values():
            g = np.broadcast_to(program(grid.t, *inputs)[0], inputs[0].shape)
            total = (np.abs(g) * grid.weights).sum(axis=(1, 2))[:, None]
            # Gauss quadrature errs by a small part of the tail, even at a singularity. The last
            # term keeps an integrand that is zero but for rounding from asking for panels.
            noise = 1e-10 * np.abs(c).max(axis=(1, 2))[:, None] ** 2
            rough = np.fmax(
                rough, 0.03 * tail(g @ fitting(grid.count)) * mesh.widths / (total + noise)
            )
    if not u_only and grid.source.moving_centres:
        rough = np.fmax(rough, [_unseen(grid, state, reach / reach.max()) for state in z])
    return np.asarray(rough)


def _unseen(grid: Collocation, z: Array, influence: Array) -> Array:
    """Compare f and the integrands with their interpolants where a narrow bump would hide."""
    mesh, source, c = grid.mesh, grid.source, grid.coefficients(z)
    inputs, edges = grid.linearise(c[None]).inputs, mesh.beside_edges()
    centres = np.append(zeros_along(grid, z, source.moving_centres), peaks(c[None]).t(mesh))
    t = np.concatenate([edges, centres[(centres > 1e-9) & (centres < 1 - 1e-9)]])
    panel, unseen = mesh.locate(t)[0], np.zeros(len(mesh))
    hidden = mesh.widths[panel] * np.where(np.arange(len(t)) < len(edges), 1e-3, 0.03)
    for program in (source.value, *source.integrands.values()):
        g = np.broadcast_to(program.first(grid.t, *inputs), inputs[0].shape)[0]
        miss = np.abs(along(grid, z, program)(t) - mesh.evaluate(g @ fitting(grid.count), t))
        share = hidden * (influence[panel] if program is source.value else 1.0)
        np.fmax.at(unseen, panel, miss * share / (np.abs(g) * grid.weights).sum())
    return unseen


def refined(grid: Collocation, too_rough: Mask) -> Mesh | None:
    """The mesh with each panel halved that is too rough for any state; None if none can be."""
    rough = np.atleast_2d(too_rough).any(axis=0) & (grid.mesh.widths > 2 * NARROWEST)
    if not rough.any() or len(grid.mesh) + rough.sum() > MAX_PANELS:
        return None
    return grid.mesh.split(rough)


def coarsened(mesh: Mesh, grid: Collocation, z: Array, base: Mesh) -> Mesh:
    """`mesh` without the edges between equal panels of `grid` that a moving layer has left."""
    c, old = grid.coefficients(z), grid.mesh
    upper_half = np.abs(c[:, grid.size // 2 :]).max(axis=1) / np.abs(c).max()
    smooth = upper_half < 1e-2 * LOOSE * old.widths
    spare = smooth[:-1] & smooth[1:] & np.isclose(old.widths[:-1], old.widths[1:], atol=0)
    spare &= ~np.isin(old.edges[1:-1], base.edges)
    spare[1:] &= ~spare[:-1].copy()
    return Mesh(np.setdiff1d(mesh.edges, old.edges[1:-1][spare]))


def along(grid: Collocation, z: Array, program: Program) -> Callable[[Array], Array]:
    """A program's value as a function of t, for one state."""
    c, mesh = grid.coefficients(z), grid.mesh
    both = np.array([c, mesh.differentiate(c)])
    functionals = [q.item() for q in grid.linearise(c[None]).inputs[2:]]
    return lambda t: program.first(t, *mesh.evaluate(both, t), *functionals)


def zeros_along(grid: Collocation, z: Array, programs: list[Program]) -> Array:
    """Where these programs change sign for one state: where it meets a kink of f, say."""
    mesh = grid.mesh
    scan = np.unique(
        mesh.edges[:-1, None] + mesh.widths[:, None] * (sampling(grid.size)[0] + 1) / 2
    )
    scan = scan[(scan > 1e-9) & (scan < 1 - 1e-9)]
    return np.sort(np.concatenate([zeros(along(grid, z, each), scan) for each in programs]))
