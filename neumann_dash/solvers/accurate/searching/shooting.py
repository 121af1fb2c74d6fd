"""Shooting both ways from the peak of u, for many guesses at once.

A shot is a column (place, peak, λ, rate, functionals…). For a place in [0, 1], u = peak and u' = 0
there. A place beyond an end stands for a peak at that end, which u leaves ever more steeply.

A solution never exceeds its peak, so a trajectory that does is stopped. That keeps it clear of
poles and overflow, and the side on which it left still gives the sign of a condition.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ....budget import Budget
from ....numerics.arrays import Array, Index
from ....numerics.roots import zeros
from .fingerprints import PROBES
from .misses import Misses
from .stepping import NUDGE, Stepper

PLACE, PEAK, EIGENVALUE, RATE, FUNCTIONALS = range(5)
_ESCAPE = 1.5  # times the peak
_DIP = 0.3  # times the peak: where only positive solutions are wanted, how far below 0 to follow
_CLEARANCE = 0.03  # of the way from the peak to a pole, at which a trajectory is stopped
_POLES = np.sinh(np.linspace(-12.0, 12.0, 400))  # where they are looked for, up to a factor
_STEEP = 1.5  # radians: the steepest u' at an end is the tangent of this, times peak and rate
_RUNAWAY = 10.0  # times the range and the rate: the slope that stands for an escaped trajectory's
_BATCH = 12_000  # shots: enough to outweigh the calls, few enough for the processor's cache


@dataclass(frozen=True)
class Shots:
    """By column: the two conditions; u at the probes, over |peak|; and the fate of each side.

    That is 0 if the side reached its end, and else ±(1 + its zeros), signed as it escaped.
    """

    conditions: Array
    probes: Array
    fates: Index


class Shooter:
    """`probed` are the nodes at which trajectories are compared."""

    def __init__(self, stepper: Stepper, positive: bool, budget: Budget) -> None:
        self.stepper, self._positive, self._budget = stepper, positive, budget
        self.t, self.misses = stepper.t, Misses(stepper)
        self.probed = np.unique(self.t.searchsorted(PROBES))

    def shoot(self, shots: Array) -> Shots:
        parts = []
        for batch in np.array_split(shots, 1 + shots.shape[1] // _BATCH, axis=1):
            order = np.argsort(batch[PLACE])
            batch, restored = batch[:, order], np.argsort(order)
            u, v, fates = self._integrate(batch)
            height = np.abs(batch[PEAK])
            steepest = self.stepper.with_slope(_RUNAWAY * _ESCAPE * height * batch[RATE])
            misses = self.misses(batch[EIGENVALUE], u, v, steepest)
            probes = u[self.probed] / height.astype(u.dtype)
            parts.append([np.take(part, restored, axis=1) for part in (misses, probes, fates)])
        return Shots(*(np.concatenate(part, axis=1) for part in zip(*parts, strict=True)))

    def trajectories(self, shots: Array) -> tuple[Array, Array]:
        """u and v at the nodes `t`, by column."""
        order = np.argsort(shots[PLACE])
        u, v, _ = self._integrate(shots[:, order])
        return u[:, np.argsort(order)], v[:, np.argsort(order)]

    def _bounds(self, peak: Array) -> tuple[Array, Array]:
        """The middle and half the width of the range that a trajectory may not leave."""
        high = _ESCAPE * np.abs(peak)
        low = -_DIP * np.abs(peak) if self._positive else -high
        for denominator in self.stepper.equation.denominators:
            span = float(high.max()) * _POLES / _POLES[-1]
            for pole in zeros(partial(denominator.first, 0.0), span):
                if abs(pole) > NUDGE * high.min():  # u may well end at a pole at 0
                    edge = pole + _CLEARANCE * (peak - pole)
                    high = np.where(pole > peak, np.minimum(high, edge), high)
                    low = np.where(pole < peak, np.maximum(low, edge), low)
        return ((high + low) / 2).astype(peak.dtype), ((high - low) / 2).astype(peak.dtype)

    def _integrate(self, shots: Array) -> tuple[Array, Array, Index]:
        """u and v at the nodes, and the fates, of shots that are sorted by their places."""
        stepper, t, last, count = self.stepper, self.t, len(self.t) - 1, shots.shape[1]
        place = shots[PLACE].clip(0, 1)
        steepness = np.tan((shots[PLACE] - place) * _STEEP).astype(stepper.type)
        shots = shots.astype(stepper.type)
        peak, fixed = shots[PEAK], [shots[EIGENVALUE], *shots[FUNCTIONALS:]]
        at_peak = stepper.with_slope(steepness * shots[RATE] * peak)
        centre, radius = self._bounds(peak)
        all_u, all_v = np.empty((2, last + 1, count), stepper.type)
        fates, following = np.empty((2, count), dtype=np.int16), t.searchsorted(place, "right")
        for side, node in enumerate((following - 1, np.minimum(following, last))):  # left, right
            self._budget.check()
            to_node = (t[node] - place).astype(stepper.type)
            u, v = stepper.step(stepper.between(place, t[node]), to_node, peak, at_peak, fixed)
            all_u[node, np.arange(count)], all_v[node, np.arange(count)] = u, v
            alive, crossings = np.abs(u - centre) < radius, (u * peak < 0).astype(np.int16)
            # The shots are sorted, so those that have started are a slice.
            started = node.searchsorted(np.arange(last + 1), "right" if side else "left").tolist()
            for k in range(last) if side else range(last, 0, -1):
                own, to = (slice(started[k]), k + 1) if side else (slice(started[k], None), k - 1)
                before, going = u[own], alive[own]  # views, which are changed in place
                if not len(before):
                    continue
                stages, h = stepper.stages[k] if side else stepper.stages[to][::-1], t[to] - t[k]
                held = [x[own] for x in fixed]
                after, v[own] = stepper.step(stages, float(h), before, v[own], held)
                crossings[own] += going & (after * before < 0)
                np.copyto(before, after, where=going)
                going &= np.abs(after - centre[own]) < radius[own]
                all_u[to, own], all_v[to, own] = before, v[own]
            escaped = np.where(alive, 0, np.where(np.nan_to_num(u - centre) < 0, -1, 1))
            fates[side] = escaped * (1 + crossings)
            outwards = (2 * side - 1) * escaped * radius * shots[RATE] * _RUNAWAY
            all_v[-side] = np.where(alive, all_v[-side], stepper.with_slope(outwards))
        np.fmax(np.fmin(all_u, centre + radius, out=all_u), centre - radius, out=all_u)
        return all_u, all_v, fates
