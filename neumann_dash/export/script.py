"""A Python script that computes the numbers of a view through the library."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..options.keys import RANGE_KEYS
from ..options.request import Options
from ..problems.arguments import PROBLEM_KEYS
from ..problems.hammerstein import hammerstein
from ..version import __version__

_START = '''\
"""Eigenvalues and bounds, as neumann-dash {version} showed them."""

import sys

from neumann_dash import Problem, bounds, solve


def show(name, result):
    for pair in getattr(result, "eigenpairs", ()):
        print(name, pair.rho, pair.eigenvalue, pair.branch)
    if not result.complete:
        print(f"PARTIAL: {{name}} was cut short; raise time_limit.", file=sys.stderr)
    for notice in result.notices:
        print(notice, file=sys.stderr)


problem = Problem(
{problem})
norms = {norms!a}
scope = {scope!a}
time_limit = {seconds!r}

accurate = solve(problem, **norms, **scope, modes={modes!r}, time_limit=time_limit)
show("accurate", accurate)
'''
_AT_LAMBDA = """\
show("at_lambda", solve(problem, **norms, **scope, at_lambda={values!a}, time_limit=time_limit))
"""
_THEORY = """\
scheme = {scheme!a}
paper = solve(problem, **norms, **scope, method="paper", **scheme, time_limit=time_limit)
show("paper", paper)

theory = bounds(problem, **norms, time_limit=time_limit)
show("bounds", theory)
print("rho0", theory.rho0)
for bound in theory.bounds:
    print("bounds", bound.rho, bound.paper_upper, bound.lower, bound.upper)
"""
_SECONDS = 600  # the script is also the way to go on where a server's time ran out


def _those(spelled: Mapping[str, Any], keys: Iterable[str]) -> dict[str, Any]:
    return {key: spelled[key] for key in keys if key in spelled}


def to_script(options: Options) -> str:
    """Typed text goes in as string literals, escaped to ASCII."""
    spelled = options.spelled(exact=True)
    problem = _those(spelled, PROBLEM_KEYS) | {"params": spelled["param"]}
    script = _START.format(
        version=__version__,
        problem="".join(f"    {key}={value!a},\n" for key, value in problem.items()),
        norms=_those(spelled, ("rho", *RANGE_KEYS)),
        scope=_those(spelled, ("lambda_min", "lambda_max", "only")),
        modes=options.scope.modes,
        seconds=_SECONDS,
    )
    if options.scope.at_lambda:
        script += _AT_LAMBDA.format(values=spelled["at_lambda"])
    if not isinstance(hammerstein(options.problem), str):
        script += _THEORY.format(scheme=vars(options.scheme))
    return script
