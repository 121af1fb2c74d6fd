"""The equation on one cell of the interval: its solution, and how that depends on the unknowns."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache, reduce

from flint import arb, arb_poly, ctx

from ...budget import check_time
from ...expressions.tree import DDU, DU, Node, T, U, make, walk
from .balls import UNIT, Values, ball, enclose, precision
from .branches import choose_branches
from .system import System
from .taylor import Field, Model, Models, expand, integrate
from .terms import add, derivative, substitute, times

_MOST_PARTS = 20_000  # of one cell, before a claim about all its points is given up


@dataclass(frozen=True)
class Cell:
    """The part of the interval between two shares of it, and the order of its Taylor models.

    `hint` holds values of t, u, u′ and the unknowns that suggest a side of each jump and kink.
    """

    left: Fraction
    right: Fraction
    order: int
    hint: Values = field(default_factory=dict)


class Piece:
    """On a cell, t runs with σ from `first` to 1. The centre σ = 0 is the middle, except at a
    singular origin, where it is the origin."""

    def __init__(self, system: System, cell: Cell) -> None:
        self.cell = cell
        origin = system.origin if cell.left == 0 else None
        self.first = Fraction(0 if origin else -1)
        self.centre = cell.left if origin else (cell.left + cell.right) / 2
        self.reach = cell.right - self.centre
        length = enclose(system.length, {})
        self.t = enclose(system.start, {}) + length * ball(self.centre)
        self.radius = length * ball(self.reach)
        integrands = [substitute(g, {DDU: system.acceleration}) for g in system.integrands.values()]
        acceleration = origin.f if origin else system.acceleration
        terms, self.guards = choose_branches([acceleration, *integrands], cell.hint)
        self._terms, self._integrals = tuple(terms), tuple(system.integrands)
        self._k = enclose(origin.k, {}) if origin else None
        self._field = Field(
            {(U, DU): terms[0]}, dict(zip(self._integrals, terms[1:], strict=True)), self._k
        )

    def polynomials(self, at: Values) -> Models:
        """`solution` without its remainders, and so no enclosure. It serves Newton's method."""
        if self.cell.order == 1:  # the remainder is then all of the change over the cell
            return self.solution(at)
        found = expand(self._field, {**at, T: self.t}, self.radius, self.cell.order)
        return {name: arb_poly(each) for name, each in found.items()}

    def solution(self, at: Values) -> Models:
        """u, u′ and each integral from the centre, given u and u′ there, and the unknowns."""
        check_time()
        return integrate(self._field, {**at, T: self.t}, self.radius, self.cell.order)

    def variations(self, at: Values) -> dict[Node, Models]:
        """For each given value that matters, the derivatives of `solution` by it."""
        check_time()
        accelerations, integrands, directions = _variational(self._terms, self._integrals)
        start = {**at, T: self.t}
        for by in directions:
            start |= {_varied(state, by): arb(int(state is by)) for state in (U, DU)}
        order = min(self.cell.order, 12 + self.cell.order // 5)  # a derivative needs few digits
        with precision(max(64, ctx.prec - 3 * self.cell.order)):
            models = integrate(Field(accelerations, integrands, self._k), start, self.radius, order)
        names = (U, DU, *self._integrals)
        return {by: {name: models[_varied(name, by)] for name in names} for by in directions}

    def everywhere(self, models: Mapping[Node, Model], holds: Callable[[Values], bool]) -> bool:
        """Whether `holds` is true of t and the modelled functions at all points of the cell."""
        parts = [(self.first, Fraction(1))]
        for _ in range(_MOST_PARTS):
            check_time()
            low, high = parts.pop()
            middle, half = (low + high) / 2, (high - low) / 2
            sigma = arb_poly([ball(middle), ball(half)])
            values = {name: model(sigma)(UNIT) for name, model in models.items()}
            if not holds({**values, T: self.t + self.radius * sigma(UNIT)}):
                if half < Fraction(1, 2**ctx.prec):
                    return False
                parts += [(low, middle), (middle, high)]
            if not parts:
                return True
        return False


def _varied(name: Node, by: Node) -> Node:
    """A leaf for ∂name/∂by."""
    return make("u", name=f"{name.op}{name.name}/{by.op}{by.name}")


def unknowns_in(terms: Iterable[Node]) -> list[Node]:
    return [term for term in walk(terms) if term.op == "param"]


@lru_cache(maxsize=64)
def _variational(
    terms: tuple[Node, ...], integrals: tuple[Node, ...]
) -> tuple[dict[tuple[Node, Node], Node], dict[Node, Node], list[Node]]:
    """The equation with its variational equations, their integrands, and what is varied."""
    directions = [U, DU, *unknowns_in(terms)]

    def varied(term: Node, by: Node) -> Node:
        through = [times(derivative(term, state), _varied(state, by)) for state in (U, DU)]
        return reduce(add, through if by in (U, DU) else [*through, derivative(term, by)])

    accelerations = {(U, DU): terms[0]}
    integrands = dict(zip(integrals, terms[1:], strict=True))  # they too must be defined
    for by in directions:
        accelerations[_varied(U, by), _varied(DU, by)] = varied(terms[0], by)
        integrands |= {
            _varied(q, by): varied(g, by) for q, g in zip(integrals, terms[1:], strict=True)
        }
    return accelerations, integrands, directions
