"""The command line. Each command imports what it needs, so that `solve` starts quickly."""

import argparse
import io
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from .api import run_bounds, run_solve
from .errors import InputError, quoted, suggestion
from .export import formats
from .export.documents import map_notices
from .options.files import MAX_BYTES, read_problem_file
from .options.limits import LOCAL
from .options.request import KEYS, Options, merge, read_options
from .problems import gallery
from .problems.problem import BOUNDARY_CONDITIONS
from .problems.values import Range, choice
from .studies.parameter_map import column
from .version import __version__

NOTHING_FOUND, BAD_INPUT = 1, 2

_OPTIONS = {
    "problem": ("FILE", "a problem file, TOML or JSON; the other options override it"),
    "preset": ("NAME", "one of: " + ", ".join(gallery.names())),
    "epsilon": ("E", "-1 or 1"),
    "omega": ("W", "0 to 1000; a number or a constant such as pi/2"),
    "f": ("EXPR", "an expression in t, u and H"),
    "H": ("EXPR", "a functional, such as int(exp(u)) or u(1)"),
    "bc": ("NAME", "one of: " + ", ".join(BOUNDARY_CONDITIONS)),
    "param": ("NAME=VALUE", "a named constant of f or H; repeatable"),
    "rho": ("R", "a norm; repeatable"),
    "rho-min": ("MIN", "the least of evenly spaced norms"),
    "rho-max": ("MAX", "the greatest of them"),
    "points": ("N", "how many they are"),
    "method": ("NAME", "accurate (the default) or paper"),
    "grid": ("N", "the paper's N (1000)"),
    "tol": ("TOL", "the paper's stopping tolerance (1e-7)"),
    "max-iter": ("N", "the paper's iteration limit (1000)"),
    "modes": ("N", "linear eigenvalues of each sign that start a branch (3)"),
    "samples": ("N", "report functions on this many evenly spaced points"),
    "time-limit": ("SECONDS", "the time budget of a solve (60)"),
}
_FORMAT = {"format": ("NAME", "table (the default), csv, json or latex")}
_COMMANDS = {
    "serve": (
        "serve the dashboard",
        {
            "host": ("HOST", "the address to listen on (127.0.0.1)"),
            "port": ("PORT", "the port ($PORT, or 8050)"),
            "workers": ("N", "worker processes ($NEUMANN_DASH_WORKERS, or two for each core)"),
        },
    ),
    "solve": ("find eigenpairs", _OPTIONS | _FORMAT),
    "bounds": ("bound the eigenvalues", _OPTIONS | _FORMAT),
    "map": (
        "count eigenpairs over omega and rho; --method paper adds where that converges",
        _OPTIONS
        | _FORMAT
        | {
            "omega-min": ("MIN", "the least omega"),
            "omega-max": ("MAX", "the greatest omega"),
            "jobs": ("N", "processes to use (all cores)"),
        },
    ),
    "report": (
        "write one self-contained HTML file",
        _OPTIONS
        | {
            "selected-rho": ("R", "the norm of the eigenfunctions"),
            "out": ("FILE", "where to write it"),
        },
    ),
}
_FLAGS = {f"--{name}" for _, flags in _COMMANDS.values() for name in flags}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"neumann-dash: {message} (see {self.prog} --help)\n")


def _parser() -> argparse.ArgumentParser:
    about = "Eigenpairs of eps*u'' + omega^2*u = lambda*f(t, u, H[u]) with max|u| = rho."
    parser = _Parser(prog="neumann-dash", description=about, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    for command, (summary, flags) in _COMMANDS.items():
        sub = commands.add_parser(command, help=summary, description=summary, allow_abbrev=False)
        for name, (value, text) in flags.items():
            action = "append" if name in ("rho", "param") else "store"
            sub.add_argument(f"--{name}", metavar=value, help=text, action=action)
            if name.endswith("-max"):  # for the help only: _joined has taken it apart
                sub.add_argument(
                    f"--{name[:-4]}-range", nargs=2, metavar=("MIN", "MAX"), help="both at once"
                )
    return parser


def _joined(arguments: Sequence[str]) -> Iterator[str]:
    """Attach each value to its flag, so that it may start with a minus sign: --f -u."""
    rest = list(arguments)
    while rest:
        word = rest.pop(0)
        flag, equals, value = word.partition("=")
        if flag.startswith("--"):
            word = flag.replace("_", "-") + equals + value
        values = [item for item in rest[:2] if item.partition("=")[0] not in _FLAGS]
        if word in ("--rho-range", "--omega-range") and len(values) == 2:
            yield from (f"{word[:-6]}-{end}={rest.pop(0)}" for end in ("min", "max"))
        elif word in _FLAGS and rest and values[:1] == rest[:1]:
            yield f"{word}={rest.pop(0)}"
        else:
            yield word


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


def _solve(options: Options, format: str) -> int:
    result = run_solve(options)
    print(formats.write_solve(format, options, result), end="")
    _tell(result.notices)
    if format in ("csv", "latex") or (format == "json" and not result.eigenpairs):
        _tell(
            f"Not found at ρ = {m.rho:g}{f' ({m.branch})' if m.branch else ''}: {m.reason}."
            for m in result.missing
        )
    _tell([] if result.eigenpairs else ["No eigenpair was found."])
    return 0 if result.eigenpairs else NOTHING_FOUND


def _bounds(options: Options, format: str) -> int:
    result = run_bounds(options)
    print(formats.write_bounds(format, options, result), end="")
    _tell(result.notices)
    return 0


def _map(options: Options, format: str, jobs: str | None) -> int:
    from tqdm import tqdm

    from .studies.parallel import cores, spread

    points = Range(1, LOCAL.map_points, whole=True).read("points", len(options.norms))
    omegas = replace(options.map_omega, points=max(2, int(points))).values
    processes = cores() if jobs is None else int(Range(1, 256, whole=True).read("jobs", jobs))
    one = partial(column, options, options.norms, options.method == "paper")
    found = list(tqdm(spread(one, omegas, processes), total=len(omegas), unit="ω"))
    print(formats.write_map(format, options, found), end="")
    _tell(map_notices(options, found))
    return 0 if any(any(done.count) for done in found) else NOTHING_FOUND


def _report(given: dict[str, Any], out: str | None) -> int:
    from .export.report import to_report
    from .studies.view import View

    if not out:
        raise InputError("out", "must name the file to write, as in --out report.html")
    options = read_options(given)
    if (
        "selected_rho" not in given
        and not options.norms[0] <= options.selected_rho <= options.norms[-1]
    ):
        options = replace(options, selected_rho=options.norms[len(options.norms) // 2])
    view = View(options)
    try:
        Path(out).write_text(to_report(view), encoding="utf-8")
    except OSError as error:
        raise InputError("out", f"cannot write {quoted(out, 200)}: {error.strerror}") from None
    _tell([*view.notices, f"Wrote {out}."])
    return 0 if view.accurate.eigenpairs else NOTHING_FOUND


def _run(flags: dict[str, Any]) -> int:
    command = flags.pop("command")
    if command == "serve":
        from .server.launch import serve

        serve(**flags)
        return 0
    given = _given(flags)
    if command == "report":
        return _report(given, flags.get("out"))
    options, format = (
        read_options(given),
        choice("format", flags.get("format", "table"), formats.MEDIA_TYPES),
    )
    if command == "map":
        return _map(options, format, flags.get("jobs"))
    return (_solve if command == "solve" else _bounds)(options, format)


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows pipe's code page has no λ
            stream.reconfigure(encoding="utf-8", errors="replace")
    parser = _parser()
    parsed, unknown = parser.parse_known_args(
        list(_joined(sys.argv[1:] if arguments is None else arguments))
    )
    if unknown:
        word = unknown[0].partition("=")[0]
        known = [f"--{name}" for name in _COMMANDS[parsed.command][1]]
        parser.error(f"{parsed.command} does not take {quoted(word)}{suggestion(word, known)}")
    try:
        return _run({key: value for key, value in vars(parsed).items() if value is not None})
    except InputError as error:
        print(f"neumann-dash: {error}", file=sys.stderr)
        if error.span:
            before, fault, after = error.excerpt()
            print(
                f"  {before}{fault}{after}\n  {' ' * len(before)}{'^' * len(fault)}",
                file=sys.stderr,
            )
        return BAD_INPUT
    except BrokenPipeError:  # the reader, such as head, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
