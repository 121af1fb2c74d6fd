"""A Python script that computes the numbers of a view through the library."""

from ..options.request import Options
from ..version import __version__

_TEMPLATE = '''\
"""Eigenvalues and bounds, as neumann-dash {version} showed them."""

from neumann_dash import Problem, bounds, solve

problem = Problem(
    epsilon={p.epsilon!r},
    omega={p.omega!r},
    f={p.f!a},
    H={p.H!a},
    bc={p.bc!r},
    params={params!a},
)
norms = {norms!r}

accurate = solve(problem, **norms, modes={modes!r})
scheme = dict(grid={s.grid!r}, tol={s.tol!r}, max_iter={s.max_iter!r})
paper = solve(problem, **norms, method="paper", **scheme)
for result in (accurate, paper):
    for pair in result.eigenpairs:
        print(result.method, pair.rho, pair.eigenvalue, pair.branch)

theory = bounds(problem, **norms)
print("rho0", theory.rho0)
for bound in theory.bounds:
    print("bounds", bound.rho, bound.paper_upper, bound.lower, bound.upper)
'''


def to_script(options: Options) -> str:
    """Typed text goes in as string literals, escaped to ASCII."""
    problem, spelled = options.problem, options.spelled()
    return _TEMPLATE.format(
        version=__version__,
        p=problem,
        params=dict(problem.params),
        norms={key: value for key, value in spelled.items() if key.startswith(("rho", "points"))},
        modes=options.scope.modes,
        s=options.scheme,
    )
