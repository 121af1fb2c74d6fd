"""Cutting the interval into cells on which Taylor models are accurate."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import NoReturn

from ..expressions.tree import DDU, DU, T, U
from .checker import NotProvedError, require
from .checker.balls import UNIT, enclose, ends
from .checker.cells import Cell, Piece
from .checker.system import System
from .checker.taylor import Model
from .checker.terms import fraction, substitute
from .effort import Effort
from .guessing import Guess
from .switches import smooth_parts

_MOST_CELLS = 1000  # the approximate inverse is a dense matrix
_NARROWEST = Fraction(1, 2**40)  # a cell that fails at this width holds a singular point
_DERIVATIVES = 1e-9  # the relative remainder of the variational equations
_GUESS_ERROR = 1e-6  # relative: what a candidate may be off by
_MOST_PARTS = 3  # at a time: a wide cell exaggerates its remainder


def parts_between_switches(system: System, guess: Guess, effort: Effort) -> list[Cell]:
    integrands = [substitute(g, {DDU: system.acceleration}) for g in system.integrands.values()]
    return smooth_parts([system.acceleration, *integrands], guess.profile, guess.unknowns, effort)


def mesh(system: System, parts: list[Cell], guess: Guess, effort: Effort) -> list[Cell]:
    cells: list[Cell] = []
    pending = _around_points(system, parts, effort)[::-1]
    while pending:
        require(len(cells) < _MOST_CELLS, f"the solution needs more than {_MOST_CELLS} cells")
        cell = pending.pop()
        piece = Piece(system, cell)
        try:
            count = 1 if cell.order == 1 else _parts_needed(piece, guess, effort)
            if count > 1 and cell.right - cell.left <= _NARROWEST:
                _refuse(piece, guess)
        except NotProvedError as error:
            if cell.right - cell.left <= _NARROWEST:
                place = round(float(guess.profile.at(cell.left)[T]), 9) + 0.0
                raise NotProvedError(f"near t = {place:.6g}, {error}") from None
            count = 2
        if count == 1:
            cells.append(cell)
        else:
            edges = [cell.left + (cell.right - cell.left) * j / count for j in range(count + 1)]
            pending += [replace(cell, left=a, right=b) for a, b in pairwise(edges)][::-1]
    return cells


def _refuse(piece: Piece, guess: Guess) -> NoReturn:
    """If u is within its own error of a singular value, the equation gives the better reason."""
    there = guess.profile.at(piece.centre)
    blurred = {y: there[y] + UNIT * (_GUESS_ERROR * guess.sizes[y]) for y in (U, DU)}
    piece.polynomials({**guess.unknowns, **blurred})
    raise NotProvedError("u varies too quickly")


def _around_points(system: System, parts: list[Cell], effort: Effort) -> list[Cell]:
    """A point that is known only as a ball gets a cell of its own, so that no edge can cut it."""
    shares = [at.share for at in system.point_values.values() if fraction(at.share) is None]
    places = [ends(enclose(share, {}))[0] for share in shares]
    cuts = sorted({place + side * effort.jump_width for place in places for side in (-1, 1)})
    return [
        replace(part, left=a, right=b)
        for part in parts
        for a, b in pairwise(
            [part.left, *(c for c in cuts if part.left < c < part.right), part.right]
        )
    ]


def _parts_needed(piece: Piece, guess: Guess, effort: Effort) -> int:
    there = guess.profile.at(piece.centre)
    given = {**guess.unknowns, U: there[U], DU: there[DU]}
    excess = max(
        _remainder(model, piece.cell.order) / (guess.sizes[name] * effort.remainder)
        for name, model in piece.solution(given).items()
    )
    if excess > 1:
        enough = excess ** (1 / piece.cell.order)  # the remainder goes with width^order
        return max(2, math.ceil(min(enough, _MOST_PARTS)))
    variations = piece.variations(given)
    sizes = guess.sizes
    for by in (U, DU):
        for name in (U, DU):
            at_edge = variations[by][name](1)
            size = max(sizes[name] / sizes[by], abs(float(at_edge)))
            if float(at_edge.rad()) > _DERIVATIVES * size:
                return 2
    return 1


def _remainder(model: Model, order: int) -> float:
    size = float(abs(model[order]).upper())
    return size if math.isfinite(size) else math.inf
