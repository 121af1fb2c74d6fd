"""Looking for solutions by Newton's method from many shapes, and from images of those known."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np

from ....numerics.arrays import Array, Mask
from ....numerics.chebyshev import fitting
from ....numerics.panels import Mesh, sampled_peaks
from ..discrete.collocation import Collocation
from ..discrete.newton import Given
from ..discrete.norms import is_sup, least_height, norm
from .settling import descend

ROUGH_NODES = 12  # enough to tell solutions apart
_ANGLES = 16  # at which two modes are mixed
_STRAYS = 0.03  # so small a share of the starts is not waited for
_STRAY_IMAGES = 0.2  # and of the images, most of which solve nothing
_AMPLITUDES_PER_DECADE = 1.5  # at a given λ; a damped step changes the height by about half
_SIZES = np.geomspace(1e-4, 1e5, 46)  # values of λ to try, where it enters nonlinearly


@dataclass(frozen=True)
class Rough:
    """Rough solutions, many of them several times over."""

    grid: Collocation
    z: Array
    levels: Array

    def __getitem__(self, rows: Mask) -> "Rough":
        return Rough(self.grid, self.z[rows], self.levels[rows])

    def other(self, given: Given) -> Array:
        """Whichever of ρ and λ is not given."""
        return self.z[:, -1] if given is Given.NORM else norm(self.grid, self.z, rough=True)


def sine_modes(mesh: Mesh, size: int, pinned: tuple[bool, bool], count: int) -> Array:
    """The first modes of u'', with u = 0 at pinned ends and u' = 0 at the others."""
    wave = np.sin if pinned[0] else np.cos
    frequencies = (np.arange(count) + sum(pinned) / 2) * np.pi
    return np.asarray(wave(frequencies[:, None, None] * mesh.nodes(size)) @ fitting(size))


@lru_cache(maxsize=8)
def _shapes(mesh: Mesh, size: int, pinned: tuple[bool, bool], modes: int) -> Array:
    """cos θ · φⱼ + sin θ · φₖ, of height one. Of three modes, only φ₀ is mixed with the others."""
    phi = sine_modes(mesh, size, pinned, modes)
    angles = _ANGLES if modes == 3 else _ANGLES // 2
    theta = (2 * np.pi / angles * np.arange(angles))[:, None, None]
    if modes == 3:
        first, second = (np.cos(theta) * phi[0] + np.sin(theta) * mode for mode in phi[1:])
        c = np.concatenate([first, second[np.arange(angles) % (angles // 2) != 0]])
    else:
        pairs = combinations(phi, 2)
        c = np.concatenate(
            [phi, -phi, *(np.cos(theta[1::2]) * a + np.sin(theta[1::2]) * b for a, b in pairs)]
        )
    return np.asarray(c / np.abs(sampled_peaks(c).value)[:, None, None])


def with_fitted_eigenvalue(grid: Collocation, c: Array, bend: Array | None = None) -> Array:
    """States whose λ leaves the least defect in R, or else in the conditions.

    `bend` stands in for u''. The integral form of the equation would miss solutions at small ω.
    """
    equation, batch = grid.equation, len(c)

    def defect(eigenvalue: float) -> tuple[Any, Any]:
        """And its derivative by λ, both weighted."""
        z = grid.state(c, eigenvalue)
        if "lambda" not in equation.residual.needs:
            at = grid.linearise(z)
            return -at.mismatch, np.broadcast_to(at.conditions[..., -1], (batch, 2))
        inputs = grid.inputs(z)
        inputs[2] = inputs[2] if bend is None else bend
        outputs, root = grid.run(equation.linearised, inputs), np.sqrt(grid.weights) + 0 * inputs[0]
        return (outputs[0] * root).reshape(batch, -1), (outputs[4] * root).reshape(batch, -1)

    if equation.is_affine_in_eigenvalue:
        value, slope = defect(0.0)
        direction = slope / np.abs(slope).max(axis=1, keepdims=True)  # its square may overflow
        return grid.state(c, -(value * direction).sum(axis=1) / (slope * direction).sum(axis=1))
    tried = np.concatenate([_SIZES, -_SIZES])
    misfit = np.nan_to_num([(defect(x)[0] ** 2).sum(axis=1) for x in tried], nan=np.inf)
    # Where λ and −λ fit alike, as with λ², every second shape takes the negative one.
    misfit[len(_SIZES) :, ::2] *= 1 - 1e-9
    return grid.state(c, tried[misfit.argmin(axis=0)])


def from_shapes(
    base: Collocation, given: Given, levels: Array, norms: tuple[float, float], modes: int = 3
) -> Rough:
    """At a given λ, the shapes take heights throughout `norms`."""
    grid = base.on(base.mesh, ROUGH_NODES)
    shapes = _shapes(grid.mesh, grid.size, grid.equation.pinned, modes)
    if not is_sup(grid):
        shapes = shapes / norm(grid, grid.state(shapes, 0.0))[:, None, None]
    sizes = levels
    if given is Given.EIGENVALUE:
        count = 2 + int(_AMPLITUDES_PER_DECADE * np.log10(norms[1] / norms[0]))
        sizes = np.tile(np.geomspace(*norms, count), len(levels))
    sizes = least_height(grid, sizes) if is_sup(grid) else sizes
    c = (sizes[:, None, None, None] * shapes).reshape(-1, *shapes.shape[1:])
    levels = np.repeat(levels, len(c) // len(levels))
    z = with_fitted_eigenvalue(grid, c) if given is Given.NORM else grid.state(c, levels)
    return Rough(grid, *descend(grid, z, given, levels, strays=_STRAYS))


def from_images(known: Rough, given: Given, tol: float) -> Rough:
    """From −u, u(1 − t) and −u(1 − t): a problem need only be nearly symmetric for these."""
    edges = known.grid.mesh.edges
    grid = known.grid.on(known.grid.mesh.including(1 - edges))
    c = grid.coefficients(grid.adopt(known.z, known.grid))
    reflected = grid.mesh.evaluate(c, 1 - grid.mesh.nodes(grid.size)) @ fitting(grid.size)
    images, levels = np.concatenate([-c, reflected, -reflected]), np.tile(known.levels, 3)
    if given is Given.EIGENVALUE:
        z = grid.state(images, levels)
    elif grid.equation.is_affine_in_eigenvalue:
        z = with_fitted_eigenvalue(grid, images)
    else:
        z = grid.state(images, np.tile(known.z[:, -1], 3))
    return Rough(grid, *descend(grid, z, given, levels, tol, _STRAY_IMAGES))
