"""The look that all figures share. Traces have colours that work in both themes."""

import colorsys
import math
import textwrap
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .lettering import plain

Figure = dict[str, Any]
Trace = dict[str, Any]

# After Okabe and Ito's palette for colour-blind readers, adjusted to show on white and on black.
PALETTE = ("#d95f02", "#2b87d1", "#0f9d76", "#c465a4", "#b8900a", "#8a7be0", "#3aa6b9", "#a9795a")
NEUTRAL = "#7d8694"
PINNED = "#a3aab5"
BAND = "#4fb59b"
ALERT = "#e0356f"
PROVED = "#1a9e55"
SHADES = ((0.05, 0.1), (-0.07, -0.02), (-0.12, 0.2), (0.11, -0.07))  # changes of hue and lightness
_MUTED = 0.62  # the saturation of a shade


def template(dark: bool) -> dict[str, Any]:
    ink, grid, line, paper = (
        ("#dfe4ec", "#2a323f", "#566173", "#171c25")
        if dark
        else ("#1c2430", "#edf0f4", "#a9b2bf", "#ffffff")
    )
    axis = {
        "gridcolor": grid,
        "zerolinecolor": line,
        "linecolor": line,
        "showline": True,
        "automargin": True,
        "exponentformat": "power",
        "minexponent": 5,  # −20,000 rather than −2×10⁴, and so −2000 rather than −0.2×10⁴
        "title": {"standoff": 4, "font": {"size": 13}},
    }
    layout = {
        "paper_bgcolor": paper,
        "plot_bgcolor": paper,
        "font": {
            "color": ink,
            "size": 12,
            "family": "Inter, 'Segoe UI', Helvetica, Arial, sans-serif",
        },
        "xaxis": axis,
        "yaxis": axis,
        "margin": {"l": 58, "r": 14, "t": 32, "b": 42},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.01,
            "yanchor": "bottom",
            "font": {"size": 11},
            "maxheight": 0.22,
            "itemwidth": 30,
            "tracegroupgap": 0,
        },
        "hovermode": "closest",
        "hoverdistance": 40,
    }
    return {"layout": layout}


def themed(figure: Figure, dark: bool) -> Figure:
    return {**figure, "layout": {**figure["layout"], "template": template(dark)}}


def shade(colour: str, number: int) -> str:
    """One of the colour's near relations."""
    turn, lighter = SHADES[number]
    hue, lightness, _ = colorsys.rgb_to_hls(*(c / 255 for c in bytes.fromhex(colour[1:])))
    changed = colorsys.hls_to_rgb((hue + turn) % 1, lightness + lighter, _MUTED)
    return "#" + bytes(round(255 * c) for c in changed).hex()


def role(name: str, words: str = "", **more: Any) -> dict[str, Any]:
    """A trace's `meta`. `words` name it in print, for a reader who does not know the paper."""
    return {"role": name, **({"words": words} if words else {}), **more}


def oriented(trace: Trace, swapped: bool) -> Trace:
    return trace | {"x": trace["y"], "y": trace["x"]} if swapped else trace


def note(text: str, kind: str = "note") -> Trace:
    """A line in the legend that stands for no curve. The kind "hint" is for the screen alone."""
    return line([None], [None], text, {"width": 0}, legendrank=3000, meta=role(kind))


def hover_text(text: str) -> str:
    """Plotly reads a little HTML, so text is escaped."""
    return "<br>".join(plain(line) for line in textwrap.wrap(text, 44))


def drawn(values: ArrayLike, span: float | None = None) -> list[float]:
    """Values of a line, to six digits of their span or of the largest: a third of the bytes."""
    array = np.asarray(values, dtype=float)
    size = span or np.abs(array).max(initial=0.0)
    digits = 6 - math.floor(math.log10(size)) if 1e-12 < size < 1e7 else None
    return list((array if digits is None else array.round(digits)).tolist())


def line(
    x: Iterable[Any], y: Iterable[Any], name: str, style: dict[str, Any], **more: Any
) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "x": list(x),
        "y": list(y),
        "name": name,
        "line": style | {"simplify": False},
        **more,
    }


def markers(
    x: Iterable[Any], y: Iterable[Any], name: str, colour: str, symbol: str, **more: Any
) -> Trace:
    size = {"circle": 4, "star": 11}.get(symbol, 9)
    marker = {
        "color": colour,
        "symbol": symbol,
        "size": size,
        "line": {"color": colour, "width": 1.4},
    }
    return {
        "type": "scatter",
        "mode": "markers",
        "x": list(x),
        "y": list(y),
        "name": name,
        "marker": marker,
        **more,
    }


def rule(value: float, label: str = "", upright: bool = True, dash: str = "dash") -> dict[str, Any]:
    """A labelled line across the whole frame."""
    along, across = ("y", "x") if upright else ("x", "y")
    anchors = {
        "textposition": "start" if upright else "end",
        "xanchor": "right",
        "yanchor": "bottom",
    }
    return {
        "type": "line",
        f"{across}0": value,
        f"{across}1": value,
        f"{along}0": 0,
        f"{along}1": 1,
        f"{along}ref": "paper",
        "line": {"color": NEUTRAL, "width": 1.2, "dash": dash},
        "label": {"text": label, "textangle": 0, "font": {"size": 11}, **anchors},
    }


# For a graph too low to give a row to its legend.
LEGEND_BESIDE: dict[str, Any] = {
    "legend": {
        "orientation": "v",
        "x": 1.01,
        "y": 1,
        "yanchor": "top",
        "maxheight": 1,
        "tracegroupgap": 0,
    },
    "margin": {"t": 8, "r": 126},
}


def axis(title: str, **more: Any) -> dict[str, Any]:
    return {"title": {"text": title}, **more}


def padded(low: float, high: float, share: float) -> list[float]:
    margin = share * ((high - low) or abs(high) or 1.0)
    return [low - margin, high + margin]


def figure(
    data: list[Trace], x: dict[str, Any], y: dict[str, Any], empty: str = "", **more: Any
) -> Figure:
    """`empty` says why there is nothing to draw. A frame held in `meta` keeps its ticks."""
    layout = {"xaxis": x, "yaxis": y, "showlegend": True, **more}
    if empty:
        middle = {"xref": "paper", "yref": "paper", "x": 0.5, "y": 0.5, "showarrow": False}
        text = hover_text(empty[:1].upper() + empty[1:] + ".")
        layout |= {"annotations": [{"text": text, **middle}], "shapes": []}
        for name, settings in (("xaxis", x), ("yaxis", y)):
            blank = {"showticklabels": "meta" in more, "showgrid": False, "zeroline": False}
            layout[name] = settings | blank
    return {"data": data, "layout": layout}
