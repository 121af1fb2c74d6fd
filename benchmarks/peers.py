"""What a careful user would do otherwise, mostly for the paper's sweep: Example 1 at 15 norms."""

from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import Any, cast

import numpy as np
from scipy.integrate import solve_bvp
from scipy.interpolate import CubicHermiteSpline

from neumann_dash.numerics.arrays import Array

NORMS = np.linspace(0.005, 0.25, 15)
TOL = 1e-8


def _field(t: Array, y: Array, p: Array) -> Array:
    """y = (u, u', ∫eᵘ), with the parameter μ = λ/H, which makes the equation local."""
    growth = np.exp(y[0])
    return np.array([y[1], y[0] - p[0] * np.sin(1.5 * np.pi * t) * growth, growth])


def _solve_from(start: float, t: Array, y: Array, p: Array) -> Any:
    def ends(a: Array, b: Array, p: Array) -> Array:
        return np.array([a[1], b[1], a[2], a[0] - start])

    solver: Any = solve_bvp
    return solver(_field, ends, t, y, p, tol=TOL, max_nodes=10_000)


def _norm(t: Array, y: Array) -> float:
    u = CubicHermiteSpline(t, y[0], y[1])
    return float(np.abs(u(np.append(u.derivative().roots(extrapolate=False), [0, 1]))).max())


def with_solve_bvp() -> list[float]:
    """Each norm starts from the last one's solution and mesh.

    The peak of |u| lies inside the interval, where solve_bvp takes no condition. So u(0) is
    prescribed, from the ratios u(0)/ρ so far, and corrected until the norm is right to TOL.
    """
    found = []
    for sign in (1, -1):
        t: Array = np.linspace(0, 1, 21)
        y, p = np.array([sign * NORMS[0] + 0 * t, 0 * t, t]), np.array([sign * 4 * NORMS[0]])
        shares: list[float] = []
        for rho in NORMS:
            known = shares[-3:] or [1.0]
            share = float(
                np.polyval(np.polyfit(range(len(known)), known, len(known) - 1), len(known))
            )
            while True:
                grow = sign * share * rho / y[0, 0]
                solution = _solve_from(sign * share * rho, t, y * [[grow], [grow], [1]], p * grow)
                t, y, p = solution.x, solution.y, solution.p
                miss = _norm(t, y) / rho
                share /= miss
                if abs(miss - 1) < TOL:
                    break
            shares.append(share)
            found.append(float(p[0] * y[2, -1]))
    return sorted(found)


def elastica_with_solve_bvp(norms: Sequence[float], modes: int = 3) -> list[float]:
    """−u'' = λ sin u with Dirichlet ends: every mode, with both signs, at every norm.

    Each solve is handed a good guess: the last norm's solution, or the linear mode at first. By
    the energy integral, the norm is ρ where u'(0)² = 2λ(1 − cos ρ).
    """

    def field(t: Array, y: Array, p: Array) -> Array:
        return np.array([y[1], -p[0] * np.sin(y[0])])

    def ends(rho: float, a: Array, b: Array, p: Array) -> Array:
        return np.array([a[0], b[0], a[1] - 2 * np.sqrt(p[0]) * np.sin(rho / 2)])

    found, solver = [], cast(Any, solve_bvp)
    for k, sign in product(np.pi * np.arange(1, modes + 1), (1, -1)):
        t: Array = np.linspace(0, 1, 41)
        y, p, last = np.array([np.sin(k * t), k * np.cos(k * t)]), np.array([k * k]), 1.0
        for rho in sign * np.array(norms):
            guess = y * rho / last
            solution = solver(field, partial(ends, rho), t, guess, p, tol=TOL, max_nodes=100_000)
            t, y, p, last = solution.x, solution.y, solution.p, rho
            found.append(float(p[0]))
    return sorted(found)


def with_dense_matrix(grid: int = 1000) -> list[float]:
    """The paper's iteration with Green's matrix formed, once for all norms."""
    t = np.linspace(0, 1, grid)
    matrix = np.cosh(np.minimum.outer(t, t)) * np.cosh(1 - np.maximum.outer(t, t))
    matrix /= np.sinh(1) * (grid - 1)
    weight, found = np.sin(1.5 * np.pi * t), []

    def image(u: Array) -> Array:
        growth = np.exp(u)
        return np.asarray(matrix @ (weight * growth / np.trapezoid(growth, t)))

    for target in (*NORMS, *-NORMS):
        u: Array = np.full(grid, abs(target))
        eigenvalue, change = np.sign(target), np.inf
        while change >= 1e-7:
            w = image(u)
            following = target / np.abs(w).max()
            change = np.abs(following * w - u).max() + abs(following - eigenvalue)
            u, eigenvalue = following * w, following
        if np.abs(u - eigenvalue * image(u)).max() < 1e-7:  # the residual, which ours reports too
            found.append(float(eigenvalue))
    return sorted(found)
