"""Chebyshev polynomials on [-1, 1], and the matrices of one resolution."""

from functools import cache

import numpy as np

from .arrays import Array


def polynomials(x: Array, size: int) -> Array:
    """T_0(x) … T_{size-1}(x), along a new last axis."""
    return np.cos(np.arccos(x)[..., None] * np.arange(size))


@cache
def differentiation(size: int) -> Array:
    """D, such that c @ D holds the coefficients of the derivative."""
    k, j = np.indices((size, size))
    return np.where((k > j) & ((k - j) % 2 == 1), np.where(j == 0, 1.0, 2.0) * k, 0.0)


@cache
def gauss(count: int) -> tuple[Array, Array]:
    """Gauss–Legendre nodes and weights, by Newton's method on the recurrence for P_n."""
    x = -np.cos(np.pi * (np.arange(count) + 0.75) / (count + 0.5))
    for _ in range(6):
        before, value = np.ones(count), x
        for k in range(2, count + 1):
            before, value = value, ((2 * k - 1) * x * value - (k - 1) * before) / k
        slope = count * (before - x * value) / ((1 - x) * (1 + x))
        x = x - value / slope
    return x, 2 / ((1 - x) * (1 + x) * slope**2)


@cache
def at_nodes(size: int, count: int, order: int = 0) -> Array:
    """c @ this gives the values, or a derivative, of `size` coefficients at `count` Gauss nodes."""
    if order:
        return differentiation(size) @ at_nodes(size, count, order - 1)
    x = gauss(count)[0]
    rows = [np.ones(count), x]
    for _ in range(2, size):  # more accurate than the cosine form
        rows.append(2 * x * rows[-1] - rows[-2])
    return np.array(rows)


@cache
def fitting(count: int) -> Array:
    """values @ this gives the coefficients of the interpolant through `count` Gauss nodes."""
    return np.linalg.inv(at_nodes(count, count))


@cache
def running_integral(count: int) -> Array:
    """values @ this gives the integral of the interpolant from -1 to each Gauss node."""
    x, w = gauss(count)
    half = (x + 1) / 2
    inner = polynomials(half[:, None] * (x + 1) - 1, count)  # a Gauss rule on each [-1, x_i]
    return np.asarray(fitting(count) @ np.einsum("i,j,ijk->ki", half, w, inner))


@cache
def sampling(size: int) -> tuple[Array, Array]:
    """Points dense enough to see every local maximum, ends included, and the polynomials there."""
    x = -np.cos(np.linspace(0, np.pi, 2 * size + 1))
    return x, np.ascontiguousarray(polynomials(x, size).T)
