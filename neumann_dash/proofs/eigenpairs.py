"""Proving each eigenpair of a result in turn, within one budget."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..budget import Budget, OutOfTimeError
from ..expressions.printing import to_text
from ..options.request import Options
from ..problems.degenerate import ORDINARY
from ..problems.equation import Equation
from ..problems.problem import Problem
from ..results.proofs import Proof, Proofs
from ..results.records import Eigenpair, Result
from .candidates import Candidate, prove_candidate
from .checker.system import Claim

_WAITING = "its turn has not come"
_PROBES = 201


def prove_result(
    options: Options,
    result: Result,
    budget: Budget,
    progress: Callable[[Proofs], None] | None = None,
) -> Proofs:
    """`progress` is given the proofs so far: at the start, and after each."""
    claims = [_claim(options, pair) for pair in result.eigenpairs]
    found = [
        Proof(pair.rho, pair.eigenvalue, pair.branch, reason=_WAITING, given=to_text(claim.value))
        for pair, claim in zip(result.eigenpairs, claims, strict=True)
    ]
    state = Proofs(
        options.problem,
        tuple(found),
        options.digits,
        tried=0,
        notices=result.notices,
        complete=False,
        at_lambda=result.at_lambda,
    )
    in_time = True
    for index, pair in enumerate(result.eigenpairs):
        if progress:
            progress(state)
        try:
            with budget.ambient():
                budget.check()
                if reason := _degeneracy(options.problem, pair):
                    found[index] = replace(found[index], reason=reason)
                else:
                    candidate = Candidate(pair.rho, pair.eigenvalue, pair.u, pair.branch)
                    proof = prove_candidate(claims[index], candidate, options.digits)
                    found[index] = replace(proof, given=found[index].given)
        except OutOfTimeError as error:
            found[index], in_time = replace(found[index], reason=str(error)), False
        state = replace(state, proofs=tuple(found), tried=index + 1)
    state = replace(state, complete=result.complete and in_time)
    if progress:
        progress(state)
    return state


def _degeneracy(problem: Problem, pair: Eigenpair) -> str | None:
    """Why an attempt would be in vain; the checker would refuse too, but could not name this."""
    variables = Equation.of(problem).variables
    if variables == ORDINARY:
        return None
    u = pair.u(np.linspace(*pair.u.interval, _PROBES))
    for name, power, x in (("u'", variables.flux, np.diff(u)), ("u", variables.kirchhoff, u)):
        if power != 1 and x.min() <= 0 <= x.max():
            return f"the factor of u'' is 0 or infinite where {name} = 0, and u is not smooth"
    return None


def _claim(options: Options, pair: Eigenpair) -> Claim:
    lambda_given = bool(options.scope.at_lambda)
    value = options.exact_value(pair.eigenvalue if lambda_given else pair.rho)
    return Claim(options.problem.statement, options.problem.norm, value, lambda_given)
