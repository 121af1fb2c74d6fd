"""From a guess to an eigenpair of a given norm, at full precision and with an error estimate."""

from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from ....numerics.arrays import Array, Index
from ....numerics.chebyshev import polynomials
from ....numerics.panels import Mesh, peaks
from ....results.records import Eigenpair, Function
from ..discrete.collocation import Collocation
from ..discrete.meshing import MAX_PANELS, NODES, TIGHT, refined, roughness, zeros_along
from ..discrete.newton import newton, of_norm, relative_size
from ..following.arcs import Point

_FINAL_NODES = NODES + 8
_CHECK_NODES = NODES + 15  # where the residual is measured: none of them was solved on
_CONVERGED = 1e-7
_ACCEPTED = 1e-5  # an estimated error above this is a failure to converge, not an eigenvalue
_SAFETY = 4.0  # at a singularity of f, the higher degree removes only a third or so of the error
_TWINS = 1e-7  # two solutions with one λ whose u differ by less than this are one
_EPSILON = float(np.finfo(float).eps)
_PROBES = np.append((np.arange(1, 23) * 0.6180339887498949) % 1, [0.0, 1.0])


@dataclass(frozen=True, eq=False)
class Solution:
    """A polished state. The tangent of `point` is its derivative by ρ."""

    point: Point
    rho: float
    error: float
    residual: float
    H: float | None
    fingerprint: Array

    def eigenpair(self, branch: str) -> Eigenpair:
        grid = self.point.grid
        u = Function(partial(grid.mesh.evaluate, grid.coefficients(self.point.z).copy()))
        return Eigenpair(
            self.rho, self.point.eigenvalue, branch, self.error, self.residual, self.H, u
        )

    def is_twin_of(self, other: "Solution") -> bool:
        limit = 10 * (self.error + other.error)
        if abs(self.point.eigenvalue / other.point.eigenvalue - 1) > limit + 1e-12:
            return False
        gap = distances(self.fingerprint[None], other.fingerprint[None])[0, 0]
        return bool(gap < limit + _TWINS)


@lru_cache(maxsize=16)
def _probes(mesh: Mesh, size: int) -> tuple[Index, Array]:
    panel, x = mesh.locate(_PROBES)
    return panel, polynomials(x, size)


def fingerprints(grid: Collocation, z: Array) -> Array:
    """u at fixed places, then λ. Two solutions may share λ, so u must be compared too."""
    panel, basis = _probes(grid.mesh, grid.size)
    return np.column_stack(
        [np.einsum("bpk,pk->bp", grid.coefficients(z)[:, panel], basis), z[:, -1]]
    )


def distances(prints: Array, others: Array) -> Array:
    """The relative distance of each fingerprint from each of the others."""
    gaps = np.abs(prints[:, None] - others)
    in_u = gaps[..., :-1].max(axis=2) / np.abs(prints[:, :-1]).max(axis=1, keepdims=True)
    return np.asarray(np.maximum(in_u, gaps[..., -1] / np.abs(prints[:, -1:])))


def polish(grid: Collocation, z: Array, rho: Array) -> list[Solution | None]:
    """A solution from each guess, or None where there is no convergence."""
    size = 1 if grid.source.moving_switches else grid.batch_limit
    if len(z) > size:
        parts = (polish(grid, z[k : k + size], rho[k : k + size]) for k in range(0, len(z), size))
        return [solution for part in parts for solution in part]
    found = newton(grid, z, of_norm(rho), _CONVERGED, 16)
    solutions: list[Solution | None] = [None] * len(z)
    good = np.flatnonzero(found.converged)
    if not len(good):
        return solutions
    z, rho = found.z[good], rho[good]
    if grid.source.moving_switches:
        return [polish_with_switches(grid, z[0], float(rho[0]))]
    rough = roughness(grid, z) > TIGHT
    if mesh := refined(grid, rough):
        finer = grid.on(mesh)
        finished = polish(finer, finer.adopt(z, grid), rho)
    else:
        finished = _finish(grid, z, rho)
    for index, solution in zip(good, finished, strict=True):
        solutions[index] = solution
    return solutions


def polish_with_switches(grid: Collocation, guess: Array, norm: float) -> Solution | None:
    """Before each Newton step, put edges where u crosses a kink or a jump of f."""
    z, rho = grid.on(grid.mesh, NODES).adopt(guess[None], grid), np.array([norm])
    grid, misplaced, size = grid.on(grid.mesh, NODES), np.inf, np.inf
    fixed = grid.mesh
    places: Array = np.empty(0)
    for _ in range(60):
        new = zeros_along(grid, z[0], grid.source.moving_switches)
        misplaced = np.abs(new - places).max(initial=0.0) if len(new) == len(places) else np.inf
        cuts = refined(grid, roughness(grid, z)[0] > TIGHT) if size < _CONVERGED else None
        resolved = size < _CONVERGED and cuts is None
        if resolved and misplaced < 1e-13:
            break
        if cuts is not None:
            fixed = Mesh(np.setdiff1d(cuts.edges, np.setdiff1d(places, fixed.edges)))
        places, finer = new, grid.on(fixed.including(new[:MAX_PANELS]))
        before = finer.adopt(z, grid)
        grid, z = finer, newton(finer, before, of_norm(rho), _CONVERGED, 1).z
        size = float(relative_size(z - before, z)[0])
        if len(grid.mesh) > MAX_PANELS or not np.isfinite(size):
            return None
        if resolved and misplaced < 1e-7 and abs(z[0, -1] / before[0, -1] - 1) < 10 * _EPSILON:
            misplaced = 0.0  # u meets the switch at a tangent: its place is vague, and immaterial
            break
    return _finish(grid, z, rho, float(misplaced))[0]


def _finish(coarse: Collocation, z: Array, rho: Array, doubt: float = 0.0) -> list[Solution | None]:
    """Solve again at a higher degree. The error estimate is the change of λ, plus rounding."""
    grid, problem = coarse.on(coarse.mesh, _FINAL_NODES), coarse.problem
    before, z = z[:, -1], grid.adopt(z, coarse)
    for _ in range(4):
        load = problem.omega**2 * grid.nodal(grid.coefficients(z))
        step = grid.step(z, *of_norm(rho)(grid, z, np.arange(len(z))), load)
        z = z + step.correction
        size = relative_size(step.correction, z)
        if not (size > 1e-8).any():
            break
    eigenvalue = z[:, -1]
    # Rounding acts like a change of ρ and of ω² in their last digits, and adds up over the panels.
    sensitivity = 1 + (np.abs(step.tangent[:, -1]) * rho + np.abs(step.response[:, -1])) / np.abs(
        eigenvalue
    )
    rounding = _EPSILON * sensitivity * (3 + np.sqrt(len(grid.mesh)))
    unresolved = roughness(grid, z).sum(axis=1) * sensitivity
    error = (
        _SAFETY * (np.abs(before / eigenvalue - 1) + doubt * sensitivity) + rounding + unresolved
    )
    residual, functional = _residual(grid, z, rho)
    accepted = (error < _ACCEPTED) & (size < _ACCEPTED) & np.isfinite(residual)
    prints = fingerprints(grid, z)
    return [
        Solution(
            Point(grid, z[k], step.tangent[k]),
            float(rho[k]),
            float(error[k]),
            float(residual[k]),
            None if functional is None else float(functional[k]),
            prints[k],
        )
        if accepted[k]
        else None
        for k in range(len(z))
    ]


def _residual(grid: Collocation, z: Array, rho: Array) -> tuple[Array, Array | None]:
    """∫|εu'' + ω²u − λf| relative to the size of its terms, on other nodes; and H."""
    check, c = grid.on(grid.mesh, _CHECK_NODES), grid.coefficients(z)
    at = check.linearise(c)
    left, right = check.apply_operator(c, at.u), z[:, -1, None, None] * at.f
    terms = np.abs(right) + (1 + grid.problem.omega**2) * np.abs(at.u)
    # Near an end where u = 0 a defect hardly moves u, and f may be too singular to integrate.
    at_start, at_end = grid.problem.pinned
    weights = check.weights * check.t**at_start * (1 - check.t) ** at_end
    defect, size = ((np.abs(g) * weights).sum(axis=(1, 2)) for g in (left - right, terms))
    if grid.source.has_boundary:
        peak = peaks(c)
        defined = check.defined_at(peak.t(grid.mesh), np.sign(peak.value) * rho, at)
        defect = np.where(defined, defect, np.nan)
    functional = grid.source.H(at.inputs[2:])
    return defect / size, None if functional is None else np.broadcast_to(
        functional, (len(z), 1, 1)
    ).ravel()
