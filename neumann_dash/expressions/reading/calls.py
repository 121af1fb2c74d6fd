"""The rules of the grammar for calls of functions."""

from functools import partial, reduce
from itertools import pairwise

from ..functions import FUNCTIONS
from ..tree import ONE, TWO, ZERO, Node, is_constant, make, number
from .calculus import derivative_call, integral_call, integrate, limits
from .pieces import Piece, Site, is_condition, product, raised

_WANTED = {
    **dict.fromkeys(("min", "max"), "two or more arguments"),
    **dict.fromkeys(("pow", "div", "logbase"), "two arguments"),
    **dict.fromkeys(("and", "or"), "comparisons"),
    **{name: "a constant order and a value" for name, each in FUNCTIONS.items() if each.has_order},
    "not": "one comparison",
    "where": "a comparison and two values",
}


def call(site: Site, name: str, arguments: Piece) -> Node:
    name, items = str(name), arguments.items
    if name in ("int", "trapz"):
        return integral_call(site, name, items)
    if name == "diff":
        return derivative_call(site, items)
    if name == "piecewise":
        return _piecewise(site, items)
    site.refuse_lists(items)
    if name == "lpnorm" and len(items) == 2:
        return _norm(site, *items)
    head = site.source.text[site.span[0] : arguments.span[0]].lower()
    args = [item.node for item in items]
    if name == "log" and len(args) == 2:  # Mathematica has the base first, Python last
        return _logarithm(*(args if "[" in head else args[::-1]))
    if name == "heaviside" and len(args) > 1:
        if "unitstep" in head or "theta" in head:
            return product([make(name, arg) for arg in args])
        if len(args) == 2:
            return _step(*args)
    return _function(site, name, args)


def bare_call(site: Site, name: str, *parts: Piece) -> Node:
    """sin t, sin 2t, sin²t and sin^2(t)."""
    operand = parts[-1]
    if name in ("int", "trapz"):
        raise site.error("put the integrand in brackets: int(...)")
    factors = [operand]
    while factors[0].rule == "run":
        factors[:1] = factors[0].parts
    is_bracketed = factors[0].rule == "bracket"
    count = 1  # of the factors that make the argument
    for before, factor in pairwise(factors):
        if is_bracketed or _is_set_off(site, before, factor):
            break
        count += 1
    node = _function(site, str(name), [product([each.node for each in factors[:count]])])
    if len(parts) == 2:
        if parts[0].node is make("neg", ONE):
            raise site.error(f"write a{name}(...) for the inverse or 1/{name}(...)")
        node = make("pow", node, parts[0].node)
    node = product([node, *(each.node for each in factors[count:])])
    divided = site.source.text[site.span[1] :].lstrip().startswith("/")
    unclear = operand.rule in ("run", "power") or divided
    return site.noted(node) if unclear and not is_bracketed else node


def _is_set_off(site: Site, before: Piece, factor: Piece) -> bool:
    """Whether a factor is past the argument: the eᵘ of sin πt eᵘ, or the y of \\cos 2x\\,y."""
    if "t" not in before.node.needs or "u" not in factor.node.needs:
        return False
    gap = site.source.text[before.span[1] : factor.span[0]]
    return factor.node.op == "exp" or bool(gap if site.source.has_relations else gap.strip())


def _function(site: Site, name: str, args: list[Node]) -> Node:
    match name, args:
        case "min" | "max", [_, _, *_]:
            return reduce(partial(make, name), args)
        case "and" | "or", _ if all(map(is_condition, args)):
            return reduce(partial(make, "mul" if name == "and" else "max"), args)
        case "not", [condition] if is_condition(condition):
            return make("sub", ONE, condition)
        case "pow", [base, exponent]:
            return raised(base, exponent)
        case "div", [_, _]:
            return make(name, *args)
        case "logbase", [base, x]:
            return _logarithm(base, x)
        case "where", [condition, _, _] if is_condition(condition):
            return make(name, *args)
        case "same", [x]:
            return x
        case _, [order, _] if (
            name in FUNCTIONS and FUNCTIONS[name].has_order and is_constant(order)
        ):
            return make(name, *args)
        case _, [x] if name in FUNCTIONS and name not in _WANTED:
            return make(name, x)
    raise site.error(f"{name} takes {_WANTED.get(name, 'one argument')}")


def _logarithm(base: Node, x: Node) -> Node:
    if base in (TWO, number(10)):
        return make("log2" if base is TWO else "log10", x)
    return make("div", make("log", x), make("log", base))


def _step(x: Node, at_zero: Node) -> Node:
    """NumPy's heaviside, whose second argument is its value at 0."""
    if at_zero in (ZERO, ONE):
        return make("gt" if at_zero is ZERO else "ge", x, ZERO)
    return make(
        "where", make("ge", x, ZERO), make("where", make("gt", x, ZERO), ONE, at_zero), ZERO
    )


def _norm(site: Site, body: Piece, order: Piece) -> Node:
    if not is_constant(order.node):
        raise site.error("the p of a norm must be a constant", order.span)
    size = body.node if order.node is TWO else make("abs", body.node)
    integrand = Piece(size if order.node is ONE else make("pow", size, order.node), free=body.free)
    total = integrate(site, integrand, "", limits(site))
    return total if order.node is ONE else make("pow", total, make("div", ONE, order.node))


def _piecewise(site: Site, items: list[Piece]) -> Node:
    """Pairs (value, condition), as in Mathematica and SymPy, or MATLAB's condition, value, …; then
    perhaps the value otherwise, which else is 0."""
    if items[0].items and items[0].items[0].items:
        items = [*items[0].items, *items[1:]]
    flat = [part for item in items for part in item.items[::-1] or [item]]
    site.refuse_lists(flat)
    node = flat.pop().node if len(flat) % 2 else ZERO
    if not flat or not all(is_condition(each.node) for each in flat[::2]):
        raise site.error("write cases as where(t < 0.5, 1, 2)")
    for condition, value in zip(flat[-2::-2], flat[::-2], strict=True):
        node = make("where", condition.node, value.node, node)
    return node
