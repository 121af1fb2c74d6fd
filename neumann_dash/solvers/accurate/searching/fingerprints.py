"""Telling solutions apart, whatever their meshes. Two may share λ, so u is compared too."""

from functools import lru_cache

import numpy as np

from ....numerics.arrays import Array, Index
from ....numerics.chebyshev import polynomials
from ....numerics.panels import Mesh
from ..discrete.collocation import Collocation
from ..discrete.scales import eigenvalue_scale

_GOLDEN = 0.6180339887498949  # its multiples are spread evenly, and share no symmetry with u
PROBES = np.append((np.arange(1, 23) * _GOLDEN) % 1, [0.0, 1.0])
VALUES, EIGENVALUE, SCALE = slice(-2), -2, -1  # the parts of a fingerprint
LENGTH = len(PROBES) + 2


@lru_cache(maxsize=64)
def _probes(mesh: Mesh, size: int) -> tuple[Index, Array]:
    panel, x = mesh.locate(PROBES)
    return panel, polynomials(x, size)


def fingerprints(grid: Collocation, z: Array) -> Array:
    """u at the probes, then λ, then the scale of λ."""
    panel, basis = _probes(grid.mesh, grid.size)
    prints = np.empty((len(z), LENGTH))
    prints[:, VALUES] = np.einsum("bpk,pk->bp", grid.coefficients(z)[:, panel], basis)
    prints[:, EIGENVALUE], prints[:, SCALE] = z[:, -1], eigenvalue_scale(grid, z)
    return prints


def distances(prints: Array, others: Array) -> Array:
    """The relative distance of each fingerprint from each of the others."""
    gaps = np.abs(prints[:, None] - others)
    in_u = gaps[..., VALUES].max(axis=2) / np.abs(prints[:, VALUES]).max(axis=1, keepdims=True)
    return np.asarray(np.maximum(in_u, gaps[..., EIGENVALUE] / prints[:, SCALE:]))


def nearest(prints: Array, others: Array) -> Array:
    """The distance of each fingerprint from the nearest of the others."""
    return np.asarray(np.fmin.reduce(distances(prints, others), axis=1, initial=np.inf))
