"""Tables in LaTeX that need no package, line up at the decimal point, and fit an article's page."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ...problems.problem import Problem
from ..aligning import NUMBER, paddings
from ..tables import Table
from .problem import problem_parts, without_packages
from .text import prose

_PAGE = 36  # rows
_LINE = 345  # points: the text width of the article class
_EM = {"small": 9.25, "footnotesize": 8.5, "scriptsize": 7.97}  # points, in each size of type
_LARGEST, *_, _SMALLEST = _EM
_LEAST_PADDING, _USUAL_PADDING = 2.5, 6.0  # \tabcolsep, in points
_DIGIT, _POINT, _MINUS, _LETTER = 0.5, 0.28, 0.78, 0.5  # ems
_POWER, _SMALL = 1.95, 0.82  # ems of "× 10", and the size of its exponent
_PARAGRAPH = 14.0  # ems; longer text is broken into lines
_MOST_UNSPLIT = 8  # columns; a table with more is split rather than set in smaller type
_MOST_FLOATS = 16  # LaTeX holds only so many back
_LABEL = re.compile(r"[A-Z]-?[0-9]+[-+]?")  # of a branch
_NEVER_TYPED = 13  # significant digits: a norm with so many comes from dividing up a range
_NORM_DIGITS = 5
_EVEN = 1e-13  # of the largest norm: those of a range are evenly spaced to 14 digits


@dataclass(frozen=True)
class _Column:
    """Its LaTeX, and its width in ems."""

    header: str
    cells: list[str]
    width: float


def _cell(cell: str) -> str:
    if cell in ("+", "-") or (len(cell) == 1 and cell.isascii() and cell.isalpha()):
        return f"${cell}$"
    if _LABEL.fullmatch(cell):
        return r"$\mathrm{" + re.sub("([-+])", r"{\1}", cell) + "}$"
    if number := NUMBER.fullmatch(cell):
        sign, whole, decimals, exponent = number.groups("")
        power = rf"\times 10^{{{int(exponent)}}}" if exponent else ""
        return f"${'-' * bool(sign)}{whole}{decimals}{power}$"
    return prose(cell) or "--"


def _width(number: str) -> float:
    """In ems. What is no number is a letter, a sign or a dash."""
    if not (parts := NUMBER.fullmatch(number)):
        return _LETTER
    mantissa = parts["sign"] + parts["whole"] + (parts["decimals"] or "")
    if not parts["exponent"]:
        return _ems(mantissa)
    return _ems(mantissa) + _POWER + _SMALL * _ems(str(int(parts["exponent"])))


def _ems(figures: str) -> float:
    return sum(_DIGIT if sign.isdigit() else _POINT if sign == "." else _MINUS for sign in figures)


def _number_column(header: str, cells: Sequence[str]) -> _Column:
    """Flush left, with as much blank before each number as brings its point under the others."""
    padded = list(zip(paddings(cells), cells, strict=True))
    latex = [rf"\phantom{{${blank}$}}" * bool(blank) + _cell(cell) for blank, cell in padded]
    width = max(_ems(blank) + _width(cell) for blank, cell in padded)
    header_width = _LETTER * len(header)
    if header_width > width + _LETTER:  # the numbers go under the middle of their header
        latex = [rf"\hspace{{{(header_width - width) / 2:.1f}em}}{cell}" for cell in latex]
    return _Column(rf"\multicolumn{{1}}{{c}}{{{_cell(header)}}}", latex, max(width, header_width))


def _column(header: str, cells: Sequence[str]) -> _Column:
    has_numbers = any(map(NUMBER.fullmatch, cells))
    if has_numbers and all(NUMBER.fullmatch(cell) or len(cell) < 2 for cell in cells):
        return _number_column(header, cells)
    width = _LETTER * max(map(len, (header, *cells)))
    if width <= _PARAGRAPH:
        return _Column(_cell(header), [_cell(cell) for cell in cells], width)
    latex = [rf"\parbox[t]{{{_PARAGRAPH:g}em}}{{\raggedright {_cell(c)}\strut}}" for c in cells]
    return _Column(_cell(header), latex, _PARAGRAPH)


def _padding(columns: Sequence[_Column], size: str) -> float:
    """The points on each side of a column with which the table would fill the line."""
    return (_LINE - _EM[size] * sum(column.width for column in columns)) / (2 * len(columns))


def _largest_size(columns: Sequence[_Column]) -> str | None:
    return next((size for size in _EM if _padding(columns, size) >= _LEAST_PADDING), None)


def _fitted(columns: list[_Column]) -> list[list[_Column]]:
    """The columns together, if they fit; or else in parts, each led by the first one."""
    key, *rest = columns
    size = _largest_size(columns)
    too_small = size is None or (size == _SMALLEST and len(columns) > _MOST_UNSPLIT)
    if not (too_small and rest):
        return [columns]
    for count in range(2, len(rest) + 2):
        length = math.ceil(len(rest) / count)
        parts = [[key, *rest[k : k + length]] for k in range(0, len(rest), length)]
        if all(_largest_size(part) == _LARGEST for part in parts):
            break
    return parts


def _with_short_norms(table: Table) -> Table:
    """Evenly spaced norms such as 0.076071428571429 are rounded, and the caption gives them."""
    if "ρ" not in table.header:
        return table
    k = list(table.header).index("ρ")
    cells = {row[k] for row in table.rows if NUMBER.fullmatch(row[k])}
    long = {
        c for c in cells if len(c.partition("e")[0].replace(".", "").lstrip("0")) >= _NEVER_TYPED
    }
    norms = sorted(map(float, cells))
    step = min((b - a for a, b in pairwise(norms)), default=0.0)
    if not (long and step and len(norms) > 2):
        return table
    first, length = norms[0], norms[-1] - norms[0]
    if length > 10 * len(norms) * step:  # most norms of such a range would have no row
        return table
    steps = round(length / step)
    nearest = (first + length * round((norm - first) / step) / steps for norm in norms)
    if any(abs(norm - even) > _EVEN * norms[-1] for norm, even in zip(norms, nearest, strict=True)):
        return table  # the caption could not give these norms back
    digits = max(_NORM_DIGITS, 3 + math.ceil(math.log10(norms[-1] / step)))
    rows = [
        [*row[:k], f"{float(row[k]):.{digits}g}" if row[k] in long else row[k], *row[k + 1 :]]
        for row in table.rows
    ]
    ends = " to ".join(f"{end:.15g}" for end in (norms[0], norms[-1]))
    said = f"The norms are rounded: they go from {ends} in {steps} equal steps"
    return replace(table, caption=f"{table.caption}. {said}", rows=rows)


def _environment(columns: Sequence[_Column], rows: slice, caption: str) -> str:
    size = _largest_size(columns) or _SMALLEST
    room = math.floor(10 * _padding(columns, size)) / 10
    padding = min(_USUAL_PADDING, max(_LEAST_PADDING, room))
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
    for part in _fitted(columns):
        for page in range(pages):
            rows = slice(page * length, (page + 1) * length)
            parts.append(_environment(part, rows, "Continued." if parts else caption))
            parts[-1] += "\\clearpage\n" * (len(parts) % _MOST_FLOATS == 0)
    return "\n".join(parts)
