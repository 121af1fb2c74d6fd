"""The library's functions, and what the commands and the routes share with them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from .budget import Budget, OutOfTimeError
from .errors import InputError
from .options.checking import read_options
from .options.limits import LOCAL, Limits
from .options.request import Options
from .problems.problem import Problem
from .results.proofs import Proofs
from .results.records import UNCHECKED, Bound, Bounds, Missing, Result
from .solvers.accurate import TRACING_SHARE, find_diagram, read_off
from .solvers.paper import solve_paper
from .theory.bounds import assemble, compute_bounds
from .theory.hypotheses import kernel_failure

Number = float | str
Numbers = Number | Iterable[Number]
_READING_SECONDS = 2.0  # the longest text that is allowed takes a small part of this
_SOLVING_SHARE = 0.5  # of a proof's budget, at most, goes to finding the eigenpairs


def solve(
    problem: Problem | None = None,
    rho: Numbers | None = None,
    method: str | None = None,
    grid: int | None = None,
    tol: float | None = None,
    max_iter: int | None = None,
    modes: int | None = None,
    *,
    rho_min: Number | None = None,
    rho_max: Number | None = None,
    points: int | None = None,
    lambda_min: Number | None = None,
    lambda_max: Number | None = None,
    at_lambda: Numbers | None = None,
    only: str | None = None,
    time_limit: float | None = None,
) -> Result:
    """The eigenpairs found with ‖u‖ = ρ, for each of the norms `rho` or of an even range.

    With `lambda_min` or `lambda_max`, that window is searched and nothing outside it is reported;
    otherwise `modes` linear eigenvalues of each sign start a branch. With `at_lambda`, the
    solutions are those at these λ whose norms lie between `rho_min` and `rho_max`. `only` is "all"
    or "positive". `method` is "accurate" (the default) or "paper", whose N and stopping rule are
    `grid`, `tol` and `max_iter`. Norms default to those of the problem's preset, and `time_limit`
    to 60 seconds of processor time.

    Bad input raises InputError. Numerical failure does not raise: see `missing` and `notices`.
    """
    options = _options(
        problem,
        rho=rho,
        method=method,
        grid=grid,
        tol=tol,
        max_iter=max_iter,
        modes=modes,
        rho_min=rho_min,
        rho_max=rho_max,
        points=points,
        lambda_min=lambda_min,
        lambda_max=lambda_max,
        at_lambda=at_lambda,
        only=only,
        time_limit=time_limit,
    )
    return run_solve(options)


def bounds(
    problem: Problem | None = None,
    rho: Numbers | None = None,
    *,
    rho_min: Number | None = None,
    rho_max: Number | None = None,
    points: int | None = None,
    time_limit: float | None = None,
) -> Bounds:
    """ρ₀, and at each norm Theorem 2.1's bound on |λ| and the sharper `lower` and `upper`."""
    options = _options(
        problem, rho=rho, rho_min=rho_min, rho_max=rho_max, points=points, time_limit=time_limit
    )
    return run_bounds(options)


def prove(
    problem: Problem | None = None,
    rho: Numbers | None = None,
    *,
    digits: int | None = None,
    modes: int | None = None,
    rho_min: Number | None = None,
    rho_max: Number | None = None,
    points: int | None = None,
    lambda_min: Number | None = None,
    lambda_max: Number | None = None,
    at_lambda: Numbers | None = None,
    only: str | None = None,
    time_limit: float | None = None,
) -> Proofs:
    """For each eigenpair that `solve` finds, a proof that a true one exists, or why there is none.

    λ is enclosed to `digits` digits, from 10 to 100 and by default 20; with `at_lambda`, ρ is.
    Constants count exactly as they are written, so give "pi/2" as text.
    """
    options = _options(
        problem,
        rho=rho,
        digits=digits,
        modes=modes,
        rho_min=rho_min,
        rho_max=rho_max,
        points=points,
        lambda_min=lambda_min,
        lambda_max=lambda_max,
        at_lambda=at_lambda,
        only=only,
        time_limit=time_limit,
    )
    return run_prove(options)


def _options(problem: object, **keywords: Any) -> Options:
    if not (problem is None or isinstance(problem, Problem)):
        raise InputError("problem", "must be a Problem")
    given = {key: value for key, value in keywords.items() if value is not None}
    return read_request(given, problem=problem)


def read_request(
    given: Mapping[str, Any], limits: Limits = LOCAL, problem: Problem | None = None
) -> Options:
    """Raw options, read and checked within a time budget."""
    try:
        with Budget(min(_READING_SECONDS, limits.seconds)).ambient():
            return read_options(given, limits, problem)
    except OutOfTimeError as error:
        option = "equation" if "equation" in given else "f"
        raise InputError(option, f"is too long to be read: {error}") from None


def too_long(problem: Problem, error: OutOfTimeError) -> InputError:
    """For a budget that ran out before there was any result, even a partial one."""
    return InputError(problem.statement.option, f"could not be prepared for computing, as {error}")


def kernel_notices(problem: Problem) -> tuple[str, ...]:
    """Where the paper's problem is solved although its theorem is out of reach."""
    reason = None if problem.equation or problem.resonant else kernel_failure(problem)
    return (f"Theorem 2.1 does not apply: {reason}.",) if reason else ()


def run_solve(options: Options, budget: Budget | None = None) -> Result:
    problem, norms, scope = options.problem, options.norms, options.scope
    budget = budget or Budget(options.seconds)
    try:
        with budget.ambient():
            if options.method == "paper":
                result = solve_paper(problem, norms, options.scheme, budget, scope)
            else:
                diagram = find_diagram(problem, norms, scope, budget.share(TRACING_SHARE))
                result = read_off(diagram, norms, budget)
    except OutOfTimeError as error:
        notices = (*options.notices, *problem.notices, f"Nothing was solved: {error}.")
        missing = tuple(Missing(rho, None, str(error)) for rho in norms if not scope.at_lambda)
        nothing = Result(problem, options.method, norms, (), missing, at_lambda=scope.at_lambda)
        return replace(nothing, notices=notices, complete=False)
    return replace(result, notices=(*options.notices, *result.notices, *kernel_notices(problem)))


def run_bounds(options: Options) -> Bounds:
    if options.scope.at_lambda:
        raise InputError("at_lambda", "bounds are on λ, at given norms; give rho instead")
    try:
        with Budget(options.seconds).ambient() as budget:
            result = compute_bounds(options.problem, options.norms, budget)
    except OutOfTimeError as error:
        unknown = tuple(Bound(rho, failures={UNCHECKED: str(error)}) for rho in options.norms)
        result = assemble(options.problem, None, "unknown", unknown)
    return replace(result, notices=(*options.notices, *result.notices))


def require_accurate(options: Options) -> None:
    if options.method != "accurate":
        raise InputError("method", "must be accurate for a proof, which starts from its eigenpairs")


def run_prove(options: Options, progress: Callable[[Proofs], None] | None = None) -> Proofs:
    """`progress` is given the proofs so far, at the start and after each."""
    from .proofs.eigenpairs import prove_result  # loads flint

    require_accurate(options)
    budget = Budget(options.seconds)
    found = run_solve(options, budget.share(_SOLVING_SHARE))
    return prove_result(options, found, budget, progress)
