"""`solve` and `bounds`: the library's two functions."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from .budget import Budget
from .errors import InputError
from .options.request import Options, read_options
from .problems.problem import Problem
from .results.records import Bounds, Result
from .solvers.accurate.finding.diagram import find_diagram
from .solvers.accurate.result import TRACING_SHARE, read_off
from .solvers.paper import solve_paper
from .theory.bounds import compute_bounds
from .theory.hypotheses import kernel_failure

Number = float | str


def solve(
    problem: Problem | None = None,
    rho: Number | Iterable[Number] | None = None,
    method: str | None = None,
    grid: int | None = None,
    tol: float | None = None,
    max_iter: int | None = None,
    modes: int | None = None,
    *,
    rho_min: Number | None = None,
    rho_max: Number | None = None,
    points: int | None = None,
    time_limit: float | None = None,
) -> Result:
    """The eigenpairs found with ‖u‖∞ = ρ, for each of the norms `rho` or of an even range.

    `method` is "accurate" (the default) or "paper", whose N and stopping rule are `grid`, `tol`
    and `max_iter`. `modes` linear eigenvalues of each sign start a branch. Norms default to those
    of the problem's preset, and `time_limit` to 60 seconds.

    Bad input raises InputError. Numerical failure does not raise: see `missing` and `notices`.
    """
    return run_solve(_options(**locals()))


def bounds(
    problem: Problem | None = None,
    rho: Number | Iterable[Number] | None = None,
    *,
    rho_min: Number | None = None,
    rho_max: Number | None = None,
    points: int | None = None,
    time_limit: float | None = None,
) -> Bounds:
    """ρ₀, and at each norm Theorem 2.1's bound on |λ| and the sharper `lower` and `upper`."""
    return run_bounds(_options(**locals()))


def _options(problem: object, **keywords: Any) -> Options:
    if not (problem is None or isinstance(problem, Problem)):
        raise InputError("problem", "must be a Problem")
    given = {key: value for key, value in keywords.items() if value is not None}
    return read_options(given, problem=problem)


def kernel_notices(problem: Problem) -> tuple[str, ...]:
    """Where eigenvalues are computed although the theorem is out of reach."""
    reason = None if problem.resonant else kernel_failure(problem)
    return (f"Theorem 2.1 does not apply: {reason}.",) if reason else ()


def run_solve(options: Options) -> Result:
    problem, budget = options.problem, Budget(options.seconds)
    with budget.ambient():
        if options.method == "paper":
            result = solve_paper(problem, options.norms, options.scheme, budget)
        else:
            tracing = budget.share(TRACING_SHARE)
            diagram = find_diagram(problem, options.norms, options.scope, tracing)
            result = read_off(diagram, options.norms, budget)
    return replace(result, notices=(*options.notices, *result.notices, *kernel_notices(problem)))


def run_bounds(options: Options) -> Bounds:
    result = compute_bounds(options.problem, options.norms, Budget(options.seconds))
    return replace(result, notices=(*options.notices, *result.notices))
