"""The commands' flags, and reading them."""

import argparse
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Any, NoReturn

from ..budget import DEFAULT_SECONDS
from ..errors import InputError, quoted, suggestion
from ..options.keys import LAMBDA_ADVICE
from ..options.limits import FEWEST_PROOF_DIGITS, MOST_PROOF_DIGITS
from ..options.request import PROOF_DIGITS, Scheme, Scope
from ..problems import gallery
from ..problems.conditions import BOUNDARY_CONDITIONS
from ..version import __version__

BAD_INPUT = 2

_DIGITS = f"{FEWEST_PROOF_DIGITS} to {MOST_PROOF_DIGITS}"
_OPTIONS = {
    "problem": ("FILE", "a problem file, TOML or JSON; the other options override it"),
    "preset": ("NAME", "one of: " + ", ".join(gallery.names())),
    "equation": ("TEXT", "any equation of second order, such as \"-u'' = lambda*exp(u)\""),
    "conditions": ("TEXT", 'two, such as "u(0) = 0; u\'(1) + u(1) = 0", or periodic'),
    "interval": ("A B", "its ends (0 1)"),
    "epsilon": ("E", "-1 or 1, in the paper's form eps*u'' + omega^2*u = lambda*f"),
    "omega": ("W", "0 to 1000; a number or a constant such as pi/2"),
    "f": ("EXPR", "an expression in t, u and H"),
    "H": ("EXPR", "a functional, such as int(exp(u)) or u(1)"),
    "bc": ("NAME", "in place of conditions, one of: " + ", ".join(BOUNDARY_CONDITIONS)),
    "param": ("NAME=VALUE", "a named constant; repeatable"),
    "norm": ("NAME", "sup (the default) or l2"),
    "rho": ("R", "a norm; repeatable"),
    "rho-min": ("MIN", "the least of evenly spaced norms"),
    "rho-max": ("MAX", "the greatest of them"),
    "points": ("N", "how many they are"),
    "lambda-min": ("MIN", "the least lambda of the window that is searched"),
    "lambda-max": ("MAX", "the greatest"),
    "at-lambda": ("L", "find the solutions at this lambda, in place of given norms; repeatable"),
    "only": ("NAME", "all (the default) or positive"),
    "method": ("NAME", "accurate (the default) or paper"),
    "grid": ("N", f"the paper's N ({Scheme.grid})"),
    "tol": ("TOL", f"the paper's stopping tolerance ({Scheme.tol:g})"),
    "max-iter": ("N", f"the paper's iteration limit ({Scheme.max_iter})"),
    "modes": ("N", f"with no window, linear modes of each sign to start from ({Scope.modes})"),
    "samples": ("N", "report functions on this many evenly spaced points"),
    "time-limit": ("SECONDS", f"the budget of processor time ({DEFAULT_SECONDS:g})"),
}
_FORMAT = {"format": ("NAME", "table (the default), csv, json or latex")}
_MAP = {
    "map-param": ("NAME", "omega or a parameter, to vary"),
    "map-axis": ("NAME", "rho (the default), or lambda, which runs over --lambda-range"),
    "omega-min": ("MIN", "the least omega"),
    "omega-max": ("MAX", "the greatest omega"),
    "param-min": ("MIN", "the least value of the parameter"),
    "param-max": ("MAX", "the greatest"),
    "jobs": ("N", "processes to use (all cores)"),
}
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
    "prove": (
        "prove that the eigenpairs found exist, and enclose their eigenvalues",
        _OPTIONS | _FORMAT | {"digits": ("D", f"how many to prove, {_DIGITS} ({PROOF_DIGITS})")},
    ),
    "map": (
        "count eigenpairs over a parameter and rho or lambda",
        _OPTIONS | _FORMAT | _MAP,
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
_RANGES = {flag.replace("-max", "-range") for flag in _FLAGS if flag.endswith("-max")}
_REPEATABLE = ("rho", "param", "at-lambda", "conditions", "interval")
_TAKE_TWO = ("--interval", "--conditions")
_FOR_AT_LAMBDA = ("--lambda", "--lam", "--λ", "--eigenvalue")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"neumann-dash: {message} (see {self.prog} --help)\n")


def _parser() -> argparse.ArgumentParser:
    about = "Eigenpairs of nonlinear, nonlocal problems of second order, with norm rho."
    parser = _Parser(prog="neumann-dash", description=about, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    for command, (summary, flags) in _COMMANDS.items():
        sub = commands.add_parser(command, help=summary, description=summary, allow_abbrev=False)
        for name, (value, text) in flags.items():
            action = "append" if name in _REPEATABLE else "store"
            sub.add_argument(f"--{name}", metavar=value, help=text, action=action)
            if name.endswith("-max"):  # for the help only: _joined has taken it apart
                both = f"--{name}".replace("-max", "-range")
                sub.add_argument(both, nargs=2, metavar=("MIN", "MAX"), help="both at once")
    return parser


def _is_value(word: str) -> bool:
    return word.partition("=")[0].replace("_", "-") not in {*_FLAGS, *_RANGES, "--help"}


def _joined(arguments: Sequence[str]) -> Iterator[str]:
    """Attach each value to its flag, so that it may start with a minus sign: --f -u."""
    rest = list(arguments)
    while rest:
        word = rest.pop(0)
        flag, equals, value = word.partition("=")
        if flag.startswith("--"):
            word = flag.replace("_", "-") + equals + value
        values = len(list(takewhile(_is_value, rest[:2])))
        if word in _RANGES and values == 2:
            for end in ("-min", "-max"):
                yield f"{word.replace('-range', end)}={rest.pop(0)}"
        elif word in _FLAGS and values:
            yield f"{word}={rest.pop(0)}"
            if word in _TAKE_TWO and values == 2 and not rest[0].startswith("--"):
                yield f"{word}={rest.pop(0)}"
        else:
            yield word


def read_flags(arguments: Sequence[str]) -> dict[str, Any]:
    """The command and the flags that were given, by the names of their options."""
    parser = _parser()
    parsed, unknown = parser.parse_known_args(list(_joined(arguments)))
    if unknown:
        word = unknown[0].partition("=")[0]
        if word in _FOR_AT_LAMBDA:
            raise InputError("lambda", LAMBDA_ADVICE)
        known = [f"--{name}" for name in _COMMANDS[parsed.command][1]]
        parser.error(f"{parsed.command} does not take {quoted(word)}{suggestion(word, known)}")
    flags = {key: value for key, value in vars(parsed).items() if value is not None}
    for key in ("interval", "conditions"):  # one text may hold both ends, or both conditions
        if len(flags.get(key, ())) == 1:
            (flags[key],) = flags[key]
    return flags
