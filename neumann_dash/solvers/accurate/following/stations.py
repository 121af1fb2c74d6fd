"""A traced point, with what the next step is compared against."""

from dataclasses import dataclass

import numpy as np

from ....numerics.arrays import Mask
from ....numerics.panels import sampled_peaks
from ..discrete.collocation import Linearisation
from ..discrete.norms import is_sup, norm, of_height
from ..discrete.scales import eigenvalue_floor
from .arcs import Point

_WAVES = 14.0  # radians in a panel; up to here, branch points come out to full precision


@dataclass(frozen=True)
class Station:
    """In the linearised equation v'' + qv = 0, the `phase` ∫√q⁺ gains about π for each new mode,
    and the `stiffness` ∫√q⁻ counts e-foldings."""

    point: Point
    orientation: float  # the sign of the Jacobian's determinant, or 0 if that is not known
    rho: float
    height: float
    eigenvalue_floor: float
    phase: float
    stiffness: float
    wavy: Mask  # the panels too wide for the waves of the linearised equation
    sharpness: float  # |u R_u| over the terms of R: large near a pole, where small errors matter


def station(point: Point, at: Linearisation, orientation: float, keeps_sign: bool) -> Station:
    """`at` may be that of a state very near the point."""
    grid, z = point.grid, point.z[None]
    u, slope, bend, eigenvalue = at.inputs[:4]
    height = abs(float(sampled_peaks(grid.coefficients(z)).value[0]))
    q = grid.equation.local_rate(at.by_u / at.by_bend, height)
    rate = np.sqrt(np.abs(q)) * grid.weights
    waves = (rate * (q > 0)).reshape(grid.t.shape).sum(axis=1)
    phase = float(waves.sum())
    terms = np.abs(at.by_bend * bend) + np.abs(at.by_eigenvalue * eigenvalue)
    if grid.equation.uses_slope:
        terms = terms + np.abs(at.by_slope * slope)
    return Station(
        point,
        orientation,
        of_height(grid, height) if is_sup(grid) else float(norm(grid, z)[0]),
        height,
        0.0 if keeps_sign else float(eigenvalue_floor(grid, z, at, height)[0]),
        phase,
        float(rate.sum()) - phase,
        waves > _WAVES,
        max(1.0, float(2 * np.abs(at.by_u * u).max() / terms.max())),
    )
