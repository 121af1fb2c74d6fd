"""The two conditions, in the forms that the accurate solver computes with."""

from dataclasses import dataclass, replace

import numpy as np

from ..expressions.derivative import derivative
from ..expressions.operations import JUMPS, apply
from ..expressions.program import Program
from ..expressions.tree import (
    DDU,
    DU,
    ONE,
    POINT_VALUES,
    TWO,
    ZERO,
    Node,
    T,
    U,
    functionals,
    inputs_of,
    make,
    number,
    walk,
)
from .formulas import Formulas
from .statement import Regular
from .structure import is_linear, parity, substituted

_ULPS = 8  # how far inside an end the equation is evaluated, in roundings of the user's t
_PROBE = 1e-3  # a distance from an end at which nothing is singular yet
_TYPICAL = 0.37  # a value of u, λ or a functional at which no coefficient is likely to vanish


@dataclass(frozen=True)
class PointForm:
    """The condition Σ factor · (the derivative of this order of u at this place) = value."""

    terms: tuple[tuple[float, int, float], ...]  # factor, order, place
    value: float


def point_form(condition: Node) -> PointForm | None:
    """The condition as a combination of point values with constant factors, if it is one."""
    values = functionals([condition])
    factors = [derivative(condition, q) for q in values]
    rest = substituted(condition, dict.fromkeys(values, ZERO))
    if any(q.op == "int" for q in values) or any(x.op != "number" for x in (rest, *factors)):
        return None
    if any(node.op in JUMPS for node in walk([condition])):
        return None
    terms = zip(factors, values, strict=True)
    return PointForm(
        tuple((x.value, POINT_VALUES.index(q.op), q.args[0].value) for x, q in terms), -rest.value
    )


def _inset(formulas: Formulas) -> float:
    start, end = formulas.interval
    return _ULPS * float(np.finfo(float).eps) * max(1.0, max(-start, end) / (end - start))


@np.errstate(all="ignore")
def drift_growth(formulas: Formulas) -> tuple[float, float]:
    """At each end, the p for which R_u'/R_u'' grows like 1/distanceᵖ."""
    slopes = [derivative(formulas.residual, x) for x in (DU, DDU)]
    if slopes[0] is ZERO:
        return 0.0, 0.0
    inputs = inputs_of(slopes)
    distances = np.array([_inset(formulas), _PROBE])
    t = np.array([distances, 1 - distances])
    own, leading = Program(slopes, inputs)(t, *[np.float64(_TYPICAL)] * len(inputs))
    near, far = np.broadcast_to(np.abs(own / leading), t.shape).T
    left, right = np.nan_to_num(np.log(near / far) / np.log(_PROBE / distances[0]))
    return float(left), float(right)


def as_tree(condition: Node | Regular, formulas: Formulas) -> Node:
    """regular(a) becomes the equation itself, a few roundings inside that end."""
    if not isinstance(condition, Regular):
        return condition
    place = number(abs(condition.end - _inset(formulas)))
    values = {x: make(op, place) for x, op in zip((U, DU, DDU), POINT_VALUES, strict=True)}
    return substituted(formulas.residual, {T: place, **values}, in_functionals=False)


def _is_periodic(formulas: Formulas) -> bool:
    orders = set()
    for condition in formulas.conditions:
        form = None if isinstance(condition, Regular) else point_form(condition)
        if form is None or form.value or len(form.terms) != 2:
            return False
        (a, order, start), (b, same_order, end) = form.terms
        if a != -b or order != same_order or {start, end} != {0.0, 1.0}:
            return False
        orders.add(order)
    return orders == {0, 1}


def half_period(formulas: Formulas) -> Formulas | None:
    """A periodic problem whose solutions come in families of shifts, on half of its interval.

    If the equation is free of t and even in u', each family has a member that is even about both
    ends and the middle. That one solves the same equation on the first half, with u' = 0 at its
    ends. A linear problem is left alone: its families are spanned by two eigenfunctions.
    """
    nodes = walk([formulas.residual])
    if T in nodes or any(node.op in POINT_VALUES for node in nodes) or not _is_periodic(formulas):
        return None
    if is_linear(formulas.residual) or not parity(formulas.residual, {"du"}):
        return None
    stretched = {DU: apply("mul", TWO, DU), DDU: apply("mul", number(4), DDU)}
    return replace(
        formulas,
        residual=substituted(formulas.residual, stretched),
        functional=formulas.functional and substituted(formulas.functional, stretched),
        conditions=(make("slope_at", ZERO), make("slope_at", ONE)),
    )
