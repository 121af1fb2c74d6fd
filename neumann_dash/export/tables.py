"""Results as tables for people to read, in any medium."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ..numerics.arrays import Array
from ..options.request import Options
from ..results.digits import (
    eigenvalue_text,
    magnitude,
    norm_text,
    rounded_down,
    rounded_up,
    short,
    significant,
    supported_digits,
)
from ..results.proofs import Proofs
from ..results.records import Bounds, Function, Result
from ..results.words import pair_words
from ..studies.comparison import true_error
from ..studies.parameter_map import Column, mapped_parameter
from .summary import norms_text, threshold_text

_H_DIGITS = 8
_ROUGH_DIGITS = 3  # of a norm that was read off a curve, and could not be polished
_TURN_DIGITS = 8  # turning points are located to 1e-9 or better


@dataclass(frozen=True)
class Table:
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]

    def filled(self) -> "Table":
        """Without the columns that are empty in every row."""
        kept = [
            k for k in range(len(self.header)) if not self.rows or any(row[k] for row in self.rows)
        ]
        return Table(
            self.caption,
            [self.header[k] for k in kept],
            [[row[k] for k in kept] for row in self.rows],
        )


def _caption(text: str, complete: bool) -> str:
    return text if complete else f"PARTIAL, as the work was cut short. {text}"


def _range_text(symbol: str, low: float | None, high: float | None) -> str:
    """Rounded inwards, so as to claim no more than was searched."""
    least = "" if low is None else f"{short(float(rounded_up(low)))} ≤ "
    most = "" if high is None else f" ≤ {short(float(rounded_down(high)))}"
    return f"{least}{symbol}{most}"


def _searched_text(result: Result) -> str | None:
    """Where the search meant to leave no gap."""
    if result.searched is None:
        return None
    if result.at_lambda:
        return f"Searched: {_range_text('ρ', result.rho[0], result.rho[-1])}"
    within = _range_text("λ", result.searched.lambda_min, result.searched.lambda_max)
    if len(set(result.searched_by_norm)) > 1:
        return f"Searched: at each norm, up to its last eigenvalue listed, within {within}"
    return f"Searched: {within}"


def eigenpair_table(result: Result) -> Table:
    unknown = "ρ" if result.at_lambda else "λ"
    sentences = [
        f"Eigenpairs, to the digits that the estimated relative error of {unknown} supports"
        if result.method == "accurate"
        else "Eigenpairs by the paper's iteration, whose error is O(1/N) whatever its residual"
    ]
    if not result.at_lambda and any(not pair.eigenvalue for pair in result.eigenpairs):
        sentences.append("Where λ is 0, the error is absolute")
    sentences += filter(None, [_searched_text(result)])
    rows = [
        [
            norm_text(pair),
            eigenvalue_text(pair),
            pair.branch,
            magnitude(pair.error if pair.rho_error is None else pair.rho_error),
            magnitude(pair.residual),
            short(pair.H, min(_H_DIGITS, supported_digits(pair))),
            pair_words(pair),
        ]
        for pair in result.eigenpairs
    ]
    header = ("ρ", "λ", "branch", "error", "residual", "H", "shape")
    return Table(_caption(". ".join(sentences), result.complete), header, rows).filled()


def iteration_table(paper: Result, accurate: Result, grid: int) -> Table:
    rows = [
        [
            norm_text(pair),
            eigenvalue_text(pair),
            pair.branch,
            magnitude(true_error(pair, accurate)),
            magnitude(pair.residual),
        ]
        for pair in paper.eigenpairs
    ]
    caption = f"The paper's iteration at N = {grid}, with its true relative error"
    header = ("ρ", "λ", "sign", "true error", "residual")
    return Table(_caption(caption, paper.complete and accurate.complete), header, rows)


def turning_table(result: Result) -> Table:
    """Those within the range that was asked for."""
    lambdas = result.at_lambda or (-math.inf, math.inf)
    rows = [
        [
            significant(p.rho, _TURN_DIGITS),
            significant(p.eigenvalue, _TURN_DIGITS),
            p.branch,
            p.kind,
        ]
        for p in result.turning_points
        if min(result.rho) <= p.rho <= max(result.rho)
        and min(lambdas) <= p.eigenvalue <= max(lambdas)
    ]
    return Table(_caption("Turning points", result.complete), ("ρ", "λ", "branch", "kind"), rows)


def missing_table(result: Result) -> Table:
    rows = [
        [
            short(gap.rho, 15 if gap.eigenvalue is None else _ROUGH_DIGITS),
            short(gap.eigenvalue, 15),
            gap.branch or "",
            gap.reason,
        ]
        for gap in result.missing
    ]
    return Table("Not found", ("ρ", "λ", "branch", "reason"), rows).filled()


def proof_table(result: Proofs) -> Table:
    given, enclosed = ("λ", "ρ") if result.at_lambda else ("ρ", "λ")
    rows = []
    for proof in result.proofs:
        low, high, computed = (
            (proof.rho_low, proof.rho_high, proof.rho)
            if result.at_lambda
            else (proof.lambda_low, proof.lambda_high, proof.eigenvalue)
        )
        verdict = "proved, locally unique" if proof.unique else "proved"
        if not proof.proved:
            verdict = f"not proved near {enclosed} = {short(computed, 8)}: {proof.reason}"
        rows.append([proof.given, proof.branch, low or "", high or "", verdict])
    caption = f"Proofs that an eigenpair exists with exactly this {given}, and {enclosed} in range"
    header = (given, "branch", f"{enclosed} from", f"{enclosed} to", "result")
    return Table(_caption(caption, result.complete), header, rows)


def bounds_table(result: Bounds) -> Table:
    rows = [
        [
            short(bound.rho, 15),
            rounded_up(bound.paper_upper),
            bound.condition or "",
            short(bound.t_rho, 4),
            rounded_down(bound.lower),
            rounded_up(bound.upper),
        ]
        for bound in result.bounds
    ]
    holds = threshold_text(result.rho0, result.theorem_holds)
    caption = _caption(f"Bounds on |λ|, computed in floating point. {holds}", result.complete)
    return Table(
        caption, ("ρ", "Theorem 2.1", "condition", "t", "sharper lower", "sharper upper"), rows
    )


def sample_table(functions: Sequence[tuple[str, Function | None]], t: Array) -> Table:
    columns = [("t", t), *((name, f(t)) for name, f in functions if f is not None)]
    rows = [
        [short(x, 8) for x in row] for row in zip(*(values for _, values in columns), strict=True)
    ]
    return Table("Samples", [name for name, _ in columns], rows)


def map_table(
    options: Options, cells: Sequence[float], columns: Sequence[Column], paper: bool = False
) -> Table:
    name = mapped_parameter(options)
    across = "ω" if name == "omega" else name
    up = "λ" if options.map_axis == "lambda" else "ρ"
    what = "Converged runs of the paper's iteration" if paper else "Eigenpairs found"
    if up == "λ":
        what += f" with {norms_text(options)}"
    rows = []
    for column in columns:
        counts = column.paper if paper and column.paper else column.count
        shown = ["?" if count is None else str(count) for count in counts]
        rows.append([short(column.value), short(column.rho0), *shown])
    caption = f"{what}, by {across} (rows) and {up} (columns); ? marks a failure"
    header = [across, "ρ₀", *(short(cell, 4) for cell in cells)]
    return Table(_caption(caption, all(c.complete for c in columns)), header, rows).filled()
