"""Looking for solutions that no curve from u = 0 leads to, by Newton's method from many shapes."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ....numerics.arrays import Array, Index
from ....numerics.chebyshev import fitting
from ....numerics.panels import Mesh, sampled_peaks
from ..discrete.collocation import Collocation
from ..discrete.newton import of_norm, relative_size

_NODES = 12  # enough to tell solutions apart
_ANGLES = 16
_STEPS = 20
_PATIENCE, _STRAYS = 7, 0.03  # after so many steps, so small a share of wanderers is let go
_DAMPING = 0.7  # the largest change of u in a step, relative to ρ
_SETTLED = 0.03  # the last step, which leaves an error of about its square
SHAPES = 2 * _ANGLES - 2


@lru_cache(maxsize=8)
def _shapes(mesh: Mesh, left: bool, right: bool) -> Array:
    """cos θ · φ₀ + sin θ · φₖ for k = 1, 2, with φ the modes of u'' for the problem's ends."""
    t = mesh.nodes(_NODES + 2)
    modes = [(np.sin if left else np.cos)((k + (left + right) / 2) * np.pi * t) for k in range(3)]
    theta = (2 * np.pi / _ANGLES * np.arange(_ANGLES))[:, None, None]
    mixed = np.arange(_ANGLES) % (_ANGLES // 2) != 0
    first, second = (np.cos(theta) * modes[0] + np.sin(theta) * mode for mode in modes[1:])
    c = np.concatenate([first, second[mixed]]) @ fitting(_NODES + 2)
    return np.asarray(c / np.abs(sampled_peaks(c).value)[:, None, None])


def search(base: Collocation, norms: Sequence[float]) -> tuple[Collocation, Array, Array]:
    """Rough solutions with these norms, most of them many times over: a grid, states and norms."""
    grid = base.on(base.mesh, _NODES)
    rho = np.repeat(norms, SHAPES)
    c = np.tile(_shapes(grid.mesh, *grid.problem.pinned), (len(norms), 1, 1)) * rho[:, None, None]
    at = grid.linearise(c)
    # λ = ⟨Lu, f⟩/⟨f, f⟩. The integral form of the equation would miss solutions at small ω.
    f = at.f / np.abs(at.f).max(axis=(1, 2), keepdims=True) * grid.weights
    z = grid.state(
        c, (grid.apply_operator(c, at.u) * f).sum(axis=(1, 2)) / (at.f * f).sum(axis=(1, 2))
    )
    usable = np.flatnonzero(np.isfinite(z[:, -1]))
    settled: list[Index] = [np.empty(0, dtype=int)]
    for start in range(0, len(usable), grid.batch_limit):
        settled += _descend(grid, z, rho, usable[start : start + grid.batch_limit])
    found = np.concatenate(settled)
    return grid, z[found], rho[found]


def _descend(grid: Collocation, z: Array, rho: Array, live: Index) -> list[Index]:
    """Damped Newton steps on these rows of z, in place. Returns the rows that settled."""
    condition, settled = of_norm(rho, sampled_peaks), []
    taken = np.zeros_like(z)
    started = len(live)
    for step in range(1, _STEPS + 1):
        current = z[live]
        change = grid.step(current, *condition(grid, current, live)).correction
        reach = np.abs(grid.coefficients(change)).sum(axis=2).max(axis=1) / rho[live]
        change *= np.minimum(1.0, _DAMPING / reach)[:, None]
        outside = ~np.isfinite(change).all(axis=1)  # of the domain of f: go half the way back
        if outside.any():
            taken[live[outside]] /= 2
            change[outside] = -taken[live[outside]]
        # A step that undoes the last one: the peak is hopping between two places, for ever.
        cycling = np.abs(change + taken[live]).max(axis=1) < 0.05 * np.abs(change).max(axis=1)
        taken[live[~outside]] = change[~outside]
        z[live] = current + change
        size = relative_size(change, z[live])
        settled.append(live[(size < _SETTLED) & ~outside])
        live = live[(size >= _SETTLED) & (outside | ~cycling)]
        if not len(live) or (step >= _PATIENCE and len(live) < _STRAYS * started):
            break
    return settled
