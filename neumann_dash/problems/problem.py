"""What is asked: an equation of second order in u with λ in it, and two conditions."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

from ..errors import InputError
from . import gallery
from .arguments import completed, read_arguments
from .conditions import BOUNDARY_CONDITIONS
from .formulas import Formulas
from .interval import interval_of
from .parameters import declarations, read_parameters
from .shown import ShownInNotebooks
from .statement import Statement
from .understanding import Texts, understand, with_unknown_names
from .values import choice, exact_text, refusal

_USUAL = {"interval": (0.0, 1.0), "norm": "sup"}
_TINY_PHASE = 1e-100  # ω·length counts as 0 below this: its square underflows soon after
# This near a resonant ω, relatively, the difference is rounding in the constant that was typed.
_RESONANCE = 1e-14
_PRESETS: Any = object()  # stands for "the preset's", so that None can be refused


class _Params(dict[str, float]):
    """A dict that cannot change, so that a Problem can be hashed."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return _Params, (dict(self),)

    def _refuse(self, *args: Any, **kwargs: Any) -> Any:
        raise TypeError("a Problem cannot be changed; make a new one")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse


@dataclass(frozen=True, init=False, repr=False)
class Problem(ShownInNotebooks):
    """An eigenvalue problem of second order. Frozen and hashable.

    It is the paper's ε u'' + ω² u = λ f(t, u, H[u]), or else any `equation`; with the boundary
    conditions named `bc`, or else any two `conditions`; on `interval`, with ρ measured in `norm`.

    Whatever is left out comes from `preset`, by default the paper's Example 1, but a typed
    `equation` takes nothing from it. Numbers may be given as text, such as "pi/2". Bad input
    raises InputError, a ValueError.
    """

    epsilon: int | None
    omega: float | None
    f: str | None
    H: str | None
    bc: str | None
    params: Mapping[str, float]
    preset: str = field(compare=False)
    equation: str | None
    conditions: str | None
    interval: tuple[float, float]
    norm: str

    def __init__(
        self,
        epsilon: float | str | None = _PRESETS,
        omega: float | str | None = _PRESETS,
        f: str | None = _PRESETS,
        H: str | None = _PRESETS,
        bc: str | None = _PRESETS,
        params: Mapping[str, float | str] | None = None,
        *,
        preset: str = gallery.DEFAULT,
        equation: str | None = None,
        conditions: str | Iterable[str] | None = None,
        interval: str | Iterable[float | str] | None = None,
        norm: str | None = None,
    ) -> None:
        preset = choice("preset", preset, gallery.names())
        paper = {"epsilon": epsilon, "omega": omega, "f": f, "H": H, "bc": bc}
        rest = {"equation": equation, "conditions": conditions, "interval": interval, "norm": norm}
        given: dict[str, Any] = {key: x for key, x in paper.items() if x is not _PRESETS}
        given |= {key: x for key, x in rest.items() if x is not None}
        raw = completed(given, preset)
        notices: list[str] = []
        declared = declarations(raw.get("param", {}))
        declared |= declarations({} if params is None else params)
        self._set(preset=preset, params=_Params(read_parameters(declared, notices)))
        self._set(**read_arguments(raw, notices))
        try:
            self._set(
                interval=interval_of(raw.get("interval"), self.equation, self.params, notices)
            )
            statement, _, readings = self._understanding
        except InputError as error:
            texts = {key: getattr(self, key) for key in ("equation", "f", "conditions", "H")}
            raise with_unknown_names(error, texts, raw.get("interval"), self.params) from None
        self._set(_notices=(*notices, *readings))
        if self.bc is None and self.conditions is None:  # they were pasted with the equation
            self._set(conditions=statement.conditions_text)

    def _set(self, **values: object) -> None:
        """For __init__ alone: the class is frozen."""
        for name, value in values.items():
            object.__setattr__(self, name, value)

    @cached_property
    def _understanding(self) -> tuple[Statement, Formulas, tuple[str, ...]]:
        texts = Texts(
            self.epsilon,
            None if self.omega is None else exact_text(self.omega),
            self.f,
            self.equation,
            self.H,
            self.bc,
            self.conditions,
            (exact_text(self.interval[0]), exact_text(self.interval[1])),
            tuple((name, exact_text(value)) for name, value in self.params.items()),
        )
        return understand(texts, self.norm)

    def __getstate__(self) -> dict[str, Any]:
        """Without the trees: a copy of one would not be the one object that it must be."""
        return {key: value for key, value in vars(self).items() if key != "_understanding"}

    def __repr__(self) -> str:
        shown = {each.name: getattr(self, each.name) for each in fields(self) if each.compare}
        kept = (f"{key}={x!r}" for key, x in shown.items() if x not in (None, _USUAL.get(key)))
        return f"Problem({', '.join(kept)})"

    @property
    def statement(self) -> Statement:
        """The problem as it was understood, with every constant exact."""
        return self._understanding[0]

    @property
    def formulas(self) -> Formulas:
        return self._understanding[1]

    @property
    def notices(self) -> tuple[str, ...]:
        """How ambiguous input was read."""
        return tuple(self.__dict__["_notices"])

    def replacing(self, name: str, value: float | str) -> "Problem":
        """This problem with another value of ω ("omega") or of one parameter."""
        changed: dict[str, Any] = {"params": {**self.params, name: value}}
        if name == "omega" and self.equation is None:
            changed = {"omega": value}
        elif name not in self.params:
            raise refusal("param", "one of this problem's parameters", name)
        return replace(self, **changed)

    @property
    def pinned(self) -> tuple[bool, bool]:
        """Whether `bc` asks u = 0, rather than u' = 0, at the left end and at the right."""
        if self.bc is None:
            raise AttributeError("only a problem with bc has pinned ends")
        return BOUNDARY_CONDITIONS[self.bc]

    @property
    def resonant(self) -> bool:
        """Whether, in the paper's form, ε u'' + ω² u = 0 has a solution that meets `bc`."""
        if self.omega is None or self.bc is None:
            return False
        left, right = self.pinned
        phase = self.omega * (self.interval[1] - self.interval[0])
        if phase < _TINY_PHASE:
            return not (left or right)
        shift = 0.5 * (left != right)
        nearest = (round(phase / math.pi - shift) + shift) * math.pi
        return self.epsilon == 1 and abs(phase - nearest) <= _RESONANCE * phase
