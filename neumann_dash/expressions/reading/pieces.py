"""What the rules of the grammar work with: the pieces built so far, and their place in the text."""

from dataclasses import dataclass, field
from functools import reduce

from ...errors import InputError
from ..binding import bind, share
from ..printing import to_text
from ..tree import COMPARISONS, ONE, UNKNOWN_BY_ORDER, Node, make, number, rebuilt, walk
from .roles import Roles
from .tokens import Source, Span

E = make("exp", ONE)
SCALARS = ("H", "lambda")  # the names that are one number all along the interval


@dataclass
class Piece:
    """A parsed stretch of the text."""

    node: Node
    span: Span = (0, 0)
    rule: str = ""
    # Where each variable first stands outside any functional, by the name that was typed.
    free: dict[str, Span] = field(default_factory=dict)
    items: list["Piece"] = field(default_factory=list)  # of a list with commas
    parts: list["Piece"] = field(default_factory=list)  # from which its rule built it
    flaw: InputError | None = None  # an undefined constant in it, unless a choice passes it by

    @property
    def variables(self) -> list[str]:
        """The names of its free independent variables."""
        return [name for name in self.free if name not in (*UNKNOWN_BY_ORDER, *SCALARS)]

    @property
    def last_factor(self) -> "Piece":
        piece = self
        while piece.rule in ("binary", "juxtaposed", "unary") and piece.parts:
            piece = piece.parts[-1]
        return piece


class Site:
    """What each rule is handed: the text, and the `span` and `free` of the piece that it builds.

    The builder sets those two from the rule's parts. A rule may then amend `free`.
    """

    def __init__(self, source: Source, roles: Roles) -> None:
        self.source, self.roles = source, roles
        self.span: Span = (0, 0)
        self.free: dict[str, Span] = {}
        self._constants: dict[Node, float] = {}
        start, end = map(self.constant, source.context.interval)
        self.ends = start, end

    def constant(self, root: Node) -> float:
        for node in walk([root], stop=self._constants):
            if node not in self._constants:
                args = [number(self._constants[arg]) for arg in node.args]
                top = rebuilt(node, args)
                self._constants[node] = bind(top, self.source.context.params).value
        return self._constants[root]

    def is_inside(self, place: Node) -> bool:
        return 0 <= share(self.constant(place), self.ends) <= 1

    @property
    def interval_text(self) -> str:
        return f"[{', '.join(to_text(end)[:40] for end in self.source.context.interval)}]"

    def text(self, piece: Piece) -> str:
        return self.source.text[piece.span[0] : piece.span[1]]

    def error(self, reason: str, span: Span | None = None) -> InputError:
        return self.source.error(reason, span or self.span)

    def unsupported(self, reason: str, span: Span | None = None) -> InputError:
        return self.source.unsupported(reason, span or self.span)

    def noted(self, node: Node, advice: str = "") -> Node:
        """The node, with a notice that the text was read as it."""
        if not self.source.is_full:
            reading = to_text(node, explicit=True, interval=self.source.context.interval)
            self.source.note(self.span, reading[:80] + (advice and f"; {advice}"))
        return node

    def refuse_lists(self, pieces: list[Piece]) -> None:
        for piece in pieces:
            if piece.items:
                reason = "a comma only separates a function's arguments; write decimals as 0.5"
                raise self.error(reason, piece.span)


def is_condition(node: Node) -> bool:
    """Whether it is made of comparisons by "and" (a product), "or" (max) and "not" (1 − …)."""
    pending = [node]
    while pending:
        top = pending.pop()
        if top.op in ("mul", "max"):
            pending += top.args
        elif top.op == "sub" and top.args[0] is ONE:
            pending.append(top.args[1])
        elif top.op not in COMPARISONS:
            return False
    return True


def product(factors: list[Node]) -> Node:
    return reduce(lambda a, b: make("mul", a, b), factors)


def raised(base: Node, exponent: Node) -> Node:
    return make("exp", exponent) if base is E else make("pow", base, exponent)
