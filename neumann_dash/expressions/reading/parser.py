"""Reading the text of an option: all that the rest of the package calls."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from ..tree import Node, functionals
from .builder import build, check_free
from .calculus import value_at
from .lines import Line
from .pieces import Piece, Site
from .syntax import Tree, handed_on, is_equation, stated_interval, syntax_of, unknown_names
from .tokens import Context, Source, Span

__all__ = [
    "Context",
    "Reading",
    "Relation",
    "is_equation",
    "parse",
    "read",
    "stated_interval",
    "unknown_names",
]

MAX_FUNCTIONALS = 20  # each adds a row and a column to every Newton system


@dataclass(frozen=True)
class Relation:
    """Two or more equal `sides`; or else a `word` such as periodic, with its arguments as sides."""

    sides: tuple[Node, ...]
    span: Span
    word: str = ""


@dataclass(frozen=True)
class Reading:
    """`context` is that of the texts that go with this one."""

    relations: tuple[Relation, ...]
    notices: tuple[str, ...]
    context: Context


def parse(option: str, text: str, params: Mapping[str, float]) -> tuple[Node, list[str]]:
    """The tree of an expression on [0, 1], and a notice for each ambiguous reading."""
    reading = read(option, text, Context(params))
    return reading.relations[0].sides[0], list(reading.notices)


@lru_cache(maxsize=64)
def read(option: str, text: str, context: Context) -> Reading:
    """The option decides what may appear. "equation" and "conditions" take relations; "f" takes
    t, u, H and functionals; "H" takes functionals; any other takes constants only."""
    syntax = syntax_of(option, text, tuple(context.params), context.unknown, context.variable)
    source = Source(option, text, context, list(syntax.notices))
    site = Site(source, syntax.roles)
    relations = [
        relation
        for place, (line, trees) in enumerate(syntax.lines)
        for relation in _relations(site, line, trees, is_first=not place)
    ]
    if len(functionals(side for each in relations for side in each.sides)) > MAX_FUNCTIONALS:
        reason = f"at most {MAX_FUNCTIONALS} integrals and point values are allowed"
        raise source.error(reason, (0, len(text)))
    return Reading(tuple(relations), tuple(source.notices), handed_on(source, syntax.roles))


def _relations(site: Site, line: Line, trees: list[Tree], is_first: bool) -> list[Relation]:
    """One for each point at which the line holds."""
    sides = [build(site, tree) for tree in trees]
    points = [sides.pop()] if line.place else []
    if line.on_boundary:
        points += map(Piece, site.source.context.interval)
    site.span = line.span
    if line.word and points:  # "regular at 0" is regular(0)
        sides, points = points, []
    if points:
        at_points = [tuple(value_at(site, side.node, point) for side in sides) for point in points]
        return [Relation(values, line.span) for values in at_points]
    for side in sides:
        check_free(site, side)
        if side.rule == "comparison" and site.source.has_relations:
            reason = "an inequality is no side of an equation; set it off with a comma or brackets"
            raise site.error(reason, side.span)
    if is_first:
        _note_variables(site, sides)
    return [Relation(tuple(side.node for side in sides), line.span, line.word)]


def _note_variables(site: Site, sides: list[Piece]) -> None:
    own = site.roles.variable
    spans = {name: side.free[name] for side in sides for name in side.variables}
    meant = own or next(iter(spans), "")
    for name, span in spans.items():
        if name != meant:
            site.source.note(span, f"the same variable as {meant}")
        elif name == own and site.roles.is_guess:
            site.source.note(span, "the variable; if it is a constant, declare it")
