"""What a paste brings besides its mathematics: heads, environments, alignment and punctuation."""

from dataclasses import replace

from .scanner import tokens_for
from .tokens import Source, Token, bracket, ends_operand, of_kind, outermost, split

_PUNCTUATION = ("_COMMA", "SEMICOLON", "STOP")
_HEADS = ("eq", "eqn", "eqns", "ode", "bc", "bcs", "op")


def without_layout(source: Source, tokens: list[Token]) -> list[Token]:
    if not tokens:
        return []
    tokens = _with_cases(source, _with_round_ranges(source, tokens))
    is_aligned = any(token.kind in ("BEGIN", "ROW") for token in tokens)
    is_latex = "\\" in source.text
    kept: list[Token] = []
    apart = False
    for token, following in zip(tokens, [*tokens[1:], tokens[-1]], strict=True):
        after_operand = bool(kept) and ends_operand(kept[-1])
        spelling = source.text[token.start : token.end]
        is_tab = spelling in ("&", "&&") and (
            is_aligned or following.kind == "EQUALS" or (bool(kept) and kept[-1].kind == "EQUALS")
        )
        is_tie = spelling == "~" and (is_latex or after_operand or following.kind != "_OPEN")
        if token.kind in ("BEGIN", "END", "ROW") or is_tab or is_tie:
            apart |= token.apart or not is_tie
        else:
            kept.append(replace(token, apart=True) if apart else token)
            apart = False
    kept = [token for token in _trimmed(_without_head(source, kept)) if token.kind != "ARGUMENTS"]
    if source.has_relations and kept and kept[0].value == "{" and not bracket(kept, 0):
        return kept[1:]  # of \left\{ … \right.
    return kept


def _trimmed(tokens: list[Token]) -> list[Token]:
    end = len(tokens)
    while end and tokens[end - 1].kind in _PUNCTUATION:
        end -= 1
    return tokens[:end]


def _without_head(source: Source, tokens: list[Token]) -> list[Token]:
    """Less the "f(t, u) =" or "N.op =" in front of a pasted definition."""
    start = 2 if tokens[1:] and tokens[1].kind == "STOP" else 0
    end = start + 1 + len(bracket(tokens, start + 1))
    if end >= len(tokens) or tokens[end].kind != "EQUALS":
        return tokens
    is_name = tokens[start].value in ("f", "H") and not source.has_relations
    return tokens[end + 1 :] if is_name or source.is_word(tokens[start], *_HEADS) else tokens


def _with_round_ranges(source: Source, tokens: list[Token]) -> list[Token]:
    """After "in", the brackets of (0, 1] and ]0, 1[ pair up."""
    tokens = list(tokens)
    for start, token in enumerate(tokens[1:], 1):
        if token.kind in ("_OPEN", "_CLOSE") and source.is_word(tokens[start - 1], "in", "on"):
            depth = 0
            for end, last in enumerate(tokens[start + 1 :], start + 1):
                if not depth and (
                    last.kind == "_CLOSE" or (last.kind, last.value) == ("_OPEN", "[")
                ):
                    tokens[start] = token.standing_for("_OPEN", "(")
                    tokens[end] = last.standing_for("_CLOSE", "(")
                    break
                depth += (last.kind == "_OPEN") - (last.kind == "_CLOSE")
    return tokens


def _with_cases(source: Source, tokens: list[Token]) -> list[Token]:
    """A braced environment of values and conditions becomes piecewise(…), inner ones first."""
    done: list[Token] = []
    opened: list[int] = []
    for token in tokens:
        done.append(token)
        if token.kind == "BEGIN":
            opened.append(len(done) - 1)
        elif token.kind == "END" and opened:
            start = opened.pop()
            begin, *inside, end = done[start:]
            kinds = {each.kind for each in inside}
            if begin.value and "AND" in kinds and "EQUALS" not in kinds:
                done[start:] = tokens_for(source, "piecewise(", [begin])
                for row in filter(None, split(inside, of_kind("ROW"))):
                    done += [*_case(source, row), *tokens_for(source, ",", row[-1:])]
                done[-1:] = tokens_for(source, ")", [end])
    return done


def _case(source: Source, row: list[Token]) -> list[Token]:
    """(value, condition), or the value alone for "otherwise"."""
    cut = next(iter(outermost(row, of_kind("AND"))), len(row))
    value = _trimmed(row[:cut])
    condition = [
        token
        for token in _trimmed(row[cut + 1 :])
        if not source.is_word(token, "if", "for", "when", "otherwise", "else", "elsewhere")
    ]
    if not condition:
        return value

    def mark(text: str) -> list[Token]:
        return tokens_for(source, text, row)

    ends = split(condition[3:-1], of_kind("_COMMA"))
    if condition[1:] and source.is_word(condition[1], "in") and len(ends) == 2:
        closed = source.text[condition[2].start] == "[", source.text[condition[-1].start] == "]"
        left, right = (mark("<=" if each else "<") for each in closed)
        condition = [*ends[0], *left, condition[0], *right, *ends[1]]
    return [*mark("("), *value, *mark(","), *condition, *mark(")")]
