"""First values of the unknowns, from the candidate. Nothing here is trusted."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np
from flint import arb

from ..budget import check_time
from ..expressions.tree import DDU, DU, Node, U
from ..numerics.arrays import Array
from ..numerics.chebyshev import gauss
from .checker.balls import Values, enclose, ends
from .checker.branches import choose_branches
from .checker.system import EIGENVALUE, PointValue, System
from .checker.terms import substitute
from .effort import Effort
from .profile import Profile
from .switches import smooth_parts

_NODES, _WEIGHTS = gauss(12)
_AGREEMENT = 1e-9  # of two rules; the finer is then much better
_DEEPEST = 12


@dataclass(frozen=True)
class Guess:
    """An approximate solution. `sizes` has a typical size of u, u′ and each unknown."""

    profile: Profile
    unknowns: Values
    sizes: dict[Node, float]


def first_guess(system: System, profile: Profile, eigenvalue: float, effort: Effort) -> Guess:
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
