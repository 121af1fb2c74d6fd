"""A curve in one direction from its start: traced, or straight, or the image of another."""

from dataclasses import replace

import numpy as np

from ....numerics.panels import Mesh
from ..discrete.scales import eigenvalue_scale
from .arcs import Arc, Point, Scale, image_signs, survey, unit
from .course import Course, Start
from .endings import Ending
from .tracing import Tracer
from .turns import Turn, split_at_turns

_SAME_TURN = 1e-5  # relatively: a curve that comes this near an earlier turn is closed
_SAME_START = 1e-6  # relatively; starts are computed to about the square of this


class Leg:
    """`arcs` are surveyed, and the given quantity is monotone on each."""

    def __init__(self, start: Start) -> None:
        self.start = start
        self.arcs: list[Arc] = []
        self.turns: list[Turn] = []
        self.branch_points: list[tuple[Point, Scale]] = []
        self.ending: Ending | None = None
        self.looped = False

    def extend(self, course: Course) -> bool:
        """Add a stretch. False once there is no more to add on this course."""
        raise NotImplementedError


class TracedLeg(Leg):
    def __init__(self, start: Start, base: Mesh, course: Course) -> None:
        super().__init__(start)
        self._tracer = Tracer(start, base, course)
        self.branch_points = self._tracer.branch_points
        self._taken = 0

    def extend(self, course: Course) -> bool:
        going = not self.looped and self._tracer.run(course)
        new = self._tracer.arcs[self._taken :]
        survey(new)
        for arc in new:
            # The arc from an anchor starts at a singular point, where nothing can be located.
            from_anchor = arc.start is self.start.anchor
            arcs, turns = ([arc], []) if from_anchor else split_at_turns(arc, course.given)
            self.arcs += arcs
            self.looped |= any(map(self._has_passed, turns))
            self.turns += turns
            self._taken += 1
        self.ending, self.looped = self._tracer.ending, self.looped or self._tracer.looped
        return going and not self.looped

    def _has_passed(self, turn: Turn) -> bool:
        """A closed curve need not come back exactly through its start, if that is singular."""
        point = turn.point
        for other in (each.point for each in self.turns if each.kind == turn.kind):
            if abs(other.eigenvalue - point.eigenvalue) < _SAME_TURN * abs(point.eigenvalue):
                gap = np.abs(point.grid.adopt(other.z, other.grid) - point.z)[:-1].max()
                if gap < _SAME_TURN * np.abs(point.z[:-1]).max():
                    return True
        return False


class StraightLeg(Leg):
    """The multiples of an eigenfunction of a linear problem."""

    def extend(self, course: Course) -> bool:
        grid, z = self.start.point.grid, self.start.point.z
        direction = np.append(z[:-1] / self.start.point.rho, 0.0)
        ends = [self.arcs[-1].sampled.rho[-1] if self.arcs else 0.0, course.norms[1]]
        if ends[1] > ends[0] * (1 + _SAME_START):
            start, end = (
                Point(grid, np.append(x * direction[:-1], z[-1]), direction) for x in ends
            )
            scale = Scale(np.abs(end.z[:-1]).max(), float(eigenvalue_scale(grid, z[None])[0]))
            self.arcs.append(Arc(start, end, scale))
            survey(self.arcs[-1:])
        return False


class ImageLeg(Leg):
    """What the equation's symmetry makes of another leg, at no cost."""

    def __init__(self, start: Start, original: Leg) -> None:
        super().__init__(start)
        self._original = original

    def extend(self, course: Course) -> bool:
        original = self._original
        going = original.extend(course)
        self.arcs += [arc.image() for arc in original.arcs[len(self.arcs) :]]
        self.turns += [Turn(t.point.image(), t.kind) for t in original.turns[len(self.turns) :]]
        forks = original.branch_points[len(self.branch_points) :]
        self.branch_points += [(point.image(), scale) for point, scale in forks]
        if ending := original.ending:
            sign = image_signs(self.start.point.grid)[-1]
            self.ending = replace(ending, eigenvalue=sign * ending.eigenvalue)
        self.looped = original.looped
        return going


def is_image(start: Start, other: Start) -> bool:
    own, theirs = start.point, other.point
    gap_in_size = abs(abs(own.eigenvalue) - abs(theirs.eigenvalue))
    if own.grid.mesh != theirs.grid.mesh or gap_in_size > _SAME_START * abs(own.eigenvalue):
        return False
    image = theirs.image()
    gap = np.abs(own.z - image.z)
    near = gap[:-1].max() <= _SAME_START * np.abs(own.z[:-1]).max()
    same_eigenvalue = gap[-1] <= _SAME_START * abs(own.z[-1])
    return bool(near and same_eigenvalue and _aligned(own, image))


def _aligned(point: Point, other: Point) -> bool:
    """u and λ have different units, so their parts of the tangents are compared apart."""
    in_u = unit(point.tangent[:-1]) @ unit(other.tangent[:-1]) > 1 - _SAME_START
    return bool(in_u and (point.z.any() or point.tangent[-1] * other.tangent[-1] > 0))
