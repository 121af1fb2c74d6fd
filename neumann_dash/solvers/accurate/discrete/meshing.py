"""Which panels a problem and a solution need."""

from functools import lru_cache
from typing import Any

import numpy as np

from ....numerics.arrays import Array, Mask
from ....numerics.chebyshev import fitting, polynomials
from ....numerics.panels import NARROWEST, Mesh, peaks, tail
from ....problems.equation import Equation
from .collocation import Collocation
from .switches import Along

NODES = 20  # in a panel, while tracing and polishing
MAX_PANELS = 300
LOOSE = 1e-7  # roughness allowed while tracing
TIGHT = 1e-11  # and while polishing: the final, higher degree then reaches rounding level
_RADIANS = 8.0  # of oscillation, or e-foldings of a layer, that one panel resolves well
_NARROW, _GRADES = 0.02, np.array([1 / 4, 1 / 16])
_QUADRATURE = 0.03  # Gauss quadrature errs by this part of the tail at most, even at a singularity
_NOISE = 1e-10  # of u²: an integrand that is zero but for rounding must not ask for panels
_BESIDE_EDGE, _BETWEEN_NODES = 1e-3, 0.03  # the part of a panel in which a bump could hide
_LEAST_SLOPE = 1e-2  # of the height: the flux of a flatter u is measured against this one's
_SMOOTH = 1e-2 * LOOSE  # the upper half of the coefficients, in panels that may be merged


def traced_roughness(grid: Collocation) -> float:
    """In flux form, each digit costs several halvings around every peak, which moves on anyway."""
    return 10 * LOOSE if grid.equation.in_flux else LOOSE


def _rate_at_rest(equation: Equation, t: Array) -> Array:
    """q in v'' + qv = 0, the equation for small u at λ = 0; zero where there is none."""
    rest = equation.at_rest
    q = rest.rates(t, *np.zeros(len(rest.inputs)))[0]
    return np.broadcast_to(np.nan_to_num(q, posinf=0.0, neginf=0.0), t.shape)


@lru_cache(maxsize=32)
def _typical_rate(equation: Equation) -> float:
    """In the paper's form this is ω."""
    q = np.sort(np.abs(_rate_at_rest(equation, (np.arange(15) + 0.5) / 15)))
    return float(np.sqrt(q[len(q) // 2]))


def base_mesh(equation: Equation) -> Mesh:
    """What any solution needs: the weights resolved, and the layers or waves of λ = 0."""
    mesh, corners = equation.mesh, np.append(equation.breakpoints, [0.0, 1.0])
    while True:
        q = _rate_at_rest(equation, mesh.edges[:-1] + mesh.widths / 2)
        wide = np.sqrt(np.abs(q)) * mesh.widths > _RADIANS
        if wide.any():  # layers, unlike waves, lie at the ends and at breakpoints only
            at_corner = np.isin(mesh.edges, corners)
            wide &= (q > 0) | at_corner[:-1] | at_corner[1:]
            wide &= _typical_rate(equation) * mesh.widths > 1  # not for ever, into a singularity
        if not wide.any() or len(mesh) + wide.sum() > MAX_PANELS:
            return mesh
        mesh = mesh.split(wide)


@lru_cache(maxsize=64)
def _reach(equation: Equation, mesh: Mesh) -> Array:
    """The size of Green's function in each panel: 1/ω, the distance to a damped end, or 1."""
    reach = np.full(len(mesh), 1 / max(1.0, _typical_rate(equation)))
    for damped, distance in zip(
        equation.damped, (mesh.edges[1:], 1 - mesh.edges[:-1]), strict=True
    ):
        reach = np.minimum(reach, distance) if damped else reach
    return reach


def roughness(grid: Collocation, z: Array, u_only: bool = False) -> Array:
    """The relative error that each panel of each state is estimated to cause: (batch, panels).

    A tail of size δ on a panel of width h is an error δ/h in u'. That moves u by δ/h times the
    size of Green's function.
    """
    c, mesh, equation = grid.coefficients(z), grid.mesh, grid.equation
    reach, height = _reach(equation, mesh), np.abs(c).max(axis=(1, 2))[:, None]
    if equation.in_flux:
        rough = _flux_roughness(grid, c, height)
    else:
        rough = tail(c) * np.maximum(reach / mesh.widths, 1.0) / height
    if u_only or not (equation.integrals or equation.moving_centres):
        return rough
    inputs = grid.inputs(z)
    for program in equation.integrands.values():
        g = grid.run(program, inputs)[0] + np.zeros(inputs[0].shape)
        total = grid.mean(g, len(z))[:, None] + _NOISE * height**2
        rough = np.fmax(rough, _QUADRATURE * tail(g @ fitting(grid.count)) * mesh.widths / total)
    if equation.moving_centres:
        rough = np.fmax(rough, _hidden_bumps(grid, z, inputs, reach / reach.max()))
    return rough


def _flux_roughness(grid: Collocation, c: Array, height: Array) -> Array:
    """The flux is solved for in place of u', so an error in u' does not leave its panel."""
    w = grid.mesh.differentiate(grid.potential(c))[..., :-1]
    size = (
        np.abs(w).max(axis=(1, 2))[:, None]
        + (_LEAST_SLOPE * height) ** grid.equation.variables.flux
    )
    return np.asarray(np.maximum(tail(c) / height, tail(w) * grid.mesh.widths / size))


def _hidden_bumps(grid: Collocation, z: Array, inputs: list[Any], influence: Array) -> Array:
    """Compare R and the integrands with their interpolants where a narrow bump would hide:
    beside the edges, at the peak of u, and at the zeros of the equation's centres."""
    mesh, equation, along = grid.mesh, grid.equation, Along(grid, z, inputs)
    assert equation.moving_centres
    states, edges = np.arange(len(z)), mesh.beside_edges()
    crossing, centres = along.smooth_zeros(equation.moving_centres)
    tops = mesh.off_edges(peaks(grid.coefficients(z)).t(mesh))  # R may jump at one
    rows = np.concatenate([np.repeat(states, len(edges)), states, crossing])
    t = np.concatenate([np.tile(edges, len(z)), tops, centres])
    panel, x = mesh.locate(t)
    share = np.where(np.arange(len(t)) < len(z) * len(edges), _BESIDE_EDGE, _BETWEEN_NODES)
    hidden, basis = np.zeros((len(z), len(mesh))), polynomials(x, grid.count)
    for program in (equation.terms, *equation.integrands.values()):
        terms = np.array(np.broadcast_arrays(*grid.run(program, inputs), inputs[0])[:-1])
        interpolated = ((terms @ fitting(grid.count))[:, rows, panel] * basis).sum(axis=-1)
        miss = np.abs(along(program, rows, t) - interpolated).max(axis=0)
        weight = mesh.widths[panel] * (influence[panel] if program is equation.terms else 1.0)
        size = grid.mean(np.abs(terms).max(axis=0), len(z))
        np.fmax.at(hidden, (rows, panel), miss * share * weight / size[rows])
    return hidden


def refined(grid: Collocation, too_rough: Mask) -> Mesh | None:
    """The mesh with each panel halved that is too rough for any state; None if none can be."""
    rough = np.atleast_2d(too_rough).any(axis=0) & (grid.mesh.widths > 2 * NARROWEST)
    if not rough.any() or len(grid.mesh) + rough.sum() > MAX_PANELS:
        return None
    # An end panel that is still rough when narrow holds a singularity: grade into it faster.
    widths, ends = grid.mesh.widths, [0, -1]
    graded = rough[ends] & (widths[ends] < _NARROW) & (widths[ends] * _GRADES[-1] > NARROWEST)
    rough[ends] &= ~graded
    cuts = np.array([widths[0] * _GRADES, 1 - widths[-1] * _GRADES])[graded]
    return grid.mesh.split(rough).including(cuts.ravel())


def coarsened(mesh: Mesh, grid: Collocation, z: Array, base: Mesh) -> Mesh:
    """`mesh` without the edges between equal panels of `grid` that a moving layer has left."""
    c, old = grid.coefficients(z), grid.mesh
    upper_half = np.abs(c[:, grid.size // 2 :]).max(axis=1) / np.abs(c).max()
    smooth = upper_half < (LOOSE if grid.equation.in_flux else _SMOOTH * old.widths)
    spare = smooth[:-1] & smooth[1:] & np.isclose(old.widths[:-1], old.widths[1:], atol=0)
    if not spare.any():
        return mesh
    spare &= ~np.isin(old.edges[1:-1], base.edges)
    spare[1:] &= ~spare[:-1].copy()
    return Mesh(np.setdiff1d(mesh.edges, old.edges[1:-1][spare]))
