"""A bound tree as a sum of powers of one of its parts."""

from .operations import apply
from .tree import FUNCTIONALS, LAMBDA, ONE, ZERO, Node, fold, number, walk

Powers = dict[int, Node]  # the coefficient of each power

_MOST_POWERS = 3  # no caller has a use for more, and products of sums would multiply them


def powers(root: Node, x: Node) -> Powers | None:
    """Coefficients that are free of x; None if the tree cannot be seen to be such a short sum.

    A functional is one number, so that the u within it is not the u outside. λ is the same in both.
    """

    def rule(node: Node, args: list[Powers | None]) -> Powers | None:
        if node is x:
            return {1: ONE}
        known = [arg for arg in args if arg is not None]
        if len(known) < len(args):
            return None
        if all(arg == {0: part} for arg, part in zip(known, node.args, strict=False)):
            return {0: node}
        found = _combined(node, known)
        if found is None or len(found) > _MOST_POWERS:
            return None
        return {power: part for power, part in found.items() if part is not ZERO} or {0: ZERO}

    nodes = walk([root])
    if x not in nodes:
        return {0: root}
    opaque = () if x is LAMBDA else [node for node in nodes if node.op in FUNCTIONALS]
    return fold(root, rule, stop={x, *opaque})


def _combined(node: Node, args: list[Powers]) -> Powers | None:
    first, last = args[0], args[-1]
    match node.op:
        case "neg":
            return {k: apply("neg", part) for k, part in first.items()}
        case "add" | "sub":
            return {k: apply(node.op, first.get(k, ZERO), last.get(k, ZERO)) for k in first | last}
        case "where" if set(first) == {0}:
            branches = {k: (args[1].get(k, ZERO), last.get(k, ZERO)) for k in args[1] | last}
            return {
                k: a if a is b else apply("where", first[0], a, b) for k, (a, b) in branches.items()
            }
        case "mul":
            product: Powers = {}
            for i, a in first.items():
                for j, b in last.items():
                    product[i + j] = apply("add", product.get(i + j, ZERO), apply("mul", a, b))
            return product
        case "div" if len(last) == 1:
            ((j, divisor),) = last.items()
            return {i - j: apply("div", part, divisor) for i, part in first.items()}
        case "pow" if len(first) == 1 and node.args[1] is number(-1):
            return {-k: apply("div", ONE, part) for k, part in first.items()}
    return None
