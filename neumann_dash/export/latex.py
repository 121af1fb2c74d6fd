"""LaTeX: the problem, tables, and text made safe for it."""

import math
import re
from dataclasses import replace

from ..expressions.printing import name_latex, number_latex, to_latex
from ..expressions.reading.vocabulary import GREEK
from ..options.request import used_parameters
from ..problems.problem import Problem
from .tables import Table

BIBTEX = r"""@misc{veltri-neumann,
  author = {Veltri, Giuseppe Antonio},
  title  = {An eigenvalue result for {N}eumann {BVP}s with functional terms},
  note   = {Preprint}
}
"""

_SYMBOLS = {
    **{letter: f"$\\{name}$" for letter, name in GREEK.items()},
    **{letter: "\\" + letter for letter in "&%$#_{}"},
    **{letter: f"${letter}$" for letter in "<>|"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "[": "{[}",
    "]": "{]}",
    "−": "$-$",
    "±": r"$\pm$",
    "≈": r"$\approx$",
    "≤": r"$\le$",
    "‖": r"$\|$",
    "∞": r"$_\infty$",
    "₀": "$_0$",
    "⁺": "$^+$",
    "⁻": "$^-$",
    "’": "'",
    "–": "--",
}
_PAGE = 36  # rows
_LINE = 345  # points: the text width of the article class
_DIGIT = {"small": 4.63, "footnotesize": 4.25, "scriptsize": 3.99}  # points
_NUMBER = re.compile(r"(-?[0-9.]+|[-+])(?:e([-+][0-9]+))?")


def escape(text: str) -> str:
    """Text that pdflatex sets as text, whatever it holds."""
    plain = (_SYMBOLS.get(c) or (c if c.isascii() and c.isprintable() else " ") for c in text)
    return "".join(plain)


def _cell(text: str) -> str:
    if number := _NUMBER.fullmatch(text):
        power = rf"\times 10^{{{int(number[2])}}}" if number[2] else ""
        return f"${number[1]}{power}$"
    return escape(text) or "--"


def _size(table: Table) -> str:
    """The largest type in which the table fits the line, or else the smallest."""

    def digits(cell: str) -> int:
        number = _NUMBER.fullmatch(cell)
        return len(cell) + (3 if number and number[2] else 0)  # a power of ten is wider than e

    widths = [max(map(digits, column)) for column in zip(table.header, *table.rows, strict=True)]
    spare = {
        name: (_LINE - sum(widths) * digit) / (2 * len(widths)) for name, digit in _DIGIT.items()
    }
    name = next((name for name in spare if spare[name] >= 3), "scriptsize")
    return rf"\{name}\setlength{{\tabcolsep}}{{{min(6, max(2, spare[name])):.1f}pt}}"


def _omega_squared(omega: float) -> str:
    for text, value in ((r"\frac{\pi^2}{4}", 0.5), (r"\pi^2", 1.0)):
        if abs(omega - value * math.pi) < 1e-15:
            return text + r"\,"
    base = number_latex(omega)
    return "" if omega == 1 else (f"({base})" if "^" in base else base) + r"^2\,"


def _assignment(name: str, value: float) -> str:
    relation = "=" if float(f"{value:.8g}") == value else r"\approx"
    return f"{name_latex(name)} {relation} {number_latex(value, 8)}"


def problem_parts(problem: Problem) -> list[str]:
    """The equation, the boundary conditions, H and the parameters, as formulas."""
    formulas = problem.formulas
    left = ("-" if problem.epsilon < 0 else "") + "u''"
    if problem.omega:
        left += f" + {_omega_squared(problem.omega)}u"
    f = to_latex(formulas.f)
    if formulas.f.op in ("add", "sub") or f.startswith("-"):
        f = rf"\left({f}\right)"
    times = r" \cdot " if f[0].isdigit() else r"\,"
    ends = ["u" if pinned else "u'" for pinned in problem.pinned]
    return [
        rf"{left} = \lambda{times}{f}",
        *([] if formulas.H is None else [f"H = {to_latex(formulas.H)}"]),
        f"{ends[0]}(0) = {ends[1]}(1) = 0",
        r"\|u\|_\infty = \rho",
        *(_assignment(n, problem.params[n]) for n in used_parameters(problem)),
    ]


def to_latex_table(table: Table, problem: Problem) -> str:
    """Table environments that need no package; several, if one would not fit on a page."""
    if len(table.rows) > _PAGE:
        parts = (table.rows[k : k + _PAGE] for k in range(0, len(table.rows), _PAGE))
        return "\n".join(to_latex_table(replace(table, rows=rows), problem) for rows in parts)
    statement = ", ".join(f"${part}$" for part in problem_parts(problem))
    header, *body = (
        "    " + " & ".join(map(_cell, row)) + r" \\" for row in (table.header, *table.rows)
    )
    lines = [
        r"\begin{table}[htbp]",
        rf"  \centering{_size(table)}\renewcommand{{\arraystretch}}{{1.15}}",
        rf"  \caption[]{{{escape(table.caption)}. The problem is {statement}.}}".replace(
            r"\operatorname", r"\mathrm"
        ),
        r"  \medskip",
        rf"  \begin{{tabular}}{{{'l' * len(table.header)}}}",
        r"    \hline",
        header,
        r"    \hline",
        *body,
        r"    \hline",
        r"  \end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"
