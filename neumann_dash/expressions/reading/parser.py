"""Text to tree, by the grammar in grammar.lark."""

from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import lark
from lark.lexer import Lexer

from ...errors import InputError, quoted
from ..tree import ONE, ZERO, Node
from .builder import Builder, Context
from .names import classify
from .relations import Relation, split
from .scanner import Source, Token, scan

__all__ = ["Context", "parse", "parse_relations"]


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


def parse(
    option: str, text: str, params: Mapping[str, float], interval: tuple[Node, Node] = (ZERO, ONE)
) -> tuple[Node, list[str]]:
    """The tree of an option's text, and a notice for each ambiguous reading that was taken.

    The option decides what may appear: "f" takes t, u, H and functionals; "H" takes functionals;
    any other takes constants only.
    """
    source = Source(option, text, [])
    tokens = scan(source)
    if not tokens:
        raise InputError(option, "is empty; type an expression")
    return _expression(source, tokens, Context(params, interval)), source.notices


def parse_relations(option: str, text: str, context: Context) -> tuple[list[Relation], list[str]]:
    source = Source(option, text, [])
    relations = []
    for tokens in filter(None, split(source, scan(source), "SEMICOLON", "_COMMA")):
        word = tokens[0].value if tokens[0].value in ("periodic", "regular") else ""
        runs = filter(None, split(source, tokens[bool(word) :], "EQUALS"))
        sides = tuple(_expression(source, run, context) for run in runs)
        relations.append(Relation(sides, (tokens[0].start, tokens[-1].end), word))
    if not relations:
        raise InputError(option, "is empty")
    return relations, source.notices


def _expression(source: Source, tokens: list[Token], context: Context) -> Node:
    tokens = classify(source, tokens, context.params)
    try:
        syntax = _grammar().parse(tokens)
    except lark.UnexpectedToken as error:
        raise _unexpected(source, error.token, tokens[-1]) from None
    return Builder(source, context).build(syntax)


def _unexpected(source: Source, token: lark.Token, last: Token) -> InputError:
    if token.type == "$END":
        ending = quoted(source.text[last.start : last.end])
        return source.error(f"something must follow {ending}", last.start, last.end)
    start, end = token.start_pos or 0, token.end_pos or 0
    reason = {
        "_COMMA": "a comma only separates a function's arguments; write decimals as 0.5",
        "_PRIME": "only u may carry a prime, and only one",
        "_BAR_OPEN": "a bar cannot stand here; use abs(...)",
    }.get(
        token.type,
        f"a number, a name or a bracket must come before {quoted(source.text[start:end])}",
    )
    return source.error(reason, start, end)
