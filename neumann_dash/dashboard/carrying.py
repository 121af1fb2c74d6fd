"""Carrying a problem over between the paper's form and a whole equation."""

import re
from contextlib import suppress
from typing import Any

from ..errors import InputError
from ..expressions.reading.parser import is_equation
from ..expressions.tree import DDU, DU, LAMBDA, ONE, TWO, ZERO, Node, U, make, walk
from ..problems.arguments import PROBLEM_KEYS
from ..problems.problem import Problem
from ..problems.statement import Statement
from .form import Form, implied

_NAMES_F = re.compile(r"\W*f\s*(\([^=]*\))?\s*:?=")  # as in f(t, u) = …
_PRIME_OR_LAMBDA = re.compile(r"['′″λ]|lambda", re.IGNORECASE)  # tells an equation with a slip
_SIGNS = {DDU: "1", make("neg", DDU): "-1"}


def _omega(term: Node) -> Node | None:
    """ω, if the term is ω²u with a constant ω."""
    if term is U:
        return ONE
    if term.op != "mul" or term.args[1] is not U:
        return None
    square = term.args[0]
    if any(not node.args and node.op not in ("number", "pi") for node in walk([square])):
        return None
    is_square = square.op == "pow" and square.args[1] is TWO
    return square.args[0] if is_square else make("sqrt", square)


def _without_lambda(product: Node) -> Node | None:
    """The product with its first factor, λ, taken out."""
    if product is LAMBDA:
        return ONE
    rest = _without_lambda(product.args[0]) if product.op in ("mul", "div") else None
    if rest is ONE and product.op == "mul":
        return product.args[1]
    return rest and make(product.op, rest, product.args[1])


def _paper_form(statement: Statement) -> Form | None:
    """ε, ω and f, if the equation is written as ±u″ + ω²u = λf."""
    left, f = statement.equation.left, _without_lambda(statement.equation.right)
    bend, omega = (left.args[0], _omega(left.args[1])) if left.op == "add" else (left, ZERO)
    if bend not in _SIGNS or omega is None or f is None:
        return None
    if LAMBDA in walk([f]) or f.needs & {DU.op, DDU.op}:
        return None
    return {"epsilon": _SIGNS[bend], "omega": statement.text(omega), "f": statement.text(f)}


def carried(problem: Problem) -> dict[str, Any]:
    """The texts for either form. An equation that is not the paper's makes way for Example 1."""
    statement, usual = problem.statement, implied({})
    paper = _paper_form(statement) if problem.equation else None
    return {
        "equation": statement.equation_text,
        "conditions": statement.conditions_text,
        "interval": ", ".join(map(statement.text, statement.interval)),
        "paper": paper or {key: usual[key] for key in PROBLEM_KEYS} | {"interval": "0, 1"},
        "is_paper": paper is not None,
    }


def pasted(form: Form) -> Form | None:
    """The conditions to go with an equation that stands in the box for f; None if none does.

    It keeps the ends that were chosen, unless it states conditions of its own.
    """
    text = form["f"] or ""
    if not is_equation(text) or _NAMES_F.match(text):
        return None
    own: Form = {"bc": None, "conditions": ""}
    given: dict[str, Any] = {"equation": text, "params": form["param"], "H": form["H"] or None}
    with suppress(InputError):
        Problem(**given)
        return own
    chosen: dict[str, Any] = {key: form[key] for key in own}
    with suppress(InputError):
        problem = Problem(**given, **chosen, interval=form["interval"] or None)
        return own | {"conditions": problem.statement.conditions_text}
    return chosen if _PRIME_OR_LAMBDA.search(text) else None
