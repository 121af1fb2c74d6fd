"""What a notebook shows of a problem or a result."""

from dataclasses import replace

from ..problems.problem import Problem
from ..results.proofs import Proofs
from ..results.records import Bounds, Result
from .html import render
from .tables import Table, bounds_table, eigenpair_table, missing_table, proof_table, turning_table

_MOST_ROWS = 200


def _shortened(table: Table) -> Table:
    if len(table.rows) <= _MOST_ROWS:
        return table
    caption = f"{table.caption}. The first {_MOST_ROWS} rows of {len(table.rows):,}"
    return replace(table, caption=caption, rows=table.rows[:_MOST_ROWS])


def _tables(shown: Result | Bounds | Proofs) -> list[Table]:
    if isinstance(shown, Result):
        more = [turning_table(shown), missing_table(shown)]
        return [eigenpair_table(shown), *(table for table in more if table.rows)]
    return [bounds_table(shown) if isinstance(shown, Bounds) else proof_table(shown)]


def to_html(shown: object) -> str | None:
    """Tables, under the typeset problem."""
    if isinstance(shown, Problem):
        return render("notebook.html", problem=shown, tables=[], notices=shown.notices)
    if isinstance(shown, Result | Bounds | Proofs):
        tables = map(_shortened, _tables(shown))
        return render("notebook.html", problem=shown.problem, tables=tables, notices=shown.notices)
    return None
