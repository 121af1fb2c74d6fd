"""Results as JSON documents, and their rows as CSV."""

import csv
import io
import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..options.request import Options
from ..results.records import Bounds, Function, Result
from ..studies.parameter_map import Column
from ..version import __version__

Document = dict[str, Any]
_PAIR_KEYS = ("rho", "lambda", "branch", "error", "residual", "H")
_BOUND_KEYS = ("rho", "paper_upper", "condition", "t_rho", "upper", "lower")


def _document(options: Options, notices: Sequence[str], **content: Any) -> Document:
    return {
        "version": __version__,
        "problem": options.spelled(),
        "notices": list(notices),
        **content,
    }


def _sampled(options: Options, **functions: Function | None) -> Document:
    if options.samples is None:
        return {}
    t = np.linspace(0.0, 1.0, options.samples)
    return {"t": t.tolist(), **{name: f and f(t).tolist() for name, f in functions.items()}}


def solve_document(options: Options, result: Result) -> Document:
    return _document(
        options,
        result.notices,
        complete=result.complete,
        eigenpairs=[
            dict(
                zip(
                    _PAIR_KEYS,
                    (p.rho, p.eigenvalue, p.branch, p.error, p.residual, p.H),
                    strict=True,
                )
            )
            | _sampled(options, u=p.u)
            for p in result.eigenpairs
        ],
        missing=[{"rho": m.rho, "branch": m.branch, "reason": m.reason} for m in result.missing],
        turning_points=[
            {"rho": p.rho, "lambda": p.eigenvalue, "branch": p.branch, "kind": p.kind}
            for p in result.turning_points
        ],
    )


def bounds_document(options: Options, result: Bounds) -> Document:
    return _document(
        options,
        result.notices,
        complete=result.complete,
        rho0=result.rho0,
        theorem_holds=result.theorem_holds,
        bounds=[
            {key: getattr(bound, key) for key in _BOUND_KEYS}
            | _sampled(options, F_low=bound.F_low, F_up=bound.F_up)
            for bound in result.bounds
        ],
    )


def map_notices(options: Options, columns: Sequence[Column]) -> list[str]:
    failed = sum(cell is None for column in columns for cell in column.count)
    notice = f"The solver failed in {failed} cells, whose count is left empty."
    return [*options.notices, *options.problem.notices, *([notice] if failed else [])]


def map_document(options: Options, columns: Sequence[Column]) -> Document:
    document = _document(
        options,
        map_notices(options, columns),
        omega=[column.omega for column in columns],
        rho=list(options.norms),
        rho0=[column.rho0 for column in columns],
        count=[column.count for column in columns],
    )
    document["problem"] |= {"omega_min": columns[0].omega, "omega_max": columns[-1].omega}
    if columns[0].paper is not None:
        document["paper"] = [column.paper for column in columns]
    return document


def to_json(document: Document) -> str:
    return json.dumps(document, allow_nan=False, indent=1) + "\n"


def rows(document: Document) -> tuple[list[str], list[Document]]:
    """The header and one row for each eigenpair, bound or cell of the map."""
    if "eigenpairs" in document:
        sampled = ["t", "u"] if "samples" in document["problem"] else []
        return [*_PAIR_KEYS, *sampled], document["eigenpairs"]
    if "bounds" in document:
        found = [bound | {"rho0": document["rho0"]} for bound in document["bounds"]]
        return list(found[0]), found
    grids = [key for key in ("count", "paper") if key in document]
    cells = [
        {"omega": omega, "rho": rho, "rho0": document["rho0"][i]}
        | {key: document[key][i][j] for key in grids}
        for i, omega in enumerate(document["omega"])
        for j, rho in enumerate(document["rho"])
    ]
    return list(cells[0]), cells


def to_csv(document: Document) -> str:
    """With samples, a row is repeated for each t. No cell holds typed text."""
    header, found = rows(document)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    for row in found:
        cells = [row[key] for key in header]
        for k in range(len(row.get("t", [None]))):
            writer.writerow(cell[k] if isinstance(cell, list) else cell for cell in cells)
    return text.getvalue()
