"""A figure of this project as a document for pdflatex, which needs only pgfplots.

The figure may come back from a browser, so only numbers, colours and escaped text are copied.
"""

import re
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from ...figures.drawing.scales import boxed
from ...figures.printing import PIXELS, Part, Print, printable, reading_figure, scale_of
from .text import formula, from_markup

_POINTS = 0.75  # to a pixel
_DASHES = {"dash": "dashed", "dot": "densely dotted"}
_MARKS = {
    "circle": "*",
    "circle-open": "o",
    "square-open": "square",
    "diamond": "diamond*",
    "diamond-open": "diamond",
    "x-thin": "x",
    "star": "asterisk",
}
_ANCHORS = {"top": "south", "bottom": "north", "left": "east", "right": "west"}
_LABEL_PLACES = {"start": (0, " west"), "middle": (0.5, ""), "end": (1, " east")}  # along a line
_BOX = (-0.05, 1.05)  # shares of the frame; TeX's lengths overflow far outside it
_ON_FRAME = 1e-9  # of the frame: a mark on its edge may have been rounded outside
_NARROW = 1e-2  # a range this small against its ends is shifted to 0: TeX has five digits
_OPENING = r"""\documentclass{article}
\usepackage{pgfplots}
\pgfplotsset{compat=1.16}
\newsavebox{\figurebox}
\begin{document}
\begin{lrbox}{\figurebox}%
% For a document of your own, copy the tikzpicture, or include the PDF.
\begin{tikzpicture}"""
_CLOSING = r"""\end{tikzpicture}%
\end{lrbox}
% A page of the figure's own size.
\ifdefined\pdfpagewidth\else\let\pdfpagewidth\pagewidth\let\pdfpageheight\pageheight\fi
\pdfpagewidth=\wd\figurebox \pdfpageheight=\dimexpr\ht\figurebox+\dp\figurebox\relax
\hoffset=-1in \voffset=-1in
\shipout\box\figurebox
\end{document}
"""


def _colour(css: object) -> str:
    digits = re.fullmatch(r"#([0-9a-fA-F]{6})", str(css))
    red, green, blue = bytes.fromhex(digits[1] if digits else "333333")
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"


def _pen(line: Part) -> list[str]:
    width = _POINTS * min(abs(float(line.get("width", 1))), 10)
    dash = [_DASHES[line["dash"]]] if line.get("dash") in _DASHES else []
    return [f"color={_colour(line.get('color'))}", f"line width={width:.2f}pt", *dash]


class _Axis:
    def __init__(self, name: str, settings: Part) -> None:
        self.name, self.settings, self.scale = name, settings, scale_of(settings)
        low, high = self.scale.low, self.scale.high
        self.narrow = high - low < _NARROW * abs(high)
        self.shift = float(next(iter(settings["tickvals"]), low)) if self.narrow else 0.0

    def number(self, value: float) -> str:
        return f"{value - self.shift:.9g}"

    def at(self, share: float) -> str:
        return self.number(float(self.scale.value(share)))

    def options(self) -> Iterator[str]:
        name, settings = self.name, self.settings
        if self.shift:
            yield f"% {self.shift!r} has been taken from every {name}"
        yield f"{name}label={{{from_markup(settings['title']['text'])}}}"
        yield f"{name}min={self.at(0)}, {name}max={self.at(1)}"
        if self.scale.log and not self.narrow:
            yield f"{name}mode=log"
        places = ", ".join(map(self.number, settings["tickvals"]))
        yield f"{name}tick={{{places}}}" if places else rf"{name}tick=\empty"
        labels = ", ".join(f"{{{formula(text)}}}" for text in settings["ticktext"])
        yield f"{name}ticklabels={{{labels}}}"


def _plot(style: list[str], points: list[str]) -> Iterator[str]:
    yield rf"\addplot[{', '.join([*style, 'forget plot'])}] coordinates {{"
    yield from ("  " + " ".join(points[k : k + 4]) for k in range(0, len(points), 4))
    yield "};"


def _styles(trace: Part) -> tuple[list[str], list[str]]:
    """For the line or the area, and for the marks."""
    mode, marker = trace.get("mode", "lines"), trace.get("marker", {})
    line = trace.get("line", {})
    pen = _pen(line) if "lines" in mode and line.get("width", 1) else []
    if trace.get("fill"):
        pen = [f"fill={_colour(trace['fillcolor'])}", f"fill opacity={float(trace['opacity']):.2f}"]
        pen += ["area legend", "draw opacity=0"]
    if "markers" not in mode:
        return pen, []
    symbol = _MARKS.get(marker.get("symbol"), "*")
    radius = _POINTS * min(abs(float(marker["size"])), 30) / 2 * (1.3 if "diamond" in symbol else 1)
    marks = [f"color={_colour(marker.get('color'))}", f"mark={symbol}", f"mark size={radius:.2f}pt"]
    return pen, [*marks, "mark options={line width=0.6pt}"]


def _scatter(trace: Part, x: _Axis, y: _Axis) -> Iterator[str]:
    values = np.array([trace["x"], trace["y"]], dtype=float).T
    shares = np.column_stack([x.scale.share(values[:, 0]), y.scale.share(values[:, 1])])
    inside = ((shares >= -_ON_FRAME) & (shares <= 1 + _ON_FRAME)).all(axis=1)
    points = [f"({x.number(a)},{y.number(b)})" for a, b in values.tolist()]
    if "text" in trace.get("mode", ""):
        for k in np.flatnonzero(inside):
            anchor = " ".join(_ANCHORS[word] for word in trace["textposition"][k].split())
            colour = _colour(trace["textfont"]["color"][k])
            style = f"anchor={anchor}, inner sep=2.5pt, text={colour}"
            yield rf"\node[{style}] at {points[k]} {{{from_markup(trace['text'][k])}}};"
        return
    pen, marks = _styles(trace)
    finite = np.isfinite(shares).all(axis=1)  # a gap in the data breaks the line
    runs = groupby(range(len(shares)), lambda k: finite[k])
    for rows in [list(run) for drawn, run in runs if drawn and pen]:
        path = boxed(shares[rows], _BOX).tolist()
        yield from _plot(pen, [f"({x.at(a)},{y.at(b)})" for a, b in path])
    if marks and inside.any():
        yield from _plot([*marks, "only marks"], [points[k] for k in np.flatnonzero(inside)])


def _cells(trace: Part, x: _Axis, y: _Axis) -> Iterator[str]:
    """A heat map of one colour: a rectangle for each run of cells in a row."""
    xs, ys = x.scale.share(trace["x"]), y.scale.share(trace["y"])
    half_x, half_y = (xs[1] - xs[0]) / 2, (ys[1] - ys[0]) / 2
    colour = _colour(trace["colorscale"][0][1])
    for up, row in zip(ys, trace["z"], strict=True):
        for empty, run in groupby(zip(xs, row, strict=True), lambda cell: cell[1] is None):
            span = [across for across, _ in run]
            ends = np.clip([span[0] - half_x, up - half_y, span[-1] + half_x, up + half_y], 0, 1)
            if not empty and (ends[:2] < ends[2:]).all():
                corners = (
                    f"({x.at(ends[0])},{y.at(ends[1])}) rectangle ({x.at(ends[2])},{y.at(ends[3])})"
                )
                yield rf"\filldraw[color={colour}, line width=0.2pt] {corners};"


def _legend_entry(trace: Part) -> Iterator[str]:
    if trace.get("type") == "heatmap":
        style = ["area legend", "draw opacity=0", f"fill={_colour(trace['colorscale'][0][1])}"]
    else:
        pen, marks = _styles(trace)
        style = [*pen, *marks, *(["only marks"] if marks and not pen else [])]
    yield rf"\addlegendimage{{{', '.join(style) or 'empty legend'}}}"
    yield rf"\addlegendentry{{{from_markup(trace['name'])}}}"


def _rule(shape: Part, x: _Axis, y: _Axis) -> Iterator[str]:
    """A line across the whole frame, with its label."""
    upright, label = shape.get("yref") == "paper", shape.get("label", {})
    place = float(x.scale.share(shape["x0"]) if upright else y.scale.share(shape["y0"]))
    if not 0 <= place <= 1:
        return
    ends = [
        f"({x.at(place)},{y.at(k)})" if upright else f"({x.at(k)},{y.at(place)})" for k in (0, 1)
    ]
    along, end = _LABEL_PLACES.get(label.get("textposition"), _LABEL_PLACES["end"])
    side = "north" if label.get("yanchor") == "top" else "south"
    style = rf"pos={along}, sloped, anchor={side}{end}, font=\footnotesize, text=black"
    text = from_markup(label.get("text", "").strip())
    node = rf" node[{style}, inner ysep=2pt, inner xsep=5pt] {{{text}}}" * bool(text)
    yield rf"\draw[{', '.join(_pen(shape.get('line', {})))}] {ends[0]} -- {ends[1]}{node};"


def _zero_lines(x: _Axis, y: _Axis) -> Iterator[str]:
    for axis, shape in ((x, {"yref": "paper", "x0": 0}), (y, {"y0": 0})):
        if axis.settings["zeroline"] and axis.scale.low < 0 < axis.scale.high:
            line = {"color": axis.settings["zerolinecolor"], "width": 0.5}
            yield from _rule({**shape, "line": line}, x, y)


def _frame(layout: Part) -> tuple[list[str], str]:
    """The options that size the axis, and a path that gives the picture the width asked for."""
    left, right, top, bottom = (layout["margin"][side] / PIXELS for side in "lrtb")
    width = layout["width"] / PIXELS - left - right
    height = layout["height"] / PIXELS - top - bottom
    options = [
        f"scale only axis, width={width:.2f}cm, height={height:.2f}cm, name=frame",
        r"font=\small, axis on top, scaled ticks=false, tick style={black}, line join=round",
        f"title={{{from_markup(layout['title']['text'])}}}",
        f"title style={{align=flush center, text width={width:.2f}cm}}",
        "legend style={draw=none, at={(0.5,0)}, anchor=north, yshift=-3.2em, column sep=0.3em}",
        "legend style={/tikz/every even column/.append style={column sep=1.2em}}",
        f"legend cell align=left, legend columns={max(1, layout['meta']['columns'])}",
    ]
    sides = rf"([xshift=-{left:.2f}cm]frame.west) ([xshift={right:.2f}cm]frame.east)"
    return options, rf"\path {sides} ([yshift=2pt]current bounding box.north);"


@np.errstate(all="ignore")
def to_pgfplots(figure: Part, settings: Print = Print()) -> str:  # noqa: B008 (it is frozen)
    """`figure` is as on the screen: what `printable` leaves out is left out here too."""
    printed = printable(figure, settings)
    layout, data = printed["layout"], printed["data"]
    with reading_figure():
        x, y = _Axis("x", layout["xaxis"]), _Axis("y", layout["yaxis"])
        options, margins = _frame(layout)
        body = list(_zero_lines(x, y))
        for trace in data:
            body += (_cells if trace.get("type") == "heatmap" else _scatter)(trace, x, y)
        for shape in layout["shapes"]:
            body += _rule(shape, x, y)
        for trace in sorted(data, key=lambda trace: trace.get("legendrank", 1000)):
            body += _legend_entry(trace) if trace["showlegend"] else ()
        for note in layout["annotations"]:
            style = "text width=0.8*\\pgfkeysvalueof{/pgfplots/width}, align=flush center"
            body.append(
                rf"\node[{style}] at (rel axis cs:0.5,0.5) {{{from_markup(note['text'])}}};"
            )
        options += [*x.options(), *y.options()]
    if not any(line.startswith(r"\addplot") for line in body):  # pgfplots would drop the legend
        body += _plot(["draw=none"], [f"({x.at(0)},{y.at(0)})"])
    axis = [r"\begin{axis}[", *(f"  {option}," for option in options), "]", *body, r"\end{axis}"]
    return "\n".join([_OPENING, *axis, margins, _CLOSING])
