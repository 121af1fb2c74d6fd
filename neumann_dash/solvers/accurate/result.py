"""Reading a Result off a diagram."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...budget import Budget
from ...results.records import Eigenpair, Missing, Result, Window
from .discrete.newton import Given
from .finding.diagram import Coverage, Diagram
from .finding.filling import covering
from .following.endings import Ending
from .listing import Listing
from .notices import ending_text, notices

TRACING_SHARE = 0.75  # of a time budget; the rest is kept for polishing what was found
_NOTHING = "no traced curve reaches this norm, and the search found no other"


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
    found, endings = Listing(diagram, given), list(_endings(diagram))
    found.solve(levels, budget)
    cut_short = diagram.cut_short or found.cut_short
    if given is Given.NORM:
        found.missing += _unreached(diagram, levels, found, endings, cut_short)
    coverage = [own for level in levels if (own := diagram.coverage.get((given, level)))]
    finished = not cut_short and len(coverage) == len(levels)
    # Only a region that was asked for can be left incomplete: any other is said, and no more.
    asked = diagram.scope.window is not None or given is Given.EIGENVALUE
    result = Result(
        diagram.problem,
        "accurate",
        tuple(levels),
        tuple(sorted(found.pairs, key=_order)),
        tuple(sorted(dict.fromkeys(found.missing), key=lambda gap: gap.rho)),
        tuple(diagram.turning_points),
        tuple(curve.branch() for curve in diagram.curves),
        tuple(dict.fromkeys(notices(diagram, given, levels, endings, cut_short))),
        complete=finished and not (asked and any(own.searched != own.wanted for own in coverage)),
    )
    searched = [own.searched for own in coverage if own.searched]
    searched = searched if finished and len(searched) == len(levels) else []
    if given is Given.EIGENVALUE:
        return _at_lambda(result, searched, diagram, [ending for _, ending in endings])
    return _with_windows(result, searched, coverage, diagram) if searched else result


def _with_windows(
    result: Result, searched: list[tuple[float, float]], coverage: list[Coverage], diagram: Diagram
) -> Result:
    ends = dict(zip(result.rho, map(list, searched), strict=True))
    whole = {
        rho for rho, own in zip(result.rho, coverage, strict=True) if own.searched == own.wanted
    }
    for pair in result.eigenpairs:
        # A window that reaches the last traced eigenvalue was set before that was polished.
        if pair.rho in whole and diagram.scope.window is None:
            ends[pair.rho].append(pair.eigenvalue)
    windows = tuple(Window(min(ends[rho]), max(ends[rho])) for rho in result.rho)
    hull = Window(min(map(min, ends.values())), max(map(max, ends.values())))
    return replace(result, searched=hull, searched_by_norm=windows)


def _at_lambda(
    result: Result, searched: list[tuple[float, float]], diagram: Diagram, endings: list[Ending]
) -> Result:
    # Where a curve could not be followed, the search cannot have seen solutions either.
    broken = [(diagram.low, end.rho) for end in endings if end.rising and not end.settled]
    lows, highs = zip((diagram.low, diagram.high), *searched, *broken, strict=True)
    return replace(
        result,
        rho=(max(lows), max(*lows, min(highs))),
        complete=result.complete and not broken,
        eigenpairs=tuple(sorted(result.eigenpairs, key=lambda pair: (pair.eigenvalue, pair.rho))),
        searched=Window(min(result.rho), max(result.rho)) if searched else None,
        at_lambda=result.rho,
    )


def _order(pair: Eigenpair) -> tuple[float, bool, float]:
    """By norm, positive first, then by size; rounded, so that noise does not part equal ones."""
    return pair.rho, pair.eigenvalue < 0, float(f"{abs(pair.eigenvalue):.10e}")


def _unreached(
    diagram: Diagram,
    norms: Sequence[float],
    found: Listing,
    endings: list[tuple[str, Ending]],
    cut_short: str | None,
) -> Iterator[Missing]:
    """The norms past the end of a curve, and those at which there is nothing at all."""
    crossed = {(gap.rho, gap.branch) for gap in found.missing}
    crossed |= {(pair.rho, pair.branch) for pair in found.pairs}
    for label, ending in endings:
        for rho in norms:
            if (rho > ending.rho) == ending.rising and (rho, label) not in crossed:
                crossed.add((rho, label))
                yield Missing(rho, label, f"the branch {ending_text(ending)}", not ending.settled)
    restricted = diagram.scope.window is not None or diagram.scope.positive
    nothing = _NOTHING + " within what was asked for" * restricted
    answered = {rho for rho, _ in crossed}
    for rho in (rho for rho in norms if rho not in answered and not diagram.search_pending):
        cause = cut_short or diagram.fault(rho)
        yield Missing(rho, None, cause or nothing, bool(cause))


def _endings(diagram: Diagram) -> Iterator[tuple[str, Ending]]:
    low, high = diagram.scope.lambda_ends
    for curve in diagram.curves:
        for ending in (leg.ending for leg in curve.legs if leg.ending and not curve.filler):
            if ending.rho <= diagram.high and low <= ending.eigenvalue <= high:
                yield curve.label, ending
