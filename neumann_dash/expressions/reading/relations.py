"""Equations and conditions: lists of sides with = between them."""

from dataclasses import dataclass

from ..tree import Node
from .scanner import Source, Token

Span = tuple[int, int]


@dataclass(frozen=True)
class Relation:
    """Two or more equal `sides`; or else a `word` such as periodic, with its arguments as sides."""

    sides: tuple[Node, ...]
    span: Span
    word: str = ""


def split(source: Source, tokens: list[Token], *kinds: str) -> list[list[Token]]:
    """The runs of tokens between those of these kinds that stand outside all brackets."""
    runs: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token.kind == "_OPEN") - (token.kind == "_CLOSE")
        if not depth and token.kind in kinds:
            runs.append([])
        else:
            runs[-1].append(token)
    return runs
