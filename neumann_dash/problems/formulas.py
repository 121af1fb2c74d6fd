"""A statement bound to numbers and moved to the unit interval: what the solvers compute with.

Here t stands for s = (x − a)/(b − a), with x the user's variable on (a, b). So u' and u'' are
derivatives by s, every integral runs over [0, 1], and every point value lies in it.
"""

from dataclasses import dataclass

from ..expressions.tree import Node
from .statement import Regular


@dataclass(frozen=True)
class Formulas:
    """R(t, u, u′, u″, λ, q) = 0 and B₁(λ, q) = B₂(λ, q) = 0: each a left side less its right."""

    residual: Node
    conditions: tuple[Node | Regular, Node | Regular]
    functional: Node | None  # H; None where nothing names it
    interval: tuple[float, float]
    norm: str
