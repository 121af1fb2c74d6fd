"""Point values, and conditions made of them, as rows that act on the coefficients."""

from functools import lru_cache

import numpy as np

from ....numerics.arrays import Array
from ....numerics.chebyshev import differentiation, polynomials
from ....numerics.panels import Mesh
from ....problems.boundary import PointForm


def row_scale(rows: Array) -> Array:
    """By the effect on polynomials of low degree, which is what u mostly is."""
    scale = np.abs(rows[..., :3]).max(axis=(-2, -1))
    return np.where(scale > 0, scale, 1.0)


@lru_cache(maxsize=256)
def point_row(mesh: Mesh, size: int, order: int, place: float) -> Array:
    """u, u' or u'' at one place, as a linear form in the coefficients."""
    panel, x = mesh.locate(np.array(place))
    row = np.zeros((len(mesh), size))
    row[panel] = polynomials(x, size)
    for _ in range(order):
        row = row @ differentiation(size).T * (2 / mesh.widths[:, None])
    return row


@lru_cache(maxsize=128)
def fixed_conditions(mesh: Mesh, size: int, forms: tuple[PointForm, ...]) -> tuple[Array, Array]:
    by_c = np.zeros((2, len(mesh), size))
    for row, form in zip(by_c, forms, strict=True):
        for factor, order, place in form.terms:
            row += factor * point_row(mesh, size, order, place)
    scale = row_scale(by_c)
    rows = np.column_stack([by_c.reshape(2, -1), np.zeros(2)]) / scale[:, None]
    return rows[None], np.array([form.value for form in forms]) / scale
