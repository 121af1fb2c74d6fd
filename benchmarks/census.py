"""How many of the solutions that shooting finds the solver finds too, and whether any is wrong.

`python -m benchmarks.census [windows] [typed] [published]` also names each case that falls short.
"""

import json
import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from time import process_time
from typing import Any

from neumann_dash import InputError, Problem, Result, solve

from .random_problems import REFERENCE
from .timing import Row

Case = dict[str, Any]
_AGREE = 1e-8  # relative: what the reference values are good for
_OF_PROBLEM = "epsilon omega f H bc equation conditions interval norm".split()
_OF_SOLVE = "rho modes lambda_min lambda_max at_lambda rho_min rho_max".split()
_WINDOW = ("lambda_min", "lambda_max")
_FILES = {"windows": "windows.json", "typed": "typed_census.json", "published": "published.json"}


@dataclass
class Tally:
    """`unknown` counts those listed that shooting did not find: each is wrong, or hid from it."""

    known: int = 0
    missed: int = 0
    unknown: int = 0
    holes: int = 0
    seconds: list[float] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    def note(self, case: Case, what: str) -> None:
        asked = {key: value for key, value in case.items() if key not in ("lambda", "norms")}
        self.faults.append(f"{what}: {json.dumps(asked, ensure_ascii=False)}")


def cases(name: str) -> Iterator[Case]:
    for case in json.loads((REFERENCE / _FILES[name]).read_text(encoding="utf-8")):
        reach = case.pop("window", None)
        yield case if reach is None else {"lambda_min": -reach, "lambda_max": reach} | case


def solved(case: Case, windowed: bool = True) -> Result:
    problem = Problem(**{key: case[key] for key in _OF_PROBLEM if key in case})
    keys = [key for key in _OF_SOLVE if key in case and (windowed or key not in _WINDOW)]
    return solve(problem, **{key: case[key] for key in keys})


def _unmatched(known: list[float], result: Result) -> tuple[list[float], list[float]]:
    """The known values that are not listed, and the listed ones that are not known, one for one."""
    listed = [pair.rho if result.at_lambda else pair.eigenvalue for pair in result.eigenpairs]
    missed = []
    for value in known:
        near = [other for other in listed if math.isclose(other, value, rel_tol=_AGREE)]
        if near:
            listed.remove(near[0])
        else:
            missed.append(value)
    return missed, listed


def _holes(known: list[float], result: Result) -> list[float]:
    """The known eigenvalues that lie where the result says that it searched, and are not listed."""
    if result.searched is None:
        return []
    low, high = result.searched.lambda_min, result.searched.lambda_max
    missed = _unmatched(known, result)[0]
    return [x for x in missed if (low is None or low <= x) and (high is None or x <= high)]


def _count(case: Case, tally: Tally, exhaustive: bool) -> None:
    """`exhaustive` says that the case lists every solution in its window, or its range of norms."""
    known = case.get("lambda") or case.get("norms", [])
    tally.known += len(known)
    start = process_time()
    try:
        result = solved(case)
    except InputError as error:
        tally.missed += len(known)
        tally.note(case, f"refused, {error}")
        return
    tally.seconds.append(process_time() - start)
    missed, unknown = _unmatched(known, result)
    # At resonance λ = 0 belongs to the operator's own null functions; no reference lists it.
    unknown = [value for value in unknown if value and exhaustive]
    holes = _holes(known, solved(case, windowed=False)) if _WINDOW[0] in case else []
    tally.missed += len(missed)
    tally.unknown += len(unknown)
    tally.holes += bool(holes)
    for what, values in (("missed", missed), ("unknown", unknown), ("holes", holes)):
        if values:
            tally.note(case, f"{what} {values}")
    if not result.complete:
        tally.note(case, "partial")


def count(name: str) -> Tally:
    tally = Tally()
    for case in cases(name):
        _count(case, tally, exhaustive=name != "published")
    return tally


def _rows(name: str, tally: Tally) -> Iterator[Row]:
    file, found = f"`{_FILES[name]}`", tally.known - tally.missed
    share = 100 * found / tally.known
    yield Row(f"{file}: per cent found", "≥", 99, share, f"{found} of {tally.known}")
    if name != "published":
        yield Row(f"{file}: listed, and unknown to shooting", "≤", 0, tally.unknown, "")
        yield Row(f"{file}: lists with a hole, given no window", "≤", 0, tally.holes, "")


def measure() -> Iterator[Row]:
    for name in _FILES:
        yield from _rows(name, count(name))


if __name__ == "__main__":
    for part in sys.argv[1:] or _FILES:
        counted = count(part)
        print(*counted.faults, *_rows(part, counted), sep="\n")
        print(f"{sum(counted.seconds):.1f} s in all, {max(counted.seconds):.1f} s at most\n")
