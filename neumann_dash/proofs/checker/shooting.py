"""The multiple shooting equations G(x) = 0.

x holds u and u′ at the centre of each cell, and then the unknowns of the system.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from flint import arb

from ...expressions.tree import DDU, DU, Node, U
from . import NotProvedError, require
from .balls import Values, ball, enclose, ends
from .branches import choose_branches
from .cells import Cell, Piece, unknowns_in
from .system import System
from .taylor import Model, Models
from .terms import ZERO, derivative, fraction, neg, rational

Vector = Sequence[arb]
Variations = Sequence[dict[Node, Models]]  # of each cell
Gradient = dict[int, arb]  # by position in x; the rest is zero


@dataclass(frozen=True)
class Peak:
    """A share of the interval at which |u| is thought to be largest, and the sign of u there."""

    share: Fraction
    sign: int


@dataclass(frozen=True)
class Probe:
    """±1 times u, u′ or an integral, at one point of a cell."""

    sign: int
    cell: int
    name: Node
    sigma: arb


@dataclass(frozen=True)
class Row:
    """One equation: the sum of its probes and of a term in the unknowns is to vanish."""

    probes: tuple[Probe, ...]
    term: Node = ZERO


class Shooting:
    def __init__(self, system: System, cells: Sequence[Cell], hint: Values) -> None:
        edges = [Fraction(0), *(cell.right for cell in cells)]
        require(
            edges[-1] == 1
            and all(
                edge == cell.left < cell.right for edge, cell in zip(edges, cells, strict=False)
            )
            and all(cell.order >= 1 for cell in cells),
            "the cells do not divide the interval",
        )
        self.system = system
        self.pieces = [Piece(system, cell) for cell in cells]
        self.columns = {q: 2 * len(cells) + j for j, q in enumerate(system.unknowns)}
        self.size = 2 * len(cells) + len(self.columns)
        equations, self.guards = choose_branches(system.equations, hint)
        self._rows = [*self._joins(), *self._functionals(), *(Row((), term) for term in equations)]

    def rows(self, peak: Peak) -> list[Row]:
        """Where the sup norm is given, the last equation is ±u = ρ at the peak."""
        if not self.system.prescribes_peak:
            return self._rows
        return [*self._rows, Row((self.height(peak),), neg(self.system.value))]

    def height(self, peak: Peak) -> Probe:
        return self._probe(1 if peak.sign > 0 else -1, U, rational(peak.share))

    def _joins(self) -> list[Row]:
        """u and u′ are continuous."""
        return [
            Row((Probe(1, i, state, arb(1)), Probe(-1, j, state, ball(self.pieces[j].first))))
            for i, j in pairwise(range(len(self.pieces)))
            for state in (U, DU)
        ]

    def _functionals(self) -> list[Row]:
        """Each is equal to its value. Those of u″ are among the system's equations."""
        rows = [
            Row((self._probe(1, at.state, at.share),), neg(q))
            for q, at in self.system.point_values.items()
            if at.state is not DDU
        ]
        for q in self.system.integrands:
            rights = (Probe(1, i, q, arb(1)) for i in range(len(self.pieces)))
            lefts = (Probe(-1, i, q, ball(piece.first)) for i, piece in enumerate(self.pieces))
            rows.append(Row((*rights, *lefts), neg(q)))
        return rows

    def _probe(self, sign: int, name: Node, share: Node) -> Probe:
        exact = fraction(share)
        low, high = ends(enclose(share, {})) if exact is None else (exact, exact)
        for i, piece in enumerate(self.pieces):
            if piece.cell.left <= low and high <= piece.cell.right:
                least, most = (ball((end - piece.centre) / piece.reach) for end in (low, high))
                return Probe(sign, i, name, least.union(most))
        raise NotProvedError("a point lies in no one cell")

    def unknowns(self, x: Vector) -> dict[Node, arb]:
        return {q: x[column] for q, column in self.columns.items()}

    def given(self, x: Vector, cell: int) -> dict[Node, arb]:
        """What the solution on one cell depends on."""
        return {U: x[2 * cell], DU: x[2 * cell + 1], **self.unknowns(x)}

    def solutions(self, x: Vector) -> list[Models]:
        return [piece.solution(self.given(x, i)) for i, piece in enumerate(self.pieces)]

    def variations(self, x: Vector) -> Variations:
        return [piece.variations(self.given(x, i)) for i, piece in enumerate(self.pieces)]

    def residual(self, row: Row, x: Vector, solutions: Sequence[Models]) -> arb:
        probed = (p.sign * solutions[p.cell][p.name](p.sigma) for p in row.probes)
        return sum(probed, enclose(row.term, self.unknowns(x)))

    def gradient(self, row: Row, x: Vector, variations: Variations) -> Gradient:
        unknowns = self.unknowns(x)
        enclose(row.term, unknowns)  # the term itself must be defined
        gradient = {
            self.columns[q]: enclose(derivative(row.term, q), unknowns)
            for q in unknowns_in([row.term])
        }
        for p in row.probes:
            for by, models in variations[p.cell].items():
                column = {U: 2 * p.cell, DU: 2 * p.cell + 1, **self.columns}[by]
                gradient[column] = gradient.get(column, arb(0)) + p.sign * models[p.name](p.sigma)
        return gradient

    def change(self, cell: int, name: Node, step: Vector, variations: Variations) -> Model:
        """By the mean value theorem, what a step of x within the box of the variations does."""
        moved = self.given(step, cell)
        return sum((models[name] * moved[by] for by, models in variations[cell].items()), Model([]))
