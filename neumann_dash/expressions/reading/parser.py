"""Text to trees, by the grammar in grammar.lark."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import lark
from lark.lexer import Lexer

from ...errors import InputError, quoted
from ..tree import Node, functionals
from .brackets import paired, with_norms
from .builder import build, check_free
from .calculus import value_at
from .idioms import in_plain_notation, refuse_lookalikes
from .layout import without_layout
from .names import UNKNOWN_BY_ORDER, classify
from .pieces import Piece, Site
from .relations import Line, Lines, cut
from .roles import Roles, assign_roles, with_primed_names_apart
from .scanner import scan
from .tokens import Context, Source, Span, Token, of_kind, outermost, span_of
from .undeclared import undeclared

__all__ = [
    "Context",
    "Reading",
    "Relation",
    "is_equation",
    "parse",
    "read",
    "stated_interval",
    "unknown_names",
]

MAX_FUNCTIONALS = 20  # each adds a row and a column to every Newton system
_UNEXPECTED = {
    "_COMMA": "a comma only separates a function's arguments; write decimals as 0.5",
    "_PRIME": "a prime must follow u, or a bracket",
    "_BAR_OPEN": "a bar cannot stand here; use abs(...)",
    "_BELOW": "an index cannot stand here",
    "SEMICOLON": "a semicolon cannot stand here",
    "STOP": "a full stop cannot stand here; write * for a product",
    "EQUALS": "an = cannot stand here. A whole equation goes in `equation`; comparisons are <, >, "
    "<= and >=; and there are no keyword arguments",
}


@dataclass(frozen=True)
class Relation:
    """Two or more equal `sides`; or else a `word` such as periodic, with its arguments as sides."""

    sides: tuple[Node, ...]
    span: Span
    word: str = ""


@dataclass(frozen=True)
class Reading:
    """`context` is that of the texts that go with this one."""

    relations: tuple[Relation, ...]
    notices: tuple[str, ...]
    context: Context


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


def parse(option: str, text: str, params: Mapping[str, float]) -> tuple[Node, list[str]]:
    """The tree of an expression on [0, 1], and a notice for each ambiguous reading."""
    reading = read(option, text, Context(params))
    return reading.relations[0].sides[0], list(reading.notices)


@lru_cache(maxsize=64)
def read(option: str, text: str, context: Context) -> Reading:
    """The option decides what may appear. "equation" and "conditions" take relations; "f" takes
    t, u, H and functionals; "H" takes functionals; any other takes constants only."""
    source = Source(option, text, context)
    lines, roles = _prepared(source)
    if errors := _undeclared(source, lines, roles):
        errors[0].unknown = tuple(name for error in errors for name in error.unknown)
        raise errors[0]
    site = Site(source, roles)
    relations = [
        relation
        for place, line in enumerate(lines.lines)
        for relation in _relations(site, line, is_first=not place)
    ]
    if len(functionals(side for each in relations for side in each.sides)) > MAX_FUNCTIONALS:
        reason = f"at most {MAX_FUNCTIONALS} integrals and point values are allowed"
        raise source.error(reason, (0, len(text)))
    return Reading(tuple(relations), tuple(source.notices), _handed_on(source, roles))


def unknown_names(texts: Mapping[str, str], params: Mapping[str, float]) -> tuple[str, ...]:
    """The names in these options' texts that could be parameters, and are not declared."""
    found: dict[str, None] = {}
    context = Context(params)
    for option, text in texts.items():
        with suppress(InputError):
            source = Source(option, text, context)
            lines, roles = _prepared(source)
            found |= {n: None for error in _undeclared(source, lines, roles) for n in error.unknown}
            context = _handed_on(source, roles)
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


def _handed_on(source: Source, roles: Roles) -> Context:
    if source.option != "equation":
        return source.context
    return replace(source.context, unknown=roles.unknown, variable=roles.variable)


def _prepared(source: Source) -> tuple[Lines, Roles]:
    tokens = scan(source)
    is_operator = source.option == "equation" and any(t.kind == "ARGUMENTS" for t in tokens)
    for step in (without_layout, with_norms, in_plain_notation, with_primed_names_apart, paired):
        tokens = tokens and step(source, tokens)
    refuse_lookalikes(source, tokens)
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


def _undeclared(source: Source, lines: Lines, roles: Roles) -> list[InputError]:
    runs = [run for line in lines.lines for run in (*line.sides, line.place) if run]
    return [error for run in runs for error in undeclared(source, classify(source, run, roles))]


def _relations(site: Site, line: Line, is_first: bool) -> list[Relation]:
    """One for each point at which the line holds."""
    sides = [_expression(site, side) for side in line.sides]
    points = [_expression(site, line.place)] if line.place else []
    points += [Piece(end) for end in site.source.context.interval if line.on_boundary]
    site.span = line.span
    if line.word and points:
        sides, points = points, []
    if points:
        at_points = [tuple(value_at(site, side.node, point) for side in sides) for point in points]
        return [Relation(values, line.span) for values in at_points]
    for side in sides:
        check_free(site, side)
        if side.rule == "comparison" and site.source.has_relations:
            reason = "an inequality is no side of an equation; set it off with a comma or brackets"
            raise site.error(reason, side.span)
    if is_first:
        _note_variables(site, sides)
    return [Relation(tuple(side.node for side in sides), line.span, line.word)]


def _note_variables(site: Site, sides: list[Piece]) -> None:
    own = site.roles.variable
    free = {name: span for side in sides for name, span in side.free.items()}
    names = [name for name in free if name not in (*UNKNOWN_BY_ORDER, "H", "lambda")]
    for name in names:
        if name != (own or names[0]):
            site.source.note(free[name], f"the same variable as {own or names[0]}")
        elif name == own and site.roles.is_guess:
            site.source.note(free[name], "the variable; if it is a constant, declare it")


def _expression(site: Site, tokens: list[Token]) -> Piece:
    source = site.source
    tokens = classify(source, tokens, site.roles)
    try:
        return build(site, _grammar().parse(tokens))
    except lark.UnexpectedToken as error:
        token, last = error.token, tokens[-1]
    if token.type == "$END":
        raise source.error(
            f"something must follow {quoted(source.text[last.start : last.end])}", last.span
        )
    start, end = token.start_pos or 0, token.end_pos or 0
    reason = f"a number, a name or a bracket must come before {quoted(source.text[start:end])}"
    raise source.error(_UNEXPECTED.get(token.type, reason), (start, end))
