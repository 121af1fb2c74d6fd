"""Trees as plain text that parses back, and as LaTeX."""

import re

from .functions import FUNCTIONS
from .reading.vocabulary import GREEK
from .tree import ONE, POINT_VALUES, UNKNOWN_BY_ORDER, ZERO, Node, fold

# How tightly a printed piece binds.
_COMPARISON, _SUM, _PRODUCT, _SIGNED, _POWER, _ATOM = range(6)
_Printed = tuple[str, int]

_TEXT_OPERATORS = {
    "add": (" + ", _SUM),
    "sub": (" - ", _SUM),
    "mul": ("*", _PRODUCT),
    "div": ("/", _PRODUCT),
}
_COMPARISONS = {"lt": ("<", "<"), "le": ("<=", r"\le"), "gt": (">", ">"), "ge": (">=", r"\ge")}
_LEAVES = {
    **{name: name for name in ("t", "H", "pi", "lambda")},
    **{op: "u" + "'" * order for order, op in enumerate(UNKNOWN_BY_ORDER)},
    **{op: "u" + "'" * order for order, op in enumerate(POINT_VALUES)},
}
_CALLS = _LEAVES | {"gamma": "Gamma"}  # in lower case, it may be a parameter


def number_text(value: float, digits: int | None = None) -> str:
    """So many digits, or else the shortest decimal that reads back as the same number."""
    return f"{value:.{digits}g}" if digits else repr(float(value)).removesuffix(".0")


def _at_least(level: int, piece: _Printed, opening: str = "(", closing: str = ")") -> str:
    return piece[0] if piece[1] >= level else opening + piece[0] + closing


def to_text(
    root: Node,
    explicit: bool = False,
    digits: int | None = None,
    interval: tuple[Node, Node] = (ZERO, ONE),
) -> str:
    """Plain text. `explicit` adds the brackets that show how 1/2*u and 2^3^2 are grouped.

    An integral over the whole `interval` goes without its limits.
    """

    def rule(node: Node, args: list[_Printed]) -> _Printed:
        op = node.op
        if op == "number":
            text = node.name if node.name and not digits else number_text(node.value, digits)
            return text, _SIGNED if node.value < 0 else _ATOM
        if not args:
            return node.name or _LEAVES[op], _ATOM
        if op in _TEXT_OPERATORS:
            symbol, level = _TEXT_OPERATORS[op]
            grouped = explicit and op == "mul" and node.args[0].op in ("div", "pow")
            left = _at_least(_ATOM if grouped else level, args[0])
            return left + symbol + _at_least(level + 1, args[1]), level
        if op in _COMPARISONS:
            return f" {_COMPARISONS[op][0]} ".join(_at_least(_SUM, a) for a in args), _COMPARISON
        if op == "neg":
            return "-" + _at_least(_POWER, args[0]), _SIGNED
        if op == "pow":
            return "^".join(_at_least(_ATOM, arg) for arg in args), _POWER
        if op == "int" and node.args[1:] == interval:
            args = args[:1]
        return f"{_CALLS.get(op, op)}({', '.join(text for text, _ in args)})", _ATOM

    return fold(root, rule)[0]


def _decimal_latex(text: str) -> str:
    mantissa, _, exponent = text.partition("e")
    if not exponent:
        return mantissa
    return (rf"{mantissa}\cdot " if mantissa != "1" else "") + f"10^{{{int(exponent)}}}"


def name_latex(name: str) -> str:
    """A parameter's name, which holds only letters, digits and one underscore."""
    stem, _, index = name.partition("_")
    if stem in GREEK.values():
        stem = "\\" + stem
    elif len(stem) > 1:
        stem = rf"\mathit{{{stem}}}"
    return f"{stem}_{{{index}}}" if index else stem


_LATEX_FORMS = {
    **{op: _LEAVES[op] + "(#1)" for op in POINT_VALUES},
    **{op: "\\" + op for op in ("min", "max")},
    **{name: function.latex for name, function in FUNCTIONS.items() if function.latex},
}


def _tight(level: int, piece: _Printed) -> str:
    return _at_least(level, piece, r"\left(", r"\right)")


def _latex_operator(node: Node, args: list[_Printed]) -> _Printed | None:
    first, last = args[0], args[-1]
    signed = last[0].startswith("-")
    match node.op:
        case "add" | "sub":
            right = _tight(_ATOM if signed else _PRODUCT, last)
            return f"{first[0]} {'+' if node.op == 'add' else '-'} {right}", _SUM
        case "mul":
            left, right = _tight(_PRODUCT, first), _tight(_ATOM if signed else _PRODUCT, last)
            # Side by side, 2 3 would read as 23, and u (1 - t) as a value of u.
            clash = right[0].isdigit() or (left.endswith(("u", "'")) and right[:6] == r"\left(")
            clash = clash or (left[-1].isdigit() and right.startswith(r"\frac"))
            return left + (r" \cdot " if clash else r"\,") + right, _PRODUCT
        case "div":
            return rf"\frac{{{first[0]}}}{{{last[0]}}}", _POWER
        case "neg":
            return "-" + _tight(_ATOM if signed else _PRODUCT, first), _PRODUCT
        case "pow":
            return f"{_tight(_ATOM, first)}^{{{last[0]}}}", _POWER
        case "exp" if node.args[0] is ONE:
            return "e", _ATOM
        case "exp" if not re.search(r"\\(?:frac|int|begin)", first[0]):
            return f"e^{{{first[0]}}}", _POWER
        case "where":
            return _latex_cases(node, args), _SUM
        case "int":
            return rf"\int_{{{args[1][0]}}}^{{{last[0]}}} {_tight(_PRODUCT, first)}\,dt", _PRODUCT
    return None


def to_latex(root: Node) -> str:
    """LaTeX built from the tree alone, so that nothing typed reaches it unread."""

    def rule(node: Node, args: list[_Printed]) -> _Printed:
        op = node.op
        if op == "number":
            text = _decimal_latex(node.name or number_text(node.value))
            return text, _PRODUCT if "^" in text or node.value < 0 else _ATOM
        if not args:
            name = node.name or _LEAVES[op]
            return name if op in UNKNOWN_BY_ORDER else name_latex(name), _ATOM
        if op in _COMPARISONS:
            return rf"\left[{args[0][0]} {_COMPARISONS[op][1]} {args[1][0]}\right]", _ATOM
        return _latex_operator(node, args) or _latex_call(op, [text for text, _ in args])

    return fold(root, rule)[0]


def _latex_call(op: str, args: list[str]) -> _Printed:
    form = _LATEX_FORMS.get(op, rf"\operatorname{{{op}}}")
    if "#" not in form:
        return rf"{form}\left({', '.join(args)}\right)", _POWER
    text = re.sub(r"#(\d)", lambda mark: args[int(mark[1]) - 1], form)
    return text, _POWER if form.endswith(r"\right)") else _ATOM


def _latex_cases(node: Node, args: list[_Printed]) -> str:
    """An array, which needs no package. A choice in the last place adds its rows to this one."""
    condition, value, rest = (text for text, _ in args)
    if node.args[0].op in _COMPARISONS:
        condition = condition.removeprefix(r"\left[").removesuffix(r"\right]")
    opening, closing = r"\left\{\begin{array}{ll}", r"\end{array}\right."
    if node.args[2].op == "where":
        rest = rest.removeprefix(opening)
    else:
        rest = rf"{{{rest}}} & \mathrm{{otherwise}}{closing}"
    return rf"{opening}{{{value}}} & \mathrm{{if}}\; {condition} \\ {rest}"
