"""A problem in LaTeX, built from its trees alone, with every constant as it was typed."""

from ...expressions.printing import name_latex, to_latex
from ...expressions.tree import ONE, ZERO
from ...problems.problem import Problem
from ...problems.statement import Condition, Equality, Regular, Statement

NORMS = {"sup": r"\|u\|_\infty", "l2": r"\|u\|_2"}


def _condition(condition: Condition, statement: Statement) -> str:
    if isinstance(condition, Regular):
        return rf"u \mbox{{ regular at }} t = {to_latex(statement.interval[condition.end])}"
    return f"{to_latex(condition.left)} = {to_latex(condition.right)}"


def _conditions(statement: Statement) -> list[str]:
    """Two with the same right side are written as a chain."""
    first, second = statement.conditions
    if isinstance(first, Equality) and isinstance(second, Equality) and first.right is second.right:
        return [f"{to_latex(first.left)} = {_condition(second, statement)}"]
    return [_condition(condition, statement) for condition in statement.conditions]


def statement_parts(problem: Problem) -> dict[str, list[str]]:
    """Formulas for the equation, interval, H, conditions and parameters, in that order."""
    statement = problem.statement
    start, end = map(to_latex, statement.interval)
    return {
        "equation": [_condition(statement.equation, statement)],
        "interval": [f"{start} < t < {end}"],
        "H": [] if statement.H is None else [f"H = {to_latex(statement.H)}"],
        "conditions": _conditions(statement),
        "parameters": [
            f"{name_latex(name)} = {to_latex(statement.params[name])}"
            for name in problem.statement.used_params
        ],
    }


def problem_parts(problem: Problem, varied: str | None = None) -> list[str]:
    """The whole problem, the equation first. The paper's own form leaves out its interval.

    `varied` names ω or a parameter that has no one value, as in a map.
    """
    parts = statement_parts(problem)
    if varied == "omega" and problem.equation is None:  # the statement has its value written in
        sign, right = "-" * (problem.epsilon == -1), to_latex(problem.statement.equation.right)
        parts["equation"] = [rf"{sign}u'' + \omega^{{2}}\,u = {right}"]
    if problem.equation is None and problem.bc and problem.statement.interval == (ZERO, ONE):
        del parts["interval"]
    named = zip(problem.statement.used_params, parts.pop("parameters"), strict=True)
    parameters = [formula for name, formula in named if name != varied]
    stated = [formula for formulas in parts.values() for formula in formulas]
    return [*stated, rf"{NORMS[problem.norm]} = \rho", *parameters]


def without_packages(formula: str) -> str:
    """The same formula, for a document that does not load amsmath."""
    return formula.replace(r"\operatorname", r"\mathrm")
