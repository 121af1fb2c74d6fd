"""From the texts of a problem to its statement."""

from dataclasses import dataclass

from ..errors import InputError
from ..expressions.reading.parser import Context, parse, parse_relations
from ..expressions.tree import DDU, LAMBDA, ONE, TWO, ZERO, H, Node, U, make, walk
from .conditions import named_conditions, read_conditions
from .statement import Equality, Statement
from .values import constant_tree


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


def understand(texts: Texts, values: dict[str, float]) -> tuple[Statement, list[str]]:
    """The statement, and a notice for each ambiguous reading. `values` are the parameters'."""
    start, end = (constant_tree(text, values) for text in texts.interval)
    context = Context(values, (start, end))
    f = None
    if texts.equation is None:
        f, notices = parse("f", texts.f or "", values, context.interval)
        left = _paper_operator(texts.epsilon, constant_tree(texts.omega or "0"))
        equation = Equality(left, make("mul", LAMBDA, f))
    else:
        equation, notices = _read_equation(texts.equation, context)
    if texts.conditions is None:
        conditions = named_conditions(texts.bc or "", context.interval)
    else:
        conditions = read_conditions(texts.conditions, context, notices)
    params = {name: constant_tree(text) for name, text in texts.params}
    named = Statement(equation, conditions, context.interval, None, params).nodes()
    if LAMBDA not in named:
        raise InputError("equation", "has no λ, and the conditions have none; write it as lambda")
    functional = None
    if H in named and texts.H is None:
        raise InputError("H", "is named in the problem, but not given; define it, as in int(u)")
    if H in named:
        functional, more = parse("H", texts.H or "", values, context.interval)
        notices += more
    elif texts.H and texts.H.strip() and context.interval == (ZERO, ONE):
        parse("H", texts.H, values)  # a slip is still worth knowing of
    return Statement(equation, conditions, context.interval, functional, params, f), notices


def _paper_operator(epsilon: int | None, omega: Node) -> Node:
    """εu″ + ω²u, as one would write it."""
    bend = DDU if epsilon == 1 else make("neg", DDU)
    if omega is ZERO:
        return bend
    return make("add", bend, U if omega is ONE else make("mul", make("pow", omega, TWO), U))


def _read_equation(text: str, context: Context) -> tuple[Equality, list[str]]:
    relations, notices = parse_relations("equation", text, context)
    if len(relations) > 1 or len(relations[0].sides) != 2:
        raise InputError("equation", "must be one equation, with one =", text, relations[-1].span)
    if DDU not in walk(relations[0].sides):
        raise InputError("equation", "has no u''", text, relations[0].span)
    return Equality(*relations[0].sides), notices
