"""The formulas of functions.py as trees. They are our own text, in Python's notation."""

import ast
from collections.abc import Callable
from functools import cache

from .tree import Node, number

Build = Callable[..., Node]  # makes the node for an operation and its arguments

_OPERATORS = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "div", ast.Pow: "pow"}


@cache
def _syntax(pattern: str) -> ast.expr:
    return ast.parse(pattern, mode="eval").body


def fill(pattern: str, build: Build, **names: Node) -> Node:
    """The tree of a pattern such as "1 + y**2", with these trees for its names."""

    def tree(part: ast.expr) -> Node:
        match part:
            case ast.Constant(int() | float() as value):
                return number(value)
            case ast.Name(name):
                return names.get(name) or build(name)
            case ast.UnaryOp(ast.USub(), operand):
                return build("neg", tree(operand))
            case ast.BinOp(left, operator, right):
                return build(_OPERATORS[type(operator)], tree(left), tree(right))
            case ast.Call(ast.Name(name), args):
                return build(name, *map(tree, args))
        raise ValueError(f"not a pattern: {pattern}")

    return tree(_syntax(pattern))
