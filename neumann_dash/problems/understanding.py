"""From the texts of a problem to its statement and its formulas."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from ..errors import InputError, UnsupportedError
from ..expressions.derivative import derivative
from ..expressions.reading.parser import Context, Reading, read, unknown_names
from ..expressions.tree import DDU, LAMBDA, ONE, TWO, UNKNOWN_BY_ORDER, ZERO, H, Node, U, make
from .conditions import Stated, check_conditions, named_conditions, stated_conditions
from .formulas import Formulas, bound
from .statement import Equality, Statement
from .values import constant, constant_tree, pair


@dataclass(frozen=True)
class Texts:
    """All that decides a statement, with every constant as it was typed."""

    epsilon: int | None
    omega: str | None
    f: str | None
    equation: str | None
    H: str | None
    bc: str | None
    conditions: str | None
    interval: tuple[str, str]
    params: tuple[tuple[str, str], ...]


@lru_cache(maxsize=32)
def understand(texts: Texts, norm: str) -> tuple[Statement, Formulas, tuple[str, ...]]:
    """The problem, checked, and a notice for each ambiguous reading."""
    values = {name: constant(text) for name, text in texts.params}
    start, end = (constant_tree(text, values) for text in texts.interval)
    context, f = Context(values, (start, end)), None
    if texts.equation is None:
        reading = read("f", texts.f or "", context)
        f = reading.relations[0].sides[0]
        left = _paper_operator(texts.epsilon, constant_tree(texts.omega or "0"))
        equation = Equality(left, make("mul", LAMBDA, f))
    else:
        reading = read("equation", texts.equation, context)
        equation = _equation(texts.equation, reading)
    notices, context = list(reading.notices), reading.context
    stated = _conditions(texts, reading, notices)
    conditions = stated[0].condition, stated[1].condition
    params = {name: constant_tree(text) for name, text in texts.params}
    is_named = H in Statement(equation, conditions, context.interval, None, params).nodes()
    functional = _functional(texts.H, is_named, context, notices)
    statement = Statement(equation, conditions, context.interval, functional, params, f)
    formulas = bound(statement, norm)
    if texts.equation is not None:
        _check_equation(texts.equation, reading, statement, formulas)
    if texts.bc is None:
        check_conditions(stated, formulas)
    return statement, formulas, tuple(dict.fromkeys(notices))


def _paper_operator(epsilon: int | None, omega: Node) -> Node:
    """εu″ + ω²u, as one would write it."""
    leading = DDU if epsilon == 1 else make("neg", DDU)
    if omega is ZERO:
        return leading
    return make("add", leading, U if omega is ONE else make("mul", make("pow", omega, TWO), U))


def _equation(text: str, reading: Reading) -> Equality:
    first, *others = reading.relations
    for other in others:
        if len(other.sides) == 1 and not other.word:
            reason = "this is no equation; a comma only parts two of them, so write decimals as 0.5"
            raise InputError("equation", reason, text, other.span)
        if any(side.needs.intersection(UNKNOWN_BY_ORDER) for side in other.sides):
            reason = "this is a second equation, and systems are not solved"
            raise UnsupportedError("equation", reason, text, other.span)
    if first.word or len(first.sides) == 1:
        reason = "has no =; write both sides, as in -u'' = lambda*exp(u)"
        raise InputError("equation", reason, text, first.span)
    if len(first.sides) > 2:
        raise InputError("equation", "has more than one =; keep two sides", text, first.span)
    if not any("ddu" in side.needs for side in first.sides):
        reason = "has no u'', and only equations of second order are solved"
        raise InputError("equation", reason, text, first.span)
    return Equality(*first.sides)


def _conditions(texts: Texts, reading: Reading, notices: list[str]) -> list[Stated]:
    """From `bc` or `conditions`, or pasted with the equation. Where both are there, they agree."""
    context = reading.context
    found: list[Stated] = []
    if texts.bc is not None:
        found = [Stated(each) for each in named_conditions(texts.bc, context.interval)]
    elif texts.conditions is not None and (texts.conditions.strip() or not reading.relations[1:]):
        own = read("conditions", texts.conditions, context)
        notices += own.notices
        found = stated_conditions("conditions", texts.conditions, own.relations, context)
    if reading.relations[1:]:
        pasted = stated_conditions("equation", texts.equation or "", reading.relations[1:], context)
        if found and {each.condition for each in found} != {each.condition for each in pasted}:
            raise pasted[0].error("holds conditions that differ from those given; keep one pair")
        return found or pasted
    if not found:
        reason = "are needed with an equation, as in u(0) = 0; u'(1) = 0. Or name them with bc"
        raise InputError("conditions", reason)
    return found


def _functional(
    text: str | None, is_named: bool, context: Context, notices: list[str]
) -> Node | None:
    if is_named and text is None:
        raise InputError("H", "is named in the problem, but not given; define it, as in int(u)")
    if not is_named:
        if text and text.strip() and context.interval == (ZERO, ONE):
            read("H", text, context)  # a slip is still worth knowing of
        return None
    reading = read("H", text or "", context)
    notices += reading.notices
    return reading.relations[0].sides[0]


def _check_equation(text: str, reading: Reading, statement: Statement, formulas: Formulas) -> None:
    span = reading.relations[0].span
    if LAMBDA not in statement.nodes():
        reason = "has no λ, and neither have the conditions; call the eigenvalue lambda"
        if "lam" in statement.params:
            reason += " (lam is declared as a parameter)"
        raise InputError("equation", reason, text, span)
    if derivative(formulas.residual, DDU) is ZERO:
        reason = "has no u'' left, as its coefficient is 0; only second order is solved"
        raise InputError("equation", reason, text, span)


def with_unknown_names(
    error: InputError,
    given: Mapping[str, str | None],
    interval: object,
    params: Mapping[str, float],
) -> InputError:
    """The error, with the undeclared names of all the problem's texts, which are `given` by option.

    Where declaring them would only lead to a kind of problem that is not solved, that error.
    """
    if not error.unknown:
        return error
    texts = {option: text for option, text in given.items() if text}
    names = [*error.unknown, *unknown_names(texts, params)]
    with suppress(InputError):
        for end in pair("interval", interval):
            if isinstance(end, str):
                names += unknown_names({"interval": end}, params)
    if "equation" in texts and not re.search("lam|λ|𝜆", " ".join(texts.values()), re.IGNORECASE):
        reason = f"{error.reason}. There is no λ: call the eigenvalue lambda"
        error = InputError(error.option, reason, error.text, error.span)
    error.unknown = tuple(dict.fromkeys(names))
    try:
        read(error.option, error.text, Context({**dict.fromkeys(names, 1.0), **params}))
    except UnsupportedError as deeper:
        return deeper
    except InputError:
        pass
    return error
