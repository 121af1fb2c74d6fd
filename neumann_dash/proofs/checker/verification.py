"""From a certificate to a theorem, or to NotProvedError. The steps are those of docs/proofs.md."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction

from flint import arb, arb_mat

from ...expressions.tree import DU, Node, U, make
from . import NotProvedError, require
from .balls import UNIT, Values, ball, enclose, ends, precision
from .cells import Cell
from .contraction import Contraction
from .shooting import Peak, Shooting, Vector
from .system import EIGENVALUE, Claim, System
from .taylor import Model

_GROWTH = make("u", name="∂u/∂p")
_SWITCH = "the solution could not be shown to keep clear of a jump or a kink"
_NORM = "the largest value of |u| could not be located"


@dataclass(frozen=True)
class Certificate:
    """What is put forward for checking. Whatever it holds, no false theorem can come of it."""

    bits: int
    cells: Sequence[Cell]
    centre: Vector  # x̂
    radii: Vector  # of the box X
    inverse: arb_mat  # Y
    peak: Peak
    gap: Fraction  # how far ±u at the peak may be from the sup norm


@dataclass(frozen=True)
class Theorem:
    """A solution exists with λ and its norm in these ranges; the one that was given is exact."""

    eigenvalue: tuple[Fraction, Fraction]
    norm: tuple[Fraction, Fraction]
    unique: bool


def verify(claim: Claim, certificate: Certificate) -> Theorem:
    with precision(certificate.bits):
        return _Verification(System(claim), certificate).theorem()


def outwards(bounds: tuple[Fraction, Fraction], digits: int) -> tuple[Decimal, Decimal]:
    """Decimals of so many digits that enclose the bounds."""
    low, high = (
        Context(digits, rounding).divide(bound.numerator, bound.denominator)
        for bound, rounding in zip(bounds, (ROUND_FLOOR, ROUND_CEILING), strict=True)
    )
    return low, high


class _Verification:
    def __init__(self, system: System, certificate: Certificate) -> None:
        self.system, self.peak, self.gap = system, certificate.peak, ball(certificate.gap)
        self.centre = certificate.centre
        hint = dict(zip(system.unknowns, self.centre[2 * len(certificate.cells) :], strict=True))
        self.shooting = Shooting(system, certificate.cells, hint)
        self.spread = [radius * UNIT for radius in certificate.radii]  # X − x̂
        self.box = [x + d for x, d in zip(self.centre, self.spread, strict=True)]
        rows = self.shooting.rows(self.peak)

        self.solutions = self.shooting.solutions(self.centre)
        self.variations = self.shooting.variations(self.box)
        self.residual = [self.shooting.residual(row, self.centre, self.solutions) for row in rows]
        jacobian = [self.shooting.gradient(row, self.box, self.variations) for row in rows]
        self._check_guards()
        self.contraction = Contraction(jacobian, certificate.inverse, certificate.radii)

    def theorem(self) -> Theorem:
        given = enclose(self.system.value, {})
        if self.system.prescribes_peak:
            # The last equation is ±u(t̂) = p, for each p from ρ − gap to ρ.
            step = self._step(self.gap.union(arb(0)))
            require(self._stays_below(given, self._step(self.gap)), _NORM)
            return Theorem(
                ends(self._unknown(EIGENVALUE, step)), ends(given), self._is_isolated(given)
            )
        step = self._step(arb(0))
        if not self.system.claim.lambda_given:
            return Theorem(ends(self._unknown(EIGENVALUE, step)), ends(given), True)
        norm = self._norm(step)
        require(norm > 0, "the solution could not be told from u = 0")
        return Theorem(ends(given), ends(norm), True)

    def _step(self, shortfall: arb) -> Vector:
        """From x̂ to the solution with p = ρ − shortfall."""
        return self.contraction.step_to_zero([*self.residual[:-1], self.residual[-1] + shortfall])

    def _unknown(self, q: Node, step: Vector) -> arb:
        column = self.shooting.columns[q]
        return self.centre[column] + step[column]

    def _model(self, cell: int, name: Node, step: Vector) -> Model:
        """u or u′ on one cell, for each x̂ + step that lies in X."""
        return self.solutions[cell][name] + self.shooting.change(cell, name, step, self.variations)

    def _check_guards(self) -> None:
        """Throughout X, the sides that were chosen of each jump and kink are the true ones."""
        unknowns = self.shooting.unknowns(self.box)
        require(all(_positive(guard, unknowns) for guard in self.shooting.guards), _SWITCH)
        for i, piece in enumerate(self.shooting.pieces):
            for guard in piece.guards:

                def holds(values: Values, guard: Node = guard) -> bool:
                    return _positive(guard, {**unknowns, **values})

                models = {y: self._model(i, y, self.spread) for y in (U, DU) if y.op in guard.needs}
                require(piece.everywhere(models, holds), _SWITCH)

    def _stays_below(self, ceiling: arb, step: Vector) -> bool:
        return all(
            piece.everywhere({U: self._model(i, U, step)}, lambda at: abs(at[U]) < ceiling)
            for i, piece in enumerate(self.shooting.pieces)
        )

    def _is_isolated(self, rho: arb) -> bool:
        """Wherever |u| may reach ρ it grows with p, so that only one p gives the norm ρ."""
        by_p = self.contraction.solve([*[arb(0)] * (len(self.centre) - 1), arb(1)])
        return all(
            piece.everywhere(
                {
                    U: self._model(i, U, self.spread),
                    _GROWTH: self.shooting.change(i, U, by_p, self.variations),
                },
                lambda at: abs(at[U]) < rho or at[U] * at[_GROWTH] > 0,
            )
            for i, piece in enumerate(self.shooting.pieces)
        )

    def _norm(self, step: Vector) -> arb:
        if self.system.squared_norm is not None:
            return self._unknown(self.system.squared_norm, step).sqrt()
        probe = self.shooting.height(self.peak)
        height = abs(self._model(probe.cell, U, step)(probe.sigma))
        ceiling = height.upper() + self.gap
        require(self._stays_below(ceiling, step), _NORM)
        return height.union(ceiling)


def _positive(guard: Node, values: Values) -> bool:
    try:
        return enclose(guard, values) > 0
    except NotProvedError:
        return False
