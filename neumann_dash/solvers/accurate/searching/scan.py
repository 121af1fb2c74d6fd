"""Where both conditions vanish in a plane of shots: the place of the peak, against λ or the height.

Cells in which both may vanish are cut up until their corners have nearly the same trajectory.
That goes deep where the problem is stiff, and only there.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ....numerics.arrays import Array, Index, Mask
from .plan import Care, Sheet
from .shooting import EIGENVALUE, PLACE, Shooter, Shots

_CUTS = 4  # of each side of a cell
_DEPTH = 9  # rounds of cutting, enough for twelve e-foldings of growth
_HURRIED_DEPTH = 4  # in a hurry; and only one, except in the first, middle and last region
_CLOSER = 2  # rounds in which zero curves that seem to pass each other are looked at again
_OVERSHOOT = 1.03  # of the peak: where every corner exceeds this, the peak is not the highest
_MARGIN = 0.3  # of a cell: a root that is predicted so far outside may yet be inside
_GROWTH, _SPARE = 4, 200  # roots are points: cells that multiply beyond this follow a curve
_GUESSES = 40, 10  # that are taken from the cells that one round leaves uncut; and in a hurry
_WORK = 1_000_000  # steps of single shots, in one round of cutting
_SAME = 0.05  # of the peak: trajectories that agree so well give one guess

# Whether each of these trajectories, at the probes and in these regions, is a known solution.
Known = Callable[[Array, Index], Mask]


@dataclass(frozen=True)
class Roots:
    """Cells (parameters, 4 corners, roots), the corners' weights, and their regions.

    `crowded` says that some cells could not be cut until they were resolved.
    """

    corners: Array
    weights: Array
    regions: Index
    crowded: bool


@dataclass(frozen=True)
class _Cells:
    shots: Array
    corners: Index  # (4, cells), among the shots
    regions: Index

    def __getitem__(self, which: Mask | Index) -> "_Cells":
        return _Cells(self.shots, self.corners[:, which], self.regions[which])

    def cut(self) -> "_Cells":
        shots = np.einsum("pcn,cs->pns", self.shots[:, self.corners], _SUBGRID)
        corners = _SUBCELLS[:, None] + _SUBGRID.shape[1] * np.arange(len(self.regions))[:, None]
        regions = np.repeat(self.regions, _CUTS**2)
        return _Cells(shots.reshape(len(shots), -1), corners.reshape(4, -1), regions)


def _corner_indices(rows: int, columns: int) -> Index:
    first = (np.arange(rows - 1)[:, None] * columns + np.arange(columns - 1)).ravel()
    return np.array([first, first + 1, first + columns, first + columns + 1])


def _bilinear(a: Array, b: Array) -> Array:
    return np.array([(1 - a) * (1 - b), (1 - a) * b, a * (1 - b), a * b])


_SHARES = np.linspace(0.0, 1.0, _CUTS + 1)
_SUBGRID = _bilinear(np.repeat(_SHARES, _CUTS + 1), np.tile(_SHARES, _CUTS + 1))
_SUBCELLS = _corner_indices(_CUTS + 1, _CUTS + 1)


def _first_cells(sheets: Sequence[Sheet]) -> _Cells:
    shots, corners, regions, offset = [], [], [], 0
    for sheet in sheets:
        own = np.tile(sheet.line, len(sheet.places))
        own[PLACE] = np.repeat(sheet.places, sheet.line.shape[1])
        shots.append(own)
        corners.append(offset + _corner_indices(len(sheet.places), sheet.line.shape[1]))
        regions.append(np.full(corners[-1].shape[1], sheet.region))
        offset += own.shape[1]
    return _Cells(np.hstack(shots), np.hstack(corners), np.concatenate(regions))


def _may_vanish(found: Shots, corners: Index, sides: Mask) -> Mask:
    """Whether each condition changes sign in a cell, or depends on a side whose fate changes."""
    values, fates = found.conditions[:, corners], found.fates[:, corners]
    torn = fates.min(axis=1) != fates.max(axis=1)
    lost = (~torn & (fates[:, 0] != 0)).any(axis=0)
    changes = (values.min(axis=1) <= 0) & (values.max(axis=1) >= 0)
    return np.asarray((changes | (sides @ torn)).all(axis=0) & ~lost)


def _linear_root(values: Array) -> tuple[Array, Array]:
    """Where the planes that fit the two conditions on a cell's corners vanish together."""
    v00, v01, v10, v11 = values.swapaxes(0, 1)
    middle, by_a, by_b = (v00 + v01 + v10 + v11) / 2, v10 + v11 - v00 - v01, v01 + v11 - v00 - v10
    determinant = by_a[0] * by_b[1] - by_a[1] * by_b[0]
    a = (by_b[0] * middle[1] - by_b[1] * middle[0]) / determinant
    b = (by_a[1] * middle[0] - by_a[0] * middle[1]) / determinant
    return np.nan_to_num(a) + 0.5, np.nan_to_num(b) + 0.5


@dataclass(frozen=True)
class _Verdict:
    """By cell: whether it is resolved, and if so whether it holds a root; that root's weights and
    trajectory; and whether the cell can hold a new solution at all."""

    resolved: Mask
    holds_root: Mask
    weights: Array
    probes: Array
    possible: Mask


def _judge(found: Shots, cells: _Cells, care: Care, known: Known) -> _Verdict:
    probes, fates = found.probes[:, cells.corners], np.abs(found.fates[:, cells.corners])
    low, high = probes.min(axis=1), probes.max(axis=1)
    # Between corners that escaped after different numbers of zeros, anything can happen.
    one_fate = ((fates == 0) | (fates == fates.max(axis=1, keepdims=True))).all(axis=(0, 1))
    possible = ~(one_fate & ((low > _OVERSHOOT) | (high < -_OVERSHOOT)).any(axis=0))
    resolved = ((high - low).max(axis=0) < care.resolved) & ~fates.any(axis=(0, 1))
    a, b = _linear_root(found.conditions[:, cells.corners])
    inside = np.maximum(np.abs(a - 0.5), np.abs(b - 0.5)) < 0.5 + _MARGIN
    weights = np.where(resolved, _bilinear(a.clip(0, 1), b.clip(0, 1)), 0.25)
    blended = (probes * weights).sum(axis=1)
    settled = possible & (care.hurry | (resolved & inside))
    possible[settled] = ~known(blended[:, settled].T, cells.regions[settled])
    return _Verdict(resolved, resolved & inside, weights, blended, possible)


def _guesses(cells: _Cells, verdict: _Verdict, rows: Index) -> tuple[Array, Array, Index]:
    """One for each trajectory: neighbouring cells, and the peaks of one solution, share theirs."""
    rows = rows[np.abs(verdict.probes[:, rows]).max(axis=0) < 1 + _MARGIN]
    signs = np.sign(cells.shots[EIGENVALUE, cells.corners[0, rows]])
    keys = np.column_stack(
        [np.round(verdict.probes[:, rows].T / _SAME), cells.regions[rows], signs]
    )
    rows = rows[np.unique(keys, axis=0, return_index=True)[1]] if len(rows) > 1 else rows
    return cells.shots[:, cells.corners[:, rows]], verdict.weights[:, rows], cells.regions[rows]


def scan(
    shooter: Shooter, sheets: Sequence[Sheet], care: Care, known: Known, skip_rest: bool
) -> Roots:
    """With `skip_rest`, cells that hold λ = 0 are passed over."""
    cells = _first_cells(sheets)
    if skip_rest:
        cells = cells[cells.shots[EIGENVALUE, cells.corners[:2]].prod(axis=0) > 0]
    deep = [sheets[k].region for k in (0, len(sheets) // 2, -1)]
    roots, crowded = [], False
    most = _WORK // (len(shooter.t) * _SUBGRID.shape[1])
    for depth in range(_DEPTH + 1):
        found = shooter.shoot(cells.shots)
        cells = cells[_may_vanish(found, cells.corners, shooter.misses.sides)]
        verdict = _judge(found, cells, care, known)
        closer = depth < _CLOSER and not care.hurry
        open_ = verdict.possible & ~(verdict.holds_root if closer else verdict.resolved)
        if care.hurry and depth:
            open_ &= np.isin(cells.regions, deep)
        taken, cut = np.flatnonzero(verdict.possible & verdict.holds_root), np.flatnonzero(open_)
        most = most if depth else min(most, _GROWTH * len(cut) + _SPARE)
        last = depth == (_HURRIED_DEPTH if care.hurry else _DEPTH) or (crowded and len(cut) > most)
        if len(cut) > (room := 0 if last else most):
            chosen = cut[np.linspace(0, len(cut) - 1, room).astype(int)]
            left = np.setdiff1d(cut, chosen)
            taken = np.append(taken, left[:: len(left) // _GUESSES[care.hurry] + 1])
            cut, crowded = chosen, True
        roots.append(_guesses(cells, verdict, taken))
        if not len(cut):
            break
        cells = cells[cut].cut()
    corners, weights, regions = (np.concatenate(part, axis=-1) for part in zip(*roots, strict=True))
    return Roots(corners, weights, regions, crowded)
