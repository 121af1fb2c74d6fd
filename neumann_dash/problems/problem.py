"""What is asked: ε u'' + ω² u = λ f(t, u, H[u]) on (0, 1), with conditions at both ends."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from ..errors import InputError
from ..expressions import tree
from ..expressions.operations import bind
from ..expressions.reading.parser import parse
from ..expressions.tree import Node, walk
from . import gallery
from .values import Range, choice, constant, declarations, parameters, refusal

OMEGA = Range(0, 1000)
# Whether u itself, rather than u', vanishes at t = 0 and at t = 1.
BOUNDARY_CONDITIONS = {
    "neumann": (False, False),
    "dirichlet": (True, True),
    "dirichlet-neumann": (True, False),
    "neumann-dirichlet": (False, True),
}
# This near a resonant ω, relatively, the difference is rounding in the constant that was typed.
_RESONANCE = 1e-14
_PRESETS: Any = object()  # stands for "the preset's", so that None can be refused


@dataclass(frozen=True)
class Formulas:
    """f and H as they were understood, and bound to numbers for computing."""

    f: Node
    H: Node | None  # None where f does not use it
    source: Node  # f, with H and the parameters put in
    functional: Node | None  # H, with the parameters put in
    notices: tuple[str, ...]

    def nodes(self) -> list[Node]:
        """Every part of f and H, before the parameters are put in."""
        return walk([self.f] if self.H is None else [self.f, self.H])


@lru_cache(maxsize=32)
def _formulas(f: str, h: str, params: tuple[tuple[str, float], ...]) -> Formulas:
    values = dict(params)
    f_tree, notices = parse("f", f, values)
    used = tree.H in walk([f_tree])
    if not used:
        if h.strip():
            parse("H", h, values)  # a slip is still worth knowing of
        return Formulas(f_tree, None, bind(f_tree, values), None, tuple(notices))
    h_tree, more = parse("H", h, values)
    functional = bind(h_tree, values)
    return Formulas(f_tree, h_tree, bind(f_tree, values, functional), functional, (*notices, *more))


class _Params(dict[str, float]):
    """A dict that cannot change, so that a Problem can be hashed."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return _Params, (dict(self),)

    def _refuse(self, *args: Any, **kwargs: Any) -> Any:
        raise TypeError("a Problem cannot be changed; make a new one")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse


@dataclass(frozen=True, init=False)
class Problem:
    """ε u'' + ω² u = λ f(t, u, H[u]) with boundary conditions `bc`. Frozen and hashable.

    Whatever is left out comes from `preset`, by default the paper's Example 1. Numbers may be
    given as text, such as "pi/2". Bad input raises InputError, a ValueError.
    """

    epsilon: int
    omega: float
    f: str
    H: str
    bc: str
    params: Mapping[str, float]
    preset: str = field(compare=False, repr=False)

    def __init__(
        self,
        epsilon: float | str = _PRESETS,
        omega: float | str = _PRESETS,
        f: str = _PRESETS,
        H: str = _PRESETS,
        bc: str = _PRESETS,
        params: Mapping[str, float | str] | None = None,
        *,
        preset: str = gallery.DEFAULT,
    ) -> None:
        preset = choice("preset", preset, gallery.names())
        typed = {"epsilon": epsilon, "omega": omega, "f": f, "H": H, "bc": bc}
        raw = gallery.entry(preset).options | {k: v for k, v in typed.items() if v is not _PRESETS}
        if constant(raw["epsilon"]) not in (-1, 1):
            raise refusal("epsilon", "-1 or 1", raw["epsilon"])
        notices: list[str] = []
        declared = declarations(raw.get("param", {})) | declarations(
            {} if params is None else params
        )
        self.__dict__.update(
            epsilon=int(constant(raw["epsilon"])),
            omega=OMEGA.read("omega", raw["omega"], notices) + 0.0,
            f=_expression("f", raw["f"]),
            H=_expression("H", raw["H"]),
            bc=choice("bc", raw["bc"], BOUNDARY_CONDITIONS),
            params=_Params(parameters(declared, notices)),
            preset=preset,
        )
        self.__dict__["_notices"] = (*notices, *self.formulas.notices)

    @property
    def formulas(self) -> Formulas:
        return _formulas(self.f, self.H, tuple(self.params.items()))

    @property
    def notices(self) -> tuple[str, ...]:
        """How ambiguous input was read."""
        return tuple(self.__dict__["_notices"])

    @property
    def pinned(self) -> tuple[bool, bool]:
        """Whether u = 0, rather than u' = 0, holds at t = 0 and at t = 1."""
        return BOUNDARY_CONDITIONS[self.bc]

    @property
    def resonant(self) -> bool:
        """Whether ε u'' + ω² u = 0 has a solution that meets the boundary conditions."""
        left, right = self.pinned
        if self.omega < 1e-100:  # ω² underflows soon after
            return not (left or right)
        shift = 0.5 * (left != right)
        nearest = (round(self.omega / math.pi - shift) + shift) * math.pi
        return self.epsilon == 1 and abs(self.omega - nearest) <= _RESONANCE * self.omega


def _expression(option: str, raw: object) -> str:
    if isinstance(raw, int | float) and math.isfinite(constant(raw)):
        return str(raw)
    if not isinstance(raw, str):
        raise InputError(option, "must be an expression, written as text")
    return raw
