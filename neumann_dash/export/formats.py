"""The four output formats of the commands and the HTTP routes."""

from collections.abc import Sequence

from ..errors import InputError
from ..options.limits import LOCAL
from ..options.request import Options
from ..results.digits import eigenvalue_text, norm_text
from ..results.proofs import Proofs
from ..results.records import Bounds, Result
from ..studies.parameter_map import Column
from . import tables
from .csv import to_csv
from .documents import (
    Document,
    bounds_document,
    map_document,
    proofs_document,
    sample_points,
    solve_document,
    to_json,
)
from .latex.tables import to_latex_table
from .latex.theorem import theorem
from .plain import problem_text, to_plain

MEDIA_TYPES = {
    "table": "text/plain",
    "csv": "text/csv",
    "json": "application/json",
    "latex": "text/plain",
}


def _write(format: str, options: Options, document: Document, shown: list[tables.Table]) -> str:
    if format in ("json", "csv"):
        return to_json(document) if format == "json" else to_csv(document)
    shown = [shown[0], *(table for table in shown[1:] if table.rows)]
    varied = document["problem"].get("map_param")
    if format == "latex":
        return "\n".join(to_latex_table(table, options.problem, varied) for table in shown)
    return "\n".join([problem_text(options.problem, varied), *map(to_plain, shown)])


def write_solve(format: str, options: Options, result: Result, most: int = LOCAL.samples) -> str:
    """`most` limits the samples; how many eigenfunctions share them is known only now."""
    count = len(result.eigenpairs)
    if (options.samples or 0) * count > 2 * most:
        raise InputError(
            "samples", f"must be at most {2 * most // count:,} for these {count:,} eigenpairs"
        )
    shown = [tables.eigenpair_table(result), tables.turning_table(result)]
    if format == "table":
        shown.append(tables.missing_table(result))
        if options.samples:
            symbol, text = ("ρ", norm_text) if result.at_lambda else ("λ", eigenvalue_text)
            named = [(f"u({symbol}={text(p, 6)})", p.u) for p in result.eigenpairs]
            shown.append(tables.sample_table(named, sample_points(options)))
    return _write(format, options, solve_document(options, result), shown)


def write_bounds(format: str, options: Options, result: Bounds) -> str:
    shown = [tables.bounds_table(result)]
    if format == "table" and options.samples:
        named = [
            (f"{n}(ρ={b.rho:g})", getattr(b, n)) for b in result.bounds for n in ("F_low", "F_up")
        ]
        shown.append(tables.sample_table(named, sample_points(options)))
    return _write(format, options, bounds_document(options, result), shown)


def write_proofs(format: str, options: Options, result: Proofs) -> str:
    if format == "latex":
        return theorem(options, result)
    return _write(format, options, proofs_document(options, result), [tables.proof_table(result)])


def write_map(
    format: str, options: Options, cells: Sequence[float], columns: Sequence[Column]
) -> str:
    kinds = [False] if columns[0].paper is None else [False, True]
    shown = [tables.map_table(options, cells, columns, paper) for paper in kinds]
    return _write(format, options, map_document(options, cells, columns), shown)
