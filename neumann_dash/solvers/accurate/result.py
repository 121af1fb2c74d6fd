"""Reading a Result off a diagram."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from ...budget import Budget, OutOfTimeError
from ...results.records import Eigenpair, Missing, Result, TurningPoint, Window
from .discrete.newton import Given
from .discrete.norms import norm
from .finding.crossings import solve_crossings
from .finding.curves import Crossing
from .finding.diagram import Diagram
from .finding.filling import covering, limits
from .finding.jumps import Rounded, is_exact
from .finding.polish import Solution
from .following.endings import Ending
from .notices import ending_text, notices
from .searching.fingerprints import distances, fingerprints

TRACING_SHARE = 0.75  # of a time budget; the rest is kept for polishing what was found
_ROUGH = 0.02  # a crossing this far outside its range, relatively, is not worth polishing
_SAME_TURN = 1e-5
_NOTHING = "no traced curve reaches this norm, and the search found no other"
_UNPOLISHED = (
    "five digits could not be assured: the problem is too near resonance or a turning point "
    "there, or it is too singular"
)
_UNSHARPENED = (
    "there is a solution with the jump rounded off, but none was found near it for the jump itself"
)


def read_off(diagram: Diagram, norms: Sequence[float], budget: Budget) -> Result:
    """The eigenpairs at these norms, which should lie within the diagram's range; or, if the
    diagram was made for given values of λ, the solutions at those."""
    if diagram.scope.at_lambda:
        return read_at(diagram, diagram.scope.at_lambda, budget)
    return _read(diagram, Given.NORM, norms, budget)


def read_at(diagram: Diagram, eigenvalues: Sequence[float], budget: Budget) -> Result:
    """The solutions at these λ whose norms lie within the diagram's range."""
    return _read(diagram, Given.EIGENVALUE, eigenvalues, budget)


@np.errstate(all="ignore")
def _read(diagram: Diagram, given: Given, levels: Sequence[float], budget: Budget) -> Result:
    diagram = covering(diagram, given, np.unique(levels), budget.share(TRACING_SHARE))
    found, at_norms = _Polished(diagram, given), given is Given.NORM
    found.solve(levels, budget)
    cut_short = diagram.cut_short or found.cut_short
    endings = list(_endings(diagram))
    if at_norms:
        found.missing += _unreached(diagram, levels, found, endings, cut_short)
    windows = [] if cut_short else [found.searched(level) for level in levels]
    known = [window for window in windows if window is not None]
    whole = bool(known) and len(known) == len(windows)
    covered = all(
        own is not None and own.searched == own.wanted
        for own in (diagram.coverage.get((given, level)) for level in levels)
    )
    asked = diagram.scope.window is not None or not at_norms
    pending = diagram.search_pending and not cut_short
    return Result(
        diagram.problem,
        "accurate",
        tuple(levels) if at_norms else _shared(known) if whole else (diagram.low, diagram.high),
        tuple(sorted(found.pairs, key=_order if at_norms else lambda p: (p.eigenvalue, p.rho))),
        tuple(sorted(dict.fromkeys(found.missing), key=lambda gap: gap.rho)),
        tuple(_turning_points(diagram)),
        tuple(curve.branch() for curve in diagram.curves),
        tuple(dict.fromkeys(notices(diagram, given, levels, endings, cut_short))),
        complete=not (cut_short or pending) and (covered or not asked),
        searched=None
        if not whole
        else _hull(known)
        if at_norms
        else Window(min(levels), max(levels)),
        searched_by_norm=tuple(Window(*ends) for ends in known) if whole and at_norms else (),
        at_lambda=() if at_norms else tuple(levels),
    )


def _hull(ranges: list[tuple[float, float]]) -> Window:
    return Window(min(low for low, _ in ranges), max(high for _, high in ranges))


def _shared(ranges: list[tuple[float, float]]) -> tuple[float, float]:
    return max(low for low, _ in ranges), min(high for _, high in ranges)


def _order(pair: Eigenpair) -> tuple[float, bool, float]:
    """By norm, positive first, then by size; rounded, so that noise does not part equal ones."""
    return pair.rho, pair.eigenvalue < 0, float(f"{abs(pair.eigenvalue):.10e}")


@dataclass
class _Polished:
    """The crossings that are wanted, polished and each listed once."""

    diagram: Diagram
    given: Given
    pairs: list[Eigenpair] = field(default_factory=list)
    missing: list[Missing] = field(default_factory=list)
    cut_short: str | None = None

    def _range(self, crossing: Crossing) -> tuple[float, float]:
        """Of the quantity that is not given."""
        diagram = self.diagram
        if self.given is Given.EIGENVALUE:
            return diagram.low, diagram.high
        coverage = diagram.coverage.get((self.given, crossing.level))
        return coverage.wanted if coverage and crossing.curve.filler else limits(diagram.scope)

    def _estimate(self, crossing: Crossing) -> float:
        if self.given is Given.NORM:
            return float(crossing.guess[-1])
        return float(norm(crossing.grid, crossing.guess[None])[0])

    def _may_be_wanted(self, crossing: Crossing) -> bool:
        (low, high), value = self._range(crossing), self._estimate(crossing)
        margin = _ROUGH * (
            abs(value)
            if crossing.arc is None or self.given is Given.EIGENVALUE
            else crossing.arc.scale.eigenvalue
        )
        if self.diagram.scope.positive and crossing.arc and not crossing.arc.sampled.positive.any():
            return False
        return low - margin <= value <= high + margin

    def solve(self, levels: Sequence[float], budget: Budget) -> None:
        crossings = list(
            filter(self._may_be_wanted, self.diagram.crossings(self.given, set(levels)))
        )
        outcomes: dict[Crossing, Solution | None] = {}
        try:
            for crossing, solution in solve_crossings(crossings, self.given, budget):
                outcomes[crossing] = solution
        except OutOfTimeError as error:
            self.cut_short = str(error)
        kept: defaultdict[float, list[Solution]] = defaultdict(list)
        for crossing in crossings:
            solution, label = outcomes.get(crossing), crossing.curve.label
            if solution is None:
                reason = self._failure(crossing) if crossing in outcomes else budget.reason
                rho = crossing.level if self.given is Given.NORM else self._estimate(crossing)
                given = None if self.given is Given.NORM else crossing.level
                self.missing.append(Missing(rho, label, reason, eigenvalue=given))
            elif not any(map(solution.is_twin_of, kept[crossing.level])):
                kept[crossing.level].append(solution)
                pair, (low, high) = solution.eigenpair(label), self._range(crossing)
                value = pair.eigenvalue if self.given is Given.NORM else pair.rho
                margin = solution.error * abs(value)
                if low - margin <= value <= high + margin and (
                    pair.positive or not self.diagram.scope.positive
                ):
                    self.pairs.append(pair)

    def _failure(self, crossing: Crossing) -> str:
        if isinstance(crossing.grid.equation, Rounded):
            return _UNSHARPENED
        level = (
            "this norm" if self.given is Given.NORM else f"λ = {crossing.level:g} near this norm"
        )
        return f"the curve crosses {level}, but {_UNPOLISHED}"

    def searched(self, level: float) -> tuple[float, float] | None:
        coverage = self.diagram.coverage.get((self.given, level))
        if coverage is None or coverage.searched is None:
            return None
        (low, high), wanted = coverage.searched, coverage.wanted
        if self.given is Given.EIGENVALUE or (low, high) != wanted:
            return low, high
        # A window that reaches the last traced eigenvalue was set before that was polished.
        own = [
            pair.eigenvalue
            for pair in self.pairs
            if pair.rho == level and not self.diagram.scope.window
        ]
        return min([low, *own]), max([high, *own])


def _unreached(
    diagram: Diagram,
    norms: Sequence[float],
    found: _Polished,
    endings: list[tuple[str, Ending]],
    cut_short: str | None,
) -> Iterator[Missing]:
    """The norms past the end of a curve, and those at which there is nothing at all."""
    crossed = {(gap.rho, gap.branch) for gap in found.missing} | {
        (p.rho, p.branch) for p in found.pairs
    }
    for label, ending in endings:
        for rho in norms:
            if (rho > ending.rho) == ending.rising and (rho, label) not in crossed:
                crossed.add((rho, label))
                yield Missing(rho, label, f"the branch {ending_text(ending)}", not ending.settled)
    answered = {rho for rho, _ in crossed}
    for rho in (rho for rho in norms if rho not in answered and not diagram.search_pending):
        cause = cut_short or diagram.fault(rho)
        restricted = " within what was asked for" * (
            diagram.scope.window is not None or diagram.scope.positive
        )
        yield Missing(rho, None, cause or _NOTHING + restricted, bool(cause))


def _endings(diagram: Diagram) -> Iterator[tuple[str, Ending]]:
    low, high = limits(diagram.scope)
    for curve in diagram.curves:
        for ending in (leg.ending for leg in curve.legs if leg.ending and not curve.filler):
            if ending.rho <= diagram.high and low <= ending.eigenvalue <= high:
                yield curve.label, ending


def _turning_points(diagram: Diagram) -> list[TurningPoint]:
    """Each once: curves may overlap, and the other curve through a pitchfork turns there too."""
    found = [(point, label, "branch-point") for point, label in diagram.branch_points]
    found += [
        (t.point, c.label, t.kind) for c in diagram.curves for leg in c.legs for t in leg.turns
    ]
    low, high = limits(diagram.scope)
    found = [each for each in found if low <= each[0].eigenvalue <= high and is_exact(each[0])]
    if not found:
        return []
    prints = np.vstack([fingerprints(point.grid, point.z[None]) for point, _, _ in found])
    turns = [
        TurningPoint(point.rho, point.eigenvalue, label, kind)
        for k, (point, label, kind) in enumerate(found)
        if not any(
            found[j][2] in (kind, "branch-point")
            for j in np.flatnonzero(distances(prints[[k]], prints[:k])[0] < _SAME_TURN)
        )
    ]
    return sorted(turns, key=lambda turn: turn.rho)
