"""The Hammerstein form u = λ ∫ k f of a problem, recognised in whatever was typed.

It exists where the equation is L u = λ f(t, u, H), with L u = p u'' + q u' + r u regular, and
there is a linear, homogeneous condition at each end. Everything here is on the unit interval.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..expressions.operations import apply
from ..expressions.powers import powers
from ..expressions.tree import DDU, DU, LAMBDA, ONE, ZERO, Node, U, make, walk
from ..numerics.arrays import Array
from ..numerics.green import Kernel
from ..numerics.homogeneous import ClosedForm, Start
from .features import Features
from .formulas import Formulas
from .kernel import NoFormError, green_function
from .problem import Problem
from .source import Source
from .statement import Regular

_CANCELLED = 1e-15  # of two products: a smaller difference is rounding in the typed constants
_END_VALUES = [make(op, end) for end in (ZERO, ONE) for op in ("at", "slope_at")]


@dataclass(frozen=True, eq=False)
class Hammerstein:
    """f is what λ multiplies on its own side of the equation, and `kernel` belongs to the rest.

    `leading` is p, and `pinned` says at which ends u = 0. `option` is the one in which f was typed.
    """

    formulas: Formulas
    f: Node
    kernel: Kernel
    leading: Node
    pinned: tuple[bool, bool]
    option: str

    @cached_property
    def breakpoints(self) -> Array:
        """The jumps and kinks in t of the whole equation. Too many raise InputError."""
        return Features([self.formulas.residual], self.option).breakpoints

    @cached_property
    def source(self) -> Source:
        return _compiled(self.f, self.formulas.functional, self.option)

    @property
    def description(self) -> str:
        if isinstance(self.kernel.solutions, ClosedForm):
            return "The coefficients of L are constant, so k is known in closed form."
        return "k is built from two solutions of L u = 0, which are computed by collocation."

    @np.errstate(all="ignore")
    def kernel_range(self) -> tuple[float, float]:
        """The least and the greatest k on a grid of the square, in the user's variable."""
        t, (start, end) = np.linspace(0.0, 1.0, 201), self.formulas.interval
        k = self.kernel(t[:, None], t) / (end - start)
        k[np.abs(k) < self.kernel.error * np.abs(k).max()] = 0.0
        return float(k.min()), float(k.max())


def hammerstein(problem: Problem) -> Hammerstein | str:
    """The form, or a clause that says why the theorem and the paper's iteration do not apply."""
    return _recognised(problem.formulas, problem.statement.option)


@lru_cache(maxsize=32)
def _compiled(f: Node, functional: Node | None, option: str) -> Source:
    return Source(f, functional, option)


@lru_cache(maxsize=32)
@np.errstate(all="ignore")
def _recognised(formulas: Formulas, option: str) -> Hammerstein | str:
    try:
        if formulas.norm != "sup":
            raise NoFormError("the theory is for the sup norm, not the L² norm")
        starts = _starts(formulas)
        operator, f = _sides(formulas.residual)
        if f.needs & {"du", "ddu"} or any(node.op in ("ddu", "bend_at") for node in walk([f])):
            derivative = "u'" if "du" in f.needs else "u''"
            raise NoFormError(f"λ multiplies a term in {derivative}, which ‖u‖∞ does not limit")
        p, q, r = _coefficients(operator)
        kernel = green_function(formulas, (p, q, r), starts)
    except NoFormError as reason:
        return str(reason)
    pinned = starts[0][0] == 0, starts[1][0] == 0
    return Hammerstein(formulas, f, kernel, p, pinned, option)


def _sides(residual: Node) -> tuple[Node, Node]:
    """L u and f. Their common sign changes no result, only the ranges shown of k and f."""
    left, right = residual.args if residual.op == "sub" else (residual, ZERO)
    if LAMBDA in walk([left]):
        left, right = right, left
    other, own = powers(left, LAMBDA), powers(right, LAMBDA)
    if other is not None and own is not None:
        present = {k for side in (other, own) for k, part in side.items() if part is not ZERO}
        lowest = min(present, default=0)  # it is −1 in u''/λ = f
        if present <= {lowest, lowest + 1}:
            return (
                apply("sub", other.get(lowest, ZERO), own.get(lowest, ZERO)),
                apply("sub", own.get(lowest + 1, ZERO), other.get(lowest + 1, ZERO)),
            )
    raise NoFormError("λ is not a plain factor, as it is in L u = λ f")


def _linear(tree: Node, variables: list[Node]) -> tuple[list[Node], Node] | None:
    """The coefficient of each variable, and what is left; None if one enters in another way."""
    coefficients = []
    for variable in variables:
        parts = powers(tree, variable)
        if parts is None or not set(parts) <= {0, 1}:
            return None
        coefficients.append(parts.get(1, ZERO))
        tree = parts.get(0, ZERO)
    return coefficients, tree


def _coefficients(operator: Node) -> list[Node]:
    """p, q and r."""
    found = _linear(operator, [DDU, DU, U])
    if "functional" in operator.needs:
        raise NoFormError("the terms without λ are nonlocal")
    if found is None or any(part.needs - {"t"} for part in found[0]):
        raise NoFormError("the terms without λ are not linear in u")
    if found[1] is not ZERO:
        raise NoFormError("the equation has a term with neither λ nor u")
    return found[0]


def _starts(formulas: Formulas) -> tuple[Start, Start]:
    """At each end, the u and u' that the conditions allow, up to a factor.

    The conditions may have to be combined first, as those of u(0) = u(1) = 0 do.
    """
    rows = np.array([_row(condition) for condition in formulas.conditions])
    starts = []
    for (a, b), (c, d) in (rows[:, :2], rows[:, 2:]):
        if abs(a * d - b * c) > _CANCELLED * abs(a * d) or not (a or b or c or d):
            together = rows[:, :2].any() and rows[:, 2:].any()
            how = "tie the two ends together" if together else "are both at one end"
            raise NoFormError(f"the conditions {how}")
        of_u, of_slope = (a, b) if a or b else (c, d)
        size = max(of_u, of_slope, key=abs)
        starts.append((float(of_slope / size), float(-of_u / size)))
    return starts[0], starts[1]


def _row(condition: Node | Regular) -> list[float]:
    """The coefficients of u(0), u'(0), u(1) and u'(1)."""
    if isinstance(condition, Regular):
        raise NoFormError("the equation is singular at an end")
    if LAMBDA in walk([condition]):
        raise NoFormError("a condition holds λ")
    found = _linear(condition, _END_VALUES)
    if found is None or any(part.needs for part in found[0]):
        raise NoFormError("a condition is not linear")
    if found[1].needs:
        raise NoFormError("a condition holds more than u and u' at the ends")
    if found[1] is not ZERO:
        raise NoFormError("a condition is not homogeneous")
    return [part.value for part in found[0]]
