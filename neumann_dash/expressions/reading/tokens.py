"""A text being read, its tokens, and ways to cut a list of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from ...errors import InputError, UnsupportedError, quoted
from ..tree import ONE, ZERO, Node

Span = tuple[int, int]

_MOST_NOTICES = 8  # for one text; more would bury the answer


@dataclass(frozen=True)
class Token:
    """`kind` is a terminal of grammar.lark, or else is dealt with before the grammar sees it."""

    kind: str
    value: str
    start: int
    end: int
    apart: bool = False  # a line break or a wide space comes before it

    @property
    def span(self) -> Span:
        return self.start, self.end

    def standing_for(self, kind: str, value: str) -> "Token":
        return replace(self, kind=kind, value=value)


@dataclass(frozen=True)
class Context:
    """What the rest of the problem says about a text.

    `unknown` and `variable` are a typed equation's own names for u and t; else they are empty.
    """

    params: Mapping[str, float]
    interval: tuple[Node, Node] = (ZERO, ONE)
    unknown: str = ""
    variable: str = ""

    def __hash__(self) -> int:
        return hash((*self.params.items(), self.interval, self.unknown, self.variable))


@dataclass
class Source:
    """The text of an option, and what reading it has found out so far."""

    option: str
    text: str
    context: Context
    notices: list[str] = field(default_factory=list)
    by: dict[str, Span] = field(default_factory=dict)  # the x of each u_x and du/dx

    @property
    def has_relations(self) -> bool:
        return self.option in ("equation", "conditions")

    @property
    def is_pointwise(self) -> bool:
        """Whether t and u may stand by themselves."""
        return self.option in ("equation", "f")

    @property
    def is_constant(self) -> bool:
        """Whether the option is a number, in which only parameters may stand."""
        return self.option not in ("f", "H", "equation", "conditions")

    def is_undeclared(self, token: Token) -> bool:
        """Whether it is a name, and no parameter's: only then can it be notation."""
        return token.kind == "NAME" and token.value not in self.context.params

    def is_word(self, token: Token, *words: str) -> bool:
        """Whether it is one of these words, in any letter case, and no parameter."""
        return self.is_undeclared(token) and token.value.lower() in words

    def error(self, reason: str, span: Span) -> InputError:
        return InputError(self.option, reason, self.text, span)

    def unsupported(self, reason: str, span: Span) -> InputError:
        return UnsupportedError(self.option, reason, self.text, span)

    @property
    def is_full(self) -> bool:
        return len(self.notices) > _MOST_NOTICES

    def note(self, span: Span, reading: str, verb: str = "read as") -> None:
        notice = f"In {self.option}, {quoted(self.text[span[0] : span[1]])} was {verb} {reading}."
        if len(self.notices) == _MOST_NOTICES:
            self.notices.append(f"In {self.option}, more may have been read in such ways.")
        elif notice not in self.notices and not self.is_full:
            self.notices.append(notice)


def span_of(tokens: list[Token]) -> Span:
    return tokens[0].start, tokens[-1].end


def _depth_change(token: Token) -> int:
    return (token.kind == "_OPEN") - (token.kind == "_CLOSE")


def outermost(tokens: list[Token], test: Callable[[Token], bool]) -> list[int]:
    """The places of the tokens that pass the test, and stand inside no brackets or bars."""
    places, depth = [], 0
    for place, token in enumerate(tokens):
        if not depth and test(token):
            places.append(place)
        depth += _depth_change(token) + (token.kind == "_BAR_OPEN") - (token.kind == "_BAR_CLOSE")
    return places


def split(tokens: list[Token], test: Callable[[Token], bool]) -> list[list[Token]]:
    """The runs between those tokens, empty ones too."""
    cuts = outermost(tokens, test)
    return [tokens[a + 1 : b] for a, b in zip([-1, *cuts], [*cuts, len(tokens)], strict=True)]


def of_kind(*kinds: str) -> Callable[[Token], bool]:
    return lambda token: token.kind in kinds


def bracket(tokens: list[Token], start: int) -> list[Token]:
    """The tokens of the bracket that opens at `start`, with both ends; none if none opens."""
    depth = 0
    for end in range(start, len(tokens)):
        depth += _depth_change(tokens[end])
        if depth <= 0:
            return tokens[start : end + 1] if end > start else []
    return []


def arguments(tokens: list[Token], start: int) -> list[list[Token]]:
    """What stands between the commas of that bracket."""
    whole = bracket(tokens, start)
    return split(whole[1:-1], of_kind("_COMMA")) if whole else []


def ends_operand(token: Token) -> bool:
    return token.kind in ("NUMBER", "NAME", "_CLOSE", "_BAR_CLOSE", "_PRIME")
