"""The threshold ρ₀. Balls are nested, so Theorem 2.1 holds for the norms of one interval."""

import numpy as np

from ..expressions.intervals import OVERFLOWS
from ..numerics.arrays import Array
from .ball import Ball
from .hypotheses import defects
from .setting import NODES, TINY, Setting
from .theorem import highest, integrated_envelopes

# ρ₀ is sought between these norms, which are dense where it usually lies.
_SCAN = np.concatenate([[1e-12, 1e-7, 1e-4], np.geomspace(0.01, 10, 22), [100, 1e4, 1e6, 1e9]])
# Cuts around the secant's zero close in quickly, and even ones for certain. Shares of the bracket:
_NEAR = np.array([-5e-2, -3e-3, -1e-4, -1e-6, -1e-8, 1e-8, 1e-6, 1e-4, 3e-3, 5e-2])
_EVEN, _EVEN_WITHOUT_SECANT = np.arange(1, 4) / 4, np.arange(1, 16) / 16
_BRACKET = 1e-10  # of ρ₀: about what the integrals' error leaves of it


def _margins(setting: Setting, norms: Array, checked: bool = False) -> Array:
    """Positive where (5a) or (5b) holds, and NaN where an earlier hypothesis fails.

    `checked` says that those are known to hold, as they do inside a ball on which they hold.
    """
    found, (left, right) = [], setting.form.pinned
    for batch in setting.batches(norms):
        ball = Ball(setting, batch)
        t = ball.mesh.nodes(NODES)
        divided = integrated_envelopes(ball) / (t**left * (1 - t) ** right)  # F = 0 where u = 0
        margins = highest(divided).value.reshape(2, -1).max(axis=0)
        for defect in () if checked else defects(ball):
            margins[defect.where] = np.nan
        found.append(margins)
    return np.concatenate(found)


def threshold(setting: Setting) -> tuple[float | None, str]:
    """ρ₀, and for which norms the theorem holds."""
    norms, margins = _SCAN, _margins(setting, _SCAN)
    if not margins[0] > 0:
        return None, "not-applicable" if np.isnan(margins[0]) else "never"
    if (margins > 0).all():
        return None, "always"
    while True:
        first = int(np.argmin(margins > 0))  # at which the theorem fails
        low, high = norms[first - 1], norms[first]
        above, below = margins[first - 1], margins[first]
        has_secant = bool(np.isfinite(below))
        if high - low < _BRACKET * high:
            break
        inside = low * (high / low) ** (_EVEN if has_secant else _EVEN_WITHOUT_SECANT)
        guesses = low + (high - low) * (above / (above - below) + _NEAR)
        inside = np.sort(np.append(inside, guesses[(guesses > low) & (guesses < high)]))
        norms = np.concatenate([[low], inside, [high]])
        margins = np.concatenate([[above], _margins(setting, inside, checked=has_secant), [below]])
    underflow = above < TINY and below >= -TINY
    if underflow or (np.isnan(below) and _overflows(setting, high)):
        return None, "always"  # the numbers ran out, not the theorem
    share = above / (above - below) if has_secant else 0.5
    return float(low + share * (high - low)), "below-rho0"


def _overflows(setting: Setting, rho: float) -> bool:
    """Whether a margin that is NaN at this norm has no other cause."""
    found = (defect for defect in defects(Ball(setting, np.array([rho]))) if defect.where[0])
    first = next(found, None)
    return first is None or OVERFLOWS in first.reason(0, setting.form.formulas.text)
