"""Lines, markers, axes and figures, as the dicts that Plotly takes."""

import math
import textwrap
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .lettering import plain
from .style import NEUTRAL

Figure = dict[str, Any]
Trace = dict[str, Any]
LEAST_ERROR = 1e-16  # where an error of exactly zero is drawn on a logarithmic axis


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


def series(x: Iterable[Any], y: Iterable[Any], name: str, colour: str) -> Trace:
    """Points joined by lines."""
    joined = {"mode": "lines+markers", "line": {"color": colour, "width": 1.7}}
    return markers(x, y, name, colour, "circle") | joined


def rule(value: float, label: str, upright: bool, dash: str = "dash") -> dict[str, Any]:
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


def legend_above(drawn: Figure) -> Figure:
    """For a tall panel or a narrow one, whose curves need the width."""
    return drawn | {"layout": {k: v for k, v in drawn["layout"].items() if k not in LEGEND_BESIDE}}


def axis(title: str, **more: Any) -> dict[str, Any]:
    return {"title": {"text": title}, **more}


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
