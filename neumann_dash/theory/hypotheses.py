"""Hypotheses (1) to (3) of Theorem 2.1: whether each holds, and if not, why.

(4), continuous envelopes, follows from (3): interval arithmetic builds them from continuous parts.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..expressions.functions import FUNCTIONS
from ..expressions.intervals import OVERFLOWS, Interval, fault, point
from ..expressions.operations import JUMPS
from ..expressions.tree import Node, T, U, walk
from ..numerics.arrays import Mask
from ..problems.hammerstein import Hammerstein, hammerstein
from ..problems.problem import Problem
from .ball import CELLS, Ball
from .continuity import jumps_in_t, may_jump
from .enclosure import tight
from .setting import NODES

_LOGARITHMIC = {"log", "log1p", "atanh", "bessely", "besselk"}  # infinite where their domain ends
_LONGEST_NAME = 60  # characters of an expression in a message


def kernel_failure(problem: Problem) -> str | None:
    """Why there is no k, or why it fails hypothesis (1)."""
    form = hammerstein(problem)
    return form if isinstance(form, str) else _kernel_failure(form)


@lru_cache(maxsize=32)
@np.errstate(all="ignore")
def _kernel_failure(form: Hammerstein) -> str | None:
    if not form.kernel.sign:
        zero = form.formulas.place(form.kernel.zeros[0])
        return f"Green's function changes sign, as at t = {zero:.6g}"
    if not form.leading.needs:
        return None
    places = form.breakpoints[jumps_in_t(form.leading, form.breakpoints, {}).any(axis=0)]
    if len(places):
        s = form.formulas.place(places[0])
        return f"Green's function jumps at s = {s:.6g}, with the factor of u''"
    return None


def standing_failures(form: Hammerstein) -> dict[int, str]:
    """The failures that leave nothing to compute, or no theorem, at every norm."""
    failures = {1: reason} if (reason := _kernel_failure(form)) else {}
    if form.source.uses_slope:
        failures[2] = "H holds u', so it is unbounded on the ball, which limits only u"
    return failures


@dataclass(frozen=True)
class Defect:
    """A hypothesis that fails at the norms in `where`, as `tree` is unbounded on `given` ranges;
    or else for the reason `jump`, with which f is still bounded."""

    hypothesis: int
    where: Mask
    tree: Node
    given: Mapping[Node, Interval]
    jump: str = ""

    def reason(self, row: int, text: Callable[[Node], str]) -> str:
        if self.jump:
            return self.jump
        given = {
            x: ends if x is T else (ends[0][row : row + 1], ends[1][row : row + 1])
            for x, ends in self.given.items()
        }
        cause = fault(self.tree, given, text) or f"its range {OVERFLOWS}"
        return f"{'H' if self.hypothesis == 2 else 'f'} cannot be bounded on the ball: {cause}"


def failures_on(ball: Ball) -> tuple[list[dict[int, str]], Mask]:
    """For each norm, why each hypothesis fails that does, and whether f is at least bounded."""
    form = ball.setting.form
    standing = standing_failures(form)
    failures, bounded = [dict(standing) for _ in ball.rho], np.ones(len(ball.rho), dtype=bool)
    for defect in defects(ball):
        for row in np.flatnonzero(defect.where & bounded).tolist():
            failures[row].setdefault(defect.hypothesis, defect.reason(row, form.formulas.text))
            bounded[row] = bool(defect.jump)
    return failures, bounded


def defects(ball: Ball) -> Iterator[Defect]:
    """In order of cause: a fault of H comes before the faults of f that follow from it."""
    setting, at_nodes = ball.setting, {T: point(ball.mesh.nodes(NODES))}
    for q in setting.source.integrals:
        yield from _between_nodes(2, q.args[0], ball.known, ball)
        yield Defect(2, _not_finite(ball.known[q], ball), q.args[0], at_nodes | ball.known)
    if (H := setting.functionals.get("H")) is not None:
        yield from _between_nodes(2, H, ball.known, ball)
        yield Defect(2, _not_finite(ball.functionals["H"], ball), H, ball.known)
    for leaf, node in setting.split.numbers.items():
        yield from _between_nodes(3, node, ball.known, ball)
        yield Defect(3, _not_finite(ball.numbers[leaf], ball), node, ball.known)
    given = {U: ball.known[U], **ball.numbers}
    yield from _between_nodes(3, setting.split.f, given, ball)
    yield Defect(3, _not_finite((ball.low, ball.high), ball), setting.split.f, at_nodes | given)
    yield from _jumps_in_t(ball, given)


def _per_norm(flags: Mask, ball: Ball) -> Mask:
    """Whether any flag is set, for each norm."""
    flags = np.asarray(flags)
    found = flags.any(axis=(1, 2)) if flags.ndim == 3 else flags.any()
    return np.broadcast_to(found, ball.rho.shape)


def _not_finite(ends: Interval, ball: Ball) -> Mask:
    return _per_norm(~(np.isfinite(ends[0]) & np.isfinite(ends[1])), ball)


def _between_nodes(
    number: int, tree: Node, known: Mapping[Node, Interval], ball: Ball
) -> Iterator[Defect]:
    """Poles and jumps, which no node need meet: t ranges over cells here."""
    given, variables = {T: CELLS, **known}, tuple(known)
    for node in _suspects(tree, variables):
        ball.setting.budget.check()
        low, high = tight(node, given, variables)
        if node.op in JUMPS:
            flags = _per_norm(low < high, ball)
            if flags.any():
                flags = flags & may_jump(tree, node, known, ball.mesh.nodes(NODES).ravel())
            name = ball.setting.form.formulas.text(node)[:_LONGEST_NAME]
            reason = f"{'H' if number == 2 else 'f'} may jump where {name} does"
            yield Defect(number, flags, node, given, reason)
        elif np.isnan(low).any():  # it does no harm in a branch that is not taken
            harmful = np.isnan(low) & np.isnan(tight(tree, given, variables)[0])
            yield Defect(number, _per_norm(harmful, ball), node, given)


@lru_cache(maxsize=64)
def _suspects(tree: Node, variables: tuple[Node, ...]) -> list[Node]:
    """The operations that may have a pole, or a jump that depends on u."""

    def is_suspect(node: Node) -> bool:
        if node.op in JUMPS:
            return bool(node.needs - {"t"})
        if node.op in ("div", "pow"):
            return bool(node.args[1].needs) or (node.op == "pow" and node.args[1].value < 0)
        return node.op in _LOGARITHMIC or (node.op in FUNCTIONS and FUNCTIONS[node.op].poles)

    inner = [node for node in walk([tree], stop=variables) if node not in variables]
    return [node for node in inner if node.needs and is_suspect(node)]


def _jumps_in_t(ball: Ball, known: Mapping[Node, Interval]) -> Iterator[Defect]:
    setting = ball.setting
    jumps = jumps_in_t(setting.split.f, setting.source.breakpoints, known)
    if jumps.any():
        place = setting.form.formulas.place(setting.source.breakpoints[jumps.any(axis=0)][0])
        where = np.broadcast_to(jumps.any(axis=1), ball.rho.shape)
        yield Defect(3, where, T, {}, f"f jumps at t = {place:.6g}")
