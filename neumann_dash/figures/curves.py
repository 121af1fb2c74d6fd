"""Branches as they are drawn: each curve once, with its name and its colour."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from ..results.records import Branch, Eigenpair, Result, TurningPoint
from ..results.words import branch_names, told_apart
from .display import Display
from .drawing.style import NEUTRAL, PALETTE, SHADES, shade

_SAME = 1e-8  # relative gap between eigenvalues that no figure could part; twins agree to 1e-12
_SAME_CURVE = 1e-4  # traced curves are good to about four digits
_MIRROR_PROBES = np.array([0.07, 0.19, 0.31, 0.43, 0.57, 0.69, 0.81, 0.93])  # symmetric about ½


@dataclass
class Curve:
    """Branches that coincide in the plane of ρ and λ. The paper's iteration has only points."""

    labels: list[str]
    branches: list[Branch]
    pairs: list[Eigenpair]
    turns: list[TurningPoint] = field(default_factory=list)
    colour: str = NEUTRAL
    name: str = ""
    copies: int = 1  # solutions at each of its points
    mirrored: bool = False  # they are images under u → −u or t → a + b − t

    def is_hidden(self, display: Display) -> bool:
        return not display.hidden.isdisjoint(self.labels)


def coincide(one: Eigenpair, other: Eigenpair) -> bool:
    return all(
        abs(a - b) <= _SAME * max(abs(a), abs(b))
        for a, b in ((one.eigenvalue, other.eigenvalue), (one.rho, other.rho))
    )


def clusters(pairs: Sequence[Eigenpair]) -> list[list[int]]:
    """The indices of the pairs at each point of the plane. Pairs come sorted, so twins adjoin."""
    found: list[list[int]] = []
    for number, pair in enumerate(pairs):
        if found and coincide(pair, pairs[found[-1][0]]):
            found[-1].append(number)
        else:
            found.append([number])
    return found


def are_mirror_images(one: Eigenpair, other: Eigenpair) -> bool:
    start, end = one.u.interval
    u, v = (pair.u(start + (end - start) * _MIRROR_PROBES) for pair in (one, other))
    gaps = [np.abs(image - v).max() for image in (-u, u[::-1], -u[::-1])]
    return bool(min(gaps) <= _SAME_CURVE * np.abs(u).max())


def _same_curve(one: Curve, other: Curve) -> bool:
    if len(one.pairs) != len(other.pairs) or not all(map(coincide, one.pairs, other.pairs)):
        return False
    if len(clusters(one.pairs)) > 1:
        return True
    return bool(one.branches and other.branches) and all(
        a.shape == b.shape and np.allclose(a, b, rtol=_SAME_CURVE, atol=0)
        for a, b in (
            (one.branches[0].rho, other.branches[0].rho),
            (one.branches[0].eigenvalue, other.branches[0].eigenvalue),
        )
    )


def _merged(result: Result) -> list[list[Curve]]:
    pairs: defaultdict[str, list[Eigenpair]] = defaultdict(list)
    for pair in result.eigenpairs:
        pairs[pair.branch].append(pair)
    branches = {branch.label: [branch] for branch in result.branches if len(branch.rho) > 1}
    groups: list[list[Curve]] = []
    for label in branches | pairs:
        curve = Curve([label], branches.get(label, []), pairs.get(label, []))
        if not curve.pairs and curve.branches[0].rho.max() < min(result.rho):
            continue  # the start of a curve that was not asked for
        twins = next((group for group in groups if _same_curve(group[0], curve)), None)
        if twins:
            twins.append(curve)
        else:
            groups.append([curve])
    return groups


def _joined(members: list[Curve]) -> Curve:
    pairs = [pair for twins in zip(*(m.pairs for m in members), strict=True) for pair in twins]
    points = clusters(pairs)
    copies = min(map(len, points), default=len(members))
    return Curve(
        [member.labels[0] for member in members],
        [branch for member in members for branch in member.branches],
        pairs,
        copies=copies,
        mirrored=bool(points)
        and copies > 1
        and all(are_mirror_images(pairs[points[-1][0]], pairs[k]) for k in points[-1][1:]),
    )


def joint_words(words: Sequence[str], copies: int) -> str:
    """As in "positive and negative", or "1 zero ×2"."""
    kinds = Counter(words)
    if len(kinds) == 1:
        return words[0] + f" ×{copies}" * (copies > 1)
    return " and ".join(sorted(kinds, key=lambda kind: kind != "positive"))


@dataclass(frozen=True)
class _Same:
    """A key for this very result: comparing two results would cost more than their curves."""

    identity: int
    result: Result = field(compare=False)


def curves_of(result: Result, positive: bool = False) -> Sequence[Curve]:
    """Colours depend on the result alone, so that hiding a branch changes no other.

    With `positive`, a curve stands only for those of its solutions that are.
    """
    return _curves_of(_Same(id(result), result), positive)


@lru_cache(maxsize=4)  # each graph of a request asks for them
def _curves_of(same: _Same, positive: bool) -> Sequence[Curve]:
    result = same.result
    words, negative = branch_names(result)
    curves = []
    for number, members in enumerate(_merged(result)):
        if positive:
            members = [_positive_part(member) for member in members]
            members = [m for m in members if m.pairs or any(b.positive.any() for b in m.branches)]
            members = [m for m in members if len(m.pairs) == max(len(o.pairs) for o in members)]
        if members:
            curve = _joined(members)
            curve.turns = [
                turn
                for turn in result.turning_points
                if turn.branch in curve.labels and (not positive or _is_positive(turn, curve))
            ]
            curve.colour = PALETTE[number % len(PALETTE)]
            own = ["positive" if positive else words[label] for label in curve.labels]
            curve.name = joint_words(own, curve.copies)
            curves.append(curve)
    names = told_apart({curve.labels[0]: curve.name for curve in curves}, negative)
    for curve in curves:
        curve.name = names[curve.labels[0]]
    return curves


def _is_positive(turn: TurningPoint, curve: Curve) -> bool:
    """Whether the solution is, at the nearest point that was traced."""
    if not curve.branches:
        return False
    branch = curve.branches[0]
    away = np.abs(branch.rho / turn.rho - 1)
    away += np.abs(branch.eigenvalue - turn.eigenvalue) / (np.ptp(branch.eigenvalue) or 1)
    return bool(branch.positive[np.argmin(away)])


def _positive_part(curve: Curve) -> Curve:
    return Curve(curve.labels, curve.branches, [pair for pair in curve.pairs if pair.positive])


def curve_of(label: str, curves: Sequence[Curve]) -> Curve:
    """A selected norm outside the diagram's range may lie on a branch that it does not have."""
    return next((curve for curve in curves if label in curve.labels), Curve([label], [], []))


def shown_pairs(selected: Result, display: Display, curves: Sequence[Curve]) -> list[Eigenpair]:
    return [
        pair
        for pair in selected.eigenpairs
        if display.admits(pair) and not curve_of(pair.branch, curves).is_hidden(display)
    ]


def colours_of(pairs: Sequence[Eigenpair], curves: Sequence[Curve]) -> list[str]:
    """Each has its curve's colour; where a curve has a few, all but the first take a shade."""
    points = [(curve_of(pairs[twins[0]].branch, curves), len(twins)) for twins in clusters(pairs)]
    totals = Counter(curve.labels[0] for curve, _ in points)
    seen, colours = Counter[str](), list[str]()
    for curve, copies in points:
        label = curve.labels[0]
        is_shaded = seen[label] and totals[label] <= len(SHADES) + 1
        colours += [shade(curve.colour, seen[label] - 1) if is_shaded else curve.colour] * copies
        seen[label] += 1
    return colours
