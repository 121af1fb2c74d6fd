"""From a poor guess to a rough solution by damped steps, and from that to a resolved one."""

import numpy as np

from ....numerics.arrays import Array, Index
from ..discrete.collocation import Collocation
from ..discrete.meshing import LOOSE, refined, roughness, traced_roughness
from ..discrete.newton import Given, newton
from ..discrete.norms import is_sup, least_height
from ..discrete.scales import eigenvalue_scale, relative_size
from ..following.arcs import Point

_STEPS = 20
_PATIENCE = 7  # steps after which the last few wanderers may be let go
_DAMPING = 0.7  # the largest change of u in a step, relative to its height
_SETTLED = 0.03  # the last step, which leaves an error of about its square
_CYCLE = 0.05  # a step that undoes the last one this nearly: the peak hops between two places
_STALLED = 6, 3.0  # so many refinements must cut the roughness by this factor


def descend(
    grid: Collocation,
    z: Array,
    given: Given,
    levels: Array,
    tol: float = _SETTLED,
    strays: float = 0.0,
) -> tuple[Array, Array]:
    """The states that settled, and their levels. The last share `strays` is not waited for."""
    z, usable = z.copy(), np.flatnonzero(np.isfinite(z).all(axis=1))
    settled: list[Index] = [np.empty(0, dtype=int)]
    for start in range(0, len(usable), grid.batch_limit):
        live = usable[start : start + grid.batch_limit]
        settled += _descend(grid, z, given, levels, live, tol, strays * len(live))
    found = np.concatenate(settled)
    return z[found], levels[found]


def _descend(
    grid: Collocation, z: Array, given: Given, levels: Array, live: Index, tol: float, few: float
) -> list[Index]:
    """Damped Newton steps on these rows of z, in place. Returns the rows that settled."""
    condition, settled = given.condition(levels, rough=True), []
    taken = np.zeros_like(z)

    def height(states: Array) -> Array:
        return np.asarray(np.abs(grid.coefficients(states)).sum(axis=2).max(axis=1))

    for step in range(1, _STEPS + 1):
        current = z[live]
        at = grid.linearise(current)
        change = grid.step(current, *condition(grid, current, live), at=at).state - current
        room = (
            least_height(grid, levels[live])
            if given is Given.NORM and is_sup(grid)
            else height(current)
        )
        change *= np.minimum(1.0, _DAMPING * room / height(change))[:, None]
        outside = ~np.isfinite(change).all(axis=1)  # of the domain of R: go half the way back
        if outside.any():
            taken[live[outside]] /= 2
            change[outside] = -taken[live[outside]]
        cycling = np.abs(change + taken[live]).max(axis=1) < _CYCLE * np.abs(change).max(axis=1)
        taken[live[~outside]] = change[~outside]
        z[live] = current = current + change
        size = relative_size(change, current, eigenvalue_scale(grid, current, at))
        settled.append(live[(size < tol) & ~outside])
        live = live[(size >= tol) & (outside | ~cycling)]
        if not len(live) or (step >= _PATIENCE and len(live) < few):
            break
    return settled


def settle(grid: Collocation, z: Array, given: Given, level: float) -> Point | None:
    """A rough solution, made good enough to trace from.

    None if it was the coarse grid's own, or if refining does not help, as where u crosses a pole.
    """
    history: list[float] = []
    rounds, gain = _STALLED
    while len(history) < rounds or history[-1] < history[-rounds] / gain:
        found = newton(grid, z[None], given.condition(np.array([level])), LOOSE, 12)
        if not found.converged[0]:
            break
        rough = roughness(grid, found.z)[0]
        history.append(rough.max())
        mesh = refined(grid, rough > traced_roughness(grid))
        if mesh is None:
            return (
                Point(grid, found.z[0], found.tangent[0])
                if rough.max() < 10 * traced_roughness(grid)
                else None
            )
        finer = grid.on(mesh)
        grid, z = finer, finer.adopt(found.z[0], grid)
    return None
