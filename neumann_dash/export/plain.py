"""A problem and its tables as plain text."""

from ..problems.problem import Problem
from ..problems.values import exact_text
from .tables import Table

_NORMS = {"sup": "max |u|", "l2": "sqrt(int(u^2))"}


def problem_text(problem: Problem, varied: str | None = None) -> str:
    """The problem as it was understood, for the head of a plain table."""
    statement = problem.statement
    values = {name: problem.params[name] for name in problem.statement.used_params}
    if problem.epsilon is not None and problem.omega is not None:
        values = {"epsilon": problem.epsilon, "omega": problem.omega} | values
    start, end = map(statement.text, statement.interval)
    equation = statement.equation_text
    if varied == "omega" and statement.f is not None:  # the statement has its value written in
        left = "-u''" if problem.epsilon == -1 else "u''"
        equation = f"{left} + omega^2*u = lambda*({statement.text(statement.f)})"
    lines = {
        "Equation": f"{equation}  on ({start}, {end})",
        "Conditions": statement.conditions_text,
        "H": statement.H and statement.text(statement.H),
        "Parameters": ", ".join(
            f"{name} varies" if name == varied else f"{name} = {exact_text(value)}"
            for name, value in values.items()
        ),
        "Norm": f"ρ = {_NORMS[problem.norm]}",
    }
    return "".join(f"{label + ':':<12}{text}\n" for label, text in lines.items() if text)


def to_plain(table: Table) -> str:
    lines = [table.header, *([cell or "·" for cell in row] for row in table.rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    body = (
        "  ".join(c.ljust(w) for c, w in zip(line, widths, strict=True)).rstrip() for line in lines
    )
    return "\n".join([table.caption, *body]) + "\n"
