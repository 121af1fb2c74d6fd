"""A figure for someone else's manuscript: on white, with nothing that belongs to the screen."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError
from ..problems.values import Range
from .diagram.rules import INDENT
from .drawing.elements import Figure, Trace, note
from .drawing.lettering import italic_greek, typeset, unmarked
from .drawing.scales import Scale, fitted
from .drawing.ticks import ticks, width_of

Part = Mapping[str, Any]
PIXELS = 96 / 2.54  # to a centimetre
EM = 12  # pixels, which are 9 points
_WIDTH = Range(5, 40)  # centimetres
_LONGEST = 200  # characters of a title or a label
_ASPECT = 0.68  # of the frame
_INK = "#000000"
_FONT = "'STIX Two Text', 'Times New Roman', Times, 'Liberation Serif', serif"
_SCREEN_ONLY = ("selected", "preview", "hint")
_THIN = 0.7  # lines and marks, against the screen's
_LETTER, _KEY, _ROW = 0.48, 4.2, 1.6  # ems: a letter, the sample in a legend, a row of it


@dataclass(frozen=True)
class Print:
    """`width` is in centimetres. The texts may hold formulas, as in $\\|u\\|_\\infty$."""

    width: float = 12.0
    title: str = ""
    x_label: str = ""
    y_label: str = ""


def read_print(raw: Part) -> Print:
    """What is empty or missing keeps its default."""
    texts = {key: str(raw.get(key) or "").strip() for key in ("title", "x_label", "y_label")}
    for key, text in texts.items():
        if len(text) > _LONGEST:
            raise InputError(key, f"may be at most {_LONGEST} characters long")
    width = raw.get("width")
    return Print(Print.width if width in (None, "") else _WIDTH.read("width", width), **texts)


@contextmanager
def reading_figure() -> Iterator[None]:
    """A figure may come back from a browser, in any state."""
    try:
        yield
    except InputError:
        raise
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError("figure", "is not one of this page's graphs") from error


def scale_of(axis: Part) -> Scale:
    log = axis.get("type") == "log"
    low, high = sorted(10 ** float(end) if log else float(end) for end in axis["range"])
    return Scale(low, high, log)


def _role(trace: Part) -> str:
    return str(trace.get("meta", {}).get("role", ""))


def _trace(trace: Part, labelled: list[str]) -> Trace:
    """A curve that bears its name needs no line in the legend."""
    meta, own = trace.get("meta", {}), dict(trace)
    name = typeset(meta["words"]) if "words" in meta else italic_greek(trace.get("name", ""))
    listed = trace.get("showlegend", True) or _role(trace) == "branch"
    own |= {"name": name, "showlegend": listed and meta.get("branch") not in labelled}
    if "line" in trace:
        own["line"] = trace["line"] | {"width": _THIN * trace["line"].get("width", 2)}
    if "marker" in trace:
        edge = trace["marker"].get("line", {}) | {"width": 1}
        own["marker"] = trace["marker"] | {"size": _THIN * trace["marker"]["size"], "line": edge}
    if _role(trace) == "labels":
        own["text"] = [italic_greek(text) for text in trace["text"]]
    return own


def _traces(data: list[Part]) -> list[Trace]:
    shown = [
        trace
        for trace in data
        if trace.get("visible", True) is True
        and _role(trace) not in _SCREEN_ONLY
        and (_role(trace) == "note" or any(x is not None for x in trace["x"]))
    ]
    labelled = [b for trace in shown if _role(trace) == "labels" for b in trace["meta"]["branches"]]
    return [_trace(trace, labelled) for trace in shown]


def _shapes(shapes: list[Part]) -> Iterator[Part]:
    for shape in shapes:
        label = shape.get("label", {}) | {"font": {"size": EM - 1}}
        if shape.get("name") == "threshold":  # a small frame's has no value, and is left out
            label["text"] = f"{INDENT}limit of the bound{INDENT}" if "=" in label["text"] else ""
        if label.get("text"):  # the cursor has none
            yield {**shape, "label": label, "line": shape["line"] | {"width": 0.8}}


def _scale(axis: Part, key: str, data: list[Trace]) -> Scale:
    if "range" in axis:
        return scale_of(axis)
    values = np.array([value for trace in data for value in trace[key]], dtype=float)
    return fitted(values, axis.get("type") == "log", 0.05)


def _axis(axis: Part, scale: Scale, label: str, ems: float, upright: bool) -> dict[str, Any]:
    marks = ticks(scale, ems, upright) if axis.get("showticklabels", True) else {}
    title = typeset(label) if label else italic_greek(axis.get("title", {}).get("text", ""))
    return {
        "title": {"text": title, "standoff": 6, "font": {"size": EM + 1}},
        **{key: scale.axis("")[key] for key in ("type", "range")},
        "tickvals": list(marks),
        "ticktext": list(marks.values()),
        "tickangle": 0,
        "ticks": "inside",
        "ticklabelstandoff": 3,
        "mirror": "ticks",
        "showline": True,
        "linecolor": _INK,
        "tickcolor": _INK,
        "showgrid": False,
        "zeroline": axis.get("zeroline", True),
        "zerolinecolor": "#d0d0d0",
    }


def _legend_columns(data: list[Trace], ems: float) -> int:
    names = [unmarked(trace["name"]) for trace in data if trace["showlegend"]]
    widths = [_KEY + _LETTER * len(name) for name in names]
    return len(names) if sum(widths) <= ems else max(1, int(ems / max(widths)))


def printable(figure: Part, settings: Print = Print()) -> Figure:
    """No cursor and no hidden curve, and words that need no knowledge of the paper."""
    with reading_figure():
        layout = figure["layout"]
        given = layout.get("meta", {}).get("given")  # on the screen, the page says it
        data = _traces([*figure["data"], *([note(given)] if given else [])])
        width = round(settings.width * PIXELS)
        x, y = (_scale(layout[f"{key}axis"], key, data) for key in "xy")
        tall = round(_ASPECT * (width - 5 * EM))
        yaxis = _axis(layout["yaxis"], y, settings.y_label, tall / EM, upright=True)
        left = round(EM * (2.6 + width_of(yaxis["ticktext"])))
        right = round(EM * max(1, width_of(ticks(x, width / EM, upright=False).values()) / 2))
        across = width - left - right
        xaxis = _axis(layout["xaxis"], x, settings.x_label, across / EM, upright=False)
        entries = sum(trace["showlegend"] for trace in data)
        columns = _legend_columns(data, across / EM)
        below = 3.6 * EM
        bottom = round(
            below + EM * _ROW * math.ceil(entries / max(1, columns)) + (0.6 * EM if entries else 0)
        )
        top = round(EM * (2.4 if settings.title else 0.8))
        title = {
            "text": typeset(settings.title),
            "xref": "paper",
            "x": 0.5,
            "font": {"size": EM + 1},
        }
        return {
            "data": data,
            "layout": {
                "width": width,
                "height": top + tall + bottom,
                "margin": {"l": left, "r": right, "t": top, "b": bottom, "autoexpand": False},
                "template": {},
                "paper_bgcolor": "#ffffff",
                "plot_bgcolor": "#ffffff",
                "font": {"family": _FONT, "size": EM, "color": _INK},
                "title": title | {"yref": "paper", "y": 1, "yanchor": "bottom", "pad": {"b": 8}},
                "xaxis": xaxis,
                "yaxis": yaxis,
                "showlegend": bool(entries),
                "legend": {
                    "orientation": "h",
                    "x": 0.5,
                    "xanchor": "center",
                    "y": -below / tall,
                    "yanchor": "top",
                    "maxheight": 10_000,
                    "traceorder": "normal",
                },
                "shapes": list(_shapes(layout.get("shapes", []))),
                "annotations": layout.get("annotations", []),
                "meta": {"columns": columns},
            },
        }
