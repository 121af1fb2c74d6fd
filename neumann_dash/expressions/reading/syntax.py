"""Text to syntax trees, by the grammar in grammar.lark. No parameter's value matters yet."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import lark
from lark.lexer import Lexer

from ...errors import InputError, quoted
from .brackets import paired, with_norms
from .idioms import in_plain_notation
from .layout import without_layout
from .lines import Line, Lines, cut
from .names import classify
from .roles import Roles, assign_roles, with_primed_names_apart
from .scanner import scan
from .tokens import Context, Source, Span, Token, of_kind, outermost, span_of
from .undeclared import undeclared

Tree = lark.Tree[lark.Token]

_UNEXPECTED = {
    "_COMMA": "a comma only separates a function's arguments; write decimals as 0.5",
    "_PRIME": "a prime must follow u, or a bracket",
    "_BAR_OPEN": "a bar cannot stand here; use abs(...)",
    "_BELOW": "an index cannot stand here; write an indicator as (0 < t < 0.5)",
    "SEMICOLON": "a semicolon cannot stand here",
    "STOP": "a full stop cannot stand here; write * for a product",
    "EQUALS": "an = cannot stand here. A whole equation goes in `equation`; comparisons are <, >, "
    "<= and >=; and there are no keyword arguments",
}


@dataclass(frozen=True)
class Syntax:
    """Each line, with a tree for each of its sides and then one for its place, if it has one."""

    lines: list[tuple[Line, list[Tree]]]
    roles: Roles
    notices: tuple[str, ...]


class _Ready(Lexer):
    """Hands Lark the tokens that were scanned already."""

    def __init__(self, _: object) -> None:
        pass

    def lex(self, tokens: list[Token]) -> Iterator[lark.Token]:  # type: ignore[override]
        for token in tokens:
            yield lark.Token(token.kind, token.value, start_pos=token.start, end_pos=token.end)


@cache
def _grammar() -> Any:
    text = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return lark.Lark(text, parser="lalr", lexer=_Ready, keep_all_tokens=True)


@lru_cache(maxsize=32)
def syntax_of(
    option: str, text: str, names: tuple[str, ...], unknown: str, variable: str
) -> Syntax:
    """`names` are those of the parameters; the rest is as in a Context."""
    context = Context(dict.fromkeys(names, 1.0), unknown=unknown, variable=variable)
    source = Source(option, text, context)
    lines, roles = _prepared(source)
    runs = _classified(source, lines, roles)
    if errors := _undeclared(source, runs):
        errors[0].unknown = tuple(name for error in errors for name in error.unknown)
        raise errors[0]
    trees = [[_tree(source, run) for run in each] for each in runs]
    return Syntax(list(zip(lines.lines, trees, strict=True)), roles, tuple(source.notices))


def unknown_names(texts: Mapping[str, str], params: Mapping[str, float]) -> tuple[str, ...]:
    """The names in these options' texts that could be parameters, and are not declared."""
    found: dict[str, None] = {}
    context = Context(params)
    for option, text in texts.items():
        with suppress(InputError):
            source = Source(option, text, context)
            lines, roles = _prepared(source)
            errors = _undeclared(source, _classified(source, lines, roles))
            found |= {name: None for error in errors for name in error.unknown}
            context = handed_on(source, roles)
    return tuple(found)


def is_equation(text: str) -> bool:
    """Whether a text that was pasted for f is a whole equation instead."""
    source = Source("f", text, Context({}))
    try:
        return bool(outermost(without_layout(source, scan(source)), of_kind("EQUALS")))
    except InputError:
        return False


@lru_cache(maxsize=32)
def stated_interval(equation: str, names: tuple[str, ...]) -> tuple[tuple[str, Span], ...]:
    """The text and place of each end in a clause such as "in (0, π)"; none without one.

    `names` are those of the parameters.
    """
    source = Source("equation", equation, Context(dict.fromkeys(names, 1.0)))
    spans = [span_of(end) for end in _prepared(source)[0].ends]
    return tuple((equation[start:end], (start, end)) for start, end in spans)


def handed_on(source: Source, roles: Roles) -> Context:
    if source.option != "equation":
        return source.context
    return replace(source.context, unknown=roles.unknown, variable=roles.variable)


def _prepared(source: Source) -> tuple[Lines, Roles]:
    tokens = scan(source)
    is_operator = source.option == "equation" and any(t.kind == "ARGUMENTS" for t in tokens)
    for step in (without_layout, with_norms, in_plain_notation, with_primed_names_apart, paired):
        tokens = tokens and step(source, tokens)
    _refuse_lookalikes(source, tokens)
    if not source.has_relations and (equals := outermost(tokens, of_kind("EQUALS"))):
        raise source.error(_UNEXPECTED["EQUALS"], tokens[equals[0]].span)
    if tokens and source.has_relations:
        lines = cut(source, tokens)
    else:
        lines = Lines([Line([tokens], span_of(tokens))] if tokens else [])
    if not lines.lines:
        wanted = "an equation" if source.has_relations else "an expression"
        raise InputError(source.option, f"is empty; type {wanted}")
    first = lines.lines[0]
    if is_operator and len(first.sides) == 1:  # Chebfun's N.op = @(x, u) …
        source.note(first.span, "equal to 0")
        first.sides.append([first.sides[0][-1].standing_for("NUMBER", "0")])
    used = [token for line in lines.lines for side in line.sides for token in side]
    return lines, assign_roles(source, used, lines.variable)


def _classified(source: Source, lines: Lines, roles: Roles) -> list[list[list[Token]]]:
    return [
        [classify(source, run, roles) for run in (*line.sides, line.place) if run]
        for line in lines.lines
    ]


def _undeclared(source: Source, runs: list[list[list[Token]]]) -> list[InputError]:
    return [error for line in runs for run in line for error in undeclared(source, run)]


def _tree(source: Source, tokens: list[Token]) -> Tree:
    try:
        tree: Tree = _grammar().parse(tokens)
        return tree
    except lark.UnexpectedToken as error:
        token = error.token
    start, end = (
        tokens[-1].span if token.type == "$END" else (token.start_pos or 0, token.end_pos or 0)
    )
    found = quoted(source.text[start:end])
    if token.type == "$END":
        raise source.error(f"something must follow {found}", (start, end))
    reason = f"a number, a name or a bracket must come before {found}"
    raise source.error(_UNEXPECTED.get(token.type, reason), (start, end))


def _refuse_lookalikes(source: Source, tokens: list[Token]) -> None:
    """Notation that the grammar would take for something else."""
    for first, second, third in zip(tokens, tokens[1:], [*tokens[2:], None], strict=False):
        kinds = (first.kind, second.kind, third and third.kind)
        brackets = (first.value, second.value)
        if kinds[1] == "_OPEN" and (
            (kinds[0] == "_OPEN" and brackets == ("[", "["))
            or (kinds == ("_CLOSE", "_OPEN", "NUMBER") and brackets == ("(", "["))
        ):
            reason = "there is no indexing; write u(0) for a value, int(...) for an integral"
            raise source.error(reason, second.span)
        is_alone = kinds[2] in ("SIGN", "TIMES", "_CLOSE", "EQUALS", None)
        is_plus = second.value == "add" and kinds[2] != "NUMBER"
        if kinds[:2] == ("_BELOW", "SIGN") or (
            kinds[:2] == ("_POWER", "SIGN") and (is_alone or is_plus)
        ):
            reason = "write max(u, 0) for a positive part, and max(-u, 0) for a negative one"
            raise source.error(reason, (first.start, second.end))
