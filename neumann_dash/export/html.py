"""Problems and tables in HTML, for the report and for notebooks. Whatever was typed is escaped."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader
from latex2mathml.converter import convert

from ..problems.problem import Problem
from .aligning import NUMBER, paddings
from .latex.problem import problem_parts
from .tables import Table


def _formulas(problem: Problem) -> list[str]:
    """MathML, made from the trees alone."""
    # Chromium would raise a prime twice: once as a superscript, and once as a glyph. It would
    # also space a sign as if it were a subtraction.
    parts = (
        part.replace("'", "{′}").replace("= -", r"= \mbox{−}") for part in problem_parts(problem)
    )
    return [convert(rf"\displaystyle {part}") for part in parts]


def _aligned(column: Sequence[str]) -> list[tuple[str, str]]:
    """Each cell, after what must be left blank to bring its decimal point under the others."""
    return [
        (blank.replace("-", "−"), cell.replace("-", "−")) if NUMBER.fullmatch(cell) else ("", cell)
        for blank, cell in zip(paddings(column), column, strict=True)
    ]


def _rows(table: Table) -> list[tuple[tuple[str, str], ...]]:
    return list(zip(*map(_aligned, zip(*table.rows, strict=True)), strict=True))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("neumann_dash.export"), autoescape=True, trim_blocks=True
    )
    environment.globals |= {"formulas_of": _formulas, "rows_of": _rows}
    return environment


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(**values)
