"""What each command does. Each imports what it needs, so that `solve` starts quickly."""

import sys
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ..api import read_request, run_bounds, run_prove, run_solve
from ..errors import InputError, quoted
from ..export import formats
from ..export.documents import map_notices
from ..options.files import MAX_BYTES, read_problem_file
from ..options.keys import KEYS, merge
from ..options.limits import LOCAL
from ..options.request import Options
from ..problems.values import Range, choice
from ..results.proofs import Proofs
from ..studies.parameter_map import column, mapped_parameter

NOTHING_FOUND = NOT_PROVED = 1
_PROGRESS_DELAY = 1e-9  # seconds: tqdm then draws no bar until it knows the total
_MAP_POINTS = Range(1, LOCAL.map_points, whole=True)
_JOBS = Range(1, 256, whole=True)


def _given(flags: dict[str, Any]) -> dict[str, Any]:
    """The raw options of the problem file and the flags."""
    layers = [{key: value for key, value in flags.items() if key in KEYS}]
    if "problem" in flags:
        try:
            with open(flags["problem"], "rb") as file:
                layers.insert(0, read_problem_file(file.read(MAX_BYTES + 1)))
        except OSError as error:
            reason = f"cannot read {quoted(flags['problem'], 200)}: {error.strerror}"
            raise InputError("problem", reason) from None
    return merge(*layers)


def _tell(notices: Iterable[str]) -> None:
    for notice in notices:
        print(notice, file=sys.stderr)


def _nothing_found() -> int:
    _tell(["No eigenpair was found."])
    return NOTHING_FOUND


def _solve(options: Options, format: str) -> int:
    result = run_solve(options)
    print(formats.write_solve(format, options, result), end="")
    _tell(result.notices)
    if format in ("csv", "latex") or (format == "json" and not result.eigenpairs):
        for gap in result.missing:
            branch = f" ({gap.branch})" if gap.branch else ""
            _tell([f"Not found at ρ = {gap.rho:g}{branch}: {gap.reason}."])
    return 0 if result.eigenpairs else _nothing_found()


def _bounds(options: Options, format: str) -> int:
    result = run_bounds(options)
    print(formats.write_bounds(format, options, result), end="")
    _tell(result.notices)
    return 0


def _prove(options: Options, format: str) -> int:
    from tqdm import tqdm

    with tqdm(desc="Proving", unit=" eigenpair", delay=_PROGRESS_DELAY, mininterval=0) as bar:

        def progress(so_far: Proofs) -> None:
            bar.total = len(so_far.proofs)
            bar.update(so_far.tried - bar.n)

        result = run_prove(options, progress)
    print(formats.write_proofs(format, options, result), end="")
    _tell(result.notices)
    if not result.proofs:
        return _nothing_found()
    proved = sum(proof.proved for proof in result.proofs)
    _tell([f"Proved {proved} of the {len(result.proofs)} eigenpairs found."])
    return 0 if result.all_proved else NOT_PROVED


def _map_options(given: dict[str, Any]) -> tuple[Options, tuple[float, ...]]:
    """The options, and the values of ρ or λ in each column."""
    options = read_request(given)
    points = max(2, int(_MAP_POINTS.read("points", len(options.norms))))
    options = replace(options, map_across=replace(options.map_across, points=points))
    if options.map_axis == "rho":
        return options, options.norms
    if options.method == "paper":
        raise InputError("map_axis", "must be rho for the paper's method, which fixes the norm")
    lambdas = replace(options.map_lambda, points=points).values
    # The norms that count are those that `solve` searches at a given λ.
    unbounded = {key: x for key, x in given.items() if key not in ("lambda_min", "lambda_max")}
    searched = read_request(unbounded | {"at_lambda": lambdas[0]})
    options = replace(options, norms=searched.norms, span=searched.span, notices=searched.notices)
    return options, lambdas


def _map(given: dict[str, Any], format: str, jobs: str | None) -> int:
    from tqdm import tqdm

    from ..studies.parallel import cores, spread

    options, cells = _map_options(given)
    name, values = mapped_parameter(options), options.map_across.values
    processes = cores() if jobs is None else int(_JOBS.read("jobs", jobs))
    one = partial(column, options, cells, options.method == "paper")
    found = list(tqdm(spread(one, values, processes), total=len(values), unit=f" {name}"))
    print(formats.write_map(format, options, cells, found), end="")
    _tell(map_notices(options, found))
    return 0 if any(any(done.count) for done in found) else NOTHING_FOUND


def _report(given: dict[str, Any], out: str | None) -> int:
    from ..export.report import to_report
    from ..figures.display import with_preset_scope
    from ..studies.view import View

    if not out:
        raise InputError("out", "must name the file to write, as in --out report.html")
    options = read_request(with_preset_scope(given, read_request(given).problem))
    norms = options.norms
    if "selected_rho" not in given and not norms[0] <= options.selected_rho <= norms[-1]:
        options = replace(options, selected_rho=norms[len(norms) // 2])
    view = View(options)
    try:
        Path(out).write_text(to_report(view), encoding="utf-8")
    except OSError as error:
        raise InputError("out", f"cannot write {quoted(out, 200)}: {error.strerror}") from None
    unfinished = [view.unfinished.sentence] if view.unfinished else []
    _tell([*unfinished, *view.notices, f"Wrote {out}."])
    return 0 if view.accurate.eigenpairs or view.selected.eigenpairs else NOTHING_FOUND


def run(flags: dict[str, Any]) -> int:
    """Run the command, and give its exit status."""
    command = flags.pop("command")
    if command == "serve":
        from ..server.launch import serve

        serve(**flags)
        return 0
    given = _given(flags)
    if command == "report":
        return _report(given, flags.get("out"))
    format = choice("format", flags.get("format", "table"), formats.MEDIA_TYPES)
    if command == "map":
        return _map(given, format, flags.get("jobs"))
    compute = {"solve": _solve, "bounds": _bounds, "prove": _prove}[command]
    return compute(read_request(given), format)
