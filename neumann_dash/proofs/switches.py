"""Finding the jumps and kinks along an approximate solution."""

from collections.abc import Sequence
from fractions import Fraction

from ..budget import check_time
from ..expressions.tree import DU, Node, T, U
from .checker import NotProvedError, require
from .checker.balls import UNIT, Values, enclose
from .checker.branches import choose_branches
from .checker.cells import Cell
from .effort import Effort
from .profile import Profile

_MOST_PARTS = 500
_MOST_STEPS = 20_000
_OFF_CENTRE = Fraction(3947, 8192)  # where a part is sampled: switches favour simple fractions
_SHARPNESS = 256  # a switch is located this much more finely than the cell around it is wide


def smooth_parts(
    terms: Sequence[Node], profile: Profile, unknowns: Values, effort: Effort
) -> list[Cell]:
    """Cells on which the terms are smooth, and between them tiny cells of order 1."""
    parts: list[Cell] = []
    pending = [(Fraction(0), Fraction(1))]
    while pending:
        require(len(parts) < _MOST_PARTS, "there are too many jumps or kinks, or one is grazed")
        left, right = pending.pop()
        hint = {**unknowns, **profile.at(left + (right - left) * _OFF_CENTRE)}
        for guard in choose_branches(terms, hint)[1]:
            width = effort.jump_width if guard.needs <= {"t"} else effort.kink_width
            place = _zero(guard, (left, right), width, profile, unknowns)
            if place is not None:
                low, high = max(left, place - width), min(right, place + width)
                parts.append(Cell(low, high, 1, {**unknowns, **_near(profile, low, high, width)}))
                pending += [(a, b) for a, b in ((left, low), (high, right)) if a < b]
                break
        else:
            parts.append(Cell(left, right, effort.order, hint))
    return sorted(parts, key=lambda part: part.left)


def _near(profile: Profile, low: Fraction, high: Fraction, width: Fraction) -> Values:
    """The ranges of t, u and u′, with room for the error of the profile."""
    ranges = profile.over(low, high)
    for state in (U, DU):
        ranges[state] += UNIT * (profile.sizes[state] * float(width) / _SHARPNESS)
    return ranges


def _zero(
    guard: Node,
    part: tuple[Fraction, Fraction],
    width: Fraction,
    profile: Profile,
    unknowns: Values,
) -> Fraction | None:
    """The first place at which the guard may vanish."""
    pending = [part]
    for _ in range(_MOST_STEPS):
        check_time()
        if not pending:
            return None
        low, high = pending.pop()
        in_t = guard.needs <= {"t"}
        ranges = {T: profile.t(low, high)} if in_t else _near(profile, low, high, width)
        try:
            if not enclose(guard, {**unknowns, **ranges}).contains(0):
                continue
        except NotProvedError:
            pass  # a narrower range may be defined
        if high - low < width / _SHARPNESS:
            return low
        pending += [((low + high) / 2, high), (low, (low + high) / 2)]
    raise NotProvedError("a jump or a kink could not be located")
