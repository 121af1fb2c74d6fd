"""The rules of the grammar for point values, integrals and derivatives."""

from ..derivative import total_derivative, without_signs
from ..operations import JUMPS
from ..printing import to_text
from ..tree import (
    DDU,
    DU,
    POINT_VALUES,
    POINTWISE,
    UNKNOWN_BY_ORDER,
    Node,
    T,
    U,
    fold,
    functionals,
    is_constant,
    make,
    rebuilt,
    walk,
)
from .pieces import SCALARS, Piece, Site

_UNKNOWN = (U, DU, DDU)
_MOST_TERMS = 4000  # of a derivative that is written out: twice what the longest text can hold


def evaluation(site: Site, name: str, where: Piece) -> Node:
    order = UNKNOWN_BY_ORDER.index(name)
    if where.node is T:
        site.free[str(name)] = site.span
        return _UNKNOWN[order]
    u, inside = "u" + "'" * order, to_text(where.node)[:40]
    if not is_constant(where.node):
        raise site.unsupported(
            f"{u}({inside}) could be a product or a value of {u}: write {u}*({inside}) for the "
            f"product. Deviated arguments are not solved: a value is {u}(t), or at a fixed point"
        )
    node = value_at(site, _UNKNOWN[order], where)
    is_sum = where.rule == "binary" and where.node.op in ("add", "sub")
    if is_sum and site.source.is_pointwise:
        site.source.note(site.span, f"a value of {u}; write {u}*({inside}) for the product")
    return node


def value_at(site: Site, root: Node, where: Piece) -> Node:
    """An expression in t and u at a fixed point."""
    if not is_constant(where.node):
        raise site.error("the point must be a constant", where.span)
    if not site.is_inside(where.node):
        advice = "for a product, write u*(...)" if site.source.is_pointwise else "set the interval"
        raise where.flaw or site.error(
            f"u is defined on {site.interval_text} only, and {site.constant(where.node):.15g} lies "
            f"outside that interval; {advice}"
        )

    def rule(node: Node, args: list[Node]) -> Node:
        if node in _UNKNOWN:
            return make(POINT_VALUES[_UNKNOWN.index(node)], where.node)
        return where.node if node is T else rebuilt(node, args)

    return fold(root, rule, stop=set(functionals([root])))


def limits(site: Site, *ends: Piece) -> list[Piece]:
    return list(ends) or [Piece(end) for end in site.source.context.interval]


def upper_first(site: Site, upper: Piece, lower: Piece) -> list[Piece]:
    return [lower, upper]


def integral(site: Site, ends: Piece, body: Piece, differential: str) -> Node:
    if not differential and body.rule == "binary":
        site.source.note(site.span, "one integral up to the end; close it sooner with dt")
    return integrate(site, body, str(differential), ends.items)


def integral_call(site: Site, name: str, items: list[Piece]) -> Node:
    """int(g), int(g, a, b), int(g, s, a, b), Integrate[g, {s, a, b}] and trapz(t, g)."""
    if name == "trapz" and len(items) == 2 and items[0].node is T:
        items = items[::-1]
    body, *rest = items
    if len(rest) == 1 and rest[0].items:
        rest = list(rest[0].items)
    dummy = next(iter(rest.pop(0).free)) if len(rest) % 2 and rest[0].node is T else ""
    if len(rest) not in (0, 2) or (name == "trapz" and not dummy):
        raise site.error(f"write int(g) for an integral over {site.interval_text}, or int(g, a, b)")
    return integrate(site, body, dummy, limits(site, *rest))


def integrate(site: Site, body: Piece, dummy: str, ends: list[Piece]) -> Node:
    site.refuse_lists([body, *ends])
    for end in ends:
        if not is_constant(end.node):
            reason = "the limits must be constants: integrals with kernels, Volterra's too,"
            raise site.unsupported(f"{reason} are not solved", end.span)
        if not site.is_inside(end.node):
            raise site.error(f"the limits must be constants in {site.interval_text}", end.span)
    names = body.variables
    for name in names:
        if name != (dummy or names[0]):
            reason = f"an integrand may depend only on its own variable, {dummy or names[0]}"
            raise site.unsupported(f"{reason}: kernels are not solved", body.free[name])
    site.free = {name: span for name, span in body.free.items() if name in SCALARS}
    return make("int", body.node, *(end.node for end in ends))


def primed(site: Site, operand: Piece) -> Node:
    is_bare = operand.rule in ("variable", "fraction") and operand.node is not DDU
    if is_bare or not operand.node.needs & POINTWISE:
        raise site.error("a prime must follow u, or a bracket that depends on t or u")
    return _derivative(site, operand.node)


def derived(site: Site, operand: Piece) -> Node:
    if operand.node.needs.isdisjoint(UNKNOWN_BY_ORDER):
        raise site.error("put brackets around all that is differentiated, as in ((1 + t)*u')'")
    return _derivative(site, operand.node)


def method(site: Site, operand: Piece, arguments: Piece) -> Node:
    return derivative_call(site, [operand, *arguments.items])


def derivative_call(site: Site, items: list[Piece]) -> Node:
    """diff(g), diff(g, 2), diff(g, x, 2), diff(g, x, x) and D[g, {x, 2}]."""
    body, *rest = items
    site.refuse_lists([body])
    rest = [part for item in rest for part in item.items or [item]]
    order = 0 if rest else 1
    for before, item in zip([None, *rest], rest, strict=False):
        if item.node is T:
            order += 1
        elif item.rule == "number" and item.node.value.is_integer() and item.node.value >= 1:
            order += int(item.node.value) - (before is not None and before.node is T)
        else:
            raise site.error("write diff(u, 2) or diff(u, x, 2) for a derivative", item.span)
    node, site.free = body.node, dict(body.free)
    for _ in range(min(order, 3)):
        node = _derivative(site, node, order)
    return node


def _derivative(site: Site, node: Node, order: int = 1) -> Node:
    if "ddu" in node.needs or order > 2:
        raise site.unsupported("derivatives of higher order than the second are not solved")
    node = without_signs(node)
    for part in walk([node], stop=set(functionals([node]))):
        if part.op in JUMPS and part.needs & POINTWISE:
            reason = "this may jump, and its derivative would then hold a point mass"
            raise site.unsupported(f"{reason}; smooth the jump, as with tanh, or write it out")
    slope = total_derivative(node)
    if fold(slope, lambda part, sizes: 1 + sum(sizes)) > _MOST_TERMS:
        raise site.error("this derivative is too long when it is written out")
    site.free |= {name: site.span for name in UNKNOWN_BY_ORDER[1:] if name in slope.needs}
    return slope
