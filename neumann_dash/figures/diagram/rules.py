"""The lines across a frame: at ρ₀, and at the selected ρ or λ."""

from collections.abc import Sequence
from typing import Any

from ..display import Display
from ..drawing.elements import rule
from ..drawing.lettering import RHO, scientific
from ..drawing.scales import Scale
from .labels import Path, clearest_end

Shape = dict[str, Any]
INDENT = "\u00a0" * 3  # Plotly pads a label across its line, but not along it
_ROOM = 0.04  # the share of a frame that a label needs beside its line
_APART = 0.2  # the share of a frame across which a label cannot be taken for another line's


def _sides(place: float, cursor: float | None) -> list[int]:
    """1 is towards greater ρ. The label keeps within the frame, and away from the cursor."""
    if not _ROOM < place < 1 - _ROOM:
        return [1 if place < 0.5 else -1]
    if cursor is not None and abs(cursor - place) < _APART:
        return [1 if cursor <= place else -1]
    return [1, -1]


def _threshold_rule(
    rho0: float, selected: float | None, scale: Scale, upright: bool, curves: Sequence[Path] | None
) -> Shape:
    """Among `curves` its label runs along it; with none, for a small frame, it is a bare ρ₀."""
    place = float(scale.share(rho0))
    sides = _sides(place, None if selected is None else float(scale.share(selected)))
    text = f"{RHO}<sub>0</sub>" + ("" if curves is None else f" = {scientific(f'{rho0:.4g}')}")
    shape = rule(rho0, text if curves is None else f"{INDENT}{text}{INDENT}", upright)
    shape["name"] = "threshold"
    if curves is None:
        shape["label"]["xanchor"] = "left" if sides[0] > 0 else "right"
        return shape
    side, end = clearest_end(place, upright, sides, curves)
    del shape["label"]["textangle"]  # left to itself, Plotly follows the line and pads across it
    shape["label"] |= {
        "textposition": end,
        "padding": 3,
        "xanchor": {"start": "left", "middle": "center", "end": "right"}[end],
        "yanchor": "top" if (side > 0) == upright else "bottom",
    }
    return shape


def cursor_rule(value: float, upright: bool) -> Shape:
    return {**rule(value, "", upright, "dot"), "name": "cursor"}


def rho_rules(
    rho0: float | None,
    display: Display,
    scale: Scale,
    upright: bool,
    curves: Sequence[Path] | None = None,
) -> list[Shape]:
    selected = display.selected_rho if display.selected_lambda is None else None
    found = []
    if rho0 and scale.holds(rho0):
        found.append(_threshold_rule(rho0, selected, scale, upright, curves))
    if selected is not None and scale.holds(selected):
        found.append(cursor_rule(selected, upright))
    return found
