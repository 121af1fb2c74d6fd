"""From the grammar's syntax tree to an expression tree, and what each option may hold."""

import inspect
import math
from typing import Any

import lark

from ...errors import InputError
from ..tree import UNKNOWN_BY_ORDER, Node, is_constant
from . import arithmetic, calculus, calls
from .pieces import SCALARS, Piece, Site, is_condition

# Each rule of the grammar is built by the function of its name.
_RULES = {
    name: function
    for module in (arithmetic, calculus, calls)
    for name, function in inspect.getmembers(module, inspect.isfunction)
    if function.__module__ == module.__name__
}
_TAKE_LISTS = ("arguments", "bracket", "integral", "call", "method")


def build(site: Site, syntax: lark.Tree[lark.Token]) -> Piece:
    built: dict[int, Piece] = {}
    for tree in syntax.iter_subtrees():
        children: list[Any] = [built.get(id(child), child) for child in tree.children]
        built[id(tree)] = _reduce(site, str(tree.data), children)
    whole = built[id(syntax)]
    site.refuse_lists([whole])
    if whole.flaw:
        raise whole.flaw
    return whole


def _reduce(site: Site, rule: str, children: list[Any]) -> Piece:
    spans = [c.span if isinstance(c, Piece) else (c.start_pos, c.end_pos) for c in children]
    spans = [span for span in spans if span[1]]  # limits that are left out stand nowhere
    site.span = (min(spans)[0], max(end for _, end in spans)) if spans else (0, 0)
    parts = [child for child in children if isinstance(child, Piece)]
    if rule not in _TAKE_LISTS:
        site.refuse_lists(parts)
    site.free = {name: span for part in parts[::-1] for name, span in part.free.items()}
    kept = [c for c in children if isinstance(c, Piece) or not c.type.startswith("_")]
    result = _RULES[rule](site, *kept)
    if isinstance(result, list):
        flaw = next((part.flaw for part in parts if part.flaw), None)
        return Piece(result[0].node, site.span, rule, site.free, result, parts, flaw)
    return Piece(result, site.span, rule, site.free, [], parts, _flaw(site, result, parts))


def _flaw(site: Site, node: Node, parts: list[Piece]) -> InputError | None:
    """The error for a constant that is undefined, unless a constant condition passes it by."""
    flaw = next((part.flaw for part in parts if part.flaw), None)
    if flaw and node.op == "mul" and any(_truth(site, factor) == 0 for factor in node.args):
        return None
    if flaw and node.op == "where" and (holds := _truth(site, node.args[0])) in (0, 1):
        return _flaw_of(node.args[1 if holds else 2], parts)
    if not flaw and is_constant(node) and not math.isfinite(site.constant(node)):
        return site.error("this is not a finite real number: it is too large or undefined")
    return flaw


def _truth(site: Site, node: Node) -> float:
    """1 or 0 for a constant condition, and NaN for anything else."""
    return site.constant(node) if is_constant(node) and is_condition(node) else math.nan


def _flaw_of(node: Node, parts: list[Piece]) -> InputError | None:
    """That of the argument with this node. One that was put together from several has theirs."""
    items = [item for part in parts for item in part.items or [part]]
    own = [item for item in items if item.node is node and not item.items]
    return next((item.flaw for item in own or items if item.flaw), None)


def check_free(site: Site, whole: Piece) -> None:
    """Refuse what may not stand in this option outside integrals and point values."""
    source = site.source
    option, variables = source.option, ("t", "x", site.roles.variable)
    for name, span in whole.free.items():
        if name == "H" and option == "H":
            raise site.error("H cannot be defined by itself", span)
        if source.is_constant:
            raise site.error("must be a constant", span)
        if name in SCALARS:
            continue
        if option == "H":
            reason = "H is one number for the whole of u: write int(...) or a value like u(0.5)"
            raise site.error(reason, span)
        if option == "conditions":
            reason = (
                "a condition is about numbers: write values such as u(0) and u'(1), or int(...)"
            )
            raise site.error(reason, span)
        if option == "f" and name in UNKNOWN_BY_ORDER[1:]:
            reason = "in f, a derivative may stand only inside int(...) or as a value u'(0.5)"
            raise site.error(f"{reason}; for more, type the whole equation, as `equation`", span)
        if name not in (*variables, *UNKNOWN_BY_ORDER):
            own = site.roles.variable or "t"
            raise site.error(f"{name} may stand only inside an integral; use {own} here", span)
    if source.is_constant and not is_constant(whole.node):
        raise site.error("must be a constant", whole.span)
