"""What is asked: an equation of second order in u with λ in it, and two conditions."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

from ..errors import InputError
from . import gallery
from .conditions import BOUNDARY_CONDITIONS
from .formulas import Formulas
from .shown import ShownInNotebooks
from .statement import Statement
from .understanding import Texts, interval_of, understand, with_unknown_names
from .values import (
    Range,
    choice,
    constant,
    declarations,
    exact_text,
    parameters,
    refusal,
)

__all__ = ["BOUNDARY_CONDITIONS", "OMEGA", "PAPER_KEYS", "PROBLEM_KEYS", "Formulas", "Problem"]

OMEGA = Range(0, 1000)
NORMS = ("sup", "l2")
PAPER_KEYS = ("epsilon", "omega", "f")
PROBLEM_KEYS = (*PAPER_KEYS, "H", "bc", "equation", "conditions", "interval", "norm")
_USUAL = {"equation": None, "conditions": None, "interval": (0.0, 1.0), "norm": "sup"}
_NORM_SPELLINGS = {"sup": r"max|l?(?:inf(?:ty|inity)?|∞)", "l2": r"l?[2²₂]"}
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
        given: dict[str, Any] = {
            key: value for key, value in paper.items() if value is not _PRESETS
        }
        given |= {key: value for key, value in rest.items() if value is not None}
        raw = _completed(given, preset)
        notices: list[str] = []
        declared = declarations(raw.get("param", {})) | declarations(
            {} if params is None else params
        )
        values = _Params(parameters(declared, notices))
        own = self.__dict__
        own.update(_equation(raw, notices), **_conditions(raw), params=values, preset=preset)
        own["norm"] = _norm(raw.get("norm", "sup"))
        try:
            own["interval"] = interval_of(raw.get("interval"), self.equation, values, notices)
            statement, _, readings = self._understanding
        except InputError as error:
            raise with_unknown_names(error, own, raw.get("interval")) from None
        own["_notices"] = (*notices, *readings)
        if self.bc is None and self.conditions is None:  # they were pasted with the equation
            own["conditions"] = statement.conditions_text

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
        kept = (
            f"{key}={value!r}"
            for key, value in shown.items()
            if value not in (None, _USUAL.get(key))
        )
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
        if phase < 1e-100:  # ω² underflows soon after
            return not (left or right)
        shift = 0.5 * (left != right)
        nearest = (round(phase / math.pi - shift) + shift) * math.pi
        return self.epsilon == 1 and abs(phase - nearest) <= _RESONANCE * phase


def _completed(given: dict[str, Any], preset: str) -> dict[str, Any]:
    """The raw options of the problem: those given, and what they leave to the preset."""
    clashing = [key for key in PAPER_KEYS if given.get(key) is not None]
    if "equation" in given and clashing:
        reason = f"replaces epsilon, omega and f, so {clashing[0]} cannot be given with it"
        if clashing[0] != "f":
            reason += f"; if the equation names it, declare it as a parameter: {clashing[0]}=1"
        raise InputError("equation", reason)
    if "conditions" in given and given.get("bc") is not None:
        raise InputError("conditions", "replace bc, so give only one of the two")
    if "equation" in given:
        return given
    own = dict(gallery.entry(preset).options)
    if "equation" in own and 0 < len(clashing) < len(PAPER_KEYS):
        reason = f"the preset {preset} is a whole equation, which has no {clashing[0]}"
        raise InputError(clashing[0], f"{reason}; change its equation or its parameters instead")
    if clashing:
        own.pop("equation", None)
    if given.get("bc") is not None:
        own.pop("conditions", None)
    return own | given


def _equation(raw: Mapping[str, Any], notices: list[str]) -> dict[str, Any]:
    if "equation" in raw:
        functional = None if raw.get("H") is None else _expression("H", raw["H"])
        typed = {"H": functional, "equation": _expression("equation", raw["equation"])}
        return dict.fromkeys(PAPER_KEYS) | typed
    if constant(raw["epsilon"]) not in (-1, 1):
        raise refusal("epsilon", "-1 or 1", raw["epsilon"])
    return {
        "epsilon": int(constant(raw["epsilon"])),
        "omega": OMEGA.read("omega", raw["omega"], notices),
        "f": _expression("f", raw["f"]),
        "H": _expression("H", raw.get("H", "")),
        "equation": None,
    }


def _conditions(raw: Mapping[str, Any]) -> dict[str, Any]:
    if "conditions" not in raw:
        if "equation" in raw and raw.get("bc") is None:
            return {"bc": None, "conditions": None}
        return {"bc": choice("bc", raw["bc"], BOUNDARY_CONDITIONS), "conditions": None}
    typed = raw["conditions"]
    items = list(typed) if isinstance(typed, list | tuple) else [typed]
    if not all(isinstance(item, str) for item in items):
        raise InputError("conditions", "must be equations, written as text")
    return {"bc": None, "conditions": "; ".join(items)}


def _norm(raw: object) -> str:
    word = re.sub(r"[-\s^_{}$\\]", "", raw[:60].lower()) if isinstance(raw, str) else ""
    known = (name for name, spellings in _NORM_SPELLINGS.items() if re.fullmatch(spellings, word))
    return next(known, None) or choice("norm", raw, NORMS)


def _expression(option: str, raw: object) -> str:
    if isinstance(raw, int | float) and math.isfinite(constant(raw)):
        return str(raw)
    if not isinstance(raw, str):
        raise InputError(option, "must be an expression, written as text")
    return raw
