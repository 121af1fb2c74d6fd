"""The two conditions of a problem, by name or as typed."""

from itertools import pairwise

from ..errors import InputError
from ..expressions.operations import bind
from ..expressions.reading.parser import Context, parse_relations
from ..expressions.tree import ZERO, Node, make
from .statement import Condition, Equality, Regular

# Whether u itself, rather than u', vanishes at the left end and at the right.
BOUNDARY_CONDITIONS = {
    "neumann": (False, False),
    "dirichlet": (True, True),
    "dirichlet-neumann": (True, False),
    "neumann-dirichlet": (False, True),
}


def named_conditions(bc: str, interval: tuple[Node, Node]) -> tuple[Condition, Condition]:
    left, right = (
        Equality(make("at" if pinned else "slope_at", end), ZERO)
        for pinned, end in zip(BOUNDARY_CONDITIONS[bc], interval, strict=True)
    )
    return left, right


def read_conditions(text: str, context: Context, notices: list[str]) -> tuple[Condition, Condition]:
    relations, readings = parse_relations("conditions", text, context)
    notices += readings
    found: list[Condition] = []
    start, end = context.interval
    for relation in relations:
        if relation.word == "periodic":
            found += [Equality(make(op, start), make(op, end)) for op in ("at", "slope_at")]
        elif relation.word == "regular":
            place = bind(relation.sides[0], context.params)
            found.append(Regular(int(place is bind(end, context.params))))
        elif "functional" not in relation.sides[-1].needs:
            found += [Equality(side, relation.sides[-1]) for side in relation.sides[:-1]]
        else:
            found += [Equality(*pair) for pair in pairwise(relation.sides)]
    if len(found) != 2:
        raise InputError("conditions", f"must be two, not {len(found)}")
    return found[0], found[1]
