"""The crossings of a diagram that are wanted, polished and each listed once."""

from collections import defaultdict
from collections.abc import Sequence

from ...budget import Budget, OutOfTimeError
from ...results.records import Eigenpair, Missing
from .discrete.newton import Given
from .discrete.norms import norm
from .finding.crossings import solve_crossings
from .finding.curves import Crossing
from .finding.diagram import Diagram
from .finding.jumps import Rounded
from .finding.solution import Solution

_ROUGH = 0.02  # a crossing this far outside its range, relatively, is not worth polishing
_UNPOLISHED = (
    "five digits could not be assured: the problem is too near resonance or a turning point "
    "there, or it is too singular"
)
_UNSHARPENED = (
    "there is a solution with the jump rounded off, but none was found near it for the jump itself"
)


class Listing:
    def __init__(self, diagram: Diagram, given: Given) -> None:
        self.diagram, self.given = diagram, given
        self.pairs: list[Eigenpair] = []
        self.solutions: list[Solution] = []  # those of the pairs
        self.missing: list[Missing] = []
        self.cut_short: str | None = None

    def solve(self, levels: Sequence[float], budget: Budget) -> None:
        crossings = [
            c for c in self.diagram.crossings(self.given, set(levels)) if self._may_count(c)
        ]
        outcomes: dict[Crossing, Solution | None] = {}
        try:
            for crossing, solution in solve_crossings(crossings, self.given, budget):
                outcomes[crossing] = solution
        except OutOfTimeError as error:
            self.cut_short = str(error)
        kept: defaultdict[float, list[Solution]] = defaultdict(list)
        for crossing in crossings:
            solution = outcomes.get(crossing)
            if solution is None:
                self._miss(
                    crossing, self._failure(crossing) if crossing in outcomes else budget.reason
                )
            elif not any(map(solution.is_twin_of, kept[crossing.level])):
                kept[crossing.level].append(solution)
                self._list(crossing, solution)

    def _range(self, crossing: Crossing) -> tuple[float, float]:
        """Of the quantity that is not given."""
        diagram = self.diagram
        if self.given is Given.EIGENVALUE:
            return diagram.low, diagram.high
        coverage = diagram.coverage.get((self.given, crossing.level))
        return coverage.wanted if coverage and crossing.curve.filler else diagram.scope.lambda_ends

    def _may_count(self, crossing: Crossing) -> bool:
        (low, high), arc = self._range(crossing), crossing.arc
        if self.diagram.scope.positive and arc and not arc.sampled.positive.any():
            return False
        if self.given is Given.NORM:
            value = float(crossing.guess[-1])
            margin = _ROUGH * (arc.scale.eigenvalue if arc else abs(value))
        else:
            value = _rough_norm(crossing)
            margin = _ROUGH * value
        return low - margin <= value <= high + margin

    def _list(self, crossing: Crossing, solution: Solution) -> None:
        pair, (low, high) = solution.eigenpair(crossing.curve.label), self._range(crossing)
        value = pair.eigenvalue if self.given is Given.NORM else pair.rho
        margin = solution.error * abs(value)  # an end of the range belongs to it
        if low - margin <= value <= high + margin and pair.positive >= self.diagram.scope.positive:
            self.pairs.append(pair)
            self.solutions.append(solution)

    def _miss(self, crossing: Crossing, reason: str) -> None:
        label, level = crossing.curve.label, crossing.level
        if self.given is Given.NORM:
            self.missing.append(Missing(level, label, reason))
        else:
            self.missing.append(Missing(_rough_norm(crossing), label, reason, eigenvalue=level))

    def _failure(self, crossing: Crossing) -> str:
        if isinstance(crossing.grid.equation, Rounded):
            return _UNSHARPENED
        level = (
            "this norm" if self.given is Given.NORM else f"λ = {crossing.level:g} near this norm"
        )
        return f"the curve crosses {level}, but {_UNPOLISHED}"


def _rough_norm(crossing: Crossing) -> float:
    return float(norm(crossing.grid, crossing.guess[None])[0])
