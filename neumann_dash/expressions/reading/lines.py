"""A text of equations, cut into its lines and their sides, with the words that go with them."""

from dataclasses import dataclass, field

from .tokens import (
    Source,
    Span,
    Token,
    arguments,
    bracket,
    ends_operand,
    of_kind,
    outermost,
    span_of,
    split,
)
from .vocabulary import VARIABLE_NAMES, WORDS

_CLAUSES = ("in", "on", "for", "forall", "at", "when")
_is_equals = of_kind("EQUALS")


@dataclass
class Line:
    """Sides that are equal, or else a `word` with its arguments for sides.

    `place` is the c of "… at x = c"; `on_boundary` says that it holds at both ends.
    """

    sides: list[list[Token]]
    span: Span
    word: str = ""
    place: list[Token] = field(default_factory=list)
    on_boundary: bool = False


@dataclass
class Lines:
    """`ends` and `variable` are those of a clause such as "0 < x < 1"."""

    lines: list[Line] = field(default_factory=list)
    ends: list[list[Token]] = field(default_factory=list)
    variable: str = ""


def cut(source: Source, tokens: list[Token]) -> Lines:
    if len(bracket(tokens, 0)) == len(tokens) and outermost(tokens[1:-1], _is_equals):
        tokens = tokens[1:-1]  # a list of them

    def separates(token: Token) -> bool:
        is_mark = token.kind in ("_COMMA", "SEMICOLON", "STOP", "AND")
        return is_mark or source.is_word(token, "with", "subject", "to")

    found = Lines()
    for run in filter(None, split(tokens, separates)):
        for piece in _at_breaks(source, run):
            _add(source, piece, found)
    return found


def _at_breaks(source: Source, tokens: list[Token]) -> list[list[Token]]:
    """A line break or a wide space parts two statements, but not the two halves of a long one."""

    def is_statement(part: list[Token]) -> bool:
        part = _without_brackets(source, part)
        return (
            bool(outermost(part, of_kind("EQUALS", "COMPARE")))
            or any(source.is_word(token, *WORDS, "in") for token in part)
            or _is_label(part)
        )

    starts = [
        place
        for place in outermost(tokens, lambda token: token.kind not in ("EQUALS", "TIMES"))
        if place and ends_operand(tokens[place - 1])
        if tokens[place].apart or _follows_zero(tokens, place)
        if not source.is_word(tokens[place], *_CLAUSES)
    ]
    pieces: list[list[Token]] = [[]]
    for start, end in zip([0, *starts], [*starts, len(tokens)], strict=True):
        part = tokens[start:end]
        if pieces[-1] and is_statement(pieces[-1]) and is_statement(part):
            pieces.append([])
        pieces[-1] += part
    return pieces


def _follows_zero(tokens: list[Token], place: int) -> bool:
    """Nobody multiplies by 0 in "u(0) = 0 u(1) = 0"."""
    is_zero = tokens[place - 1].value == "0" and tokens[max(0, place - 2)].kind == "EQUALS"
    return is_zero and tokens[place].kind in ("NAME", "NUMBER")


def _without_brackets(source: Source, tokens: list[Token]) -> list[Token]:
    """The inside of a remark such as (0 < x < 1); any other tokens as they are."""
    inside = tokens[1:-1] if len(bracket(tokens, 0)) == len(tokens) else []
    is_remark = outermost(
        inside, lambda token: token.kind == "COMPARE" or source.is_word(token, "in")
    )
    return inside if is_remark else tokens


def _is_label(tokens: list[Token]) -> bool:
    return [token.kind for token in tokens] == ["_OPEN", "NUMBER", "_CLOSE"]


def _add(source: Source, tokens: list[Token], found: Lines) -> None:
    """One statement: a body, and perhaps a clause that says where it holds."""
    tokens = _without_brackets(source, tokens)
    start = next(iter(outermost(tokens, lambda t: source.is_word(t, *_CLAUSES))), len(tokens))
    if 0 < start < len(tokens) and tokens[start - 1].value in VARIABLE_NAMES:
        is_element = source.text[tokens[start].start :].startswith(("∈", "\\in"))
        if is_element or start == 1:  # the x of "x ∈ (0, 1)" belongs to the clause
            start -= 1
    body = tokens[:start]
    clause = [t for t in tokens[start:] if not source.is_word(t, *_CLAUSES, "all", "every")]
    is_inequality = outermost(body, of_kind("COMPARE")) and not outermost(body, _is_equals)
    line = None
    if is_inequality and found.lines:
        _read_range(source, body, found)
    elif _is_label(body) and found.lines:
        source.note(span_of(body), "as the number of an equation", verb="left out")
    elif body:
        line = _line(source, body)
        found.lines.append(line)
    if not clause:
        if start < len(tokens):
            raise source.error("something must follow this", tokens[-1].span)
    elif line and [token.value for token in clause] == ["partial", "Omega"]:
        line.on_boundary = True
    elif line and clause[2:] and clause[0].value in VARIABLE_NAMES and _is_equals(clause[1]):
        line.place = clause[2:]
    elif line and source.is_word(tokens[start], "at"):
        line.place = clause
    else:
        _read_range(source, clause, found)


def _line(source: Source, tokens: list[Token]) -> Line:
    span, is_call = span_of(tokens), len(bracket(tokens, 1)) == len(tokens) - 1
    if source.is_word(tokens[0], "eq") and is_call:
        sides, word = arguments(tokens, 1), ""
    elif source.is_word(tokens[0], *WORDS) and is_call:
        sides, word = arguments(tokens, 1), tokens[0].value.lower().replace("_", "-")
    else:
        sides, word = split(tokens, _is_equals), ""
    if not all(sides):
        raise source.error("something is missing on one side", span)
    for side in sides[1:-1] if not word else ():
        for place in outermost(side, of_kind("NAME")):
            is_spaced = source.text[side[place].start - 1] == " "
            if place and is_spaced and ends_operand(side[place - 1]):
                reason = "put ; before this if it starts another equation, or else *"
                raise source.error(reason, side[place].span)
    return Line(sides, span, word)


def _read_range(source: Source, tokens: list[Token], found: Lines) -> None:
    """x ∈ (0, 1) or Ω = (0, 1), less its words; 0 < x < 1; or an inequality such as u > 0."""
    span, values = span_of(tokens), [token.value for token in tokens]
    parts = split(tokens, of_kind("COMPARE"))
    variables = [name for part in parts if (name := _variable(source, part))]
    is_between = len(parts) == 3 and all(parts) and _variable(source, parts[1])
    is_radius = len(parts) == 2 and values[0] == "|" and _variable(source, parts[0][1:-1])
    if source.option != "equation" and (len(parts) == 1 or is_between or is_radius):
        raise source.error("a condition holds at points; give a range as `interval`", span)
    if "infty" in values or values[-1] == "R" or (len(parts) == 2 and variables):
        reason = "the interval must be finite; cut it off where the solution has decayed"
        raise source.error(reason, span)
    if is_radius:
        raise source.error("write the interval with both its ends, as in -1 < x < 1", span)
    if is_between:
        is_descending = values[len(parts[0])] in ("gt", "ge")
        ends = parts[::-2] if is_descending else parts[::2]
        found.variable = parts[1][0].value
    elif len(parts) > 1:
        advice = "of the problem; only=positive, lambda_min and lambda_max choose among solutions"
        source.note(span, advice, verb="left out")
        return
    else:
        if values[0] in VARIABLE_NAMES:
            found.variable, tokens = values[0], tokens[1:]
        if tokens and tokens[0].value in ("Omega", "I"):
            tokens = tokens[2:]
        ends = arguments(tokens, 0)
        if tokens and (len(ends) != 2 or not all(ends) or len(bracket(tokens, 0)) < len(tokens)):
            raise source.error("write the interval as in x ∈ (0, 1), or leave it out", span)
    if ends and found.ends and _spellings(ends) != _spellings(found.ends):
        raise source.error("this is a second interval; keep one", span)
    found.ends = ends or found.ends


def _variable(source: Source, part: list[Token]) -> str:
    """The name of a variable, if that is all there is. A y is likelier to be the unknown."""
    name = part[0].value if len(part) == 1 and source.is_undeclared(part[0]) else ""
    return name if name in VARIABLE_NAMES and name != "y" else ""


def _spellings(ends: list[list[Token]]) -> list[list[str]]:
    return [[token.value for token in end] for end in ends]
