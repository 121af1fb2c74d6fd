"""Norms so small that the two curves from the origin are all there is, so that no shape is tried.

Three things must hold. The problem at λ = 0 only decays, and is far from resonance. Up to the λ of
those curves, its operator outweighs what λ adds to the linearised equation, so that no curve can
branch off or fold. And the curves are still nearly straight: u hardly matters to the equation, so
that no greater λ could balance it either.
"""

from collections.abc import Iterable

import numpy as np

from ..discrete.collocation import Collocation
from ..following.arcs import Profile
from ..searching.waves import Waves, heights_for, typical_functionals
from .diagram import Diagram

_BENT = 0.15  # the change of λ/ρ up to which a curve counts as straight
_HELD = 0.8  # the least eigenvalue of the operator; below it, a constant all but solves the problem
_OUTWEIGHED = 0.75  # of that eigenvalue: the most that λ may add


def greatest_small_norm(diagram: Diagram, grid: Collocation, norms: Iterable[float]) -> float:
    """Among these; 0 if none is small."""
    equation, curves = grid.equation, diagram.curves
    plain_ends = sum(len(form.terms) == 1 for form in equation.point_forms) == 2
    usual = plain_ends and equation.is_separated and not equation.uses_slope
    if not usual or equation.moving_switches or [curve.label for curve in curves] != ["+", "-"]:
        return 0.0
    profiles = [curve.legs[0].arcs[0].sampled for curve in curves if curve.legs[0].arcs]
    for rho in sorted(norms, reverse=True):
        if len(profiles) == 2 and all(_is_straight(own, rho) for own in profiles):
            eigenvalues = [float(np.interp(rho, own.rho, own.eigenvalue)) for own in profiles]
            if _is_outweighed(grid, rho, eigenvalues):
                return rho
    return 0.0


def _is_straight(own: Profile, rho: float) -> bool:
    if own.rho[-1] < rho or own.rho_slope.min() <= 0:
        return False
    ratios = (own.eigenvalue[1:] / own.rho[1:])[: 1 + own.rho.searchsorted(rho)]
    return bool(np.ptp(ratios) <= _BENT * abs(ratios[0]))


def _is_outweighed(grid: Collocation, rho: float, eigenvalues: list[float]) -> bool:
    height = heights_for(grid, np.array([rho]))[0, -1:]
    fixed = typical_functionals(grid, height, np.array(eigenvalues[:1]))
    q = Waves(grid.equation, height, np.array([0.0, *eigenvalues])[:, None], fixed).highest()
    at_rest, added = q[0].max(), np.maximum(q[1:] - q[0], 0).mean(axis=-1).max()
    least = (np.pi / 2 * sum(grid.equation.pinned)) ** 2 - at_rest
    return bool(at_rest <= 0 and least >= _HELD and added < _OUTWEIGHED * least)
