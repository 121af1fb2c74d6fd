"""Shooting both ways from the peak of u, for many guesses at once.

A shot is a column (place, peak, λ, rate, functionals…). For a place in [0, 1], u = peak and u' = 0
there. A place beyond an end stands for a peak at that end, which u leaves ever more steeply.
The functionals in R are held fixed, and those in the conditions are those of the trajectory.

A solution never exceeds its peak, so a trajectory that does is stopped. That keeps it clear of
poles and overflow, and the side on which it left still gives the sign of a condition.
"""

from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

import numpy as np

from ....budget import Budget
from ....expressions.operations import apply
from ....expressions.program import Program
from ....expressions.tree import DDU, LAMBDA, POINT_VALUES, ZERO, Node, functionals, make, number
from ....numerics.arrays import Array, Index, Mask
from ....numerics.roots import zeros
from ....numerics.signs import signed_power
from ....problems.equation import LOCAL_INPUTS, Equation
from ....problems.statement import Regular
from ....problems.structure import substituted
from .fingerprints import PROBES

PLACE, PEAK, EIGENVALUE, RATE, FUNCTIONALS = range(5)
ESCAPE = 1.5  # times the peak
_DIP = 0.3  # times the peak: where only positive solutions are wanted, how far below 0 to follow
_CLEARANCE = 0.03  # of the way from the peak to a pole, at which a trajectory is stopped
_DECADES = 12.0  # e-foldings of |u| over which poles are looked for
_STEEP = 1.5  # radians: the steepest u' at an end is the tangent of this, times peak and rate
_NUDGE = 1e-9  # of a step: a jump of R lies on a node, and each step must see its own side
_BATCH = (
    12_000  # shots: enough to outweigh the calls, and their state stays in the processor's cache
)


@dataclass(frozen=True)
class Shots:
    """By column: the two conditions; u at the probes, over |peak|; and the fate of each side.

    That is 0 if the side reached its end, and else ±(1 + its zeros), signed as it escaped.
    """

    conditions: Array
    probes: Array
    fates: Index


class Shooter:
    """Runge–Kutta–Nyström steps of order four, on one grid of t for all shots.

    In `single` precision they are twice as fast, and enough where little is stiff.
    """

    def __init__(
        self, equation: Equation, steps: int, positive: bool, budget: Budget, single: bool
    ) -> None:
        self._type = np.float32 if single else np.float64
        self._equation, self._positive, self._budget = equation, positive, budget
        parts = [
            np.linspace(a, b, 1 + max(1, round(steps * (b - a))))[1:]
            for a, b in pairwise(equation.mesh.edges)
        ]
        self.t = np.concatenate([[0.0], *parts])
        left, right = equation.singular
        self._limits = (
            0.25 * self.t[1] if left else _NUDGE,
            1 - (0.25 * (1 - self.t[-2]) if right else _NUDGE),
        )
        rest, leading = (
            substituted(x, {DDU: ZERO}, in_functionals=False)
            for x in (equation.residual, equation.slopes[DDU])
        )
        self._bend = Program([apply("div", rest, apply("neg", leading))], equation.inputs)
        self._stages = [self._registers(a, b) for a, b in pairwise(self.t.tolist())]
        # At a singular end, the solutions that are not regular have an unbounded slope.
        self._trees = [
            make("slope_at", number(given.end)) if isinstance(given, Regular) else given
            for given in equation.formulas.conditions
        ]
        self._functionals = functionals(self._trees)

    @cached_property
    def sides(self) -> Mask:
        """Whether each condition depends on the left side of the peak, and on the right."""

        def at_end(q: Node, end: int) -> bool:
            return q.op != "int" and q.args[0].value == end

        inside = [functionals([tree]) for tree in self._trees]
        return np.array(
            [[not all(at_end(q, end) for q in own) for end in (1, 0)] for own in inside]
        )

    def _registers(self, start: Any, end: Any) -> list[list[Any]]:
        shares = (_NUDGE, 0.5, 1 - _NUDGE)
        times = (np.clip(start + x * (end - start), *self._limits) for x in shares)
        return [[x if x is None else self._type(x) for x in self._bend.on(t)] for t in times]

    def _step(
        self, stages: list[list[Any]], h: Any, u: Array, v: Array, rest: Any
    ) -> tuple[Array, Array]:
        def bend(stage: int, u: Array, v: Array) -> Any:
            value = self._bend.run(stages[stage], u, v, 0.0, *rest)[0]
            if self._equation.has_domain_edge:
                return np.where(np.isfinite(value), value, 0.0)
            return value

        if self._equation.in_flux:  # v is the flux; this is the classical step of order four
            du, dv = [self._slope(v)], [bend(0, u, v)]
            for stage, share in ((1, h / 2), (1, h / 2), (2, h)):
                trial = u + share * du[-1], v + share * dv[-1]
                du.append(self._slope(trial[1]))
                dv.append(bend(stage, *trial))
            du, dv = (k[0] + 2 * (k[1] + k[2]) + k[3] for k in (du, dv))
            return u + h / 6 * du, v + h / 6 * dv
        first, coasted = bend(0, u, v), u + h * v
        middle = 0.5 * (u + coasted) + (h * h / 8) * first
        if self._equation.uses_slope:
            second = bend(1, middle, v + (h / 2) * first)
            third = bend(1, middle, v + (h / 2) * second)
            inner, last = second + third, bend(2, coasted + (h * h / 2) * third, v + h * third)
        else:
            inner = 2 * bend(1, middle, v)
            last = bend(2, coasted + (h * h / 4) * inner, v)
        first = first + inner
        return coasted + (h * h / 6) * first, v + (h / 6) * (first + inner + last)

    def _slope(self, flux: Array) -> Array:
        return signed_power(flux, 1 / self._equation.variables.flux)

    def _flux(self, slope: Array) -> Array:
        return signed_power(slope, self._equation.variables.flux)

    def _bounds(self, peak: Array) -> tuple[Array, Array]:
        """The middle and half the width of the range that a trajectory may not leave."""
        high = ESCAPE * np.abs(peak)
        low = -_DIP * np.abs(peak) if self._positive else -high
        for denominator in self._equation.denominators:
            span = (
                float(high.max())
                * np.sinh(np.linspace(-_DECADES, _DECADES, 400))
                / np.sinh(_DECADES)
            )
            for pole in zeros(partial(denominator.first, 0.0), span):
                if abs(pole) > _NUDGE * high.min():  # u may well end at a pole at 0
                    edge = pole + _CLEARANCE * (peak - pole)
                    high = np.where(pole > peak, np.minimum(high, edge), high)
                    low = np.where(pole < peak, np.maximum(low, edge), low)
        return ((high + low) / 2).astype(peak.dtype), ((high - low) / 2).astype(peak.dtype)

    def trajectories(self, shots: Array) -> tuple[Array, Array]:
        """u and u' at the nodes `t`, by column."""
        values, slopes, _, order = self._integrate(shots)
        return values[:, np.argsort(order)], slopes[:, np.argsort(order)]

    def _integrate(self, shots: Array) -> tuple[Array, Array, Index, Index]:
        """u, u' and the fates of the shots in order of their places; and that order."""
        order = np.argsort(shots[PLACE])
        places, count, last = shots[PLACE, order], shots.shape[1], len(self.t) - 1
        shots = shots[:, order].astype(self._type)
        place, peak, rest = (
            places.clip(0, 1),
            shots[PEAK],
            [shots[EIGENVALUE], *shots[FUNCTIONALS:]],
        )
        slope = np.tan((places - place) * _STEEP).astype(self._type) * shots[RATE] * peak
        slope = self._flux(slope)
        centre, radius = self._bounds(peak)
        values, slopes = np.empty((2, last + 1, count), self._type)
        fates, following = np.empty((2, count), dtype=np.int16), self.t.searchsorted(place, "right")
        for side, node in enumerate((following - 1, np.minimum(following, last))):
            self._budget.check()
            u, v = self._step(
                self._registers(place, self.t[node]),
                (self.t[node] - place).astype(self._type),
                peak,
                slope,
                rest,
            )
            values[node, np.arange(count)], slopes[node, np.arange(count)] = u, v
            alive, crossings = np.abs(u - centre) < radius, (u * peak < 0).astype(np.int16)
            # The shots are sorted, so those that have started are a slice.
            started = node.searchsorted(np.arange(last + 1), "right" if side else "left").tolist()
            for k in range(last) if side else range(last, 0, -1):
                own, to = (slice(started[k]), k + 1) if side else (slice(started[k], None), k - 1)
                stages, before = self._stages[k] if side else self._stages[to][::-1], u[own]
                if len(before):
                    after, v[own] = self._step(
                        stages,
                        float(self.t[to] - self.t[k]),
                        before,
                        v[own],
                        [x[own] for x in rest],
                    )
                    going = alive[own]
                    crossings[own] += going & (after * before < 0)
                    np.copyto(before, after, where=going)
                    going &= np.abs(after - centre[own]) < radius[own]
                    values[to, own], slopes[to, own] = before, v[own]
            escaped = np.where(alive, 0, np.where(np.nan_to_num(u - centre) < 0, -1, 1))
            fates[side] = escaped * (1 + crossings)
            outwards = self._flux((2 * side - 1) * escaped * radius * shots[RATE] * 10)
            slopes[-side] = np.where(alive, slopes[-side], outwards)
        np.fmax(np.fmin(values, centre + radius, out=values), centre - radius, out=values)
        return values, slopes, fates, order

    def interpolated(self, values: Array, slopes: Array, t: Array) -> Array:
        """By Hermite's cubics, or linearly after an escape has spoilt the slopes."""
        k = (self.t.searchsorted(t) - 1).clip(0, len(self.t) - 2)
        h = (self.t[k + 1] - self.t[k])[:, None]
        s, chord = (t - self.t[k])[:, None] / h, values[k + 1] - values[k]
        slopes = self._slope(slopes)
        bulge = s * (1 - s) * ((1 - s) * (h * slopes[k] - chord) - s * (h * slopes[k + 1] - chord))
        sound = np.abs(bulge) < 0.2 * (np.abs(values[k]) + np.abs(values[k + 1]))
        return np.asarray(values[k] + s * chord + np.where(sound, bulge, 0.0))

    @cached_property
    def _programs(self) -> tuple[Program, dict[Node, Program]]:
        inputs = [*LOCAL_INPUTS, *self._functionals]
        integrands = {q: Program([q.args[0]], inputs) for q in self._functionals if q.op == "int"}
        return Program(self._trees, [LAMBDA, *self._functionals]), integrands

    def _conditions(self, shots: Array, values: Array, slopes: Array) -> Array:
        (conditions, integrands), known = self._programs, [shots[EIGENVALUE]]
        if any(q.op in ("int", "bend_at") or 0 < q.args[0].value < 1 for q in self._functionals):
            steepest = self._flux(10 * ESCAPE * np.abs(shots[PEAK]) * shots[RATE])
            slopes = np.fmax(np.fmin(slopes, steepest), -steepest)
            series = [values, slopes, np.gradient(slopes, self.t, axis=0)]
        else:
            series = [values, slopes]
        for q in self._functionals:
            if q.op == "int":
                g = integrands[q](self.t.clip(*self._limits)[:, None], *series, *known)[0]
                known.append(np.trapezoid(np.broadcast_to(g, values.shape), self.t, axis=0))
                continue
            order, place = POINT_VALUES.index(q.op), q.args[0].value
            if place in (0.0, 1.0):
                known.append(series[order][-int(place)])
            else:
                known.append(
                    self.interpolated(series[order], series[min(order + 1, 2)], np.array([place]))[
                        0
                    ]
                )
        return np.array(np.broadcast_arrays(*conditions(0.0, *known)))

    def shoot(self, shots: Array) -> Shots:
        parts = []
        for batch in np.array_split(shots, 1 + shots.shape[1] // _BATCH, axis=1):
            values, slopes, fates, order = self._integrate(batch)
            batch, restored = batch[:, order], np.argsort(order)
            probes = values[self.probed] / np.abs(batch[PEAK]).astype(values.dtype)
            found = self._conditions(batch, values, slopes), probes, fates
            parts.append([np.take(part, restored, axis=1) for part in found])
        return Shots(*(np.concatenate(part, axis=1) for part in zip(*parts, strict=True)))

    @cached_property
    def probed(self) -> Index:
        """The nodes at which trajectories are compared."""
        return np.unique(self.t.searchsorted(PROBES))
