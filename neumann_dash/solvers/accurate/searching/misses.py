"""By how much trajectories miss the two conditions."""

import numpy as np

from ....expressions.program import Program
from ....expressions.tree import LAMBDA, LOCAL_INPUTS, POINT_VALUES, Node, functionals, make, number
from ....numerics.arrays import Array, Mask
from ....problems.statement import Regular
from .stepping import Stepper


class Misses:
    """The functionals in the conditions are those of the trajectory itself."""

    def __init__(self, stepper: Stepper) -> None:
        # At a singular end, the solutions that are not regular have an unbounded slope.
        trees = [
            make("slope_at", number(given.end)) if isinstance(given, Regular) else given
            for given in stepper.equation.formulas.conditions
        ]
        self._stepper, self._functionals = stepper, functionals(trees)
        self._conditions = Program(trees, [LAMBDA, *self._functionals])
        inputs = [*LOCAL_INPUTS, *self._functionals]
        self._integrands = {
            q: Program([q.args[0]], inputs) for q in self._functionals if q.op == "int"
        }
        # Whether each condition depends on the left side of the peak, and on the right.
        self.sides: Mask = np.array(
            [[not _only_at(end, functionals([tree])) for end in (1, 0)] for tree in trees]
        )

    def __call__(self, eigenvalue: Array, u: Array, v: Array, steepest: Array) -> Array:
        """From u and v at the nodes. Inside the interval, v is first cut off at `steepest`."""
        t, series = self._stepper.t, [u, v]
        if any(q.op in ("int", "bend_at") or 0 < q.args[0].value < 1 for q in self._functionals):
            v = np.fmax(np.fmin(v, steepest), -steepest)
            series = [u, v, np.gradient(v, t, axis=0)]
        known = [eigenvalue]
        for q in self._functionals:
            if q.op == "int":
                g = self._integrands[q](t.clip(*self._stepper.limits)[:, None], *series, *known)[0]
                known.append(np.trapezoid(np.broadcast_to(g, u.shape), t, axis=0))
            else:
                known.append(self._point_value(q, series))
        return np.array(np.broadcast_arrays(*self._conditions(0.0, *known)))

    def _point_value(self, q: Node, series: list[Array]) -> Array:
        order, place = POINT_VALUES.index(q.op), q.args[0].value
        if place in (0.0, 1.0):
            return np.asarray(series[order][-int(place)])
        slopes = series[2] if order else self._stepper.slope(series[1])
        return np.asarray(self._stepper.interpolated(series[order], slopes, np.array([place]))[0])


def _only_at(end: int, inside: list[Node]) -> bool:
    return all(q.op != "int" and q.args[0].value == end for q in inside)
