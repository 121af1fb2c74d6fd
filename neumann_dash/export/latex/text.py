"""Text for pdflatex. Only letters, digits and known signs get through, so it is never live TeX."""

import re
import unicodedata
from html import unescape

from ...figures.drawing.lettering import SIGNS, italic_greek, plain, scientific

_MATHS = {
    **{sign: f"\\{name} " for name, sign in SIGNS.items()},
    **{sign: sign for sign in "<>|=+"},
    "‖": r"\|",
    "−": "-",
    "′": "{}'",
    "×": r"{\times}",
    "\u2009": r"\,",
}
_TEXT = {
    **{letter: "\\" + letter for letter in "&%$#_{}"},
    **{
        letter: f"\\{name}{{}}"
        for letter, name in zip("ßøØłŁæÆœı", "ss o O l L ae AE oe i".split(), strict=True)
    },
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    '"': "''",
    "[": "{[}",
    "]": "{]}",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
    "–": "--",
    "—": "---",
    "…": r"\ldots{}",
    "°": r"$^\circ$",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_TAG = re.compile(r"(</?(?:i|sub|sup)>)")
_OPERATORS = frozenset("= < > ≤ ≥ ≠ ≈ + − ∈ → / ·".split())
_OPERAND = re.compile(r"\(?([-−]?[0-9][0-9.]*|[A-Za-z])\)?")
_FIGURE = re.compile(r"(?<![\w.-])-?[0-9]+(\.[0-9]+)?(e[-+]?[0-9]+)?\b")
_MOST_SCRIPTS = 8  # within each other; TeX allows 255 groups


def _letter(letter: str) -> str:
    if letter in _TEXT:
        return _TEXT[letter]
    if letter in _MATHS and letter not in "=+":
        return f"${_MATHS[letter].strip()}$"
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if not (base.isascii() and base.isprintable() and set(marks) <= set(_ACCENTS)):
        return " " if letter.isspace() else "?"
    for mark in marks:
        base = f"\\{_ACCENTS[mark]}{{{base}}}"
    return base


def _escape(text: str) -> str:
    """Text that is set as text, whatever it holds. A letter that pdflatex lacks becomes ?."""
    return "".join(map(_letter, unicodedata.normalize("NFC", text)))


def _symbols(text: str, italic: bool) -> str:
    """Text within a formula. Several letters are an upright word, unless they are `italic`."""

    def symbol(match: re.Match[str]) -> str:
        piece = match[0]
        if piece.isascii() and piece.isalpha():
            return piece if italic or len(piece) == 1 else rf"\mathrm{{{piece}}}"
        if piece in _MATHS:
            return _MATHS[piece]
        return piece if piece in "0123456789.,:;!()/* " else rf"\mbox{{{_escape(piece)}}}"

    return re.sub("[A-Za-z]+|.", symbol, unescape(text), flags=re.DOTALL)


def formula(markup: str) -> str:
    """The figures' markup, all of it mathematics."""
    tex, depth, italic = "", 0, False
    for piece in _TAG.split(markup):
        if piece in ("<i>", "</i>"):
            italic = piece == "<i>"
        elif piece in ("<sub>", "<sup>"):
            if depth < _MOST_SCRIPTS:
                base = "{}" if not tex or tex.endswith(("{", "'", "\0")) else ""
                tex, depth = tex + base + ("_{" if piece == "<sub>" else "^{"), depth + 1
        elif piece in ("</sub>", "</sup>"):
            tex, depth = tex + "}\0" * bool(depth), max(0, depth - 1)  # \0 marks a script's end
        else:
            tex += _symbols(piece, italic)
    tidy = re.sub(" (?=[_^}|(),])", "", " ".join(tex.replace("\0", "").split()))
    return "$" + tidy + "}" * depth + "$" if tidy else ""


def _is_maths(word: str) -> bool:
    return bool(_TAG.search(word)) or any(letter in _MATHS for letter in unescape(word))


def _words(markup: str) -> list[str]:
    """Parted at spaces, except those within an index."""
    words = [""]
    for piece in markup.replace("<br>", " ").split(" "):
        opened = len(re.findall("<su[bp]>", words[-1])) > len(re.findall("</su[bp]>", words[-1]))
        words[-1:] = [f"{words[-1]} {piece}"] if opened else [words[-1], piece]
    return [word for word in words if word]


def from_markup(markup: str) -> str:
    """Words as text, and each formula among them as one piece of mathematics."""
    runs: list[list[str]] = []
    joins = False
    for word in _words(markup):
        bare, operator = unescape(word).rstrip(",.;:"), unescape(word) in _OPERATORS
        last = unescape(runs[-1][-1]) if runs else ""
        follows = joins and (_is_maths(word) or _OPERAND.fullmatch(bare))
        leads = operator and last and (_OPERAND.fullmatch(last) or _is_maths(runs[-1][-1]))
        if follows or (leads and last[-1] not in ",.;:"):
            runs[-1].append(word)
        else:
            runs.append([word])
        joins = operator
    return " ".join(_run(" ".join(run)) for run in runs)


def _run(markup: str) -> str:
    if not _is_maths(markup):
        return _escape(unescape(markup))
    stop = re.search(r"[,.:]*$|(?<![a-z0-9]);$", markup)
    end = stop.start() if stop else len(markup)
    return formula(markup[:end]) + markup[end:]


def prose(text: str) -> str:
    """Plain text, with its Greek letters and signs set as mathematics."""
    markup = italic_greek(plain(" ".join(text.split())))
    return from_markup(_FIGURE.sub(lambda found: scientific(found[0]), markup))
