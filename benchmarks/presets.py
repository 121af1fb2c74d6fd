"""The presets of release 1.0.0 against that release, and problems with many branches."""

import subprocess
import sys
import tarfile
from collections.abc import Iterator
from functools import partial
from io import BytesIO
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np

from neumann_dash import Problem, solve

from . import census, peers
from .timing import Row, ratio, seconds

RELEASE = "91178f8"
_ROOT = Path(__file__).parent.parent
_ROUNDS = 7
_NAMES = (
    "example-1 example-2 boundary-layer bratu carrier combustion elastica keller-segel kirchhoff "
    "liouville logistic mems sign-changing-weight singular thermostat"
).split()
# Run in the folder of either version: answers each preset's name with the seconds of its solve.
_TIMER = """
import sys, time
from neumann_dash import Problem, solve
for name in sys.stdin:
    problem, start = Problem(preset=name.strip()), time.perf_counter()
    solve(problem)
    print(time.perf_counter() - start, flush=True)
"""


def _timer(folder: Path) -> "subprocess.Popen[str]":
    pipe = subprocess.PIPE
    return subprocess.Popen(
        [sys.executable, "-c", _TIMER], cwd=folder, stdin=pipe, stdout=pipe, text=True
    )


def _ask(timer: "subprocess.Popen[str]", name: str) -> float:
    assert timer.stdin and timer.stdout
    print(name, file=timer.stdin, flush=True)
    return float(timer.stdout.readline())


def _against_the_release() -> Iterator[Row]:
    archive = subprocess.check_output(["git", "archive", RELEASE, "neumann_dash"], cwd=_ROOT)
    with TemporaryDirectory() as folder:
        with tarfile.open(fileobj=BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        with _timer(Path(folder)) as old, _timer(_ROOT) as new:
            rounds = [
                (
                    [(_ask(old, name), _ask(new, name)) for name in _NAMES],
                    seconds(peers.with_solve_bvp),
                )
                for _ in range(_ROUNDS + 1)
            ][1:]
    before, now = np.median([times for times, _ in rounds], axis=0).T
    peer, details = (
        median(each for _, each in rounds),
        f"{1e3 * before.sum():,.0f} ms / {1e3 * now.sum():,.0f} ms",
    )
    yield Row(
        "Release 1.0.0 over this one, its 15 presets in all",
        "≥",
        3,
        before.sum() / now.sum(),
        details,
    )
    details = f"`{_NAMES[now.argmax()]}`, {1e3 * now.max():.0f} ms / {1e3 * peer:.0f} ms"
    yield Row("The slowest of them over `solve_bvp`'s sweep", "≤", 0.75, now.max() / peer, details)


def _windows() -> Iterator[Row]:
    times, sweeps = [], []
    for case in census.cases("windows"):
        times.append(median(seconds(partial(census.solved, case)) for _ in range(3)))
        sweeps.append(seconds(peers.with_solve_bvp))
    peer = median(sweeps)
    for name, target, value in (("median", 1.5, median(times)), ("worst", 25, max(times))):
        details = f"{1e3 * value:.0f} ms / {1e3 * peer:.0f} ms"
        yield Row(
            f"`windows.json` over `solve_bvp`'s sweep: {name}", "≤", target, value / peer, details
        )


def measure() -> Iterator[Row]:
    yield from _against_the_release()
    ours = partial(solve, Problem(preset="elastica"))
    theirs = partial(peers.elastica_with_solve_bvp, ours().rho)
    np.testing.assert_allclose(sorted(p.eigenvalue for p in ours().eigenpairs), theirs(), rtol=1e-7)
    title = "`solve_bvp`, given each guess, over `accurate`: the 150 pairs of `elastica`"
    yield Row(title, "≥", 1, *ratio(theirs, ours, rounds=3))
    yield from _windows()
