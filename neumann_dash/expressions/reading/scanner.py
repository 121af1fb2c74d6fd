"""Text to tokens: every dialect's spelling becomes one of a few terminals, and keeps its place."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from ...errors import InputError, quoted
from .vocabulary import (
    FRACTIONS,
    GREEK,
    SUBSCRIPTS,
    SUPERSCRIPTS,
    SYMBOLS,
    standard_name,
)

# The paper's f is 24 characters long and nests one bracket; in LaTeX, 80 and three.
MAX_LENGTH = 2000
MAX_NESTING = 50


@dataclass
class Token:
    kind: str
    value: str
    start: int
    end: int


@dataclass
class Source:
    """The text of an option, and the notices that reading it gives."""

    option: str
    text: str
    notices: list[str]

    def error(self, reason: str, start: int, end: int) -> InputError:
        return InputError(self.option, reason, self.text, (start, end))

    def note(self, start: int, end: int, reading: str) -> None:
        notice = f"In {self.option}, {quoted(self.text[start:end])} was read as {reading}."
        if notice not in self.notices:
            self.notices.append(notice)


# "f(t, u) =", "@(t, u)" and "lambda t, u:" in front of a pasted definition.
_HEAD = re.compile(r"[\s$]*(?:[fH]\s*(?:[(\[][\w\s,()\[\]]*[)\]]\s*)?:?=(?!=))?")
_SYMBOL = "|".join(
    re.escape(spelling) + ("(?![A-Za-z])" if spelling[-1].isalpha() and spelling[1:] else "")
    for spelling in sorted(SYMBOLS, key=len, reverse=True)
)
_INDEX = rf"(?:_\{{\w+\}}|_[A-Za-z0-9]+|[{''.join(SUBSCRIPTS)}]+)?"
_TOKEN = re.compile(
    "|".join(
        f"(?P<{kind}>{pattern})"
        for kind, pattern in {
            "skip": r"[\s$\u200b\u2061\u2062\ufeff]+|\\[,;:! ()]|\\\[(?![A-Z])|\\\]|;\s*$"
            r"|\\(?:left|right|[bB]igg?[lr]?|q?quad|limits|displaystyle)(?![A-Za-z])"
            r"|(?:np|numpy|math|sp|sympy|jnp|scipy\.special)\.(?=[A-Za-z])",
            "arguments": r"@\([\w\s,]*\)|lambda\s[\w\s,]*:",
            "upright": r"\\(?:mathrm|operatorname|text|mathit)\s*\{\s*[A-Za-z]+\s*\}"
            r"|\\\[[A-Z][a-z]+\]",
            "number": r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:(?:[eE][-+−]?|\*\^-?)[0-9]+)?",
            "prime": r"\^\s*(?:\\prime|\{\s*\\prime\s*\})",
            "symbol": _SYMBOL,
            "name": rf"(?:\\[A-Za-z]+|[A-Za-z][A-Za-z0-9]*|[{''.join(GREEK)}µϵϕℯ]){_INDEX}",
            "raised": f"[{''.join(SUPERSCRIPTS)}]+",
            "lowered": f"[{''.join(SUBSCRIPTS)}]+",
            "fraction": f"[{''.join(FRACTIONS)}]",
        }.items()
    )
)
_HINTS = {
    "=": "type the right-hand side alone, with no keyword arguments; compare with <, >, <=, >=",
    "%": "there is no remainder and no comment; x - floor(x) is the fractional part",
    "‖": "there are no norms; write an integral such as sqrt(int(u^2))",
}


def scan(source: Source) -> list[Token]:
    if len(source.text) > MAX_LENGTH:
        reason = f"is {len(source.text)} characters long; at most {MAX_LENGTH} are allowed"
        raise InputError(source.option, reason)
    text = "".join(map(_plain_letter, source.text))
    head = _HEAD.match(text)
    tokens = list(_tokens(source, text, head.end() if head else 0))
    _match_brackets(source, tokens)
    _refuse_lookalikes(source, tokens)
    return tokens


def _plain_letter(letter: str) -> str:
    """Mathematical italics, as a PDF gives them, and full-width forms become plain letters."""
    plain = unicodedata.normalize("NFKC", letter)
    return plain if ord(letter) >= 0xFF00 and len(plain) == 1 else letter


def _tokens(source: Source, text: str, position: int) -> Iterator[Token]:
    single_digits = 0  # \frac12 has two arguments
    while position < len(text):
        match = _TOKEN.match(text, position)
        if match is None:
            letter = source.text[position]
            letter = "‖" if text.startswith("\\|", position) else letter
            hint = f"; {_HINTS[letter]}" if letter in _HINTS else ""
            raise source.error(f"cannot read {quoted(letter)}{hint}", position, position + 1)
        kind, spelling = str(match.lastgroup), match.group()
        if single_digits and kind == "number":
            spelling = spelling[0] if spelling[0].isdigit() else spelling
        start, position = position, position + len(spelling)
        for terminal, value in _terminals(kind, spelling):
            single_digits = 2 if terminal == "_FRAC" else single_digits - 1
            single_digits *= single_digits > 0 and terminal in ("_FRAC", "NUMBER")
            yield Token(terminal, value, start, position)


def _terminals(kind: str, spelling: str) -> list[tuple[str, str]]:
    match kind:
        case "number":
            return [("NUMBER", spelling.replace("−", "-").replace("*^", "e"))]
        case "symbol":
            return [SYMBOLS[spelling]]
        case "prime":
            return [SYMBOLS["'"]]
        case "name":  # \u is no command: keep its backslash, and it is an unknown name
            return [
                (
                    "NAME",
                    spelling
                    if spelling[0] == "\\" and len(spelling) == 2
                    else standard_name(spelling),
                )
            ]
        case "upright":
            word = re.findall("[A-Za-z]+", spelling)[-1]
            return [("NAME", word.lower() if spelling.endswith("]") else word)]
        case "raised":
            parts = re.findall(r"\d+|.", "".join(SUPERSCRIPTS[letter] for letter in spelling))
            inside = [SYMBOLS.get(p, ("NUMBER" if p.isdigit() else "NAME", p)) for p in parts]
            return [SYMBOLS["^"], SYMBOLS["{"], *inside, SYMBOLS["}"]]
        case "lowered":
            return [SYMBOLS["_"], ("NUMBER", "".join(SUBSCRIPTS[letter] for letter in spelling))]
        case "fraction":
            return [SYMBOLS["\\frac"], *(("NUMBER", str(part)) for part in FRACTIONS[spelling])]
    return []


def _match_brackets(source: Source, tokens: list[Token]) -> None:
    """Check that brackets pair up, and decide which bars open and which close."""
    opened: list[Token] = []
    previous = ""
    for token in tokens:
        if token.kind == "_BAR":
            after_operand = previous in ("NUMBER", "NAME", "_CLOSE", "_BAR_CLOSE", "_PRIME")
            closes = after_operand and bool(opened) and opened[-1].value == "|"
            token.kind = "_BAR_CLOSE" if closes else "_BAR_OPEN"
        if token.kind in ("_OPEN", "_BAR_OPEN"):
            opened.append(token)
            if len(opened) > MAX_NESTING:
                reason = f"brackets may nest at most {MAX_NESTING} deep"
                raise source.error(reason, token.start, token.end)
        elif token.kind in ("_CLOSE", "_BAR_CLOSE"):
            if not opened:
                raise source.error("this bracket closes nothing; remove it", token.start, token.end)
            if opened[-1].value != token.value:
                break
            opened.pop()
        previous = token.kind
    if opened:
        last = opened[-1]
        closer = {"(": ")", "[": "]", "{": "}", "|": "|, or write 'or' between two conditions"}
        reason = f"this {last.value} is never closed; add {closer[last.value]}"
        raise source.error(reason, last.start, last.end)


def _refuse_lookalikes(source: Source, tokens: list[Token]) -> None:
    """Notation that the grammar would take for something else."""
    for first, second, third in zip(tokens, tokens[1:], [*tokens[2:], None], strict=False):
        kinds = (first.kind, second.kind, third and third.kind)
        brackets = (first.value, second.value)
        if kinds[1] == "_OPEN" and (
            brackets == ("[", "[")
            or (kinds == ("_CLOSE", "_OPEN", "NUMBER") and brackets == ("(", "["))
        ):
            reason = "there is no indexing; write u(0) for a value, int(...) for an integral"
            raise source.error(reason, second.start, second.end)
        if kinds[:2] == ("_POWER", "SIGN") and (
            kinds[2] in ("SIGN", "TIMES", "_CLOSE", None)
            or (second.value == "add" and kinds[2] != "NUMBER")
        ):
            reason = "write max(u, 0) for a positive part, and max(-u, 0) for a negative one"
            raise source.error(reason, first.start, second.end)
