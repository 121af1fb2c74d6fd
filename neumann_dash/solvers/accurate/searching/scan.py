"""Where both conditions vanish in a plane of shots: the place of the peak, against λ or the height.

Cells in which both may vanish are cut up until their corners have nearly the same trajectory.
That goes deep where the problem is stiff, and only there.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ....numerics.arrays import Array, Index, Mask
from .shooting import EIGENVALUE, PLACE, Shooter, Shots

_CUTS = 4  # of each side of a cell
_DEPTH = 9  # rounds of cutting, enough for twelve e-foldings of growth
_CLOSER = 2  # rounds in which zero curves that seem to pass each other are looked at again
_OVERSHOOT = 1.03  # of the peak: where every corner exceeds this, the peak is not the highest
_MARGIN = 0.3  # of a cell: a root that is predicted so far outside may yet be inside
_GROWTH, _SPARE = 4, 200
_GUESSES = 40  # that are taken from the cells that one round leaves uncut
_WORK = 1_000_000  # steps of single shots, in one round of cutting

# Whether each of these trajectories, at the probes and from these lines, is of a known solution.
Known = Callable[[Array, Index], Mask]


@dataclass(frozen=True)
class Sheet:
    """Every place of the peak, with every column of `line`: shots whose place is not yet set."""

    number: int
    places: Array
    line: Array


@dataclass(frozen=True)
class Roots:
    """Cells (parameters, 4 corners, roots), the corners' weights, and their sheets' numbers.

    `crowded` says that some cells could not be cut until they were resolved.
    """

    corners: Array
    weights: Array
    numbers: Index
    crowded: bool


def _corner_indices(rows: int, columns: int) -> Index:
    first = (np.arange(rows - 1)[:, None] * columns + np.arange(columns - 1)).ravel()
    return np.array([first, first + 1, first + columns, first + columns + 1])


def _bilinear(a: Array, b: Array) -> Array:
    return np.array([(1 - a) * (1 - b), (1 - a) * b, a * (1 - b), a * b])


_SHARES = np.linspace(0.0, 1.0, _CUTS + 1)
_SUBGRID = _bilinear(np.repeat(_SHARES, _CUTS + 1), np.tile(_SHARES, _CUTS + 1))
_SUBCELLS = _corner_indices(_CUTS + 1, _CUTS + 1)


def _first_cells(sheets: Sequence[Sheet]) -> tuple[Array, Index, Index]:
    shots, cells, numbers, offset = [], [], [], 0
    for sheet in sheets:
        own = np.tile(sheet.line, len(sheet.places))
        own[PLACE] = np.repeat(sheet.places, sheet.line.shape[1])
        shots.append(own)
        cells.append(offset + _corner_indices(len(sheet.places), sheet.line.shape[1]))
        numbers.append(np.full(cells[-1].shape[1], sheet.number))
        offset += own.shape[1]
    return np.hstack(shots), np.hstack(cells), np.concatenate(numbers)


def _may_vanish(found: Shots, cells: Index, sides: Mask) -> Index:
    """The cells in which each condition changes sign, or depends on a side whose fate changes."""
    values, fates = found.conditions[:, cells], found.fates[:, cells]
    torn = fates.min(axis=1) != fates.max(axis=1)
    lost = (~torn & (fates[:, 0] != 0)).any(axis=0)
    changes = (values.min(axis=1) <= 0) & (values.max(axis=1) >= 0)
    return np.flatnonzero((changes | (sides @ torn)).all(axis=0) & ~lost)


def _linear_root(values: Array) -> tuple[Array, Array]:
    """Where the planes that fit the two conditions on a cell's corners vanish together."""
    v00, v01, v10, v11 = values.swapaxes(0, 1)
    middle, by_a, by_b = (v00 + v01 + v10 + v11) / 2, v10 + v11 - v00 - v01, v01 + v11 - v00 - v10
    determinant = by_a[0] * by_b[1] - by_a[1] * by_b[0]
    a = (by_b[0] * middle[1] - by_b[1] * middle[0]) / determinant
    b = (by_a[1] * middle[0] - by_a[0] * middle[1]) / determinant
    return np.nan_to_num(a) + 0.5, np.nan_to_num(b) + 0.5


def scan(
    shooter: Shooter, sheets: Sequence[Sheet], resolved: float, known: Known, skip_rest: bool
) -> Roots:
    """A cell is resolved once its corners' trajectories differ by less than `resolved` peaks.

    With `skip_rest`, cells that hold λ = 0 are passed over.
    """
    shots, cells, numbers = _first_cells(sheets)
    if skip_rest:
        apart = shots[EIGENVALUE, cells[0]] * shots[EIGENVALUE, cells[1]] > 0
        cells, numbers = cells[:, apart], numbers[apart]
    roots: list[tuple[Array, Array, Index]] = []
    most, crowded = _WORK // (len(shooter.t) * _SUBGRID.shape[1]), False
    for depth in range(_DEPTH + 1):
        found = shooter.shoot(shots)
        kept = _may_vanish(found, cells, shooter.sides)
        cells, numbers = cells[:, kept], numbers[kept]
        probes, fates = found.probes[:, cells], found.fates[:, cells]
        low, high = probes.min(axis=1), probes.max(axis=1)
        alike = (
            np.abs(fates).max(axis=1) - np.abs(np.where(fates, fates, 1 << 20)).min(axis=1) <= 0
        ).all(axis=0)
        possible = ~(alike & ((low > _OVERSHOOT) | (high < -_OVERSHOOT)).any(axis=0))
        smooth = ((high - low).max(axis=0, initial=0.0) < resolved) & ~fates.any(axis=(0, 1))
        a, b = _linear_root(found.conditions[:, cells])
        inside = np.maximum(np.abs(a - 0.5), np.abs(b - 0.5)) < 0.5 + _MARGIN
        weights = np.where(smooth, _bilinear(a.clip(0, 1), b.clip(0, 1)), 0.25)
        cut = np.flatnonzero(possible & ~(smooth & (inside | (depth >= _CLOSER))))
        done = possible & smooth & inside
        if not depth:  # roots are points: cells that multiply far beyond this follow a curve
            most = min(most, _GROWTH * len(cut) + _SPARE)
        last = depth == _DEPTH or (crowded and len(cut) > most)
        if last or len(cut) > most:
            chosen = cut[np.linspace(0, len(cut) - 1, most).astype(int)] if not last else cut[:0]
            left = np.setdiff1d(cut, chosen)
            done[left[:: len(left) // _GUESSES + 1]] = True
            cut, crowded = chosen, crowded or len(cut) > 0
        blended = (probes * weights).sum(axis=1)
        done[done] = (np.abs(blended[:, done]).max(axis=0, initial=0.0) < 1 + _MARGIN) & ~known(
            blended[:, done].T, numbers[done]
        )
        done[done] = _distinct(
            blended[:, done].T, numbers[done], np.sign(shots[EIGENVALUE, cells[0, done]])
        )
        roots.append((shots[:, cells[:, done]], weights[:, done], numbers[done]))
        if not len(cut):
            break
        corners = shots[:, cells[:, cut]]
        shots = np.einsum("pcn,cs->pns", corners, _SUBGRID).reshape(len(shots), -1)
        cells = (_SUBCELLS[:, None] + _SUBGRID.shape[1] * np.arange(len(cut))[:, None]).reshape(
            4, -1
        )
        numbers = np.repeat(numbers[cut], _CUTS**2)
    corners, weights, numbers = (np.concatenate(part, axis=-1) for part in zip(*roots, strict=True))
    return Roots(corners, weights, numbers, crowded)


def _distinct(probes: Array, numbers: Index, signs: Array) -> Mask:
    """Neighbouring cells, and the several peaks of one solution, give the same trajectory."""
    keys = np.column_stack([np.round(probes / 0.05), numbers, signs])
    first = np.zeros(len(keys), dtype=bool)
    first[np.unique(keys, axis=0, return_index=True)[1]] = True
    return first
