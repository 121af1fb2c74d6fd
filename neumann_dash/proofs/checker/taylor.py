"""Enclosing the solution of an initial value problem over one cell, t = centre + σ·radius.

A Model is a polynomial in σ with balls as coefficients. For each σ in [−1, 1], the function that
it models has the value of some polynomial whose coefficients lie in those balls.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from flint import arb, arb_poly, arb_series, ctx

from ...expressions.tree import Node, T, walk
from . import NotProvedError
from .balls import UNIT, Values, coefficients, extend, precision

Model = arb_poly
Models = dict[Node, Model]
_TRIES = 4  # at order 1, a try finds the size of one more link of the chain u″, u′, u


@dataclass(frozen=True, eq=False)
class Field:
    """y″ = `accelerations`[y, y′] for some pairs of leaves, and integrals along the solution.

    With `k`, each equation has a further term −(k/t)·y′, and the centre is t = 0.
    """

    accelerations: Mapping[tuple[Node, Node], Node]
    integrands: Mapping[Node, Node]
    k: arb | None = None

    @cached_property
    def states(self) -> list[Node]:
        return [state for pair in self.accelerations for state in pair]

    @cached_property
    def schedule(self) -> tuple[list[Node], list[Node], list[Node]]:
        """The terms to compute before the Picard passes, in each of them, and after them."""
        inner = walk(self.accelerations.values())
        moving = [term for term in inner if term.needs & {"u", "du"}]
        fixed = [term for term in inner if not term.needs & {"u", "du"}]
        return fixed, moving, walk(self.integrands.values())


def expand(field: Field, at: Values, radius: arb, length: int) -> dict[Node, list[arb]]:
    """The first Taylor coefficients in σ of the states and integrals, of any solution that passes
    through the balls `at`. Each Picard pass makes at least one more coefficient right, and flint
    keeps count of how many are."""
    series = {leaf: arb_series([value], prec=length) for leaf, value in at.items()}
    series[T] = arb_series([at[T], radius], prec=length)
    series |= {state: arb_series([at[state]], prec=1) for state in field.states}
    fixed, moving, final = field.schedule
    extend(series, fixed, length)
    for _ in range(length):
        extend(series, moving, length)
        bends = [series[term] for term in field.accelerations.values()]
        for (y, slope), bend in zip(field.accelerations, bends, strict=True):
            bend = bend if field.k is None else _with_radial_term(bend, field.k)
            series[slope] = (bend * radius).integral() + at[slope]
            series[y] = (series[slope] * radius).integral() + at[y]
        if all(series[state].prec >= length for state in field.states):
            break
    extend(series, final, length)
    found = {state: series[state] for state in field.states}
    found |= {name: (series[g] * radius).integral() for name, g in field.integrands.items()}
    return {name: coefficients(each, length) for name, each in found.items()}


def _with_radial_term(f: arb_series, k: arb) -> arb_series:
    """f − k·w, where w = y′/t = ∫₀¹ θᵏ f(θt) dθ.

    Coefficient j of w is a mean of those of f at other points, over k + j + 1. So the two uses of
    f[j] stand for different numbers in one ball, and must not be merged.
    """
    return arb_series([f[j] - k * f[j] / (k + j + 1) for j in range(f.prec)], prec=f.prec)


def integrate(field: Field, at: Values, radius: arb, order: int) -> Models:
    """Models of every solution that starts in the balls `at`, which therefore spans the cell.

    While a solution stays in a box, Lagrange's remainder is enclosed by the next coefficient, taken
    over that box. If the model that results lies strictly inside the box, it can never leave.
    """
    polynomials = expand(field, at, radius, order)
    reach = {state: arb_poly(polynomials[state])(UNIT) for state in field.states}
    for _ in range(_TRIES):
        box = {state: _widened(values) for state, values in reach.items()}
        with precision(max(64, ctx.prec - 3 * order)):  # a remainder needs few digits
            over_box = expand(field, {**at, **box, T: at[T] + radius * UNIT}, radius, order + 1)
        models = {name: arb_poly([*polynomials[name], over_box[name][order]]) for name in over_box}
        reach = {state: models[state](UNIT) for state in field.states}
        if all(_strictly_inside(reach[state], box[state]) for state in field.states):
            return models
    raise NotProvedError("the solution could not be enclosed")


def _widened(values: arb) -> arb:
    margin = values.rad() / 8 + abs(values.mid()) * arb(2) ** (16 - ctx.prec) + arb(2) ** -1000
    return values + margin * UNIT


def _strictly_inside(inner: arb, outer: arb) -> bool:
    return outer.is_finite() and outer.contains_interior(inner)
