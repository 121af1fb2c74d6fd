"""From the grammar's syntax tree to an expression tree: what each construct means and may hold."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import lark

from ...errors import InputError
from ..operations import REWRITES, VALUES, bind, share
from ..printing import to_text
from ..tree import (
    DDU,
    DU,
    LAMBDA,
    ONE,
    PI,
    POINT_VALUES,
    H,
    Node,
    T,
    U,
    decimal,
    functionals,
    make,
    number,
)
from .scanner import Source

MAX_FUNCTIONALS = 20  # each adds a row and a column to every Newton system
_E = make("exp", ONE)
_CONDITIONS = ("lt", "le", "gt", "ge")
_Span = tuple[int, int]
_UNKNOWN = {"u": U, "du": DU, "ddu": DDU}


@dataclass(frozen=True)
class Context:
    """What the rest of the problem says about a text."""

    params: Mapping[str, float]
    interval: tuple[Node, Node]


@dataclass
class Piece:
    """A parsed stretch of the text."""

    node: Node
    span: _Span = (0, 0)
    rule: str = ""
    # Where each variable first stands outside any functional, by the name that was typed.
    free: dict[str, _Span] = field(default_factory=dict)
    items: list["Piece"] = field(default_factory=list)  # of a list with commas
    factors: list["Piece"] = field(default_factory=list)  # of a run such as the 2πt in sin 2πt


class Builder:
    """Has a method for each rule of the grammar, which takes the rule's children."""

    def __init__(self, source: Source, context: Context) -> None:
        self.source, self.params, self.interval = source, context.params, context.interval
        start, end = (bind(node, self.params).value for node in self.interval)
        self.ends = start, end
        self.span: _Span = (0, 0)  # of the rule being built
        self.free: dict[str, _Span] = {}
        self.constants: dict[Node, float] = {}

    def build(self, syntax: lark.Tree[lark.Token]) -> Node:
        built: dict[int, Piece] = {}
        for tree in syntax.iter_subtrees():
            children: list[Any] = [built.get(id(child), child) for child in tree.children]
            built[id(tree)] = self._reduce(str(tree.data), children)
        whole = built[id(syntax)]
        self._check_whole(whole)
        return whole.node

    def _reduce(self, rule: str, children: list[Any]) -> Piece:
        spans = [c.span if isinstance(c, Piece) else (c.start_pos, c.end_pos) for c in children]
        self.span = (spans[0][0], spans[-1][1]) if spans else (0, 0)
        pieces = [child for child in children if isinstance(child, Piece)]
        if rule not in ("arguments", "bracket", "limits", "integral", "call"):
            self._no_lists(pieces)
        self.free = {name: span for piece in pieces[::-1] for name, span in piece.free.items()}
        kept = [c for c in children if isinstance(c, Piece) or not c.type.startswith("_")]
        result = getattr(self, rule)(*kept)
        if isinstance(result, list):
            return Piece(result[0].node, self.span, rule, self.free, result)
        if result.needs <= {"param"} and not math.isfinite(self._constant(result)):
            raise self._error("this is not a finite real number: it is too large or undefined")
        factors = [*(pieces[0].factors or pieces[:1]), pieces[1]] if rule == "run" else []
        return Piece(result, self.span, rule, self.free, factors=factors)

    def _constant(self, node: Node) -> float:
        if node not in self.constants:  # the arguments are known: fold one level only
            args = [number(self._constant(arg)) for arg in node.args]
            top = make(node.op, *args) if args else node
            self.constants[node] = bind(top, self.params).value
        return self.constants[node]

    def _error(self, reason: str, span: _Span | None = None) -> InputError:
        return self.source.error(reason, *(span or self.span))

    def _no_lists(self, pieces: list[Piece]) -> None:
        for piece in pieces:
            if len(piece.items) > 1:
                reason = "a comma only separates a function's arguments; write decimals as 0.5"
                raise self._error(reason, piece.span)

    def _check_whole(self, whole: Piece) -> None:
        self._no_lists([whole])
        option = self.source.option
        if option in ("equation", "conditions"):
            return
        for name, span in whole.free.items():
            if option not in ("f", "H"):
                raise self._error("must be a constant", span)
            if name == "H" and option == "H":
                raise self._error("H cannot be defined by itself", span)
            if option == "H":
                reason = "H is one number for the whole of u: write int(...) or a value like u(0.5)"
                raise self._error(reason, span)
            if name == "du":
                raise self._error("u' may stand only inside int(...) or as a value u'(0.5)", span)
            if name not in ("t", "x", "u", "H"):
                raise self._error(f"{name} may stand only inside an integral; use t here", span)
        count = len(functionals([whole.node]))
        if count and option not in ("f", "H"):
            raise self._error("must be a constant")
        if count > MAX_FUNCTIONALS:
            raise self._error(f"at most {MAX_FUNCTIONALS} integrals and point values are allowed")

    def _note(self, node: Node) -> Node:
        self.source.note(*self.span, to_text(node, explicit=True)[:80])
        return node

    # Leaves and lists

    def number(self, token: str) -> Node:
        return decimal(token)

    def param(self, token: str) -> Node:
        return make("param", name=str(token))

    def variable(self, token: str) -> Node:
        if token in ("pi", "e"):
            return PI if token == "pi" else _E
        self.free[str(token)] = self.span
        return (_UNKNOWN | {"H": H, "lambda": LAMBDA}).get(str(token), T)

    def arguments(self, *items: Piece) -> list[Piece]:
        return list(items)

    def bracket(self, inside: Piece) -> list[Piece] | Node:
        if len(inside.items) > 1:
            return inside.items
        self._no_lists(inside.items)
        return inside.node

    def limits(self, *ends: Piece) -> list[Piece]:
        return list(ends) or [Piece(end) for end in self.interval]

    # Operators

    def binary(self, left: Piece, op: str, right: Piece) -> Node:
        return make(str(op), left.node, right.node)

    def unary(self, sign: str, operand: Piece) -> Node:
        return make("neg", operand.node) if sign == "sub" else operand.node

    def juxtaposed(self, left: Piece, right: Piece) -> Node:
        before, after = self.source.text[left.span[1] - 1], self.source.text[right.span[0]]
        if before in "0123456789." and after in "0123456789.":
            raise self._error("two numbers in a row; put an operator between them", right.span)
        if before.isdigit() and after in "½⅓⅔¼¾":
            raise self._error("write a mixed number as a sum or a decimal")
        node = make("mul", left.node, right.node)
        if right.rule == "bracket" and _ends_in_power_of_u(left):
            if right.node is T:
                return left.node  # u²(t)
            if not right.node.needs:
                raise self._error("write u(a)^2 for a power of a value, or put * for a product")
        last = self.source.text[left.span[0] : left.span[1]].rpartition("^")
        touching = left.span[1] == right.span[0] and after.isalpha()
        if (left.rule == "binary" and left.node.op == "div") or (
            touching and last[1] and last[2].lstrip("-").isalnum()
        ):
            return self._note(node)  # 1/2u and e^2t
        return node

    def run(self, left: Piece, right: Piece) -> Node:
        return make("mul", left.node, right.node)

    def power(self, base: Piece, exponent: Piece) -> Node:
        node = _raise(base.node, exponent.node)
        return self._note(node) if exponent.rule == "power" else node  # MATLAB groups it leftwards

    def fraction(self, top: Piece, bottom: Piece) -> Node:
        return make("div", top.node, bottom.node)

    def root(self, order: Piece, operand: Piece) -> Node:
        if order.node is number(3):
            return make("cbrt", operand.node)
        return make("pow", operand.node, make("div", ONE, order.node))

    def bars(self, inside: Piece) -> Node:
        if inside.node.op in _CONDITIONS:
            raise self._error("bars mean the absolute value; write 'or' between two conditions")
        return make("abs", inside.node)

    def comparison(self, *parts: Any) -> Node:
        """0 < t < 1 is the product of its links."""
        return _product([self.binary(*parts[i : i + 3]) for i in range(0, len(parts) - 1, 2)])

    def logic(self, left: Piece, op: str, right: Piece) -> Node:
        for side in (left, right):
            if not _is_condition(side.node):
                raise self._error(f"'{op}' joins comparisons, such as t > 0.5", side.span)
        return make("mul" if op == "and" else "max", left.node, right.node)

    # Functions and functionals

    def call(self, name: str, arguments: Piece) -> Node:
        if name in ("int", "trapz"):
            return self._integral_call(str(name), arguments.items)
        self._no_lists(arguments.items)
        return self._function(str(name), [item.node for item in arguments.items])

    def bare_call(self, name: str, *parts: Piece) -> Node:
        """sin t, sin 2t, sin²t and sin^2(t)."""
        operand = parts[-1]
        if name in ("int", "trapz"):
            raise self._error("put the integrand in brackets: int(...)")
        argument, after = operand.node, []
        if operand.factors and operand.factors[0].rule == "bracket":  # the bracket ends it
            argument, *after = (factor.node for factor in operand.factors)
        node = self._function(str(name), [argument])
        if len(parts) == 2:
            if parts[0].node is make("neg", ONE):
                raise self._error(f"write a{name}(...) for the inverse or 1/{name}(...)")
            node = make("pow", node, parts[0].node)
        node = _product([node, *after])
        divided = self.source.text[self.span[1] :].lstrip().startswith("/")
        unclear = operand.rule in ("run", "power") or (divided and operand.rule != "bracket")
        return self._note(node) if unclear and not after else node

    def _function(self, name: str, args: list[Node]) -> Node:
        if name in ("min", "max") and len(args) > 1:
            return reduce(lambda a, b: make(name, a, b), args)
        if name == "pow" and len(args) == 2:
            return _raise(*args)
        if name == "where" and len(args) == 3 and _is_condition(args[0]):
            return make("where", *args)
        wanted = {
            "min": "two or more arguments",
            "max": "two or more arguments",
            "pow": "two arguments",
            "where": "a comparison and two values",
        }
        if name in wanted or (len(args) > 1 and not (name == "heaviside" and len(args) == 2)):
            raise self._error(f"{name} takes {wanted.get(name, 'one argument')}")
        return make(name, args[0]) if name in VALUES or name in REWRITES else args[0]

    def evaluation(self, name: str, where: Piece) -> Node:
        if where.node is T:
            self.free[str(name)] = self.span
            return _UNKNOWN[name]
        if where.node.needs - {"param"}:
            u, inside = "u" if name == "u" else "u'", to_text(where.node)[:40]
            raise self._error(
                f"{u}({inside}) could be a product or a value of {u}: write {u}*({inside}) for the "
                f"product; for a value, write {u}(t), or {u}(0.5) at a fixed point"
            )
        if not 0 <= share(place := self._constant(where.node), self.ends) <= 1:
            raise self._error(
                f"u is defined on [0, 1] only, not at {place:.15g}; for a product, write u*(...)"
            )
        return make(POINT_VALUES[len(name) - 1], where.node)

    def integral(self, limits: Piece, body: Piece, differential: str) -> Node:
        if not differential and body.rule == "binary":
            self.source.note(*self.span, "one integral up to the end; close it sooner with dt")
        return self._integrate(body, str(differential), limits.items)

    def _integral_call(self, name: str, items: list[Piece]) -> Node:
        """int(g), int(g, a, b), int(g, s, a, b), Integrate[g, {s, a, b}] and trapz(t, g)."""
        if name == "trapz" and len(items) == 2 and items[0].node is T:
            items = items[::-1]
        body, *rest = items
        if len(rest) == 1 and rest[0].items:
            rest = rest[0].items
        dummy = next(iter(rest.pop(0).free)) if len(rest) % 2 and rest[0].node is T else ""
        if len(rest) not in (0, 2) or (name == "trapz" and not dummy):
            raise self._error("write int(g) for an integral over [0, 1], or int(g, a, b)")
        return self._integrate(body, dummy, self.limits(*rest))

    def _integrate(self, body: Piece, dummy: str, ends: list[Piece]) -> Node:
        self._no_lists([body, *ends])
        for end in ends:
            if (
                end.node.needs - {"param"}
                or not 0 <= share(self._constant(end.node), self.ends) <= 1
            ):
                raise self._error("the limits must be constants between 0 and 1", end.span)
        names = [name for name in body.free if name not in (*_UNKNOWN, "H", "lambda")]
        for name in names:
            if name != (dummy or names[0]):
                reason = f"an integrand may depend only on its own variable, {dummy or names[0]}"
                raise self._error(reason, body.free[name])
        self.free = {name: span for name, span in body.free.items() if name == "H"}
        return make("int", body.node, *(end.node for end in ends))


def _ends_in_power_of_u(piece: Piece) -> bool:
    node = piece.node
    while node.op in ("mul", "div", "neg") and piece.rule not in ("bracket", "fraction"):
        node = node.args[-1]
    return piece.rule != "bracket" and node.op == "pow" and node.args[0] in (U, DU)


def _product(factors: list[Node]) -> Node:
    return reduce(lambda a, b: make("mul", a, b), factors)


def _raise(base: Node, exponent: Node) -> Node:
    return make("exp", exponent) if base is _E else make("pow", base, exponent)


def _is_condition(node: Node) -> bool:
    pending = [node]
    while pending and pending[-1].op in (*_CONDITIONS, "mul", "max"):
        top = pending.pop()
        pending += () if top.op in _CONDITIONS else top.args
    return not pending
