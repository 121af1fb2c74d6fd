"""Tables in LaTeX that need no package, line up at the decimal point, and fit an article's page."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ..problems.problem import Problem
from .latex import problem_parts, without_packages
from .latex_text import prose
from .tables import Table

_PAGE = 36  # rows
_LINE = 345  # points: the text width of the article class
_EM = {"small": 9.25, "footnotesize": 8.5, "scriptsize": 7.97}  # points, in each size of type
_PADDING = (2.5, 6.0)  # the least and the usual \tabcolsep, in points
_DIGIT, _POINT, _MINUS, _LETTER = 0.5, 0.28, 0.78, 0.5  # ems
_POWER, _SMALL = 1.95, 0.82  # ems of "× 10", and the size of its exponent
_PARAGRAPH = 14.0  # ems; longer text is broken into lines
_MOST_UNSPLIT = 8  # columns; a table with more is split rather than set in smaller type
_MOST_FLOATS = 16  # LaTeX holds only so many back
_NUMBER = re.compile(r"([-−]?)([0-9]+)(\.[0-9]*)?(?:e([-+]?[0-9]+))?")
_LABEL = re.compile(r"[A-Z]-?[0-9]+[-+]?")  # of a branch
_NEVER_TYPED = 13  # significant digits: a norm with so many comes from dividing up a range
_NORM_DIGITS = 5


@dataclass(frozen=True)
class _Column:
    """Its LaTeX, and its width in ems."""

    header: str
    cells: list[str]
    width: float


def _text(cell: str) -> str:
    if cell in ("+", "-") or (len(cell) == 1 and cell.isascii() and cell.isalpha()):
        return f"${cell}$"
    if _LABEL.fullmatch(cell):
        return r"$\mathrm{" + re.sub("([-+])", r"{\1}", cell) + "}$"
    if _NUMBER.fullmatch(cell):
        return _number_column("", [cell]).cells[0]
    return prose(cell) or "--"


def _number_column(header: str, cells: Sequence[str]) -> _Column:
    """Flush left, with as much blank before each number as brings its point under the others."""
    numbers = [_NUMBER.fullmatch(cell) for cell in cells]
    found = [number for number in numbers if number]
    signed, whole = any(n[1] for n in found), max(len(n[2]) for n in found)
    latex, tails = [], []
    for cell, number in zip(cells, numbers, strict=True):
        sign, digits, decimals, exponent = number.groups("") if number else ("", "0", "", "")
        blank = "-" * (signed and not sign) + "0" * (whole - len(digits))
        exponent = exponent and str(int(exponent))
        power = rf"\times 10^{{{exponent}}}" if exponent else ""
        own = f"${'-' * bool(sign)}{digits}{decimals}{power}$" if number else _text(cell)
        latex.append(rf"\phantom{{${blank}$}}" * bool(blank) + own)
        raised = _SMALL * (_DIGIT * len(exponent) + (_MINUS - _DIGIT) * ("-" in exponent))
        tail = _DIGIT * len(decimals) + (_POINT - _DIGIT) * bool(decimals)
        tails.append(
            tail + (_POWER + raised) * bool(exponent) if number else _LETTER * len(cell[1:])
        )
    width = _MINUS * signed + _DIGIT * whole + max(tails)
    if _LETTER * len(header) > width + _LETTER:  # the numbers go under the middle of their header
        indent = rf"\hspace{{{(_LETTER * len(header) - width) / 2:.1f}em}}"
        latex = [indent + cell for cell in latex]
    title = rf"\multicolumn{{1}}{{c}}{{{_text(header)}}}" if header else ""
    return _Column(title, latex, max(width, _LETTER * len(header)))


def _column(header: str, cells: Sequence[str]) -> _Column:
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
    if numbers and all(_NUMBER.fullmatch(cell) or len(cell) < 2 for cell in cells):
        return _number_column(header, cells)
    width = _LETTER * max(map(len, (header, *cells)))
    if width <= _PARAGRAPH:
        return _Column(_text(header), [_text(cell) for cell in cells], width)
    latex = [rf"\parbox[t]{{{_PARAGRAPH:g}em}}{{\raggedright {_text(c)}\strut}}" for c in cells]
    return _Column(_text(header), latex, _PARAGRAPH)


def _padding(columns: Sequence[_Column], size: str) -> float:
    return (_LINE - _EM[size] * sum(column.width for column in columns)) / (2 * len(columns))


def _fitted(columns: list[_Column]) -> Iterator[tuple[list[_Column], str]]:
    """The columns in the largest type that fits; or else in parts, each led by the first one."""
    sizes = _EM if len(columns) <= _MOST_UNSPLIT else ("small", "footnotesize")
    if size := next((size for size in sizes if _padding(columns, size) >= _PADDING[0]), None):
        yield columns, size
        return
    key, *rest = columns
    for count in range(2, len(rest) + 2):
        length = math.ceil(len(rest) / count) or 1
        parts = [[key, *rest[k : k + length]] for k in range(0, len(rest) or 1, length)]
        if all(_padding(part, "small") >= _PADDING[0] for part in parts):
            break
    for part in parts if rest else [columns]:
        yield part, next((s for s in _EM if _padding(part, s) >= _PADDING[0]), "scriptsize")


def _with_short_norms(table: Table) -> Table:
    """Evenly spaced norms such as 0.076071428571429 are rounded, and the caption gives them."""
    if "ρ" not in table.header:
        return table
    k = list(table.header).index("ρ")
    cells = {row[k] for row in table.rows if _NUMBER.fullmatch(row[k])}
    long = {
        c for c in cells if len(c.partition("e")[0].replace(".", "").lstrip("0")) >= _NEVER_TYPED
    }
    norms = sorted(map(float, cells))
    step = min((b - a for a, b in pairwise(norms)), default=0.0)
    if not (long and step and len(norms) > 2):
        return table
    counts = [(norm - norms[0]) / step for norm in norms]
    if counts[-1] > 10 * len(norms) or any(abs(count - round(count)) > 1e-3 for count in counts):
        return table  # these norms were found, not chosen: every digit counts
    digits = max(_NORM_DIGITS, 3 + math.ceil(math.log10(norms[-1] / step)))
    rows = [
        [*row[:k], f"{float(row[k]):.{digits}g}" if row[k] in long else row[k], *row[k + 1 :]]
        for row in table.rows
    ]
    ends = " to ".join(f"{end:.15g}" for end in (norms[0], norms[-1]))
    said = f"The norms are rounded: they go from {ends} in {round(counts[-1])} equal steps"
    return replace(table, caption=f"{table.caption}. {said}", rows=rows)


def _environment(columns: Sequence[_Column], rows: slice, size: str, caption: str) -> str:
    padding = min(_PADDING[1], max(_PADDING[0], math.floor(10 * _padding(columns, size)) / 10))
    body = zip(*(column.cells[rows] for column in columns), strict=True)
    lines = [
        r"\begin{table}[htbp]",
        rf"  \centering\{size}\setlength{{\tabcolsep}}{{{padding:.1f}pt}}"
        r"\renewcommand{\arraystretch}{1.15}",
        rf"  \caption[]{{{caption}}}",
        r"  \medskip\medmuskip=1mu",
        rf"  \begin{{tabular}}{{{'l' * len(columns)}}}",
        r"    \hline",
        "    " + " & ".join(column.header for column in columns) + r" \\",
        r"    \hline\noalign{\vskip 2pt}",
        *("    " + " & ".join(row) + r" \\" for row in body),
        r"    \hline",
        r"  \end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def to_latex_table(table: Table, problem: Problem, varied: str | None = None) -> str:
    """Several table environments, if one would be too long or too wide for a page."""
    table = _with_short_norms(table)
    columns = [_column(name, [row[k] for row in table.rows]) for k, name in enumerate(table.header)]
    statement = ", ".join(f"${without_packages(part)}$" for part in problem_parts(problem, varied))
    caption = rf"\sloppy {prose(table.caption)}. The problem is {statement}."
    pages = math.ceil(len(table.rows) / _PAGE) or 1
    length = math.ceil(len(table.rows) / pages)
    parts: list[str] = []
    for part, size in _fitted(columns):
        for page in range(pages):
            rows = slice(page * length, (page + 1) * length)
            parts.append(_environment(part, rows, size, "Continued." if parts else caption))
            parts[-1] += "\\clearpage\n" * (len(parts) % _MOST_FLOATS == 0)
    return "\n".join(parts)
