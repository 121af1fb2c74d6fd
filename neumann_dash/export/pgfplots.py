"""A figure of this project as a standalone pgfplots document.

The figure may come back from a browser, so only numbers, colours and escaped text are copied.
"""

import html
import math
import re
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any

from .latex import escape

Part = Mapping[str, Any]
_DASHES = {"dash": "dashed", "dot": "dotted", "dashdot": "dashdotted", "longdash": "densely dashed"}
_MARKS = {
    "circle": "*",
    "circle-open": "o",
    "square-open": "square",
    "diamond": "diamond*",
    "diamond-open": "diamond",
    "x-thin": "x",
    "star": "star",
}


def _text(label: object) -> str:
    parts = re.split(r"<sub>(.*?)</sub>", str(label).replace("<br>", " "))
    escaped = (escape(html.unescape(part)) for part in parts)
    return "".join(rf"\textsubscript{{{p}}}" if k % 2 else p for k, p in enumerate(escaped))


def _colour(css: object) -> str:
    digits = re.fullmatch(r"#([0-9a-fA-F]{6})", str(css))
    red, green, blue = bytes.fromhex(digits[1] if digits else "333333")
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"


def _style(line: Part) -> list[str]:
    width = 0.45 * float(line.get("width", 1))
    dash = _DASHES.get(line.get("dash", ""), "solid")
    return [f"color={_colour(line.get('color'))}", f"line width={width:.2f}pt", dash]


class _Axis:
    def __init__(self, name: str, settings: Part) -> None:
        self.name, self.settings, self.log = name, settings, settings.get("type") == "log"
        ends = sorted(map(float, settings.get("range", ())))
        self.limits = [10**end if self.log else end for end in ends]

    def options(self) -> Iterator[str]:
        yield f"{self.name}label={{{_text(self.settings.get('title', {}).get('text', ''))}}}"
        if self.log:
            yield f"{self.name}mode=log"
        if self.limits:
            yield f"{self.name}min={self.limits[0]:.9g}, {self.name}max={self.limits[1]:.9g}"

    def number(self, value: Any) -> str:
        """TeX's lengths overflow far outside the frame, so such points are drawn nearer."""
        if value is None or not math.isfinite(value) or (self.log and value <= 0):
            return "nan"
        if self.limits and not self.log:
            low, high = self.limits
            value = min(max(value, low - 15 * (high - low)), high + 15 * (high - low))
        return f"{value:.9g}"


def _scatter(trace: Part, x: _Axis, y: _Axis) -> Iterator[str]:
    points = [f"({x.number(a)},{y.number(b)})" for a, b in zip(trace["x"], trace["y"], strict=True)]
    if all("nan" in point for point in points):
        return
    mode, marker = trace.get("mode", "lines"), trace.get("marker", {})
    style = _style(trace.get("line", marker))
    if trace.get("fill"):
        style = [f"fill={_colour(trace['fillcolor'])}", f"fill opacity={float(trace['opacity'])}"]
        style += ["draw=none", "area legend"]
    if "markers" in mode:
        style += [f"mark={_MARKS.get(marker.get('symbol'), '*')}", "mark options={solid}"]
        style += ["mark size=1.8pt", *(["only marks"] if "lines" not in mode else [])]
    listed = trace.get("showlegend", True)
    pieces = [list(run) for gap, run in groupby(points, lambda point: "nan" in point) if not gap]
    for number, piece in enumerate(pieces):
        own = style if listed and not number else [*style, "forget plot"]
        yield rf"\addplot[{', '.join(own)}] coordinates {{"
        yield from ("  " + " ".join(piece[k : k + 4]) for k in range(0, len(piece), 4))
        yield "};"
    if listed:
        yield rf"\addlegendentry{{{_text(trace.get('name', ''))}}}"


def _cells(trace: Part) -> Iterator[str]:
    """A heat map of one colour: a rectangle for each run of cells in a row."""
    xs, ys, colour = (
        list(map(float, trace["x"])),
        list(map(float, trace["y"])),
        trace["colorscale"][0][1],
    )
    half_x, half_y = (xs[1] - xs[0]) / 2, (ys[1] - ys[0]) / 2
    for y, row in zip(ys, trace["z"], strict=True):
        for empty, run in groupby(zip(xs, row, strict=True), lambda cell: cell[1] is None):
            if not empty:
                span = [x for x, _ in run]
                corners = (span[0] - half_x, y - half_y, span[-1] + half_x, y + half_y)
                yield r"\fill[color={}] ({:.6g},{:.6g}) rectangle ({:.6g},{:.6g});".format(
                    _colour(colour), *corners
                )
    yield rf"\addlegendimage{{area legend, draw=none, fill={_colour(colour)}}}"
    yield rf"\addlegendentry{{{_text(trace.get('name', ''))}}}"


def _rule(shape: Part, x: _Axis, y: _Axis) -> str:
    """A line across the whole frame, with its label."""
    upright = shape.get("yref") == "paper"
    at = (
        f"{{axis cs:{x.number(shape['x0'])},1}}"
        if upright
        else f"{{axis cs:1,{y.number(shape['y0'])}}}"
    )
    if x.limits and y.limits:
        corner = (
            (x.number(shape["x0"]), y.limits[0])
            if upright
            else (x.limits[0], y.number(shape["y0"]))
        )
        at = "{{axis cs:{},{}}}".format(*corner)
    join = "|-" if upright else "-|"
    label = _text(shape.get("label", {}).get("text", ""))
    side = "west" if shape.get("label", {}).get("xanchor") == "left" else "east"
    node = rf" node[anchor=north {side}, font=\footnotesize, text=black] {{{label}}}" * bool(label)
    ends = f"({at}{join}{{rel axis cs:0,0}}) -- ({at}{join}{{rel axis cs:1,1}})"
    return rf"\draw[{', '.join(_style(shape.get('line', {})))}] {ends}{node};"


def to_pgfplots(figure: Part) -> str:
    layout = figure["layout"]
    x, y = _Axis("x", layout["xaxis"]), _Axis("y", layout["yaxis"])
    options = [
        "width=12cm, height=8cm, unbounded coords=jump, axis on top, scaled x ticks=false",
        "tick label style={/pgf/number format/fixed, /pgf/number format/precision=4}",
        r"legend pos=outer north east, legend cell align=left",
        r"legend style={draw=none, font=\small}",
        *x.options(),
        *y.options(),
    ]
    body: list[str] = []
    for trace in figure["data"]:
        if trace.get("visible", True) is True:
            body += _cells(trace) if trace.get("type") == "heatmap" else _scatter(trace, x, y)
    body += [_rule(shape, x, y) for shape in layout.get("shapes", ())]
    for note in layout.get("annotations", ()):
        body.append(
            rf"\node[text width=8cm, align=center] at (rel axis cs:0.5,0.5) "
            f"{{{_text(note['text'])}}};"
        )
    lines = [
        r"\documentclass[tikz, border=4pt]{standalone}",
        r"\usepackage{pgfplots}",
        r"\pgfplotsset{compat=1.16}",
        r"\begin{document}",
        r"\begin{tikzpicture}",
        r"\begin{axis}[",
        *(f"  {option}," for option in options),
        "]",
        *body,
        r"\end{axis}",
        r"\end{tikzpicture}",
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"
