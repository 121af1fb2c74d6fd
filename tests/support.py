"""Reference values, and checks that owe nothing to the project's own numerics."""

import csv
import json
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp

from neumann_dash import Problem, solve

ROOT = Path(__file__).parent.parent
_FOLDER = Path(__file__).parent / "reference"


def reference(name):
    text = (_FOLDER / name).read_text(encoding="utf-8")
    if name.endswith(".json"):
        return json.loads(text)
    rows = csv.DictReader(text.splitlines())
    return [{key: float(value) if value else None for key, value in row.items()} for row in rows]


def reference_problem(case):
    return Problem(
        **{key: case[key] for key in ("epsilon", "omega", "bc", "f", "H") if key in case}
    )


def solve_case(case):
    """A case of a reference file, whose keys are options but for its name and its answers."""
    of_problem = "epsilon omega f H bc equation conditions interval norm".split()
    asked = {key: case[key] for key in case if key not in ("name", "kind", "lambda", "norms")}
    return solve(Problem(**{key: asked.pop(key) for key in of_problem if key in asked}), **asked)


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
