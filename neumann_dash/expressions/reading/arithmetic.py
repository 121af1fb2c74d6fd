"""The rules of the grammar for leaves, lists and operators."""

import re
from typing import Any

from ..tree import (
    COMPARISONS,
    DDU,
    DU,
    LAMBDA,
    ONE,
    PI,
    UNKNOWN_BY_ORDER,
    H,
    Node,
    T,
    U,
    decimal,
    is_constant,
    make,
)
from ..tree import number as plain_number
from .calculus import value_at
from .pieces import SCALARS, E, Piece, Site, is_condition, product, raised

_LEAVES = {"u": U, "du": DU, "ddu": DDU, "H": H, "lambda": LAMBDA}


def number(site: Site, token: str) -> Node:
    if re.search(r"[eE][-+]?0*[1-9]\d{4}", token):
        raise site.error("this is not a finite real number: its exponent is too large")
    return decimal(str(token))


def param(site: Site, token: str) -> Node:
    return make("param", name=str(token))


def variable(site: Site, token: str) -> Node:
    if token in ("pi", "e"):
        return PI if token == "pi" else E
    site.free[str(token)] = site.span
    return _LEAVES.get(str(token), T)


def arguments(site: Site, *items: Piece) -> list[Piece]:
    return list(items)


def bracket(site: Site, inside: Piece) -> list[Piece] | Node:
    return inside.items if len(inside.items) > 1 or inside.items[0].items else inside.node


def binary(site: Site, left: Piece, op: str, right: Piece) -> Node:
    node, last = make(str(op), left.node, right.node), left.last_factor
    between = site.source.text[left.span[1] : right.span[0]]
    if between == "−" and (last.node is E or (last.node is plain_number(10) and last is not left)):
        return site.noted(node, "write ^(-…) for an exponent")  # a PDF sets it on the line
    if between == "/" and last.rule == "power" and _may_be_fraction(last.parts[1], right):
        return site.noted(node, "put a fractional exponent in brackets")
    return node


def _may_be_fraction(exponent: Piece, divisor: Piece) -> bool:
    """u^1/2 and u^-3/2 may be roots, where u^2/2 and u^3/6 are terms of a series."""
    size = exponent.parts[0] if exponent.rule == "unary" else exponent
    if size.rule != "number" or divisor.rule != "number":
        return False
    top, bottom = size.node.value, divisor.node.value
    return top == 1 or (bottom in (2, 3) and top % bottom != 0)


def unary(site: Site, sign: str, operand: Piece) -> Node:
    return make("neg", operand.node) if sign == "sub" else operand.node


def juxtaposed(site: Site, left: Piece, right: Piece) -> Node:
    """A product, unless the bracket is an argument. Where that is in doubt, a notice says so."""
    last, node = left.last_factor, make("mul", left.node, right.node)
    before, after = site.text(left)[-1], site.text(right)[0]
    if last.span[1] <= right.span[0]:  # else both come from one idiom
        if before in "0123456789." and after in "0123456789.":
            raise site.error("two numbers in a row; put an operator between them", right.span)
        if before.isdigit() and after in "½⅓⅔¼¾":
            raise site.error("write a mixed number as a sum or a decimal")
    if right.rule == "bracket" and after != "{" and (applied := _applied(site, left, right)):
        return applied
    if right.rule == "number":
        return site.noted(node, f"write ^{site.text(right)[:20]} for a power")
    if last.node is E and last.rule == "variable" and "u" in right.node.needs:
        return site.noted(node, "write e^(…) for an exponential")
    is_bare_power = (
        last.rule == "power" and site.text(last)[-1].isalnum() and "^" in site.text(last)
    )
    touches = left.span[1] == right.span[0] and after.isalpha()
    if (left.rule == "binary" and left.node.op == "div") or (is_bare_power and touches):
        return site.noted(node)  # 1/2u and e^2t
    return node


def _applied(site: Site, left: Piece, right: Piece) -> Node | None:
    """|u'|²(x), a(t) and (p u')(1): something that is written as a function, and its argument."""
    last, as_product = left.last_factor, make("mul", left.node, right.node)
    holds_u = last.node.needs.intersection(UNKNOWN_BY_ORDER)
    if right.node is T and holds_u:
        if last.node.op in ("add", "sub") and last.node.needs.isdisjoint({"du", "ddu"}):
            return site.noted(as_product, "leave the bracket out if it is an argument")
        is_plain = last.rule in ("power", "bars", "primed", "derived") and last.node.op != "exp"
        return left.node if is_plain else site.noted(left.node, "put * for a product with t")
    if (right.node in (T, U) or right.node.op == "int") and last.rule == "param":
        return site.noted(as_product, f"{last.node.name} is a constant, not a function")
    if not (holds_u and is_constant(right.node)):
        return None
    if last.node in (DU, DDU) or site.source.option == "conditions":
        value = value_at(site, last.node, right)
        still_free = {*SCALARS, *(name for part in _before(left) for name in part.free)}
        site.free = {name: span for name, span in site.free.items() if name in still_free}
        node = _with_last_factor(left, value)
        return node if last.node in (DU, DDU) else site.noted(node, "put * for a product")
    if last.rule == "power" and last.node.args[0] in (U, DU) and not right.node.needs:
        raise site.error("write u(a)^2 for a power of a value, or put * for a product")
    if right.parts[0].items[0].rule == "number":
        return site.noted(as_product, "remove the bracket if it only numbers the formula")
    return None


def _before(piece: Piece) -> list[Piece]:
    """The factors before the last one."""
    found: list[Piece] = []
    last = piece.last_factor
    while piece is not last:
        *earlier, piece = piece.parts
        found += earlier
    return found


def _with_last_factor(piece: Piece, new: Node) -> Node:
    outer: list[Piece] = []
    last = piece.last_factor
    while piece is not last:
        outer.append(piece)
        piece = piece.parts[-1]
    for each in reversed(outer):
        if each.node is not each.parts[-1].node:
            new = make(each.node.op, *each.node.args[:-1], new)
    return new


def run(site: Site, left: Piece, right: Piece) -> Node:
    return make("mul", left.node, right.node)


def power(site: Site, base: Piece, exponent: Piece) -> Node:
    if exponent.rule == "primed":
        raise site.error("put brackets around all that the prime differentiates")
    is_norm = base.rule == "call" and base.node.op == "pow" and not site.text(base)[0].isalpha()
    if is_norm and base.node.args[1] is make("div", ONE, exponent.node):
        return base.node.args[0]  # ‖u‖₂² needs no root
    node = raised(base.node, exponent.node)
    return site.noted(node) if exponent.rule == "power" else node  # MATLAB groups it leftwards


def fraction(site: Site, top: Piece, bottom: Piece) -> Node:
    return make("div", top.node, bottom.node)


def root(site: Site, order: Piece, operand: Piece) -> Node:
    if order.node is plain_number(3):
        return make("cbrt", operand.node)
    return make("pow", operand.node, make("div", ONE, order.node))


def bars(site: Site, inside: Piece) -> Node:
    if inside.node.op in COMPARISONS:
        raise site.error("bars mean the absolute value; write 'or' between two conditions")
    return make("abs", inside.node)


def comparison(site: Site, *parts: Any) -> Node:
    """0 < t < 1 is the product of its links."""
    links = zip(parts[::2], parts[1::2], parts[2::2], strict=False)
    return product([make(str(op), left.node, right.node) for left, op, right in links])


def logic(site: Site, left: Piece, op: str, right: Piece) -> Node:
    for side in (left, right):
        if not is_condition(side.node):
            raise site.error(f"'{op}' joins comparisons, such as t > 0.5", side.span)
    return make("mul" if op == "and" else "max", left.node, right.node)


def negation(site: Site, operand: Piece) -> Node:
    if not is_condition(operand.node):
        raise site.error("only a comparison in brackets, such as (t > 0.5), can be negated")
    return make("sub", ONE, operand.node)
