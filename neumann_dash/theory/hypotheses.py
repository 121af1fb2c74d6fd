"""Hypotheses (1) to (3) of Theorem 2.1: whether each holds, and if not, why.

(4), continuous envelopes, follows from (3): interval arithmetic builds them from continuous parts.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from ..expressions.intervals import OVERFLOWS, Interval, fault, point
from ..expressions.operations import JUMPS
from ..expressions.printing import to_text
from ..expressions.tree import Node, T, U, walk
from ..numerics.arrays import Mask
from ..numerics.green import NO_KERNEL, Kernel
from ..problems.problem import Problem
from ..problems.source import Source
from .ball import CELLS, NODES, Ball
from .enclosure import tight

_SINGULAR = ("div", "pow", "tan", "log", "log1p", "atanh")


def kernel_failure(problem: Problem) -> str | None:
    if problem.resonant:
        return NO_KERNEL
    if Kernel(problem.epsilon, problem.omega, problem.pinned).sign:
        return None
    limit = "π" if all(problem.pinned) else "π/2"
    return f"Green's function changes sign, since ε = +1 and ω > {limit}"


def standing_failures(problem: Problem) -> dict[int, str]:
    """The failures that leave nothing to compute, or no theorem, at every norm."""
    failures = {1: reason} if (reason := kernel_failure(problem)) else {}
    if Source.of(problem).uses_slope:
        failures[2] = "H holds u', so it is unbounded on the ball, which limits only u"
    return failures


@dataclass(frozen=True)
class Defect:
    """A hypothesis that fails at the norms in `where`. With a jump, f is still bounded."""

    hypothesis: int
    where: Mask
    tree: Node
    given: Mapping[Node, Interval]
    jump: str = ""

    def reason(self, row: int) -> str:
        if self.jump:
            return self.jump
        given = {
            x: ends if x is T else (ends[0][row : row + 1], ends[1][row : row + 1])
            for x, ends in self.given.items()
        }
        cause = fault(self.tree, given) or f"its range {OVERFLOWS}"
        return f"{'H' if self.hypothesis == 2 else 'f'} cannot be bounded on the ball: {cause}"


def defects(ball: Ball) -> Iterator[Defect]:
    """In order of cause: a fault of H comes before the faults of f that follow from it."""
    setting, at_nodes = ball.setting, {T: point(ball.mesh.nodes(NODES))}
    for q in setting.source.integrals:
        yield from _between_nodes(2, q.args[0], ball.known, ball)
        yield Defect(2, _not_finite(ball.known[q], ball), q.args[0], at_nodes | ball.known)
    if (H := setting.split.functionals.get("H")) is not None:
        yield from _between_nodes(2, H, ball.known, ball)
        yield Defect(2, _not_finite(ball.functionals["H"], ball), H, ball.known)
    for leaf, node in setting.split.numbers.items():
        yield from _between_nodes(3, node, ball.known, ball)
        yield Defect(3, _not_finite(ball.numbers[leaf], ball), node, ball.known)
    given = {U: ball.known[U], **ball.numbers}
    yield from _between_nodes(3, setting.split.f, given, ball)
    yield Defect(3, _not_finite((ball.low, ball.high), ball), setting.split.f, at_nodes | given)
    yield from _jumps_in_t(ball)


def _rows(flags: Mask, ball: Ball) -> Mask:
    """Whether any flag is set, for each norm."""
    flags = np.asarray(flags)
    per_norm = flags.any(axis=(1, 2)) if flags.ndim == 3 else flags.any()
    return np.broadcast_to(per_norm, ball.rho.shape)


def _not_finite(ends: Interval, ball: Ball) -> Mask:
    return _rows(~(np.isfinite(ends[0]) & np.isfinite(ends[1])), ball)


def _between_nodes(
    number: int, tree: Node, known: Mapping[Node, Interval], ball: Ball
) -> Iterator[Defect]:
    """Poles and jumps, which no node need meet: t ranges over cells here."""
    given = {T: CELLS, **known}
    for node in walk([tree], stop=known):
        ball.setting.budget.check()
        if node in known or not node.needs:
            continue
        if node.op in JUMPS and node.needs - {"t"}:
            low, high = tight(node, given, tuple(known))
            reason = (
                f"{'H' if number == 2 else 'f'} may jump where {to_text(node, digits=6)[:60]} does"
            )
            yield Defect(number, _rows(low < high, ball), node, given, reason)
        elif node.op in _SINGULAR and _may_be_singular(node):
            yield Defect(
                number, _rows(np.isnan(tight(node, given, tuple(known))[0]), ball), node, given
            )


def _may_be_singular(node: Node) -> bool:
    last = node.args[-1]
    return bool(last.needs) or (node.op == "pow" and last.value < 0)


def _jumps_in_t(ball: Ball) -> Iterator[Defect]:
    """Compare f on the two sides of each breakpoint, for a few u: (t > ½)(t − ½) does not jump."""
    places = ball.setting.source.breakpoints
    if not len(places):
        return
    u = ball.rho[:, None, None] * np.array([-1.0, -0.4, 0.3, 1.0])[:, None]
    given = {
        U: point(u),
        **{x: point(0.3 * low + 0.7 * high) for x, (low, high) in ball.numbers.items()},
    }

    def gap(distance: float) -> Interval:
        before, after = (
            tight(ball.setting.split.f, {T: point(places + d), **given}, ())[0]
            for d in (-distance, distance)
        )
        return np.broadcast_arrays(np.abs(after - before), u)[0], np.abs(after) + np.abs(before)

    (near, size), (far, _) = gap(1e-12), gap(1e-8)
    jumps = (near > 0.5 * far) & (near > 1e-10 * size)
    if jumps.any():
        reason = f"f jumps at t = {places[np.nonzero(jumps)[-1].min() % len(places)]:.6g}"
        yield Defect(3, _rows(jumps, ball), T, {}, reason)
