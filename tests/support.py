"""Reference values, and checks that owe nothing to the project's own numerics."""

import csv
import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from neumann_dash import InputError, Problem, solve
from neumann_dash.problems.arguments import PROBLEM_KEYS

ROOT = Path(__file__).parent.parent
_FOLDER = Path(__file__).parent / "reference"


def reference(name):
    text = (_FOLDER / name).read_text(encoding="utf-8")
    if name.endswith(".json"):
        return json.loads(text)
    rows = csv.DictReader(text.splitlines())
    return [{key: float(value) if value else None for key, value in row.items()} for row in rows]


def reference_problem(case):
    return Problem(**{key: case[key] for key in PROBLEM_KEYS if key in case})


def solve_case(case):
    """A case of a reference file, whose keys are options but for its name and its answers."""
    others = (*PROBLEM_KEYS, "name", "kind", "lambda", "norms")
    return solve(reference_problem(case), **{key: case[key] for key in case if key not in others})


def refusal(build, *args, **keywords):
    """The InputError that this call must raise."""
    with pytest.raises(InputError) as caught:
        build(*args, **keywords)
    return caught.value


def bratu(rho):
    """λ of the positive solution of −u'' = λeᵘ with u(0) = u(1) = 0."""
    return 8 * math.acosh(math.exp(rho / 2)) ** 2 * math.exp(-rho)


def dirichlet(f, **more):
    """−u'' = λ f with u(0) = u(1) = 0."""
    return Problem(**{"epsilon": -1, "omega": 0, "bc": "dirichlet", "f": f, **more})


def eigenvalues(result):
    return sorted(pair.eigenvalue for pair in result.eigenpairs)


def nearest(result, value):
    return min(result.eigenpairs, key=lambda pair: abs(pair.eigenvalue - value))


def shoot(problem, pair):
    """Integrate the paper's equation from the pair's u(0): u, u' and ∫eᵘ as functions of t."""

    def field(t, y):
        f = np.sin(1.5 * np.pi * t) * np.exp(y[0]) / pair.H
        return y[1], (pair.eigenvalue * f - problem.omega**2 * y[0]) / problem.epsilon, np.exp(y[0])

    start = [pair.u(0.0), 0, 0]
    return solve_ivp(field, (0, 1), start, "DOP853", rtol=1e-13, atol=1e-14, dense_output=True).sol
