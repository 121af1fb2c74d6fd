"""The map of how many solutions are found, over ω or a parameter against ρ or λ.

One column is one value of the parameter: traced once, and read off at every ρ or λ.
"""

from collections import Counter
from collections.abc import Sequence, Set
from contextlib import suppress
from dataclasses import dataclass, replace

from ..api import run_solve
from ..budget import Budget, OutOfTimeError
from ..errors import InputError
from ..options.request import Options
from ..results.records import Result
from ..theory.bounds import find_threshold


@dataclass(frozen=True)
class Column:
    """`count` is None where the solver failed. `paper` counts the paper's converged runs.

    `complete` is False where time ran out.
    """

    value: float
    rho0: float | None
    count: list[int | None]
    paper: list[int | None] | None
    complete: bool = True


def mapped_parameter(options: Options) -> str:
    if options.map_param is None:
        raise InputError("map_param", "the map needs a parameter, and this problem has none")
    return options.map_param


def _counts(result: Result, failed: Set[float | None]) -> list[int | None]:
    """Work that was cut short leaves every cell in doubt."""
    found = Counter(p.eigenvalue if result.at_lambda else p.rho for p in result.eigenpairs)
    cells = result.at_lambda or result.rho
    return [found[cell] if result.complete and cell not in failed else None for cell in cells]


def column(options: Options, cells: Sequence[float], paper: bool, value: float) -> Column:
    """`cells` are norms or values of λ. At a λ, solutions count if their norms are in range."""
    budget, name = Budget(options.seconds), mapped_parameter(options)
    try:
        problem = options.problem.replacing(name, value)
    except InputError:  # at this value it is no problem at all, as where it divides by 0
        return Column(value, None, [None] * len(cells), [None] * len(cells) if paper else None)
    options = replace(options, problem=problem, method="accurate")
    if options.map_axis == "lambda":
        scope = replace(options.scope, window=None, at_lambda=tuple(cells))
        result = run_solve(replace(options, scope=scope), budget)
        failed = {gap.eigenvalue for gap in result.missing if gap.failed}
        return Column(value, None, _counts(result, failed), None, result.complete)
    options = replace(options, norms=tuple(cells), scope=replace(options.scope, at_lambda=()))
    result = run_solve(options, budget.share(0.6))
    # A curve that broke off leaves the norms ahead of it in doubt.
    count = _counts(result, {gap.rho for gap in result.missing if gap.failed})
    rho0, holds = None, "unknown"
    with suppress(OutOfTimeError), budget.share(0.5).ambient() as share:
        rho0, holds = find_threshold(problem, share)
    complete = result.complete and holds != "unknown"
    if not paper:
        return Column(value, rho0, count, None, complete)
    result = run_solve(replace(options, method="paper"), budget)
    return Column(value, rho0, count, _counts(result, set()), complete and result.complete)
