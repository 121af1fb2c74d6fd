"""The shell command that proves again what a theorem states."""

import re
import shlex
import textwrap
from collections.abc import Iterator

from ..budget import DEFAULT_SECONDS
from ..expressions.printing import to_text
from ..options.defaults import DEFAULTS
from ..options.keys import RANGE_KEYS
from ..options.request import Options
from ..problems.values import constant_tree, exact_text

_LINE = 64  # letters of the command, in an article's line
# Between double quotes these mean themselves, in sh, cmd and PowerShell, and in verbatim.
_HARMLESS = re.compile(r"[\w +\-*/^(),.<>=;']*", re.ASCII)


def prove_command(options: Options) -> str:
    """For sh. Expressions are written as they were understood, so that all of it is plain ASCII."""
    lines = ["neumann-dash prove"]
    for flag, values in _flags(options):
        word = " ".join([f"--{flag.replace('_', '-')}", *map(_quoted, values)])
        if len(lines[-1]) + len(word) < _LINE:
            lines[-1] += " " + word
        else:
            lines[-1] += " "
            # sh joins continued lines even between double quotes.
            lines += textwrap.wrap("  " + word, _LINE, drop_whitespace=False)
    return "\\\n".join(lines)


def _quoted(text: str) -> str:
    if not _HARMLESS.fullmatch(text):
        raise ValueError("an expression was printed with a letter that a shell may act on")
    return text if shlex.quote(text) == text else f'"{text}"'


def _flags(options: Options) -> Iterator[tuple[str, list[str]]]:
    problem, spelled = options.problem, options.spelled(exact=True)
    statement = problem.statement

    def constant(value: float | str) -> str:
        return to_text(constant_tree(value if isinstance(value, str) else exact_text(value)))

    if statement.f is None:
        yield "equation", [statement.equation_text]
    else:
        yield from ((key, [constant(spelled[key])]) for key in ("epsilon", "omega"))
        yield "f", [statement.text(statement.f)]
    if statement.H is not None:
        yield "H", [statement.text(statement.H)]
    yield ("bc", [problem.bc]) if problem.bc else ("conditions", [statement.conditions_text])
    if "interval" in spelled:
        yield "interval", [statement.text(end) for end in statement.interval]
    for name, value in statement.params.items():
        yield "param", [f"{name}={statement.text(value)}"]
    for key in ("rho", "at_lambda"):
        yield from ((key, [constant(value)]) for value in spelled.get(key, ()))
    for key in (*RANGE_KEYS, "lambda_min", "lambda_max"):
        if key in spelled:
            yield key, [constant(spelled[key])]
    yield from ((key, [spelled[key]]) for key in ("norm", "only") if key in spelled)
    if options.scope.modes != DEFAULTS["modes"]:
        yield "modes", [str(options.scope.modes)]
    if options.seconds > DEFAULT_SECONDS:
        yield "time_limit", [constant(options.seconds)]
    yield "digits", [str(options.digits)]
