"""Draw the gallery's small diagrams again: `python -m scripts.gallery [NAME ...]`."""

import sys
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from neumann_dash.figures.diagram.figure import diagram_figure
from neumann_dash.figures.diagram.layers import layers_of
from neumann_dash.figures.display import preset_display, with_preset_scope
from neumann_dash.figures.drawing.elements import Figure, Trace
from neumann_dash.figures.drawing.scales import boxed
from neumann_dash.figures.drawing.style import NEUTRAL
from neumann_dash.figures.printing import scale_of
from neumann_dash.numerics.arrays import Array
from neumann_dash.options.checking import read_options
from neumann_dash.problems import gallery
from neumann_dash.problems.problem import Problem
from neumann_dash.studies.view import View

WIDTH, HEIGHT, MARGIN = 200, 120, 8
_BOX = (-0.2, 1.2)  # shares of the frame, beyond the picture's edge
_STROKES = {"branch": 2.4, "bound": 1.0}


def preset_figure(name: str) -> Figure:
    """The diagram that the page opens on."""
    view = View(read_options(with_preset_scope({"preset": name}, Problem(preset=name))))
    display = preset_display(view.problem)
    if not view.accurate.complete:
        raise RuntimeError(f"{name} was not solved in full")
    return diagram_figure(view.accurate, display, layers=layers_of(view, display, with_band=False))


def _pixels(shares: Array) -> list[tuple[float, float]]:
    size = np.array([WIDTH, HEIGHT]) - 2 * MARGIN
    return [(x, HEIGHT - y) for x, y in (MARGIN + shares * size).round(1).tolist()]


def _shapes(trace: Trace, shares: Array) -> Iterator[str]:
    role = trace["meta"]["role"]
    if role == "turns":
        for x, y in _pixels(shares):
            yield f'<circle cx="{x:g}" cy="{y:g}" r="3" fill="{trace["marker"]["color"]}"/>'
    elif role in _STROKES:
        runs = groupby(shares, lambda point: bool(np.isfinite(point).all()))
        pieces = [_pixels(boxed(np.array(list(run)), _BOX)) for drawn, run in runs if drawn]
        path = "".join("M" + " ".join(f"{x:g},{y:g}" for x, y in piece) for piece in pieces)
        pen = f'stroke="{trace["line"]["color"]}" stroke-width="{_STROKES[role]:g}"'
        yield f'<path d="{path}" {pen}/>'


def to_svg(figure: Figure) -> str:
    """The curves and the turning points, on axes through 0 where the frame holds it."""
    x, y = (scale_of(figure["layout"][name]) for name in ("xaxis", "yaxis"))
    origin = np.nan_to_num([[x.share(0), y.share(0)]]).clip(0, 1)
    ((across, up),) = _pixels(origin)
    axes = f"M{MARGIN},{up:g}H{WIDTH - MARGIN}M{across:g},{MARGIN}V{HEIGHT - MARGIN}"
    shapes = [f'<path d="{axes}" stroke="{NEUTRAL}" stroke-opacity=".6"/>']
    for trace in figure["data"]:
        shapes += _shapes(trace, np.column_stack([x.share(trace["x"]), y.share(trace["y"])]))
    frame = f'viewBox="0 0 {WIDTH} {HEIGHT}" fill="none" stroke-linejoin="round"'
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {frame}>', *shapes, "</svg>\n"])


def main(names: list[str]) -> None:
    gallery.PICTURES.mkdir(exist_ok=True)
    for name in names or gallery.names():
        path = gallery.PICTURES / f"{name}.svg"
        path.write_text(to_svg(preset_figure(name)), encoding="utf-8")
        print(path)


if __name__ == "__main__":
    main(sys.argv[1:])
