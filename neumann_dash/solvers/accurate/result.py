"""Reading a Result off a diagram."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ...budget import Budget, OutOfTimeError
from ...results.records import Eigenpair, Missing, Result, TurningPoint
from .finding.curves import solve_crossings
from .finding.diagram import Diagram
from .finding.jumps import is_exact
from .finding.polish import Solution, distances, fingerprints
from .finding.search import SHAPES
from .following.tracing import Ending

TRACING_SHARE = 0.75  # of a time budget; the rest is kept for polishing what was found
_NOTHING = (
    f"no traced curve reaches this norm, and the search, from {SHAPES} shapes, found no other"
)
_UNPOLISHED = (
    "the curve crosses this norm, but five digits of λ could not be assured: the problem is too "
    "near resonance or a turning point there, or f is too singular"
)
_UNSHARPENED = (
    "there is a solution with the jump of f rounded off, but none was found near it for f itself"
)


@np.errstate(all="ignore")
def read_off(diagram: Diagram, norms: Sequence[float], budget: Budget) -> Result:
    """The eigenpairs at these norms, which should lie within the diagram's range."""
    pairs, missing, cut_short = _eigenpairs(diagram, norms, budget)
    cut_short = diagram.cut_short or cut_short
    notices = list(diagram.problem.notices)
    if diagram.problem.resonant:
        notices.append(
            "The problem is at resonance: λ = 0 solves it trivially, and is not listed. "
            "There is no Green's function, so the paper's method and the bounds do not apply."
        )
    if diagram.rounded:
        notices.append(
            "f jumps in u. The eigenpairs are those of f itself, but the curves are traced with "
            "the jump rounded off, and turning points where u meets it are not listed."
        )
    if diagram.no_modes:
        notices.append(
            f"No branch starts at a linear mode, as {diagram.no_modes}. "
            "The curves are those that the search found; higher modes may exist."
        )
    crossed = {(gap.rho, gap.branch) for gap in missing} | {(p.rho, p.branch) for p in pairs}
    endings = list(_endings(diagram))
    for label, ending in endings:
        verb = "ends" if ending.settled else "could not be followed further"
        where = f"{verb} at ρ ≈ {ending.rho:.4g}: {ending.reason}"
        notices.append(f"Branch {label} {where}.")
        beyond = [
            rho
            for rho in norms
            if (rho > ending.rho) == ending.rising and (rho, label) not in crossed
        ]
        crossed.update((rho, label) for rho in beyond)
        missing += [
            Missing(rho, label, f"the branch {where}", not ending.settled) for rho in beyond
        ]
    if cut_short:
        notices.append(f"These are the eigenpairs found before {cut_short}; there may be more.")
    answered = {rho for rho, _ in crossed}
    for rho in (rho for rho in norms if rho not in answered):
        cause = cut_short or diagram.fault(rho)
        missing.append(Missing(rho, None, cause or _NOTHING, bool(cause)))
    return Result(
        diagram.problem,
        "accurate",
        tuple(norms),
        tuple(sorted(pairs, key=_order)),
        tuple(sorted(missing, key=lambda gap: gap.rho)),
        tuple(_turning_points(diagram)),
        tuple(curve.branch() for curve in diagram.curves),
        tuple(dict.fromkeys(notices)),
        complete=not cut_short,
    )


def _order(pair: Eigenpair) -> tuple[float, bool, float]:
    """By norm, positive first, then by size; rounded, so that noise does not part equal ones."""
    return pair.rho, pair.eigenvalue < 0, float(f"{abs(pair.eigenvalue):.10e}")


def _eigenpairs(
    diagram: Diagram, norms: Sequence[float], budget: Budget
) -> tuple[list[Eigenpair], list[Missing], str | None]:
    crossings = diagram.crossings(norms)
    outcomes: dict[int, Solution | None] = {}
    cut_short = None
    try:
        for crossing, solution in solve_crossings(crossings, budget):
            outcomes[id(crossing)] = solution
    except OutOfTimeError as error:
        cut_short = str(error)
    pairs, missing = [], []
    kept: defaultdict[float, list[Solution]] = defaultdict(list)
    for crossing in crossings:
        solution, others = outcomes.get(id(crossing)), kept[crossing.rho]
        if solution is None:
            failure = _UNSHARPENED if diagram.rounded else _UNPOLISHED
            reason = failure if id(crossing) in outcomes else budget.reason
            missing.append(Missing(crossing.rho, crossing.curve.label, reason))
        elif not any(solution.is_twin_of(other) for other in others):
            others.append(solution)
            pairs.append(solution.eigenpair(crossing.curve.label))
    return pairs, list(dict.fromkeys(missing)), cut_short


def _endings(diagram: Diagram) -> Iterator[tuple[str, Ending]]:
    for curve in diagram.curves:
        for leg in curve.legs:
            if leg.tracer.ending and leg.tracer.ending.rho <= diagram.high:
                yield curve.label, leg.tracer.ending


def _turning_points(diagram: Diagram) -> list[TurningPoint]:
    """Each once: curves may overlap, and the other curve through a pitchfork turns there too."""
    found = [(point, label, "branch-point") for point, label in diagram.branch_points]
    found += [
        (t.point, c.label, t.kind) for c in diagram.curves for leg in c.legs for t in leg.turns
    ]
    found = [each for each in found if is_exact(each[0])]
    if not found:
        return []
    prints = np.vstack([fingerprints(point.grid, point.z[None]) for point, _, _ in found])
    turns = [
        TurningPoint(point.rho, point.eigenvalue, label, kind)
        for k, (point, label, kind) in enumerate(found)
        if not any(
            found[j][2] in (kind, "branch-point")
            for j in np.flatnonzero(distances(prints[[k]], prints[:k])[0] < 1e-5)
        )
    ]
    return sorted(turns, key=lambda turn: turn.rho)
