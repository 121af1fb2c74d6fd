"""The map over ω and ρ. One column is one ω: traced once, and read off at every norm."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..api import run_solve
from ..budget import Budget
from ..options.request import Options
from ..problems.problem import Problem
from ..results.records import Result
from ..theory.bounds import find_threshold


@dataclass(frozen=True)
class Column:
    """`count` is None where the solver failed. `paper` counts the paper's converged runs."""

    omega: float
    rho0: float | None
    count: list[int | None]
    paper: list[int | None] | None


def _counts(result: Result, failed: set[float]) -> list[int | None]:
    found = Counter(pair.rho for pair in result.eigenpairs)
    return [None if rho in failed else found[rho] for rho in result.rho]


def column(options: Options, norms: Sequence[float], paper: bool, omega: float) -> Column:
    old, budget = options.problem, Budget(options.seconds)
    problem = Problem(old.epsilon, omega, old.f, old.H, old.bc, old.params, preset=old.preset)
    options = replace(options, problem=problem, norms=tuple(norms), method="accurate")
    result = run_solve(replace(options, seconds=0.6 * options.seconds))
    # A curve that broke off leaves the norms ahead of it in doubt; work cut short leaves them all.
    failed = {gap.rho for gap in result.missing if gap.failed}
    count = _counts(result, failed if result.complete else set(norms))
    rho0 = find_threshold(problem, budget.share(0.3))[0]
    if not paper:
        return Column(omega, rho0, count, None)
    result = run_solve(replace(options, method="paper", seconds=budget.left))
    return Column(omega, rho0, count, _counts(result, set() if result.complete else set(norms)))
