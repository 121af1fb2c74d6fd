"""Text for figures, in the little HTML that Plotly sets: <i>, <sub> and <sup>.

Mathematics between dollars is read here and set again, so nothing typed is ever live markup.
"""

import re
from collections.abc import Iterator
from html import escape, unescape

from ..expressions.reading.vocabulary import GREEK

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
_TOKEN = re.compile(r"\\[a-zA-Z]+ ?|\\.|.", re.DOTALL)
_TEX_WORD = re.compile(r"(?<!\S)(?=\S*(?:\\[a-zA-Z|]|[^\s_^][_^]\S))[^\s$]+(?!\S)")
_DEEPEST = 4  # groups within groups; the braces of any beyond are set as braces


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


def _atom(token: str, rest: Iterator[str], upright: bool, depth: int) -> str:
    """One letter, sign or group of a formula. A command that is not known stays text."""
    name = token[1:].strip() or " "
    if depth < _DEEPEST:
        if token == "{":
            return _group(rest, upright, depth + 1)
        if token in "_^":
            tag = "sub" if token == "_" else "sup"
            return f"<{tag}>{_atom(next(rest, ' '), rest, upright, depth + 1)}</{tag}>"
        if token[0] == "\\" and name in _FACES:
            return _atom(next(rest, " "), rest, _FACES[name], depth + 1)
    if token[0] == "\\":
        known = (SIGNS | _SYNONYMS).get(name)
        return (
            plain(token) if known is None else known + " " * (token != "\\ " and token[-1] == " ")
        )
    if token.isascii() and token.isalpha() and not upright:
        return f"<i>{token}</i>"
    return plain({"-": "−", "'": "′"}.get(token, token))


def _group(tokens: Iterator[str], upright: bool, depth: int) -> str:
    atoms = []
    for token in tokens:
        if token == "}" and depth:
            break
        atoms.append(_atom(token, tokens, upright, depth))
    return "".join(atoms)


def _formula(tex: str) -> str:
    markup = _group(iter(_TOKEN.findall(tex)), False, 0)
    return re.sub("\u2009 ?(?=<sub>|[(])|\u2009 ", lambda m: m[0][1:], markup)


def typeset(text: str) -> str:
    """Words, with formulas such as $\\|u\\|_\\infty$. One word of TeX needs no dollars."""
    pieces = re.split(r"\$([^$]+)\$", " ".join(text.split()))
    for number, piece in enumerate(pieces):
        if number % 2:
            pieces[number] = _formula(piece)
        else:
            words = re.split(f"({_TEX_WORD.pattern})", piece)
            pieces[number] = "".join((_formula if k % 2 else plain)(w) for k, w in enumerate(words))
    return italic_greek("".join(pieces))


def minus(text: str) -> str:
    return text.replace("-", "−")


def scientific(number: str) -> str:
    """-2.5 as −2.5, 3e-09 as 3×10<sup>−9</sup>, and 1e6 as 10<sup>6</sup>."""
    mantissa, _, exponent = number.partition("e")
    factor = {"1": "", "-1": "-"}.get(mantissa, mantissa + "×")
    return minus(f"{factor}10<sup>{int(exponent)}</sup>" if exponent else mantissa)


RHO, LAMBDA = typeset("ρ"), typeset("λ")
NORMS = {"sup": typeset(r"$\rho = \|u\|_\infty$"), "l2": typeset(r"$\rho = \|u\|_2$")}
