"""Steps of order four for many initial value problems at once, on one grid of t.

A trajectory is u and v, which is u' or, in flux form, the flux. The functionals are held fixed.
"""

from itertools import pairwise
from typing import Any

import numpy as np

from ....expressions.operations import apply
from ....expressions.program import Program
from ....expressions.tree import DDU, ZERO
from ....numerics.arrays import Array
from ....numerics.signs import signed_power
from ....problems.equation import Equation
from ....problems.structure import substituted

NUDGE = 1e-9  # of a step: a jump of R lies on a node, and each step must see its own side
_INSET = 0.25  # of a step: no nearer to a singular end is R evaluated
_SOUND = 0.2  # of |u|: a cubic that bulges more than this has been spoilt by an escape

Stages = list[list[Any]]  # what depends on t alone, at the start, middle and end of a step


class Stepper:
    """In `single` precision the steps are twice as fast, and enough where little is stiff."""

    def __init__(self, equation: Equation, steps: int, single: bool) -> None:
        self.equation, self.type = equation, np.float32 if single else np.float64
        parts = [
            np.linspace(a, b, 1 + max(1, round(steps * (b - a))))[1:]
            for a, b in pairwise(equation.mesh.edges)
        ]
        self.t = np.concatenate([[0.0], *parts])
        left, right = equation.singular
        self.limits = (
            _INSET * self.t[1] if left else NUDGE,
            1 - (_INSET * (1 - self.t[-2]) if right else NUDGE),
        )
        rest, leading = (
            substituted(x, {DDU: ZERO}, in_functionals=False)
            for x in (equation.residual, equation.slopes[DDU])
        )
        self._rate = Program([apply("div", rest, apply("neg", leading))], equation.inputs)
        self.stages = [self.between(a, b) for a, b in pairwise(self.t.tolist())]

    def between(self, start: Any, end: Any) -> Stages:
        shares = (NUDGE, 0.5, 1 - NUDGE)
        times = (np.clip(start + x * (end - start), *self.limits) for x in shares)
        return [[x if x is None else self.type(x) for x in self._rate.on(t)] for t in times]

    def slope(self, v: Array) -> Array:
        return signed_power(v, 1 / self.equation.variables.flux)

    def with_slope(self, slope: Array) -> Array:
        """The v that has this u'."""
        return signed_power(slope, self.equation.variables.flux)

    def step(self, stages: Stages, h: Any, u: Array, v: Array, fixed: Any) -> tuple[Array, Array]:
        """`fixed` are λ and the functionals."""

        def rate(stage: int, u: Array, v: Array) -> Any:
            value = self._rate.run(stages[stage], u, v, 0.0, *fixed)[0]
            if self.equation.has_domain_edge:
                return np.where(np.isfinite(value), value, 0.0)
            return value

        method = self._runge_kutta if self.equation.in_flux else self._nystrom
        return method(rate, h, u, v)

    def _runge_kutta(self, rate: Any, h: Any, u: Array, v: Array) -> tuple[Array, Array]:
        du, dv = [self.slope(v)], [rate(0, u, v)]
        for stage, length in ((1, h / 2), (1, h / 2), (2, h)):
            trial = u + length * du[-1], v + length * dv[-1]
            du.append(self.slope(trial[1]))
            dv.append(rate(stage, *trial))
        in_u, in_v = (k[0] + 2 * (k[1] + k[2]) + k[3] for k in (du, dv))
        return u + h / 6 * in_u, v + h / 6 * in_v

    def _nystrom(self, rate: Any, h: Any, u: Array, v: Array) -> tuple[Array, Array]:
        """For v = u'. It takes three stages where R is free of u'."""
        first, coasted = rate(0, u, v), u + h * v
        middle = 0.5 * (u + coasted) + (h * h / 8) * first
        if self.equation.uses_slope:
            second = rate(1, middle, v + (h / 2) * first)
            third = rate(1, middle, v + (h / 2) * second)
            inner, last = second + third, rate(2, coasted + (h * h / 2) * third, v + h * third)
        else:
            inner = 2 * rate(1, middle, v)
            last = rate(2, coasted + (h * h / 4) * inner, v)
        first = first + inner
        return coasted + (h * h / 6) * first, v + (h / 6) * (first + inner + last)

    def interpolated(self, values: Array, slopes: Array, t: Array) -> Array:
        """Between the nodes, by Hermite's cubics where they are sound, and else linearly."""
        k = (self.t.searchsorted(t) - 1).clip(0, len(self.t) - 2)
        h = (self.t[k + 1] - self.t[k])[:, None]
        s, chord = (t - self.t[k])[:, None] / h, values[k + 1] - values[k]
        bulge = s * (1 - s) * ((1 - s) * (h * slopes[k] - chord) - s * (h * slopes[k + 1] - chord))
        sound = np.abs(bulge) < _SOUND * (np.abs(values[k]) + np.abs(values[k + 1]))
        return np.asarray(values[k] + s * chord + np.where(sound, bulge, 0.0))
