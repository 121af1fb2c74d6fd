"""Text for figures, in the little HTML that Plotly sets: <i>, <sub> and <sup>.

Mathematics between dollars is read here and set again, so nothing typed is ever live markup.
"""

import re
from collections.abc import Iterator
from html import escape, unescape

from ...expressions.reading.vocabulary import GREEK

# TeX's names for the signs that labels use. The same table turns them back, for pgfplots.
SIGNS = {
    **{name: letter for letter, name in GREEK.items()},
    "varepsilon": "ε",
    "infty": "∞",
    "|": "‖",
    "le": "≤",
    "ge": "≥",
    "ne": "≠",
    "approx": "≈",
    "pm": "±",
    "times": "×",
    "cdot": "·",
    "int": "∫",
    "partial": "∂",
    "to": "→",
    "in": "∈",
    "surd": "√",
}
_SYNONYMS = {
    "leq": "≤",
    "geq": "≥",
    "neq": "≠",
    "Vert": "‖",
    "lVert": "‖",
    "rVert": "‖",
    "vert": "|",
    "lvert": "|",
    "rvert": "|",
    "prime": "′",
    "{": "{",
    "}": "}",
    "%": "%",
    "_": "_",
    "varphi": "φ",
    **dict.fromkeys((",", ";", " ", "quad"), " "),
    **dict.fromkeys(("left", "right", "!"), ""),
    **{name: name + "\u2009" for name in "max min sup inf log ln exp sin cos tan".split()},
}
_FACES = {"mathit": False} | dict.fromkeys(("mathrm", "text", "operatorname", "textrm"), True)
_SMALL = {"sub": ("₀₁₂₃₄₅₆₇₈₉", "0123456789"), "sup": ("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+−")}
_TOKEN = re.compile(r"\\[a-zA-Z]+(?: (?=[a-zA-Z\\]))?|\\.|.", re.DOTALL)
_FORMULA = re.compile(
    r"(\$(?![\s$])[^$]+(?<!\s)\$(?![0-9])"  # between dollars, but not as in $5 or $6
    r"|(?<!\S)(?=[^\s$]*\\[a-zA-Z|]|[^\s$]*[^\s$_^](?<![a-zA-Z]{2})[_^]\S)[^\s$]+)"
)
_LONG_INDEX = re.compile(r"([_^])([a-zA-Z]{2,}|[0-9]{2,})")  # with no dollars, u_max is u_{max}
_RELATIONS = frozenset("=<>≤≥≠≈∈→")
_DEEPEST = 8  # groups within groups


def plain(text: str) -> str:
    """Text that Plotly shows as it stands. A pair of dollars would call MathJax."""
    return escape(text, quote=False).replace("$", "&#36;")


def unmarked(markup: str) -> str:
    return unescape(re.sub("<[^>]*>", "", markup))


def italic_greek(markup: str) -> str:
    """Small Greek letters in italics, and Unicode's small digits as true indices."""
    for tag, (small, full) in _SMALL.items():
        digits = str.maketrans(small, full)
        pieces = re.split(f"([{small}]+)", markup)
        pieces[1::2] = [f"<{tag}>{piece.translate(digits)}</{tag}>" for piece in pieces[1::2]]
        markup = "".join(pieces)
    return re.sub(r"(<i>.*?</i>)|([α-ω])", lambda m: m[1] or f"<i>{m[2]}</i>", markup)


class _UnreadError(Exception):
    """A formula goes beyond what labels can show."""


def _atom(token: str, rest: Iterator[str], upright: bool, depth: int) -> str:
    """One letter, sign or group of a formula."""
    if depth > _DEEPEST:
        raise _UnreadError

    def argument(upright: bool = upright) -> str:
        return _atom(next(rest, "{"), rest, upright, depth + 1)

    def operand() -> str:
        markup = argument()
        return markup if re.fullmatch("[0-9]+|.", unmarked(markup)) else f"({markup})"

    name = token[1:].strip() or " " if token[0] == "\\" else None
    if token == "{":
        return _group(rest, upright, depth + 1)
    if token in "_^":
        return "<{0}>{1}</{0}>".format("sub" if token == "_" else "sup", argument())
    if name in _FACES:
        return argument(_FACES[name])
    if name in ("sqrt", "frac"):
        return f"√{operand()}" if name == "sqrt" else f"{operand()}/{operand()}"
    if token.isascii() and token.isalpha() and not upright:
        return f"<i>{token}</i>"
    sign = {"-": "−", "'": "′"}.get(token, token) if name is None else (SIGNS | _SYNONYMS).get(name)
    if sign is None:
        raise _UnreadError
    return f" {plain(sign)} " if sign in _RELATIONS and not depth else plain(sign)


def _group(tokens: Iterator[str], upright: bool, depth: int) -> str:
    atoms = []
    for token in tokens:
        if token == "}" and depth:
            break
        atoms.append(_atom(token, tokens, upright, depth))
    return "".join(atoms)


def _formula(typed: str) -> str:
    """What cannot be read is shown as it was typed."""
    tex = typed[1:-1] if typed[0] == "$" else _LONG_INDEX.sub(r"\1{\\mathrm{\2}}", typed)
    try:
        markup = _group(iter(_TOKEN.findall(tex)), False, 0)
    except _UnreadError:
        return plain(typed)
    markup = re.sub("\u2009(?=<sub>|[( ])", "", markup)  # as in max<sub>t</sub>, or log(u)
    return re.sub(" +", " ", markup).replace("</i><i>", "")


def typeset(text: str) -> str:
    """Words, with formulas such as $\\|u\\|_\\infty$. One word of TeX needs no dollars."""
    pieces = _FORMULA.split(" ".join(text.split()).replace("‖∞", "‖_∞"))
    return italic_greek("".join((_formula if k % 2 else plain)(p) for k, p in enumerate(pieces)))


def minus(text: str) -> str:
    return text.replace("-", "−")


def scientific(number: str) -> str:
    """-2.5 as −2.5, 3e-09 as 3×10<sup>−9</sup>, and 1e6 as 10<sup>6</sup>."""
    mantissa, _, exponent = number.partition("e")
    factor = {"1": "", "-1": "-"}.get(mantissa, mantissa + "×")
    return minus(f"{factor}10<sup>{int(exponent)}</sup>" if exponent else mantissa)


RHO, LAMBDA = typeset("ρ"), typeset("λ")
NORMS = {"sup": typeset(r"$\rho = \|u\|_\infty$"), "l2": typeset(r"$\rho = \|u\|_2$")}
