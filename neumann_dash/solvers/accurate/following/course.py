"""Where a curve starts, and how far it is to be followed."""

import math
from dataclasses import dataclass

from ....numerics.arrays import Array
from ..discrete.newton import Given
from .arcs import Point


@dataclass(frozen=True)
class Start:
    """A regular point to trace from.

    `anchor` is the singular point just behind it, if there is one. `floor` is the least scale of
    u: without one, steps near u = 0 would be as small as u is.
    """

    point: Point
    label: str | None = None
    anchor: Point | None = None
    floor: float = 0.0
    straight: bool = False  # an eigenfunction of a linear problem


@dataclass(frozen=True, eq=False)
class Course:
    """A curve is followed until it leaves `norms` or `eigenvalues` and is moving away from them.

    `levels` are the values of the `given` quantity that were asked for. A curve that falls below
    the norms often comes back, so it goes on until ρ has shrunk by the factor `patience`.
    Past the norm `highest`, it is left as soon as it is plainly heading for its end.
    `keeps_sign` says that λ cannot pass through zero.
    """

    given: Given
    levels: Array
    norms: tuple[float, float]
    eigenvalues: tuple[float, float] = (-math.inf, math.inf)
    patience: float = 1.0
    positive: bool = False
    keeps_sign: bool = False
    highest: float = math.inf
