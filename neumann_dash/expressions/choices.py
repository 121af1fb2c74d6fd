"""A product with a comparison is a choice: (t > ½)·√(t − ½) is 0 left of ½, and not undefined."""

from .functions import FUNCTIONS
from .tree import ONE, POINTWISE, ZERO, Node, make, rebuilt, walk


def guarded(root: Node, known: Node) -> Node:
    """A bound tree with `where` around each product whose comparison may hide an undefined factor.

    `known` is a part that is guarded already.
    """
    order = walk([root], stop={known})
    if not any(node.op in ("gt", "ge") for node in order):
        return root
    new: dict[Node, Node] = {}
    gates: dict[Node, Node | None] = {}  # a condition without which the node is 0
    risks: dict[Node, frozenset[str]] = {}  # what decides whether the node is defined
    for node in order:
        args = () if node is known else node.args
        new[node] = rebuilt(node, [new[arg] for arg in args])
        risks[node] = _own_risk(node).union(*(risks[arg] for arg in args))
        gates[node] = _gate(new[node], [gates[arg] for arg in args]) if args else None
        pairs = {"mul": [args, args[::-1]], "div": [args]}.get(node.op, []) if args else []
        for factor, other in pairs:
            risk, gate = risks[other] | _own_risk(node), gates[factor]
            if gate and risk & (POINTWISE | gate.needs):
                new[node], gates[node] = make("where", gate, new[node], ZERO), gate
                break
    return new[root]


def _own_risk(node: Node) -> frozenset[str]:
    if node.op == "pow":
        exponent = node.args[1]
        natural = exponent.op == "number" and exponent.value >= 0 and exponent.value.is_integer()
        return frozenset() if natural else node.args[0].needs
    function = FUNCTIONS.get(node.op)
    risky = node.op == "div" or (function and (function.partial or function.poles))
    return node.args[-1].needs if risky else frozenset()


def _gate(node: Node, gates: list[Node | None]) -> Node | None:
    is_condition = [gate is arg for gate, arg in zip(gates, node.args, strict=True)]
    match node.op:
        case "gt" | "ge":
            return node
        case "max" if all(is_condition):
            return node
        case "sub" if node.args[0] is ONE and is_condition[1]:
            return node
        case "mul" if gates[0] and gates[1]:
            return make("mul", gates[0], gates[1])
        case "mul":
            return gates[0] or gates[1]
        case "div" | "neg":
            return gates[0]
        case "where" if node.args[2] is ZERO:
            return node.args[0]
    return None
