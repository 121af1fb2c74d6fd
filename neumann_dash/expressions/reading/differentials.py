"""Where each ∫ ends."""

from .roles import differential
from .scanner import tokens_for
from .tokens import Source, Token, bracket, ends_operand


def with_differentials(source: Source, tokens: list[Token]) -> list[Token]:
    """The dx that ends each ∫, however it is spaced. An ∫ without one ends with its bracket."""
    tokens = list(tokens)
    marked: list[Token] = []
    waiting = [0]  # integrals still open, at each depth of brackets
    for place, token in enumerate(tokens):
        head, name = "", ""
        if any(waiting) and source.is_undeclared(token):
            head, name = differential(marked[-1], token)
        below = _denominator(tokens, place) if name and not waiting[-1] and waiting[-2] else []
        if name and (waiting[-1] or below):
            if marked[-1].value == "d" and token.value == name:
                marked.pop()
            elif head:
                marked.append(token.standing_for("NAME", head))
            if below:  # ∫ \frac{dx}{g} is ∫ \frac{1}{g} dx
                marked += [] if ends_operand(marked[-1]) else tokens_for(source, "1", [token])
                tokens.insert(place + 2 + len(below), below[-1].standing_for("NAME", "d" + name))
            else:
                marked.append(token.standing_for("DIFFERENTIAL", name))
                waiting[-1] -= 1
            continue
        if token.kind in ("_CLOSE", "_BAR_CLOSE"):
            marked += [token.standing_for("DIFFERENTIAL", "")] * waiting.pop()
        elif token.kind in ("_OPEN", "_BAR_OPEN"):
            waiting.append(0)
        elif token.kind == "_INTEGRAL":
            waiting[-1] += 1
        marked.append(token)
    return marked + [tokens[-1].standing_for("DIFFERENTIAL", "")] * waiting[0]


def _denominator(tokens: list[Token], place: int) -> list[Token]:
    """The braces after those that this token ends."""
    is_fraction = [token.value for token in tokens[place + 1 : place + 3]] == ["{", "{"]
    return bracket(tokens, place + 2) if is_fraction else []
