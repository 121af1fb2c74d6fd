"""Rewriting runs of tokens, by patterns over their plain spelling with no spaces."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import accumulate

from .scanner import tokens_for
from .tokens import Source, Token, span_of
from .vocabulary import SPELLING

Match = re.Match[str]
Replace = Callable[[Match, Source, list[Token]], str | None]  # None leaves it as it is


@dataclass(frozen=True)
class Idiom:
    """`pattern` is tried only where `clue` is found: most texts then never need it compiled."""

    clue: str
    pattern: str
    replacement: str | Replace
    notice: str = ""
    options: tuple[str, ...] = ()  # where it applies, if not everywhere


def spelled(token: Token) -> str:
    if token.kind == "NAME":
        return token.value
    return SPELLING.get((token.kind, token.value), token.value)


def rewritten(source: Source, tokens: list[Token], idioms: Iterable[Idiom]) -> list[Token]:
    text = "".join(map(spelled, tokens))
    for idiom in idioms:
        applies = source.option in idiom.options or not idiom.options
        if applies and re.search(idiom.clue, text):
            tokens = _replaced(source, tokens, idiom)
            text = "".join(map(spelled, tokens))
    return tokens


def _replaced(source: Source, tokens: list[Token], idiom: Idiom) -> list[Token]:
    """A match counts if it holds whole tokens, and takes no declared parameter for notation."""
    words = [spelled(token) for token in tokens]
    offsets = [0, *accumulate(map(len, words))]
    text, places = "".join(words), {offset: place for place, offset in enumerate(offsets)}
    pattern, params = re.compile(idiom.pattern), source.context.params
    done: list[Token] = []
    start = 0
    while start < len(tokens):
        match = pattern.match(text, offsets[start])
        matched = tokens[start : places.get(match.end(), 0)] if match else []
        names = [words[start], *(token.value for token in matched if token.value[:1] == "d")]
        new = None
        if match and matched and not any(name in params and name != "d" for name in names):
            replace = idiom.replacement
            if isinstance(replace, str):
                new = match.expand(replace)
            else:
                new = replace(match, source, matched)
        if new is None:
            done.append(tokens[start])
            start += 1
            continue
        if idiom.notice:
            source.note(span_of(matched), idiom.notice)
        done += tokens_for(source, new, matched)
        start += len(matched)
    return done
