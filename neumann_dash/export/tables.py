"""Results as tables for people to read, in any medium."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..results.digits import (
    eigenvalue_text,
    magnitude,
    rounded_down,
    rounded_up,
    short,
    significant,
)
from ..results.records import Bounds, Function, Result
from ..studies.parameter_map import Column

_TURN_DIGITS = 8  # turning points are located to 1e-9 or better
_HOLDS = {
    "always": "Theorem 2.1 holds at every norm",
    "never": "Theorem 2.1 holds at no norm",
    "not-applicable": "Theorem 2.1 does not apply",
    "unknown": "ρ₀ is not known",
}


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


def eigenpair_table(result: Result) -> Table:
    caption = (
        "Eigenpairs, to the digits that the estimated relative error of λ supports"
        if result.method == "accurate"
        else "Eigenpairs by the paper's iteration, whose error is O(1/N) whatever its residual"
    )
    rows = [
        [
            short(pair.rho, 15),
            eigenvalue_text(pair),
            pair.branch,
            magnitude(pair.error),
            magnitude(pair.residual),
            short(pair.H, min(8, pair.digits or 6)),
        ]
        for pair in result.eigenpairs
    ]
    return Table(caption, ("ρ", "λ", "branch", "error", "residual", "H"), rows).filled()


def turning_table(result: Result) -> Table:
    rows = [
        [
            significant(p.rho, _TURN_DIGITS),
            significant(p.eigenvalue, _TURN_DIGITS),
            p.branch,
            p.kind,
        ]
        for p in result.turning_points
    ]
    return Table("Turning points", ("ρ", "λ", "branch", "kind"), rows)


def missing_table(result: Result) -> Table:
    rows = [[short(gap.rho, 15), gap.branch or "", gap.reason] for gap in result.missing]
    return Table("Not found", ("ρ", "branch", "reason"), rows).filled()


def threshold_text(rho0: float | None, holds: str) -> str:
    return _HOLDS.get(holds) or f"Theorem 2.1 holds for ρ < ρ₀ = {short(rho0, 10)}"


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
    caption = f"Bounds on |λ|, computed in floating point. {holds}"
    return Table(
        caption, ("ρ", "Theorem 2.1", "condition", "t", "sharper lower", "sharper upper"), rows
    )


def sample_table(functions: Sequence[tuple[str, Function | None]], samples: int) -> Table:
    t = np.linspace(0.0, 1.0, samples)
    columns = [("t", t), *((name, f(t)) for name, f in functions if f is not None)]
    rows = [
        [short(x, 8) for x in row] for row in zip(*(values for _, values in columns), strict=True)
    ]
    return Table("Samples", [name for name, _ in columns], rows)


def map_table(norms: Sequence[float], columns: Sequence[Column], paper: bool = False) -> Table:
    caption = "Converged runs of the paper's iteration" if paper else "Eigenpairs found"
    rows = [
        [
            short(c.omega),
            short(c.rho0),
            *("?" if n is None else str(n) for n in (paper and c.paper) or c.count),
        ]
        for c in columns
    ]
    header = ["ω", "ρ₀", *(short(rho, 4) for rho in norms)]
    return Table(f"{caption}, by ω (rows) and ρ (columns); ? marks a failure", header, rows)


def to_plain(table: Table) -> str:
    lines = [table.header, *([cell or "·" for cell in row] for row in table.rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    body = (
        "  ".join(c.ljust(w) for c, w in zip(line, widths, strict=True)).rstrip() for line in lines
    )
    return "\n".join([table.caption, *body]) + "\n"
