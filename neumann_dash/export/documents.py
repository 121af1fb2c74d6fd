"""Results as JSON documents."""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..numerics.arrays import Array
from ..options.request import Options
from ..results.proofs import Proofs
from ..results.records import Bounds, Eigenpair, Function, Result
from ..results.words import pair_words
from ..studies.comparison import true_error
from ..studies.parameter_map import Column, mapped_parameter
from ..version import __version__

Document = dict[str, Any]
PAIR_KEYS = ("rho", "lambda", "branch", "error", "residual", "H")
SHAPE_KEYS = ("zeros", "positive", "shape", "rho_error")
_BOUND_KEYS = ("rho", "paper_upper", "condition", "t_rho", "upper", "lower")
PROOF_KEYS = (
    *("rho", "lambda", "branch", "proved", "unique", "lambda_low", "lambda_high", "reason"),
    *("rho_low", "rho_high", "given"),
)


def _document(
    problem: Document, notices: Sequence[str], complete: bool, **content: Any
) -> Document:
    return {
        "version": __version__,
        "problem": problem,
        "notices": list(notices),
        "complete": complete,
        **content,
    }


def _fields(record: object, keys: Sequence[str]) -> Document:
    return {key: getattr(record, "eigenvalue" if key == "lambda" else key) for key in keys}


def sample_points(options: Options) -> Array:
    return np.linspace(*options.problem.interval, options.samples or 0)


def _sampled(options: Options, **functions: Function | None) -> Document:
    if options.samples is None:
        return {}
    t = sample_points(options)
    return {"t": t.tolist(), **{name: f and f(t).tolist() for name, f in functions.items()}}


def _pair(options: Options, pair: Eigenpair) -> Document:
    shape = (int(pair.zeros), bool(pair.positive), pair_words(pair), pair.rho_error)
    return (
        _fields(pair, PAIR_KEYS)
        | dict(zip(SHAPE_KEYS, shape, strict=True))
        | _sampled(options, u=pair.u)
    )


def _searched(result: Result) -> Document | None:
    if result.searched is None:
        return None
    by_norm = zip(result.rho, result.searched_by_norm, strict=False)
    return vars(result.searched) | {"by_norm": [{"rho": rho, **vars(w)} for rho, w in by_norm]}


def solve_document(options: Options, result: Result) -> Document:
    return _document(
        options.spelled(),
        result.notices,
        result.complete,
        searched=_searched(result),
        eigenpairs=[_pair(options, pair) for pair in result.eigenpairs],
        missing=[_fields(gap, ("rho", "lambda", "branch", "reason")) for gap in result.missing],
        turning_points=[
            _fields(point, ("rho", "lambda", "branch", "kind")) for point in result.turning_points
        ],
    )


def iteration_document(options: Options, paper: Result, accurate: Result) -> Document:
    """The paper's iteration, with the true relative error of each eigenvalue."""
    scope = replace(options.scope, at_lambda=())
    document = solve_document(replace(options, method="paper", samples=None, scope=scope), paper)
    for row, pair in zip(document["eigenpairs"], paper.eigenpairs, strict=True):
        row["true_error"] = true_error(pair, accurate)
    return document | {"complete": paper.complete and accurate.complete}


def bounds_document(options: Options, result: Bounds) -> Document:
    return _document(
        replace(options, scope=replace(options.scope, at_lambda=())).spelled(),
        result.notices,
        result.complete,
        rho0=result.rho0,
        theorem_holds=result.theorem_holds,
        bounds=[
            _fields(bound, _BOUND_KEYS) | _sampled(options, F_low=bound.F_low, F_up=bound.F_up)
            for bound in result.bounds
        ],
    )


def proofs_document(options: Options, result: Proofs) -> Document:
    """Constants stay as they were typed: a proof for pi/2 is none for its first 16 digits."""
    return _document(
        options.spelled(exact=True),
        result.notices,
        result.complete,
        proofs=[_fields(proof, PROOF_KEYS) for proof in result.proofs],
    )


def map_notices(options: Options, columns: Sequence[Column]) -> list[str]:
    notices = [*options.notices, *options.problem.notices]
    if failed := sum(cell is None for column in columns for cell in column.count):
        notices.append(f"The solver failed in {failed} cells, whose count is left empty.")
    if unfinished := sum(not column.complete for column in columns):
        name = mapped_parameter(options)
        notices.append(f"The map is partial: work was cut short at {unfinished} values of {name}.")
    return notices


def map_document(options: Options, cells: Sequence[float], columns: Sequence[Column]) -> Document:
    """The parameter's values are under "omega" if it is ω, and else under "value"."""
    name = mapped_parameter(options)
    across, stem = ("omega", "omega") if name == "omega" else ("value", "param")
    problem = options.spelled() | {"map_param": name, "map_axis": options.map_axis}
    problem |= {f"{stem}_min": columns[0].value, f"{stem}_max": columns[-1].value}
    if options.map_axis == "lambda":
        problem |= {"map_lambda_min": cells[0], "map_lambda_max": cells[-1]}
    document = _document(
        problem,
        map_notices(options, columns),
        all(column.complete for column in columns),
        **{across: [column.value for column in columns], options.map_axis: list(cells)},
        rho0=[column.rho0 for column in columns],
        count=[column.count for column in columns],
    )
    if columns[0].paper is not None:
        document["paper"] = [column.paper for column in columns]
    return document


def to_json(document: Document) -> str:
    return json.dumps(document, allow_nan=False, indent=1) + "\n"
