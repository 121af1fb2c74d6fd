"""Following one curve of solutions by pseudo-arclength continuation in (u, λ).

The curve is smooth there, even where ρ, which is only read off it, has a corner. Lengths are
relative to the present sizes of u and λ, so a curve may cross many orders of magnitude.
"""

import math
from dataclasses import replace

from ....numerics.arrays import Array, Mask
from ....numerics.panels import Mesh, sampled_peaks
from ..discrete.collocation import Collocation
from ..discrete.domain import defined_at_peak
from ..discrete.meshing import LOOSE, coarsened, refined, roughness, traced_roughness
from ..discrete.newton import across, newton
from .arcs import Arc, Point, Scale, length, unit
from .course import Course, Start
from .endings import Ending, Trail, is_final, obstacle
from .stations import Station, station
from .turns import branch_point

_FIRST, _LONGEST, _SHORTEST = 0.1, 0.6, 1e-7  # steps
_SHORT = 0.01  # a shorter step means a sharp turn, whose points must be more exact in proportion
_BEND = 0.3  # radians that the direction should turn in a step; twice this is refused
_PHASE = 2.0  # radians; below π, so that two branch points do not share a step and cancel
_CORRECTED = 1e-3  # the last Newton step of a traced point, which is then right to about 1e-6
_CORRECTIONS, _EASY = 7, 5  # Newton steps: the most, and too many for the next step to be longer
_USABLE = 1e3 * LOOSE  # roughness that is put up with where the mesh cannot be refined
_STRETCH = 16  # attempts at a step, after which other curves get a turn
_OPPOSITE = -0.9  # the cosine between the ends of a step that has passed through u = 0
_NEGATIVE = -0.3  # of its height: a u that dips so far is no longer worth following as positive
# Layers far apart hardly interact: past so many e-foldings the determinant's sign is noise.
_NOISY = 20.0
_STIFFER, _SHARP = 1.5, 10.0  # e-foldings gained, and a sharpness doubled, on the way to an end
_BEHIND = 0.3  # of a step: through a nearer point, the predictor's parabola is mostly error
_LOOP = 4  # arcs: so few cannot have come round to their start
_MAX_FALSE_ALARMS = 20  # changes of the determinant's sign at which no branch point was found
_MAX_STEPS = 3000
_MAX_BRANCH_POINTS = 25  # on one curve; they can pile up without end


class Tracer:
    """Extends a curve in one direction; it can be asked again to go further."""

    def __init__(self, start: Start, base: Mesh, course: Course) -> None:
        self.start, self._base, self._course = start, base, course
        self.arcs: list[Arc] = []
        self.branch_points: list[tuple[Point, Scale]] = []
        self.ending: Ending | None = None
        self.looped = False  # came back to its own start
        self._closed = False  # or to u = 0
        self._step = _LONGEST if start.floor else _FIRST
        self._false_alarms = 0
        self._trail = Trail()
        self._here = self._station(start.point)
        self._last_rho = math.nan
        self._past_norms: Station | None = None
        if start.anchor is not None:
            self.arcs.append(Arc(start.anchor, start.point, self._scale()))

    def run(self, course: Course) -> bool:
        """Trace a stretch. False once the curve has ended or has left its course."""
        self._course = course
        for _ in range(_STRETCH):
            if self.ending or self._closed or self._off_course():
                return False
            self._advance()
        return True

    def _off_course(self) -> bool:
        here, course, point = self._here, self._course, self._here.point
        (low, high), (least, most) = course.norms, course.eigenvalues
        fallen = here.rho < min(low, self._last_rho, self._trail.highest / course.patience)
        risen = here.rho > high and here.rho >= self._last_rho
        if (fallen and here.rho < self._last_rho) or risen:
            return True
        if here.rho > max(course.highest, self._last_rho) and self._is_ending():
            return True
        beyond = point.eigenvalue - most if point.tangent[-1] > 0 else least - point.eigenvalue
        if beyond > here.eigenvalue_floor:
            return True
        if not course.positive:
            return False
        return bool(point.grid.values(point.z).min() < _NEGATIVE * here.height)

    def _is_ending(self) -> bool:
        """Whether layers have formed, or a pole has come near, since the curve left its norms."""
        here, left = self._here, self._past_norms or self._here
        self._past_norms = left
        stiffer = here.stiffness > left.stiffness + _STIFFER
        return stiffer or here.sharpness > 2 * max(left.sharpness, _SHARP)

    def _station(self, point: Point) -> Station:
        return station(point, point.grid.linearise(point.z[None]), 0.0, self._course.keeps_sign)

    def _scale(self) -> Scale:
        here, point = self._here, self._here.point
        size = max(here.height, self.start.floor)
        if self.start.point.z.any():
            return Scale(size, max(abs(point.eigenvalue), here.eigenvalue_floor))
        # From the origin, λ grows in proportion to u at first.
        z = point.z if here.height else point.tangent
        height = here.height or abs(sampled_peaks(point.grid.coefficients(z[None])).value[0])
        return Scale(size, max(abs(z[-1]) * size / height, here.eigenvalue_floor))

    def _correct(
        self, grid: Collocation, guess: Array, normal: Array
    ) -> tuple[Station, int] | None:
        share = min(1 / self._here.sharpness, max(self._step / _SHORT, _SHORTEST * 10))
        found = newton(grid, guess[None], across(normal), _CORRECTED * share, _CORRECTIONS)
        if not found.converged[0]:
            return None
        point, orientation = Point(grid, found.z[0], found.tangent[0]), found.last.orientation[0]
        return station(point, found.at, float(orientation), self._course.keeps_sign), found.steps

    def _curved(self, predictor: Array, normal: Array) -> Array:
        """The predictor, moved within its plane to the parabola through the last point but one."""
        point = self._here.point
        if not self.arcs or self.arcs[-1].end is not point:
            return predictor
        forward, back = predictor - point.z, self.arcs[-1].start.z - point.z
        behind = float(normal @ back / (normal @ forward))  # in steps; negative
        return predictor + (back - behind * forward) / behind**2 if behind < -_BEHIND else predictor

    def _advance(self) -> None:
        """Take one step, or shorten the step, or refine the mesh, or end."""
        here, scale = self._here, self._scale()
        grid, weights = here.point.grid, scale.weights(here.point.grid)
        heading = unit(weights * here.point.tangent)
        predictor = here.point.z + self._step * heading / weights
        normal = weights * heading * scale.u
        corrected = self._correct(grid, self._curved(predictor, normal), normal)
        if corrected is None:
            return self._shorten(scale)
        there, corrections = corrected
        cosine = float(unit(weights * there.point.tangent) @ heading)
        drift = length(weights * (there.point.z - predictor)) / self._step
        # How much longer the step is than it should be.
        excess = max(
            math.acos(min(1.0, max(-1.0, cosine))) / _BEND,
            2 * drift / _BEND,
            2 * abs(there.phase - here.phase) / _PHASE,
        )
        changed_sign = here.point.eigenvalue * there.point.eigenvalue < 0
        crossed_pole = changed_sign and self._course.keeps_sign
        if crossed_pole or not excess <= 2 or not defined_at_peak(grid, there.point.z[None])[0]:
            return self._shorten(scale)
        rough = roughness(grid, there.point.z[None])[0] > traced_roughness(grid)
        rough |= there.wavy  # u may be smooth, even constant, while the next branch is not
        if rough.any() and self._remesh(there.point, rough, scale):
            return None
        arc = Arc(here.point, there.point, scale)
        if here.orientation * there.orientation < 0 and not self._cross_branch_point(arc):
            return self._shorten(scale)
        self._accept(arc, there)
        growth = min(2.0 if corrections < _EASY else 1.0, 1 / max(excess, 0.5))
        self._step = min(_LONGEST, self._step * growth)
        return None

    def _remesh(self, ahead: Point, rough: Mask, scale: Scale) -> bool:
        """Move to a finer mesh, on which the step is taken again. False if there is none."""
        old, here = ahead.grid, self._here
        mesh = refined(old, rough)
        if mesh is None:
            if roughness(old, ahead.z[None]).max() < _USABLE:
                return False
            self._end(
                obstacle(here.point, scale) or "u has features too fine for the solver's mesh"
            )
            return True
        if self.arcs and self.arcs[-1].grid is old:  # once in a step, so that the two cannot cycle
            mesh = coarsened(mesh, old, ahead.z, self._base)
        point = here.point.on(old.on(mesh))
        normal = scale.normal(point.grid, point.tangent)
        corrected = self._correct(point.grid, point.z, normal) if here.rho else None
        self._here = corrected[0] if corrected else self._station(point)
        return True

    def _cross_branch_point(self, arc: Arc) -> bool:
        """Record the branch point on an arc. False if the step jumped to another curve instead."""
        at_rest = arc.start.eigenvalue * arc.end.eigenvalue <= 0
        if (at_rest and arc.grid.equation.is_linear_at_rest) or _passes_zero(arc):
            return True  # the other curve is the trivial one, λ = 0 or u = 0
        if found := branch_point(arc):
            self.branch_points.append((found, arc.scale))
            return True
        self._false_alarms += 1
        hopeless = self._false_alarms > _MAX_FALSE_ALARMS or self._step < _SHORT**2
        return hopeless or self._here.stiffness > _NOISY

    def _accept(self, arc: Arc, there: Station) -> None:
        origin, point = self.start.anchor or self.start.point, there.point
        self.looped = len(self.arcs) > _LOOP and arc.passes(origin)
        self._closed = self.looped or _passes_zero(arc)
        self.arcs.append(arc)
        self._last_rho, self._here = self._here.rho, there
        self._trail.add(there.rho, max(abs(point.eigenvalue), there.eigenvalue_floor))
        if limit := self._trail.asymptote(point, there.stiffness, self._course):
            cause = obstacle(point, arc.scale)
            where = f", where {cause}" if cause else ""
            self._end(f"λ tends to {limit} while ρ settles{where}", settled=True)
        elif cause := self._trail.reached_obstacle(point, arc.scale):
            self._end(cause, is_final(cause))
        elif self._trail.is_stalled(there.stiffness):
            self._end("its layers interact too weakly for double precision to place them")
        elif len(self.branch_points) >= _MAX_BRANCH_POINTS:
            self._end(f"it has passed the limit of {_MAX_BRANCH_POINTS} branch points")
        elif len(self.arcs) >= _MAX_STEPS:
            self._end(f"it was followed for the limit of {_MAX_STEPS} steps")

    def _shorten(self, scale: Scale) -> None:
        self._step /= 2
        point = self._here.point
        if self._step < _SHORTEST:
            cause = obstacle(point, scale)
            self._end(cause or "Newton's method no longer converges along it", is_final(cause))
        elif self._step < _SHORT**2 and self._here.rho:
            # The present point's own error may be what the step is refused for.
            normal = scale.normal(point.grid, point.tangent)
            if better := self._correct(point.grid, point.z, normal):
                self._here = replace(self._here, point=better[0].point)

    def _end(self, reason: str, settled: bool = False) -> None:
        point = self._here.point
        rising = point.rho >= self.start.point.rho
        self.ending = Ending(point.rho, point.eigenvalue, reason, settled, rising)


def _passes_zero(arc: Arc) -> bool:
    start, end = ((point.z * arc.weights)[:-1] for point in (arc.start, arc.end))
    return bool(start @ end < _OPPOSITE * length(start) * length(end))
