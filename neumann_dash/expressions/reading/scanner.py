"""Text to tokens: every dialect's spelling becomes one of a few terminals, and keeps its place."""

import re
import unicodedata
from collections.abc import Iterator

from ...errors import InputError, quoted
from .tokens import Source, Token
from .vocabulary import (
    FRACTIONS,
    GREEK,
    GREEK_VARIANTS,
    PRIMES,
    SUBSCRIPTS,
    SUPERSCRIPTS,
    SYMBOLS,
    standard_name,
)

# The paper's f is 24 characters long and nests one bracket; in LaTeX, 80 and three.
MAX_LENGTH = 2000

_SYMBOL = "|".join(
    re.escape(spelling) + ("(?![A-Za-z])" if spelling[-1].isalpha() and spelling[1:] else "")
    for spelling in sorted(SYMBOLS, key=len, reverse=True)
)
_LETTER = f"[{''.join(name for name in (*GREEK, *GREEK_VARIANTS) if len(name) == 1)}]"
_INDEX = rf"(?:_\{{\s*\w+\s*\}}|_[A-Za-z0-9]+|[{''.join(SUBSCRIPTS)}]+)?"
_FONT = r"math(?:rm|it|bf|sf|bb|cal)|operatorname\*?|text(?:rm|it|normal)?|[mh]box|boldsymbol|bm"
_TOKEN = re.compile(
    "|".join(
        f"(?P<{kind}>{pattern})"
        for kind, pattern in {
            "begin": r"(?:\\left\s*\\(?:\{|lbrace)\s*)?\\begin\s*\{(?:(?:array|aligne?d?at\*?)"
            r"\}\s*\{[^{}]*\}|[A-Za-z]+\*?\})",
            "end": r"\\end\s*\{[A-Za-z]+\*?\}",
            "row": r"\\\\(?:\[[\w.]+\])?",
            "gap": r"\s*\n\s*|\s\s+|\t|\\q?quad(?![A-Za-z])|\\hspace\*?\{[^{}]*\}",
            "font": rf"\\(?:{_FONT})\s*\{{[^{{}}]*\}}|\{{\s*\\(?:rm|it|bf)(?![A-Za-z])"
            r"\s*[A-Za-z. ]*\}",
            "dollar": r"(?<=[A-Za-z])\$(?=[0-9]\))",  # Maple's diff(u(x), x$2)
            "skip": r"[\s$\u00ad\u200b\u2060\u2061\u2062\ufeff]|\\[,;:! ()\n]|\\\[(?![A-Z][a-z]+\])"
            r"|\\\]|\\(?:left|right|[bB]igg?[lr]?)(?:\s*\.|(?![A-Za-z]))|a\.\s?e\.|\.\.\.\n"
            rf"|\\(?:limits|nolimits|(?:display|text)style|nonumber|notag|rm|it|bf|{_FONT})"
            r"(?![A-Za-z])|\\(?:label|tag\*?)\{[^{}]*\}"
            r"|(?:(?:np|numpy|math|sp|sym|sympy|jnp|torch|mp|mpmath|scipy|special)\.)+(?=[A-Za-z])",
            "arguments": r"@\([\w\s,]*\)|(?<!\\)lambda\s[\w\s,]*:(?!=)",
            "long_name": r"\\\[[A-Z][a-z]+\]",
            "number": r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:(?:[eE][-+−]?|\*\^-?)[0-9]+)?",
            "primes": rf"[{''.join(PRIMES)}]|(?<=[A-Za-z])[\"”](?![A-Za-z])",
            "dotted": "[üÿẍẏẋ]",
            "symbol": _SYMBOL,
            "name": rf"(?:\\[A-Za-z]+|[A-Za-z][A-Za-z0-9]*|{_LETTER}){_INDEX}",
            "raised": f"[{''.join(SUPERSCRIPTS)}]+",
            "lowered": f"₋?[{''.join(SUBSCRIPTS)}]+",
            "fraction": f"[{''.join(FRACTIONS)}]",
        }.items()
    )
)
_HINTS = {
    "%": "there is no remainder and no comment; x - floor(x) is the fractional part",
    "#": "there are no comments",
    "!": "write Gamma(n + 1) for a factorial; compare with <, >, <=, >=",
}


def scan(source: Source) -> list[Token]:
    if len(source.text) > MAX_LENGTH:
        reason = f"is {len(source.text)} characters long; at most {MAX_LENGTH} are allowed"
        raise InputError(source.option, reason)
    text = "".join(map(_plain_letter, source.text))
    return list(_tokens(source, text, 0, len(text)))


def tokens_for(source: Source, text: str, replaced: list[Token]) -> list[Token]:
    """The tokens of our own spelling of something, each in the place of all that they replace."""
    first, last = replaced[0], replaced[-1]
    return [
        Token(token.kind, token.value, first.start, last.end, first.apart and not index)
        for index, token in enumerate(_tokens(source, text, 0, len(text)))
    ]


def _plain_letter(letter: str) -> str:
    """Mathematical italics, as a PDF gives them, and full-width forms become plain letters."""
    plain = unicodedata.normalize("NFKC", letter)
    return plain if (ord(letter) >= 0xFF00 or letter in "ℎℯⅇⅆℝΩ") and len(plain) == 1 else letter


def _tokens(source: Source, text: str, position: int, end: int) -> Iterator[Token]:
    single_digits = 0  # how many of the next numbers are one digit long: \frac12 has two
    apart = False
    while position < end:
        match = _TOKEN.match(text, position, end)
        if match is None:
            hint = f"; {_HINTS[text[position]]}" if text[position] in _HINTS else ""
            reason = f"cannot read {quoted(text[position])}{hint}"
            raise source.error(reason, (position, position + 1))
        kind, spelling = str(match.lastgroup), match.group()
        if single_digits and kind == "number":
            spelling = spelling[0] if spelling[0].isdigit() else spelling
        start, position = position, position + len(spelling)
        apart |= kind == "gap"
        if kind == "font":  # its braces are no brackets: \mathrm{d}x is dx
            inside = _tokens(source, text, start + spelling.index("{") + 1, position - 1)
            terminals = [(token.kind, token.value) for token in inside]
        else:
            terminals = _terminals(kind, spelling)
        if kind == "raised" and SYMBOLS["^"] in terminals[1:]:
            source.note((start, position), "a power within a power; use ^ and brackets to be sure")
        for terminal, value in terminals:
            if terminal == "NUMBER":
                single_digits = max(0, single_digits - 1)
            else:
                single_digits = 2 if terminal == "_FRAC" else 0
            yield Token(terminal, value, start, position, apart)
            apart = False


def _terminals(kind: str, spelling: str) -> list[tuple[str, str]]:
    match kind:
        case "number":
            return [("NUMBER", spelling.replace("−", "-").replace("*^", "e"))]
        case "symbol":
            return [SYMBOLS[spelling]]
        case "begin":
            return [("BEGIN", "{" if "cases" in spelling or "left" in spelling else "")]
        case "end" | "row" | "arguments":
            return [(kind.upper(), "")]
        case "dollar":
            return [SYMBOLS[","]]
        case "primes":
            return [SYMBOLS["'"]] * PRIMES.get(spelling, 2)
        case "dotted":
            plain = unicodedata.normalize("NFD", spelling)
            return [("NAME", plain[0]), *_terminals("primes", plain[1])]
        case "name":  # \u is no command: keep its backslash, and it is an unknown name
            is_accent = spelling[0] == "\\" and len(spelling) == 2
            return [("NAME", spelling if is_accent else standard_name(spelling))]
        case "long_name":
            return [("NAME", spelling[2:-1].lower())]
        case "raised":
            plain = "".join(SUPERSCRIPTS[letter] for letter in spelling)
            parts = re.findall(r"\d+(?:\.\d+)?|.", re.sub(r"(?<=[a-z)])(?=\d)", "^", plain))
            inside = [SYMBOLS.get(p, ("NUMBER" if p[0].isdigit() else "NAME", p)) for p in parts]
            return [SYMBOLS["^"], SYMBOLS["{"], *inside, SYMBOLS["}"]]
        case "lowered":
            index = "".join(SUBSCRIPTS[letter] for letter in spelling.lstrip("₋"))
            limit = ("NUMBER" if index.isdigit() else "NAME", index)
            signed = [SYMBOLS["{"], SYMBOLS["-"], limit, SYMBOLS["}"]]
            return [SYMBOLS["_"], *(signed if spelling[0] == "₋" else [limit])]
        case "fraction":
            return [SYMBOLS["\\frac"], *(("NUMBER", str(part)) for part in FRACTIONS[spelling])]
    return []
