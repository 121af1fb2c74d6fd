"""A first guess from the candidate: u as a piecewise polynomial, and each functional's value."""

import heapq
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np
from flint import arb, arb_poly
from numpy.polynomial import chebyshev

from ..budget import check_time
from ..expressions.tree import DDU, DU, Node, U
from ..numerics.arrays import Array
from ..numerics.chebyshev import fitting, gauss
from ..numerics.panels import tail
from .checker import require
from .checker.balls import Values, enclose, ends
from .checker.branches import choose_branches
from .checker.system import EIGENVALUE, PointValue, System
from .checker.terms import substitute
from .effort import Effort
from .profile import Profile, Segment
from .switches import smooth_parts

_SIZE = 20  # coefficients on a panel
_FIT = 1e-13  # relative to the largest |u|: about the accuracy of a candidate
_MOST_PANELS = 300  # a candidate that needs more is noisy
_NODES, _WEIGHTS = gauss(12)
_AGREEMENT = 1e-9  # of two rules; the finer is then much better
_DEEPEST = 12  # bisections of a panel


@dataclass(frozen=True)
class Guess:
    """An approximate solution. `sizes` has a typical size of u, u′ and each unknown."""

    profile: Profile
    unknowns: Values
    sizes: dict[Node, float]


def first_guess(
    system: System, u: Callable[[Array], Array], eigenvalue: float, effort: Effort
) -> Guess:
    profile = _fitted(system, u)
    unknowns = {EIGENVALUE: arb(eigenvalue)}
    sizes = {**profile.sizes, EIGENVALUE: abs(eigenvalue) or 1.0}
    sizes[DDU] = sizes[DU] ** 2 / sizes[U]
    for q, definition in system.functionals.items():
        if isinstance(definition, PointValue):
            share, _ = ends(enclose(definition.share, {}))
            unknowns[q] = profile.at(share)[definition.state]
            sizes[q] = sizes[definition.state]
        else:
            value, size = _integral(definition, profile, unknowns, effort)
            unknowns[q], sizes[q] = arb(value), size or 1.0
    return Guess(profile, unknowns, sizes)


def _fitted(system: System, u: Callable[[Array], Array]) -> Profile:
    """Chebyshev interpolants of a candidate, on panels that are halved until they fit it."""
    start, length = (float(enclose(term, {})) for term in (system.start, system.length))

    def panel(left: Fraction, right: Fraction) -> tuple[float, Fraction, Fraction, Array]:
        shares = float(left) + float(right - left) * (gauss(_SIZE)[0] + 1) / 2
        c = u(start + length * shares) @ fitting(_SIZE)
        require(bool(np.isfinite(c).all()), "the candidate is not finite")
        return -float(tail(c)), left, right, c

    panels = [panel(Fraction(0), Fraction(1))]  # a heap, with the largest error first
    while len(panels) < _MOST_PANELS:
        check_time()
        error, size = -panels[0][0], max(abs(c).max() for *_, c in panels)
        if error <= _FIT * size:
            break
        _, left, right, _ = heapq.heappop(panels)
        heapq.heappush(panels, panel(left, (left + right) / 2))
        heapq.heappush(panels, panel((left + right) / 2, right))
    segments = []
    for _, left, right, c in sorted(panels, key=lambda each: each[1]):
        polynomial = arb_poly(chebyshev.cheb2poly(c).tolist())
        slope = polynomial.derivative() * arb(2 / (length * float(right - left)))
        segments.append(Segment(left, right, (left + right) / 2, polynomial, slope))
    return Profile(system, segments)


def _integral(
    integrand: Node, profile: Profile, unknowns: Values, effort: Effort
) -> tuple[float, float]:
    """∫g and ∫|g|, by adaptive Gauss quadrature between the switches."""
    total = np.zeros(2)
    edges = [segment.left for segment in profile.segments]
    # A switch in u″ is left to Newton's method.
    for part in smooth_parts([substitute(integrand, {DDU: U})], profile, unknowns, effort):
        if part.order == 1:
            continue
        (smooth,), _ = choose_branches([integrand], part.hint)

        def rule(low: Fraction, high: Fraction, smooth: Node = smooth) -> Array:
            check_time()
            shares = (low + (high - low) * Fraction((node + 1) / 2) for node in _NODES)
            values = [float(enclose(smooth, {**unknowns, **profile.at(s)})) for s in shares]
            weighted = _WEIGHTS * values * float(high - low) / 2
            return np.array([weighted.sum(), np.abs(weighted).sum()])

        inner = [edge for edge in edges if part.left < edge < part.right]
        pending = [(a, b, rule(a, b), 0) for a, b in pairwise([part.left, *inner, part.right])]
        size = sum(each[2][1] for each in pending)
        while pending:
            low, high, whole, depth = pending.pop()
            middle = (low + high) / 2
            first, second = rule(low, middle), rule(middle, high)
            if depth < _DEEPEST and abs(first[0] + second[0] - whole[0]) > _AGREEMENT * size:
                pending += [(low, middle, first, depth + 1), (middle, high, second, depth + 1)]
            else:
                total += first + second
    return float(total[0]) * float(profile.length), float(total[1]) * float(profile.length)
