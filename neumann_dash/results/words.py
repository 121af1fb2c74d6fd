"""Solutions and branches named in words, for people. Programs use the branches' labels."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .records import Branch, Eigenpair, Result

_MOST_SHAPES = 3  # a branch with more is named by its least and greatest number of zeros
_PROBES = 33  # points at which a solution with no change of sign is asked for its sign


@dataclass(frozen=True)
class Stretch:
    """The points `start` to `stop` of a branch, whose solutions all have the same shape."""

    start: int
    stop: int
    zeros: int
    words: str


def _zeros_words(zeros: int) -> str:
    return "1 zero" if zeros == 1 else f"{zeros} zeros"


def pair_words(pair: Eigenpair) -> str:
    """As in "positive", "negative" or "2 zeros". "non-negative" touches 0 inside the interval."""
    if pair.zeros:
        return _zeros_words(pair.zeros)
    if pair.positive:
        return "positive"
    values = pair.u(np.linspace(*pair.u.interval, _PROBES))
    return "negative" if values.sum() < 0 else "non-negative"


def stretches(branch: Branch, result: Result) -> list[Stretch]:
    """In the branch's own order. A single point, such as u = 0 at its start, is no stretch."""
    shape = np.where(branch.positive, -1, branch.zeros)
    edges = [0, *(np.flatnonzero(np.diff(shape)) + 1).tolist(), len(shape)]
    found = []
    for start, stop in pairwise(edges):
        if stop - start < 2:
            continue
        zeros = int(branch.zeros[start])
        if zeros or branch.positive[start]:
            words = _zeros_words(zeros) if zeros else "positive"
        else:
            own = (p for p in result.eigenpairs if p.branch == branch.label)
            sample = next((p for p in own if not (p.zeros or p.positive)), None)
            words = pair_words(sample) if sample else "negative"
        found.append(Stretch(start, stop, zeros, words))
    return found


def shape_words(found: list[Stretch]) -> str:
    """As in "2 zeros", or "negative, then 1 zero"."""
    shapes = list(dict.fromkeys(stretch.words for stretch in found))
    if len(shapes) <= _MOST_SHAPES:
        return ", then ".join(shapes)
    counts = [stretch.zeros for stretch in found]
    return f"{min(counts)} to {max(counts)} zeros"


def told_apart(names: dict[str, str], negative: set[str]) -> dict[str, str]:
    """Equal names get the sign of λ, if some of their labels are `negative`, or else a number."""
    signs = {
        name: {label in negative for label in names if names[label] == name}
        for name in names.values()
    }
    signed = {
        label: f"{name}, λ < 0" if label in negative and len(signs[name]) > 1 else name
        for label, name in names.items()
    }
    totals, seen = Counter(signed.values()), Counter[str]()
    for label, name in signed.items():
        seen[name] += 1
        if totals[name] > 1:
            signed[label] = f"{name} ({seen[name]})"
    return signed


def branch_names(result: Result) -> tuple[dict[str, str], set[str]]:
    """Words for each label, up to the greatest norm asked for; and the labels that have λ < 0."""
    highest, names, negative = max(result.rho, default=np.inf), {}, set()
    for branch in result.branches:
        found = stretches(branch, result)
        asked = [s for s in found if branch.rho[s.start : s.stop].min() <= highest]
        if words := shape_words(asked or found):
            names[branch.label] = words
        if np.all(branch.eigenvalue <= 0):
            negative.add(branch.label)
    for pair in result.eigenpairs:  # the paper's iteration traces no curves
        if pair.branch not in names:
            names[pair.branch] = pair_words(pair)
            negative |= {pair.branch} if pair.eigenvalue < 0 else set()
    return {branch.label: branch.label for branch in result.branches} | names, negative


def branch_words(result: Result) -> dict[str, str]:
    """A name of its own for each label."""
    return told_apart(*branch_names(result))
