"""The curves that were found for a problem, and where they were looked for."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from ....options.request import Scope
from ....problems.problem import Problem
from ....results.records import TurningPoint
from ..discrete.collocation import Collocation
from ..discrete.domain import fault
from ..discrete.newton import Given
from ..discrete.norms import is_sup, least_height
from ..following.arcs import Point
from .curves import Crossing, Curve


@dataclass(frozen=True)
class Coverage:
    """At one level: the range of the other quantity that was to be searched, and that which was.

    `searched` is None if none could be. `more` says that a solution was seen beyond `wanted`.
    """

    wanted: tuple[float, float]
    searched: tuple[float, float] | None
    more: bool = False


@dataclass
class Diagram:
    """It does not change once `find_diagram` has returned it, and answers for any norm or λ.

    `grid` is None if time ran out before there was one. `cut_short` says why work was left undone,
    and `search_pending` that it was left on purpose. `no_modes` says why no curve starts at a
    linear mode though one might, and `more_modes` that some of those modes start none.
    """

    problem: Problem
    scope: Scope
    low: float
    high: float
    grid: Collocation | None = None
    curves: list[Curve] = field(default_factory=list)
    branch_points: list[tuple[Point, str]] = field(default_factory=list)
    turning_points: list[TurningPoint] = field(default_factory=list)
    coverage: dict[tuple[Given, float], Coverage] = field(default_factory=dict)
    resonant: bool = False
    trivial: bool = False  # u = 0 is a solution for every λ
    no_modes: str | None = None
    more_modes: bool = False
    cut_short: str | None = None
    search_pending: bool = False

    def crossings(self, given: Given, levels: Iterable[float]) -> list[Crossing]:
        wanted = sorted(map(float, levels))
        return [crossing for curve in self.curves for crossing in curve.crossings(given, wanted)]

    def fault(self, rho: float) -> str | None:
        """What is wrong with the equation for u = ρ and for u = −ρ alike, if anything is."""
        assert self.grid
        height = least_height(self.grid, rho) if is_sup(self.grid) else rho
        above, below = (self.grid.constant(u, 1.0) for u in (height, -height))
        return fault(self.grid, below) and fault(self.grid, above)
