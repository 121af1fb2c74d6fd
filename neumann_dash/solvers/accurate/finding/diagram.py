"""Finding the curves of a problem over a range of norms."""

from collections import deque
from collections.abc import Iterable, Sequence
from itertools import count

import numpy as np

from ....budget import Budget, OutOfTimeError
from ....numerics.arrays import Array, Mask
from ....options.request import Scope
from ....problems.problem import Problem
from ..discrete.collocation import Collocation
from ..discrete.meshing import LOOSE, NODES, base_mesh, refined, roughness
from ..discrete.newton import newton, of_norm
from ..following.arcs import Point, Scale
from ..following.tracing import Tracer
from .curves import Crossing, Curve, Leg
from .jumps import Rounded, jumps_in_u
from .polish import distances, fingerprints
from .search import search
from .starts import NoModesError, Start, from_branch_point, from_zero

MAX_CURVES = 100
_MARGIN = 1.25  # curves are followed this far beyond the range, since they may fold back
_FAR = 3.0  # and this far, once the search shows that something comes back
_TURN = 0.15  # of the time left: what one curve may use before the others have theirs
_ALIKE = 0.02  # a rough solution this near a traced curve is not worth a closer look
_SAME = 1e-4  # two solutions on loosely resolved meshes that are this near are one


class Diagram:
    """The curves found for a problem. Once made it does not change, and answers for any norm.

    `searched` holds the norms where the search ran; `cut_short` says why work was left undone.
    `rounded` says that the curves are those of an f whose jumps in u are rounded off.
    """

    @np.errstate(all="ignore")
    def __init__(
        self, problem: Problem, norms: Sequence[float], modes: int, budget: Budget
    ) -> None:
        self.problem, self.norms, self.modes = problem, sorted(norms), modes
        self.low, self.high = self.norms[0], self.norms[-1]
        self.curves: list[Curve] = []
        self.branch_points: list[tuple[Point, str]] = []
        self.searched: list[float] = []
        self.cut_short: str | None = None
        self.no_modes: str | None = None
        self.search_pending = False
        self._waiting: deque[Start] = deque()
        self._unfinished: deque[Curve] = deque()
        self._numbers = {"B": count(1), "S": count(1)}
        self._reach = self.high * _MARGIN
        self._grid = Collocation(problem, base_mesh(problem), NODES, budget)
        self.rounded = jumps_in_u(self._grid, self._reach)
        if self.rounded:
            self._grid = Collocation(Rounded(problem), self._grid.mesh, NODES, budget)
        try:
            self._explore()
        except OutOfTimeError as error:
            self.cut_short = str(error)

    def fault(self, rho: float) -> str | None:
        """What is wrong with f for u = ρ and for u = −ρ alike, if anything is."""
        c = np.zeros((2, 1, len(self._grid.mesh), self._grid.size))
        c[0, ..., 0], c[1, ..., 0] = rho, -rho
        return self._grid.fault(c[1]) and self._grid.fault(c[0])

    def crossings(self, norms: Iterable[float]) -> list[Crossing]:
        wanted = np.array(sorted(norms))
        return [crossing for curve in self.curves for crossing in curve.crossings(wanted)]

    def _explore(self) -> None:
        try:
            floor = min(2.5 * self._reach, 1.0)  # a range that is nearly straight takes one step
            self._waiting += from_zero(self._grid, self.modes, self.low, floor)
        except NoModesError as error:
            self.no_modes = str(error)
        self._follow_waiting()
        self._search({self.low, self.norms[len(self.norms) // 2], self.high})
        while self._unfinished or (self._waiting and not self.cut_short):
            self._follow_waiting()
            if self._unfinished:
                self._trace(self._unfinished.popleft())
        self._search_gaps()
        if self._unfinished or self._waiting:
            self.cut_short = self.cut_short or self._grid.budget.reason

    def _search_gaps(self) -> None:
        """Look also where a curve broke off, and wherever nothing has been found at all."""
        for _ in range(3):
            spans = [span for curve in self.curves for span in curve.spans()]
            open_ = (rho for rho in self.norms if rho not in self.searched)
            bare = [rho for rho in open_ if not any(low <= rho <= high for low, high in spans)]
            beyond = {
                next((rho for rho in self.norms if rho > leg.tracer.ending.rho), self.high)
                for curve in self.curves
                for leg in curve.legs
                if leg.tracer.ending
            }
            gaps = {*bare[:: len(bare) // 4 + 1], *sorted(beyond)[:4]} - set(self.searched)
            if not gaps:
                return
            self._search(gaps)

    def _search(self, norms: set[float]) -> None:
        fresh = sorted(norms - set(self.searched), reverse=True)
        if not fresh or self.cut_short:
            return
        coarse, states, rho = search(self._grid, fresh)
        prints = fingerprints(coarse, states)
        unseen = ~self._near_curves(prints, fresh)
        while unseen.any() and not self.cut_short:
            first = int(unseen.argmax())
            unseen &= distances(prints[[first]], prints)[0] > _ALIKE
            unseen[first] = False
            point = _settle(self._grid, self._grid.adopt(states[first], coarse), float(rho[first]))
            if point is None or self._knows(point):
                continue
            if self._reach < self.high * _FAR:  # it may be a known curve, coming back
                self._reach = self.high * _FAR
                for curve in list(self.curves):
                    self._trace(curve)
            self._waiting.appendleft(Start(point))
            self._follow_waiting()
            unseen &= ~self._near_curves(prints, fresh)
        self.searched += fresh

    def _near_curves(self, prints: Array, norms: Sequence[float]) -> Mask:
        known = [fingerprints(c.arc.grid, c.guess[None])[0] for c in self.crossings(norms)]
        if not known or not len(prints):
            return np.zeros(len(prints), dtype=bool)
        return np.asarray(distances(prints, np.array(known)).min(axis=1) < _ALIKE)

    def _knows(self, point: Point) -> bool:
        """Whether a traced curve runs through this solution."""
        rho, own = point.rho, fingerprints(point.grid, point.z[None])
        for crossing in self.crossings([rho]):
            grid = crossing.arc.grid
            if distances(own, fingerprints(grid, crossing.guess[None]))[0, 0] < 0.1:
                found = newton(grid, crossing.guess[None], of_norm(np.array([rho])), 1e-6, 8)
                if distances(own, fingerprints(grid, found.z))[0, 0] < _SAME:
                    return True
        return False

    def _follow_waiting(self) -> None:
        """Follow the starts in order; after half of the time left, leave the rest for later."""
        turn = self._grid.budget.share(0.5)
        while self._waiting:
            self._grid.budget.check()
            start = self._waiting.popleft()
            if start.point.z.any() and self._knows(start.point):
                continue
            if len(self.curves) >= MAX_CURVES:
                self.cut_short = f"the limit of {MAX_CURVES} curves was reached"
                return
            letter = "B" if start.anchor else "S"
            label = start.label or f"{letter}{next(self._numbers[letter])}"
            both_ways = not start.label and not start.anchor
            starts = [start, Start(start.point.reversed())] if both_ways else [start]
            self.curves.append(
                Curve(label, [Leg(Tracer(s, self._grid.mesh, self.norms)) for s in starts])
            )
            self._trace(self.curves[-1])
            if not turn.left:
                return

    def _trace(self, curve: Curve) -> None:
        """Trace a curve; or, if it is slow, a part of it, so that it cannot starve the others."""
        turn = self._grid.budget.share(_TURN)
        for leg in curve.legs:
            going = True
            while going:
                going = leg.tracer.run(self.low / _MARGIN, self._reach)
                leg.catch_up()
                for fork in leg.tracer.branch_points[leg.forks_seen :]:
                    self._branch(curve, *fork)
                    leg.forks_seen += 1
                if going and not turn.left:
                    self._unfinished.append(curve)
                    return
            if leg.tracer.looped:
                break

    def _branch(self, curve: Curve, point: Point, scale: Scale) -> None:
        own = fingerprints(point.grid, point.z[None])
        for other, _ in self.branch_points:
            if distances(own, fingerprints(other.grid, other.z[None]))[0, 0] < _SAME:
                return
        self.branch_points.append((point, curve.label))
        if point.rho <= self.high * _MARGIN:
            self._waiting += from_branch_point(point, scale)


def find_diagram(
    problem: Problem, norms: Sequence[float], scope: Scope, budget: Budget, thorough: bool = True
) -> Diagram:
    """The curves over these norms. Unless `thorough`, a long search is left undone."""
    return Diagram(problem, norms, scope.modes, budget)


def _settle(grid: Collocation, z: Array, rho: float) -> Point | None:
    """A rough solution, made good enough to trace from.

    None if it was the coarse grid's own, or if refining does not help, as where u crosses a pole.
    """
    history: list[float] = []
    while len(history) < 6 or history[-1] < history[-6] / 3:
        found = newton(grid, z[None], of_norm(np.array([rho])), 1e-7, 12)
        if not found.converged[0]:
            break
        rough = roughness(grid, found.z)[0]
        history.append(rough.max())
        mesh = refined(grid, rough > LOOSE)
        if mesh is None:
            return Point(grid, found.z[0], found.tangent[0]) if rough.max() < 10 * LOOSE else None
        finer = grid.on(mesh)
        grid, z = finer, finer.adopt(found.z[0], grid)
    return None
