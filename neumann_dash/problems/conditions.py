"""The two conditions of a problem: by name or as typed, and whether they are really two."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..errors import InputError
from ..expressions.binding import bind, share
from ..expressions.derivative import derivative
from ..expressions.program import Program
from ..expressions.reading.parser import Context, Relation
from ..expressions.tree import (
    DDU,
    DU,
    LAMBDA,
    ZERO,
    Node,
    U,
    functionals,
    inputs_of,
    is_constant,
    make,
)
from ..numerics.arrays import Array
from .formulas import Formulas
from .statement import Condition, Equality, Regular

# Whether u itself, rather than u', vanishes at the left end and at the right.
BOUNDARY_CONDITIONS = {
    "neumann": (False, False),
    "dirichlet": (True, True),
    "dirichlet-neumann": (True, False),
    "neumann-dirichlet": (False, True),
}
_TRIALS = 6  # sets of values at which conditions are compared
_NEWTON_STEPS = 8  # that bring each set to where the first condition holds
_PARALLEL = 1e-13  # the angle between two gradients that rounding alone explains
_NEAR_END = np.array([1e-4, 1e-10])  # between these, even a logarithm more than doubles
_GROWTH = 1.5  # what grows less than this between them is taken to be bounded


@dataclass(frozen=True)
class Stated:
    """A condition, and where it was typed."""

    condition: Condition
    option: str = "bc"
    text: str = ""
    span: tuple[int, int] | None = None

    def error(self, reason: str) -> InputError:
        return InputError(self.option, reason, self.text, self.span)


def named_conditions(bc: str, interval: tuple[Node, Node]) -> list[Condition]:
    return [
        Equality(make("at" if pinned else "slope_at", end), ZERO)
        for pinned, end in zip(BOUNDARY_CONDITIONS[bc], interval, strict=True)
    ]


def stated_conditions(
    option: str, text: str, relations: Iterable[Relation], context: Context
) -> list[Stated]:
    found: list[Stated] = []
    for relation in relations:
        conditions = _meant(relation, context)
        if isinstance(conditions, str):
            raise InputError(option, conditions, text, relation.span)
        found += [Stated(each, option, text, relation.span) for each in conditions]
    if len(found) == 1:
        raise found[0].error("this is one condition, and an equation of second order needs two")
    if len(found) > 2:
        reason = f"there are {len(found)} conditions, and an equation of second order takes two"
        raise found[2].error(f"{reason}; the size of u is set by rho")
    return found


def _meant(relation: Relation, context: Context) -> list[Condition] | str:
    """The conditions that a relation stands for, or why it stands for none."""
    sides, (start, end) = relation.sides, context.interval
    if relation.word == "regular":
        ends = bind(start, context.params).value, bind(end, context.params).value
        places = [share(bind(side, context.params).value, ends) for side in sides]
        if not sides or not all(map(is_constant, sides)) or set(places) - {0, 1}:
            return f"regular takes an end of the interval: {ends[0]:.6g} or {ends[1]:.6g}"
        return [Regular(int(place)) for place in places]
    if relation.word and sides:
        return f"{relation.word} stands by itself, and speaks of both ends"
    if relation.word == "periodic":
        return [Equality(make(op, start), make(op, end)) for op in ("at", "slope_at")]
    if relation.word:
        return named_conditions(relation.word, context.interval)
    if len(sides) == 1:
        return "this has no =; write a condition as u(0) = 0, and decimals as 0.5"
    if len(sides) > 2:  # u(0) = u(1) = 0 says that each is 0
        for value, others in ((sides[-1], sides[:-1]), (sides[0], sides[1:])):
            if "functional" not in value.needs:
                return [Equality(side, value) for side in others]
    return [Equality(*each) for each in pairwise(sides)]


@np.errstate(all="ignore")
def check_conditions(stated: list[Stated], formulas: Formulas) -> None:
    """Refuse a condition that says nothing of u, or nothing that the other does not."""
    for each, bound in zip(stated, formulas.conditions, strict=True):
        if isinstance(bound, Regular):
            if not _is_singular(formulas.residual, bound.end):
                reason = "the equation is not singular at this end, so regular says nothing there"
                raise each.error(f"{reason}; give a condition such as u'(0) = 0")
        elif not _speaks_of_u(bound):
            advice = "; parameters are declared with param" if each.option == "equation" else ""
            if "lambda" in bound.needs:
                advice = "; for a given λ, use at_lambda"
            raise each.error(f"this says nothing of u{advice}")
    first, second = formulas.conditions
    if first == second or (
        isinstance(first, Node) and isinstance(second, Node) and _are_parallel(first, second)
    ):
        reason = "this is the same condition twice, or contradicts the first; give another"
        raise stated[1].error(reason)


def _trials(count: int) -> Array:
    """Positive values of no special kind, for each of so many inputs."""
    scattered: Array = 1e3 * np.sqrt(np.arange(count * _TRIALS) + 2.5) % 1
    return 0.05 + 0.9 * scattered.reshape(count, _TRIALS, 1)


def _linearised(trees: list[Node]) -> tuple[Callable[[Array], Array], Array]:
    """A function of λ and the functionals, and trial values for them, by variable and trial.

    It gives, by tree, the value and then the slope by each variable, for every trial.
    """
    inputs = [LAMBDA, *functionals(trees)]
    parts = [part for tree in trees for part in (tree, *(derivative(tree, x) for x in inputs))]
    program = Program(parts, inputs)

    def at(trials: Array) -> Array:
        values = np.broadcast_arrays(trials[0], *program(0.0, *trials))[1:]
        return np.reshape(values, (len(trees), len(inputs) + 1, _TRIALS))

    return at, _trials(len(inputs))[..., 0]


def _speaks_of_u(condition: Node) -> bool:
    at, trials = _linearised([condition])
    return bool(at(trials)[0, 2:].any())


def _are_parallel(first: Node, second: Node) -> bool:
    """Whether the second is constant wherever the first holds, as a rearrangement of it is.

    Their gradients are compared entry by entry, so that a small term still tells them apart.
    """
    at, trials = _linearised([first, second])
    for _ in range(_NEWTON_STEPS):
        value, *slopes = at(trials)[0]
        step = value * slopes / np.square(slopes).sum(axis=0)
        trials = trials - np.where(np.isfinite(step), step, 0.0)
    a, b = at(trials)[:, 1:]
    products = a[:, None] * b[None, :]
    mirrored = products.swapaxes(0, 1)
    informative = np.isfinite(products).all(axis=(0, 1)) & products.any(axis=(0, 1))
    agree = np.abs(products - mirrored) <= _PARALLEL * (np.abs(products) + np.abs(mirrored))
    return bool(informative.any() and agree[..., informative].all())


def _is_singular(residual: Node, end: int) -> bool:
    """Whether some term, over the coefficient of u'', grows towards this end; in doubt, yes."""
    inputs = inputs_of([residual])
    program = Program([*(derivative(residual, x) for x in (DDU, DU, U, LAMBDA)), residual], inputs)
    t = np.abs(end - _NEAR_END)
    leading, *others = np.broadcast_arrays(t, *program(t, *_trials(len(inputs))))[1:]
    far, near = np.moveaxis(np.abs(np.array(others) / leading), -1, 0)
    return not (near <= _GROWTH * far).all()
