"""Adding curves to a diagram: each solution that is new is traced, with all that branches off."""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..discrete.collocation import Collocation
from ..discrete.newton import Given
from ..following.arcs import Point, Scale
from ..following.course import Course, Start
from ..following.legs import ImageLeg, Leg, StraightLeg, TracedLeg, is_image
from ..searching.fingerprints import distances, fingerprints
from ..searching.settling import descend, settle
from ..searching.shapes import Rough
from .curves import Curve, Seed
from .diagram import Diagram
from .novelty import SAME, is_known, on_curves, unknown
from .starts import from_branch_point

MARGIN = 1.25  # curves are followed this far beyond the norms, since they may fold back
MAX_CURVES = 100  # that are traced without a window; they can branch without end
MAX_IN_WINDOW = 1000
_TURN = 0.15  # of the time left: what one curve may use before the others have theirs


class EnoughForNow(Exception):
    """The curves so far are to be shown first."""


@dataclass
class Network:
    """Traces on `course`, if there is one. It raises EnoughForNow after `arcs_left` arcs."""

    diagram: Diagram
    grid: Collocation
    course: Course | None
    filling: bool = False
    arcs_left: float = math.inf

    def __post_init__(self) -> None:
        self.waiting: deque[Start] = deque()
        self.unfinished: deque[Curve] = deque()
        self._forks_seen: dict[Leg, int] = {}

    def fresh(self, rough: Rough, given: Given, alike: float) -> Iterator[Seed]:
        """The new solutions among these. Curves that are added meanwhile are taken into account."""
        diagram = self.diagram
        rough = unknown(diagram, rough, given, alike)
        fine = self.grid.on(rough.grid.mesh)
        if len(rough.z):  # most are known ones that the coarse grid has put out of place
            better = descend(fine, fine.adopt(rough.z, rough.grid), given, rough.levels, alike)
            rough = unknown(diagram, Rough(fine, *better), given, alike)
        if not len(rough.z):
            return
        prints, open_ = fingerprints(rough.grid, rough.z), np.ones(len(rough.z), dtype=bool)
        for k, level in enumerate(rough.levels.tolist()):
            if not open_[k] or self.diagram.cut_short:
                continue
            point = settle(fine, rough.z[k], given, level)
            if point is not None and not self.knows(point, given, level):
                yield Seed(given, level, point)
                if self.course and open_[k + 1 :].any():
                    open_ &= ~on_curves(diagram, prints, rough.levels, given, alike)

    def knows(self, point: Point, given: Given, level: float) -> bool:
        return is_known(self.diagram, point, given, level, self.grid.budget)

    def add_through(self, seed: Seed, traced: bool = True) -> None:
        """Add the curve through a solution that the search found."""
        if self._is_full():
            return
        starts = [Start(seed.point), Start(seed.point.reversed())] if traced and self.course else []
        legs = [self._leg(start) for start in starts]
        self._add(Curve(self._label("S"), legs, seed, self.filling))

    def follow_waiting(self) -> None:
        """Follow the starts in order; after half of the time left, leave the rest for later."""
        turn = self.grid.budget.share(0.5)
        while self.waiting and turn.left:
            start = self.waiting.popleft()
            may_be_known = start.point.z[:-1].any() and not start.straight
            if may_be_known and self.knows(start.point, Given.NORM, start.point.rho):
                continue
            if self._is_full():
                self.waiting.clear()
                return
            label = start.label or self._label("B")
            self._add(Curve(label, [self._leg(start)], filler=self.filling))

    def finish(self) -> None:
        while self.unfinished or self.waiting:
            self.grid.budget.check()
            self.follow_waiting()
            if self.unfinished:
                self.trace(self.unfinished.popleft())

    def _is_full(self) -> bool:
        unbounded = self.diagram.scope.window is None and not self.filling
        limit = MAX_CURVES if unbounded else MAX_IN_WINDOW
        if len(self.diagram.curves) >= limit:
            self.diagram.cut_short = f"the limit of {limit} curves was reached"
        return len(self.diagram.curves) >= limit

    def _label(self, letter: str) -> str:
        return f"{letter}{1 + sum(curve.label[0] == letter for curve in self.diagram.curves)}"

    def _leg(self, start: Start) -> Leg:
        course, symmetry = self.course, self.grid.equation.symmetry
        assert course
        low, high = course.eigenvalues
        if symmetry and not course.positive and (symmetry.eigenvalue == 1 or low == -high):
            alike = (curve for curve in self.diagram.curves if curve.filler == self.filling)
            for leg in (leg for curve in alike for leg in curve.legs):
                if not isinstance(leg, ImageLeg) and is_image(start, leg.start):
                    return ImageLeg(start, leg)
        return StraightLeg(start) if start.straight else TracedLeg(start, self.grid.mesh, course)

    def _add(self, curve: Curve) -> None:
        self.diagram.curves.append(curve)
        self.trace(curve)

    def trace(self, curve: Curve) -> None:
        """Trace a curve; or, if it is slow, a part of it, so that it cannot starve the others."""
        turn = self.grid.budget.share(_TURN)
        for leg in curve.legs:
            going = True
            while going and self.course:
                before = len(leg.arcs)
                going = leg.extend(self.course)
                for fork in leg.branch_points[self._forks_seen.get(leg, 0) :]:
                    self._branch(curve, *fork)
                self._forks_seen[leg] = len(leg.branch_points)
                self.arcs_left -= len(leg.arcs) - before
                if self.arcs_left < 0:
                    raise EnoughForNow
                if going and not turn.left:
                    self.unfinished.append(curve)
                    return
            if leg.looped:
                break

    def _branch(self, curve: Curve, point: Point, scale: Scale) -> None:
        own, course = fingerprints(point.grid, point.z[None]), self.course
        assert course
        for other, _ in self.diagram.branch_points:
            if distances(own, fingerprints(other.grid, other.z[None]))[0, 0] < SAME:
                return
        self.diagram.branch_points.append((point, curve.label))
        low, high = course.eigenvalues
        if point.rho <= self.diagram.high * MARGIN and low <= point.eigenvalue <= high:
            self.waiting += from_branch_point(point, scale)
