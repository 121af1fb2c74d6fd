"""An oracle by shooting, which shares no code and no method with the package.

A problem is u'' = F(t, u, u', λ) with two conditions. The first condition leaves one number z
free in the values at the left end. The second condition, and either the norm or a given λ, are then
two equations in (z, λ). A Runge–Kutta scan of that plane finds where both change sign, and
Newton's method on SciPy's DOP853 refines each such place. For a p-Laplacian, F is the derivative
of the flux |u'|ᵖ⁻²u', which is integrated in place of u'.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count, pairwise
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

Values = Any  # a number, or an array with one entry for each shot
_STEPS = 160  # of the scan across the interval: good to about 1e-4 for up to five half-waves
_TOLERANCE = 1e-13  # of DOP853
_SETTLED = 1e-11  # a Newton step this small, relative to the unknowns, is the last
_SAME = 1e-6  # two roots this near are one
_DIFFERENCE = 1e-6  # the relative step of the difference quotients
_OFFSET = 1e-13  # of the interval: a piece is sampled this far inside, for a jump or a singular end
_ESCAPED = 1e6  # a shot that grows beyond this is given up
_MOST_CALLS = 30_000  # and so is one that takes more evaluations of F


def _odd(x: Values, power: float) -> Values:
    return x if power == 1 else np.sign(x) * np.abs(x) ** power


@dataclass(frozen=True)
class Shot:
    """What conditions may use: u and u' at each of the problem's `places`, and ∫u."""

    u: dict[float, Values]
    slope: dict[float, Values]
    integral: Values
    norm: Values


@dataclass(frozen=True)
class Shooting:
    """`places` are the ends, with every jump and every point that `miss` uses between them."""

    bend: Callable[[float, Values, Values, Values], Values]  # u'' from t, u, u' and λ
    start: Callable[[Values, Values], tuple[Values, Values]]  # u and u' at the left end, from z, λ
    miss: Callable[[Shot, Values], Values]  # zero where the second condition holds
    places: Sequence[float] = (0.0, 1.0)
    norm: str = "sup"
    power: float = 1.0  # p − 1

    def _first(self, z: Values, lam: Values) -> Values:
        """u, the flux, ∫u and ∫u² at the left end."""
        u, slope = self.start(z, lam)
        return np.array(np.broadcast_arrays(u, _odd(slope, self.power), 0.0 * z * lam, 0.0 * z))

    def _field(self, t: float, y: Values, lam: Values, piece: tuple[float, float]) -> Values:
        inset = _OFFSET * (self.places[-1] - self.places[0])
        t = min(max(t, piece[0] + inset), piece[1] - inset)
        u, slope = y[0], _odd(y[1], 1 / self.power)
        return np.array([slope, self.bend(t, u, slope, lam) + 0 * u, u, u**2])

    def _shot(self, states: list[Values], peak: Values) -> Shot:
        u = {place: y[0] for place, y in zip(self.places, states, strict=True)}
        slope = {
            place: _odd(y[1], 1 / self.power) for place, y in zip(self.places, states, strict=True)
        }
        norm = peak if self.norm == "sup" else np.sqrt(states[-1][3])
        return Shot(u, slope, states[-1][2], norm)

    def rough(self, z: Values, lam: Values, steps: int) -> Shot:
        """Many shots at once, by the classical Runge–Kutta method."""
        y = self._first(z, lam)
        states, peak = [y], np.abs(y[0])
        for piece in pairwise(self.places):
            own = int(steps * (piece[1] - piece[0]) / (self.places[-1] - self.places[0])) + 1
            h = (piece[1] - piece[0]) / own
            for t in np.linspace(*piece, own, endpoint=False).tolist():
                k1 = self._field(t, y, lam, piece)
                k2 = self._field(t + h / 2, y + h / 2 * k1, lam, piece)
                k3 = self._field(t + h / 2, y + h / 2 * k2, lam, piece)
                k4 = self._field(t + h, y + h * k3, lam, piece)
                y = y + h / 6 * (k1 + 2 * (k2 + k3) + k4)
                peak = np.maximum(peak, np.abs(y[0]))
            states.append(y)
        return self._shot(states, peak)

    def exact(self, z: float, lam: float) -> Shot | None:
        """One shot, with the peak of |u| located as a zero of u'. None if it escapes."""

        def turns(t: float, y: Values, *_: object) -> Values:
            return y[1] or 1e-300  # u' = 0 at the very start is no change of sign

        def escapes(t: float, y: Values, *_: object) -> Values:
            return _ESCAPED - np.abs(y[:2]).max()

        calls = count()

        def field(t: float, y: Values, piece: tuple[float, float]) -> Values:
            return self._field(t, y, lam, piece) * (1.0 if next(calls) < _MOST_CALLS else np.nan)

        escapes.terminal = True  # type: ignore[attr-defined]
        states = [self._first(z, lam)]
        heights = [states[0][0]]
        for piece in pairwise(self.places):
            if not np.isfinite(self._field(piece[0], states[-1], lam, piece)).all():
                return None
            path = solve_ivp(
                field,
                piece,
                states[-1],
                "DOP853",
                events=(turns, escapes),
                args=(piece,),
                rtol=_TOLERANCE,
                atol=_TOLERANCE / 100,
            )
            if path.status:
                return None
            states.append(path.y[:, -1])
            extremes: Values = path.y_events[0] if path.y_events else []
            heights += [path.y[0, -1], *(y[0] for y in extremes)]
        return self._shot(states, np.abs(heights).max())


@dataclass(frozen=True)
class Solution:
    z: float
    eigenvalue: float
    norm: float


def _changes_sign(values: Values) -> Values:
    """For each cell of a grid, whether the values at its corners have both signs."""
    corners = np.array([values[:-1, :-1], values[1:, :-1], values[:-1, 1:], values[1:, 1:]])
    return (np.fmin.reduce(corners) <= 0) & (np.fmax.reduce(corners) >= 0)


def _newton(
    equations: Callable[[Values], Values], x: Values, steps: int, longest: float
) -> tuple[Values, Values]:
    """Newton's method for each column of x, and the relative size of its last step.

    It stops once every step is settled, or longer than `longest`.
    """
    size = np.full(x.shape[1], np.inf)
    for _ in range(steps):
        h = _DIFFERENCE * (np.abs(x) + 1e-2)
        moved = [x + h * unit[:, None] for unit in np.eye(len(x))]
        value, *others = np.split(equations(np.hstack([x, *moved])), len(x) + 1, axis=1)
        jacobian = np.array([(other - value) / d for other, d in zip(others, h, strict=True)]).T
        usable = np.isfinite(jacobian).all(axis=(1, 2)) & (np.linalg.det(jacobian) != 0)
        step = np.full_like(x, np.nan)
        step[:, usable] = np.linalg.solve(jacobian[usable], value.T[usable, :, None])[..., 0].T
        size = np.abs(step / (np.abs(x) + 1e-2)).max(axis=0)
        x = x - step
        if not ((size > _SETTLED) & (size < longest)).any():
            break
    return x, size


def _distinct(points: Values, gap: float) -> list[Values]:
    kept: list[Values] = []
    for point in points:
        if not any(np.allclose(point, other, rtol=gap, atol=gap) for other in kept):
            kept.append(point)
    return kept


def _refine(
    problem: Shooting,
    guesses: Values,
    place: Callable[[Values], tuple[Values, Values]],
    equations: Callable[[Shot, Values], Values],
) -> list[Solution]:
    """Roots of `equations` from the columns of `guesses`; `place` turns one into (z, λ)."""

    def rough(x: Values) -> Values:
        return equations(problem.rough(*place(x), 2 * _STEPS), place(x)[1])

    def exact(x: Values) -> Values:
        shots = [(problem.exact(*place(column)), place(column)[1]) for column in x.T]
        return np.array([equations(s, lam) if s else np.nan * x[:, 0] for s, lam in shots]).T

    if not guesses.size:
        return []
    near, size = _newton(rough, guesses, 12, np.inf)
    strayed = (np.abs(near) > 2 * np.abs(guesses).max(axis=1, keepdims=True) + 1).any(axis=0)
    starts = _distinct(near.T[(size < 1e-6) & ~strayed], 1e-5)
    refined = [_newton(exact, start[:, None], 6, 0.05) for start in starts]
    roots = _distinct([x[:, 0] for x, size in refined if size[0] < 10 * _SETTLED], _SAME)
    shots = [(*place(root), problem.exact(*place(root))) for root in roots]
    return [Solution(float(z), float(lam), float(shot.norm)) for z, lam, shot in shots if shot]


@np.errstate(all="ignore")
def at_norm(problem: Shooting, rho: float, z: Values, lam: Values) -> list[Solution]:
    """The solutions of norm ρ that a scan of the grid z × λ leads to, by increasing λ."""

    def equations(shot: Shot, lam: Values) -> Values:
        return np.array([problem.miss(shot, lam), shot.norm / rho - 1])

    def peak_at_start(shot: Shot, lam: Values) -> Values:
        """Where peaks tie, as for a constant u, the norm has a kink that stalls Newton's method."""
        return np.array([problem.miss(shot, lam), np.abs(shot.u[problem.places[0]]) / rho - 1])

    misses, excess = equations(problem.rough(z[:, None], lam, _STEPS), lam)
    row, column = np.nonzero(_changes_sign(misses) & _changes_sign(np.nan_to_num(excess, nan=1)))
    guesses = np.array([z[row] + z[row + 1], lam[column] + lam[column + 1]]) / 2
    found = _refine(problem, guesses, lambda x: (x[0], x[1]), equations)
    if problem.norm == "sup":
        found += _refine(problem, guesses, lambda x: (x[0], x[1]), peak_at_start)
    wanted = {
        (each.z, each.eigenvalue): each
        for each in found
        if lam[0] <= each.eigenvalue <= lam[-1] and abs(each.norm / rho - 1) < 10 * _SETTLED
    }
    return sorted((wanted[key] for key in _distinct(wanted, _SAME)), key=lambda x: x.eigenvalue)


@np.errstate(all="ignore")
def at_lambda(problem: Shooting, lam: float, z: Values) -> list[Solution]:
    """The solutions at this λ that a scan of z leads to, by increasing norm."""
    misses = problem.miss(problem.rough(z, lam, 2 * _STEPS), lam)
    cell = np.flatnonzero(misses[:-1] * misses[1:] <= 0)
    guesses = (z[cell] + z[cell + 1])[None] / 2
    found = _refine(
        problem, guesses, lambda x: (x[0], lam), lambda shot, _: np.array([problem.miss(shot, lam)])
    )
    return sorted(found, key=lambda each: each.norm)
