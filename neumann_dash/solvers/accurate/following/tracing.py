"""Following one curve of solutions by pseudo-arclength continuation in (u, λ).

The curve is smooth there, even where ρ, which is only read off it, has a corner. Lengths are
relative to the present sizes of u and λ, so a curve may cross many orders of magnitude.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ....expressions.intervals import OVERFLOWS
from ....numerics.arrays import Array, Mask
from ....numerics.panels import Mesh, peaks, sampled_peaks
from ..discrete.collocation import Collocation
from ..discrete.meshing import LOOSE, coarsened, refined, roughness
from ..discrete.newton import across, newton
from ..finding.starts import Start
from .arcs import Arc, Point, Scale, length, unit
from .turns import branch_point

_LONGEST, _SHORTEST = 0.6, 1e-7
_SHORT = 0.01  # a shorter step means a sharp turn, whose points must be more exact in proportion
_BEND = 0.3  # radians that the direction should turn in a step; twice this is refused
_PHASE = 2.0  # radians; below π, so that two branch points do not share a step and cancel
_WAVES = 14.0  # radians in a panel; up to here, branch points come out to full precision
_CORRECTED = 1e-3  # the last Newton step of a traced point, which is then right to about 1e-6
_CLOSE = 1e-5  # relatively; this near a pole or the edge of f's domain, a curve ends
_MAX_STEPS = 3000
_MAX_BRANCH_POINTS = 25  # on one curve; they can pile up without end


@dataclass(frozen=True)
class Ending:
    """Why a curve stops short. `settled` is True if the curve ends there, not just the tracing."""

    rho: float
    reason: str
    settled: bool
    rising: bool


@dataclass(frozen=True)
class _Footing:
    """A traced point with what the next step is compared against."""

    point: Point
    orientation: float
    rho: float
    phase: float
    stiffness: float
    wavy: Mask  # the panels too wide for the waves of the linearised equation
    sharpness: float  # |u ∂f/∂u| / |f|: large near a pole, where a small error in u matters


class Tracer:
    """Extends a curve in one direction; it can be asked again to go further."""

    def __init__(self, start: Start, base: Mesh, norms: Sequence[float]) -> None:
        self.start, self.base, self.norms = start, base, np.array(norms)
        self.arcs: list[Arc] = []
        self.branch_points: list[tuple[Point, Scale]] = []
        self.ending: Ending | None = None
        self.looped = False  # came back to its own start
        self._closed = False  # or to u = 0
        self._step = _LONGEST if start.floor else 0.1
        self._doubts = 0
        self._trail: list[tuple[float, float]] = []
        self._here = self._footing(start.point, 0.0)
        if start.anchor is not None:
            self.arcs.append(Arc(start.anchor, start.point, self._scale()))

    @property
    def rho(self) -> float:
        return self._here.rho

    def run(self, low: float, high: float) -> bool:
        """Trace a stretch. False once the curve has ended or ρ has left [low, high].

        A curve that falls below the range is followed some way down, as it often comes back.
        """
        for _ in range(16):
            falling = len(self._trail) > 1 and self.rho < self._trail[-2][0]
            gone = falling and self.rho < low and 10 * self.rho < max(self._trail)[0]
            if self.ending or self._closed or self.rho > high or gone:
                return False
            self._advance()
        return True

    def _scale(self) -> Scale:
        point, rho = self._here.point, self._here.rho
        size = max(rho, self.start.floor)
        if self.start.anchor is None and self.start.label in ("+", "-"):  # λ grows with u at first
            z = point.z if rho else point.tangent
            rho = rho or abs(float(sampled_peaks(point.grid.coefficients(z[None])).value[0]))
            return Scale(size, abs(z[-1]) * size / rho)
        least = 0.0
        if point.grid.problem.resonant:  # only then can λ pass through zero
            f = point.grid.linearise(point.grid.coefficients(point.z[None])).f
            least = 0.1 * min(1.0, rho / np.abs(f).max())
        return Scale(size, max(abs(point.eigenvalue), least))

    def _footing(self, point: Point, orientation: float) -> _Footing:
        """In the linearised equation v'' + qv = 0, the phase ∫√q⁺ gains about π for a new mode,
        and the stiffness ∫√q⁻ counts e-foldings."""
        grid, problem = point.grid, point.grid.problem
        c = grid.coefficients(point.z[None])
        at = grid.linearise(c)
        q = problem.epsilon * (problem.omega**2 - point.eigenvalue * at.by_u)
        rate = np.sqrt(np.abs(q)) * grid.weights
        waves = (rate * (q > 0)).reshape(grid.t.shape).sum(axis=1)
        phase = float(waves.sum())
        rho = abs(float(sampled_peaks(c).value[0]))
        sharpness = max(1.0, float(np.abs(at.by_u * at.u).max() / np.abs(at.f).max()))
        return _Footing(
            point, orientation, rho, phase, float(rate.sum()) - phase, waves > _WAVES, sharpness
        )

    def _correct(
        self, grid: Collocation, guess: Array, normal: Array
    ) -> tuple[_Footing, int] | None:
        share = min(1 / self._here.sharpness, max(self._step / _SHORT, 1e-6))
        found = newton(grid, guess[None], across(normal), _CORRECTED * share, 7)
        if not found.converged[0]:
            return None
        point = Point(grid, found.z[0], found.tangent[0])
        return self._footing(point, float(found.last.orientation[0])), found.steps

    def _advance(self) -> None:
        """Take one step, or shorten the step, or refine the mesh, or end."""
        here, scale = self._here, self._scale()
        grid, weights = here.point.grid, scale.weights(here.point.grid)
        heading = unit(weights * here.point.tangent)
        guess = here.point.z + self._step * heading / weights
        corrected = self._correct(grid, guess, weights * heading * scale.u)
        if corrected is None:
            return self._shorten(scale)
        there, steps = corrected
        bend = math.acos(min(1.0, max(-1.0, float(unit(weights * there.point.tangent) @ heading))))
        drift = length(weights * (there.point.z - guess)) / self._step
        strain = max(bend / _BEND, 2 * drift / _BEND, 2 * abs(there.phase - here.phase) / _PHASE)
        # Off resonance, λ = 0 means u = 0: a step that changes the sign of λ has crossed a pole.
        leapt = here.point.eigenvalue * there.point.eigenvalue < 0 and not grid.problem.resonant
        if leapt or not strain <= 2 or not _defined_at_peak(there.point):
            return self._shorten(scale)
        rough = roughness(grid, there.point.z[None])[0] > LOOSE
        rough |= there.wavy  # u may be smooth, even constant, while the next branch is not
        if rough.any() and self._remesh(there.point, rough, scale):
            return None
        arc = Arc(here.point, there.point, scale)
        if here.orientation * there.orientation < 0 and not self._cross_branch_point(arc):
            return self._shorten(scale)
        self._accept(arc, there)
        self._step = min(
            _LONGEST, self._step * min(2.0 if steps < 5 else 1.0, 1 / max(strain, 0.1))
        )
        return None

    def _remesh(self, ahead: Point, rough: Mask, scale: Scale) -> bool:
        """Move to a finer mesh, on which the step is taken again. False if there is none."""
        old, here = ahead.grid, self._here
        mesh = refined(old, rough)
        if mesh is None:
            if roughness(old, ahead.z[None]).max() < 1e3 * LOOSE:
                return False
            self._end(self._obstacle(scale) or "u has features too fine for the solver's mesh")
            return True
        if self.arcs and self.arcs[-1].grid is old:  # once in a step, so that the two cannot cycle
            mesh = coarsened(mesh, old, ahead.z, self.base)
        point = here.point.on(old.on(mesh))
        corrected = here.rho and self._correct(
            point.grid, point.z, scale.normal(point.grid, point.tangent)
        )
        self._here = corrected[0] if corrected else self._footing(point, 0.0)
        return True

    def _cross_branch_point(self, arc: Arc) -> bool:
        """Record the branch point on an arc. False if the step jumped to another curve instead."""
        if arc.start.eigenvalue * arc.end.eigenvalue <= 0 or self._returns_to_zero(arc):
            return True  # the other curve is the trivial one, λ = 0 or u = 0
        if found := branch_point(arc):
            self.branch_points.append((found, arc.scale))
            return True
        # Layers far apart hardly interact: the determinant is then so small that its sign is noise.
        self._doubts += 1
        return self._here.stiffness > 20 or self._doubts > 20 or self._step < 1e-4

    def _returns_to_zero(self, arc: Arc) -> bool:
        start, end = ((point.z * arc.weights)[:-1] for point in (arc.start, arc.end))
        return bool(start @ end < -0.9 * length(start) * length(end))

    def _accept(self, arc: Arc, there: _Footing) -> None:
        origin = self.start.anchor or self.start.point
        self.looped = len(self.arcs) > 4 and arc.passes(origin)
        self._closed = self.looped or self._returns_to_zero(arc)
        self.arcs.append(arc)
        self._here = there
        self._trail.append((there.rho, abs(there.point.eigenvalue)))
        if tends_to := self._asymptote():
            cause = self._obstacle(arc.scale)
            self._end(
                f"λ tends to {tends_to} while ρ settles" + (f", where {cause}" if cause else ""),
                True,
            )
        elif cause := self._at_obstacle(arc.scale):
            self._end(cause, OVERFLOWS not in cause)
        elif len(self.branch_points) >= _MAX_BRANCH_POINTS:
            self._end(f"it has passed the limit of {_MAX_BRANCH_POINTS} branch points")
        elif len(self._trail) >= _MAX_STEPS:
            self._end(f"it was followed for the limit of {_MAX_STEPS} steps")

    def _asymptote(self) -> str | None:
        """Whether λ runs off while ρ is too nearly still to reach another norm.

        Going on is useless and unsafe: layers then move freely, to rounding, and the Jacobian is
        singular in all but name.
        """
        rho, size = self._trail[-1]
        for earlier_rho, earlier in reversed(self._trail[-60:]):
            moved, factor = abs(rho - earlier_rho) / rho, max(size / earlier, earlier / size)
            if moved > 0.01:
                return None
            ahead = (self.norms / rho - 1) * np.sign(rho - earlier_rho)
            in_reach = np.any((ahead > 0) & (ahead < 10 * moved))
            still = 1e-6 if in_reach else 1e-3 if factor < 100 else 0.01
            if factor > 1.7 and moved < still and (factor > 100 or self._here.stiffness > 10):
                return "0" if size < earlier else "infinity"
        return None

    def _at_obstacle(self, scale: Scale) -> str | None:
        """A pole or an edge of f's domain that the curve has all but reached."""
        if len(self._trail) < 2 or abs(self.rho / self._trail[-2][0] - 1) > _CLOSE:
            return None
        return self._obstacle(scale, _CLOSE)

    def _shorten(self, scale: Scale) -> None:
        self._step /= 2
        if self._step < _SHORTEST:
            cause = self._obstacle(scale)
            settled = cause is not None and OVERFLOWS not in cause
            self._end(cause or "Newton's method no longer converges along it", settled)
        elif self._step < _SHORT**2 and self.rho:
            # The present point's own error may be what the step is refused for.
            point = self._here.point
            if better := self._correct(
                point.grid, point.z, scale.normal(point.grid, point.tangent)
            ):
                self._here = replace(self._here, point=better[0].point)

    def _obstacle(self, scale: Scale, distance: float = 0.02) -> str | None:
        """What goes wrong with f this far ahead, if anything does."""
        point, grid = self._here.point, self._here.point.grid
        ahead = point.z + distance * point.tangent / length(scale.weights(grid) * point.tangent)
        return grid.fault(
            grid.coefficients(np.array([ahead, (1 + distance) * point.z, (1 - distance) * point.z]))
        )

    def _end(self, reason: str, settled: bool = False) -> None:
        point = self._here.point
        self.ending = Ending(point.rho, reason, settled, point.rho >= self.start.point.rho)


def _defined_at_peak(point: Point) -> bool:
    grid = point.grid
    if not grid.source.has_boundary:
        return True
    c = grid.coefficients(point.z[None])
    peak = peaks(c)
    return bool(grid.defined_at(peak.t(grid.mesh), peak.value, grid.linearise(c))[0])
