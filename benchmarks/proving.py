"""One proof, against the time that solve_bvp needs for the paper's sweep."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from neumann_dash.api import run_solve
from neumann_dash.budget import Budget
from neumann_dash.options.checking import read_options
from neumann_dash.proofs.eigenpairs import prove_result
from neumann_dash.results.records import Eigenpair

from . import peers
from .timing import Row, ratio


def measure() -> Iterator[Row]:
    options = read_options({"rho": 0.5, "digits": 20})
    result = run_solve(options)

    def prove(pair: Eigenpair) -> None:
        alone = replace(result, eigenpairs=(pair,))
        assert prove_result(options, alone, Budget()).all_proved

    ratios = [ratio(partial(prove, pair), peers.with_solve_bvp, 5) for pair in result.eigenpairs]
    title = (
        f"The slowest of Example 1's {len(ratios)} proofs at ρ = 0.5, 20 digits, over `solve_bvp`"
    )
    yield Row(title, "≤", 6, *max(ratios))
