"""Equations whose factor of u'' vanishes, or is infinite, like a power of u' or of u.

u is not smooth there, but another variable is, and the equation is rewritten for that one:

- For the p-Laplacian (|u'|ᵖ⁻²u')', the flux w = |u'|ᵖ⁻²u' stands in place of u', and w' of u''.
- For the (|u|ᵐu')' of a porous medium, Kirchhoff's y = |u|ᵐu stands in place of u throughout.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from ..expressions.derivative import add, derivative, div, mul, sub
from ..expressions.monomials import collected, same
from ..expressions.operations import apply
from ..expressions.powers import powers
from ..expressions.program import Program
from ..expressions.tree import (
    DDU,
    DU,
    POINT_VALUES,
    TWO,
    ZERO,
    Node,
    U,
    functionals,
    inputs_of,
    make,
    number,
    walk,
)
from .boundary import PointForm, point_form
from .formulas import Formulas
from .structure import substituted

_SAMPLES = np.array([0.137, 0.419, 0.771, 0.943])  # of t and the inputs; none of them is special
_ROUNDING = 1e-13


@dataclass(frozen=True)
class Variables:
    """|w| = |u'|^flux and |y| = |u|^kirchhoff. At most one of them is not 1."""

    flux: float = 1.0
    kirchhoff: float = 1.0
    nonnegative: bool = False  # the equation was restricted to u ≥ 0


ORDINARY = Variables()


def regularised(formulas: Formulas) -> tuple[Formulas, Variables]:
    """The same problem in its smooth variable; most are that already."""
    if (power := _flux_power(formulas.residual)) != 1:
        return _in_flux(formulas, power), Variables(flux=power)
    return _in_kirchhoff(formulas) or (formulas, ORDINARY)


def _flux_power(residual: Node) -> float:
    leading = collected(derivative(residual, DDU), DU)
    rest = collected(substituted(residual, {DDU: ZERO}), DU)
    power = 1 + leading.exponent - min(rest.exponent, 0.0)  # the rest may be divided by it instead
    return power if power > 0 and not leading.odd and not same(power, 1.0) else 1.0


def _in_flux(formulas: Formulas, power: float) -> Formulas:
    term = collected(formulas.residual, DU, power, {DDU})
    residual = term.factor if term.exponent < 0 else term.tree(DU, power)

    def linear(form: PointForm) -> Node | None:
        slopes = all(order == 1 for _, order, _ in form.terms)
        return _between_powers(form, power) if slopes else None

    return _changed(formulas, residual, 1, power, linear)


def _in_kirchhoff(formulas: Formulas) -> tuple[Formulas, Variables] | None:
    """For R = A·(u'' + m·u'²/u) + …, whose first part is A·y''·|u|⁻ᵐ/(m + 1)."""
    leading = derivative(formulas.residual, DDU)
    term = collected(leading, U)
    m, power = term.exponent, 1 + term.exponent
    if power <= 0 or same(m, 0.0) or formulas.norm != "sup" or _has_bend_in_functional(formulas):
        return None
    by_slope = powers(formulas.residual, DU) or {}
    if 2 not in by_slope or not _is_constant(div(mul(U, by_slope.pop(2)), leading), m):
        return None
    parts = (mul(part, apply("pow", DU, number(k))) if k else part for k, part in by_slope.items())
    residual = reduce(add, parts)
    if term.odd:  # the flux uu' would jump where u changed sign, so one sign has to be chosen
        if not _given_zeros(formulas, 0):
            return None
        residual = substituted(
            residual, {U: apply("pow", apply("sqrt", U), TWO)}, in_functionals=False
        )
    residual = collected(residual, U, power, {DU, DDU}).tree(U, power)

    def linear(form: PointForm) -> Node | None:
        orders = [order for _, order, _ in form.terms]
        if orders == [1] and not form.value:
            return make("slope_at", number(form.terms[0][2]))
        return None if any(orders) else _between_powers(form, power)

    return _changed(formulas, residual, 0, power, linear), Variables(1.0, power, term.odd)


@np.errstate(all="ignore")
def _is_constant(tree: Node, value: float) -> bool:
    inputs = inputs_of([tree])
    samples = (np.roll(_SAMPLES, k + 1) for k in range(len(inputs)))
    return bool(np.allclose(Program([tree], inputs).first(_SAMPLES, *samples), value, _ROUNDING, 0))


def _given_zeros(formulas: Formulas, order: int) -> list[Node]:
    """The point values of this derivative that a condition sets to zero."""
    forms = (point_form(each) for each in formulas.conditions if isinstance(each, Node))
    single = (form.terms[0] for form in forms if form and not form.value and len(form.terms) == 1)
    return [make(POINT_VALUES[order], number(place)) for _, own, place in single if own == order]


def _has_bend_in_functional(formulas: Formulas) -> bool:
    """There u'' has no u'² beside it to make up y''."""
    trees = [formulas.residual, formulas.functional, *formulas.conditions]
    inside = walk(functionals(tree for tree in trees if isinstance(tree, Node)))
    return any(node.op in ("ddu", "bend_at") for node in inside)


def _between_powers(form: PointForm, power: float) -> Node | None:
    """k·x = c and k·x + l·x̃ = 0 are linear in the new variable too, and so regular at zero."""
    if len(form.terms) + bool(form.value) > 2:
        return None

    def raised(k: float) -> Node:
        return number(math.copysign(abs(k) ** power, k))

    parts = (mul(raised(k), make(POINT_VALUES[order], number(a))) for k, order, a in form.terms)
    return sub(reduce(add, parts, ZERO), raised(form.value))


def _changed(
    formulas: Formulas,
    residual: Node,
    order: int,
    power: float,
    linear: Callable[[PointForm], Node | None],
) -> Formulas:
    """With this residual, and the derivative of this order changed in all else: in point values,
    the conditions and H. `linear` gives the conditions that stay linear."""

    zeros = dict.fromkeys(_given_zeros(formulas, order), ZERO)

    def at_points(tree: Node) -> Node:
        tree = substituted(tree, zeros)  # the root of a rounded zero would be far from it
        for place in dict.fromkeys(q.args[0] for q in functionals([tree]) if q.op != "int"):
            x, rate = (make(op, place) for op in POINT_VALUES[order : order + 2])
            tree = collected(tree, x, power, {rate}).tree(x, power)
        return tree

    def everywhere(tree: Node) -> Node:
        x, rate = (U, DU, DDU)[order : order + 2]
        return at_points(collected(tree, x, power, {rate}).tree(x, power))

    def condition(tree: Node) -> Node:
        form = point_form(tree)
        return (form and linear(form)) or everywhere(tree)

    first, second = (condition(c) if isinstance(c, Node) else c for c in formulas.conditions)
    return replace(
        formulas,
        residual=at_points(residual),
        conditions=(first, second),
        functional=formulas.functional and everywhere(formulas.functional),
    )
