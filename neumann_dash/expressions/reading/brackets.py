"""Brackets, bars and the double bars of norms, paired up."""

from .scanner import tokens_for
from .tokens import Source, Token, bracket, ends_operand

MAX_NESTING = 50
_NORM_ADVICE = "say which norm: ‖u‖_2 and ‖u‖_p are integrals, and the sup norm cannot stand here"


def with_norms(source: Source, tokens: list[Token]) -> list[Token]:
    """‖g‖_p becomes a call with g and p, however its index and its power are ordered."""
    tokens = _with_double_bars(tokens)
    while bars := [index for index, token in enumerate(tokens) if token.kind == "NORM"][:2]:
        first, second = bars[0], bars[-1]
        scripts: dict[str, list[Token]] = {}
        end = second + 1
        while tokens[end + 1 :] and tokens[end].kind in {"_BELOW", "_POWER"} - set(scripts):
            scripts[tokens[end].kind] = bracket(tokens, end + 1) or [tokens[end + 1]]
            end += 1 + len(scripts[tokens[end].kind])
        order = _order(scripts.get("_BELOW", []))
        if first == second or not order:
            raise source.error(_NORM_ADVICE, (tokens[first].start, tokens[end - 1].end))
        opening, comma, closing, caret = (
            tokens_for(source, text, [tokens[place]])
            for text, place in (("lpnorm(", first), (",", second), (")", end - 1), ("^", end - 1))
        )
        power = [*caret, *scripts["_POWER"]] if "_POWER" in scripts else []
        inside = tokens[first + 1 : second]
        tokens[first:end] = [*opening, *inside, *comma, *order, *closing, *power]
    return tokens


def _order(index: list[Token]) -> list[Token]:
    """The p of _p, _{L^p} or _{L^p(0, 1)}; nothing for the sup norm."""
    index = index[1:-1] if len(index) > 1 else index
    if any(token.value.endswith("infty") for token in index):
        return []
    if index and index[0].value in ("L1", "L2", "L_1", "L_2"):
        return [index[0].standing_for("NUMBER", index[0].value[-1])]
    if index[2:] and index[0].value == "L" and index[1].kind == "_POWER":
        return bracket(index, 2) or index[2:3]
    return index


def _with_double_bars(tokens: list[Token]) -> list[Token]:
    """||u|| is a norm; ||u| − 1| and |t||u||t| are not."""
    tokens = list(tokens)
    bars = [index for index, token in enumerate(tokens) if token.kind == "_BAR"]
    dropped: set[int] = set()
    for a, b, c, d in zip(bars[::2], bars[1::2], bars[2::2], bars[3::2], strict=False):
        if b == a + 1 and d == c + 1 and tokens[a].kind == "_BAR" and a not in dropped:
            inside = tokens[b + 1 : c]
            if inside and ends_operand(inside[-1]) and all(t.kind != "COMPARE" for t in inside):
                tokens[a], tokens[d] = (tokens[end].standing_for("NORM", "‖") for end in (a, d))
                dropped |= {b, c}
    return [token for index, token in enumerate(tokens) if index not in dropped]


def paired(source: Source, tokens: list[Token]) -> list[Token]:
    """Check that brackets pair up, and decide which bars open and which close."""
    opened: list[Token] = []
    done: list[Token] = []
    for token in tokens:
        if token.kind == "_BAR":
            closes = bool(opened) and opened[-1].value == "|" and ends_operand(done[-1])
            token = token.standing_for("_BAR_CLOSE" if closes else "_BAR_OPEN", "|")
        if token.kind in ("_OPEN", "_BAR_OPEN"):
            opened.append(token)
            if len(opened) > MAX_NESTING:
                raise source.error(f"brackets may nest at most {MAX_NESTING} deep", token.span)
        elif token.kind in ("_CLOSE", "_BAR_CLOSE"):
            if not opened:
                raise source.error("this bracket closes nothing; remove it", token.span)
            if opened[-1].value != token.value:
                break
            opened.pop()
        done.append(token)
    if opened:
        last = opened[-1]
        closer = {"(": ")", "[": "]", "{": "}", "|": "|, or write 'or' between two conditions"}
        raise source.error(
            f"this {last.value} is never closed; add {closer[last.value]}", last.span
        )
    return done
