"""λ against ρ: the branches, their turning points, and whatever is laid over them."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...results.records import Eigenpair, Result, TurningPoint
from ...studies.comparison import counterpart
from ..curves import Curve, clusters, colours_of, curve_of, curves_of, shown_pairs
from ..display import Display
from ..drawing.elements import Figure, Trace, figure, markers, oriented, role
from ..drawing.lettering import LAMBDA, NORMS, minus
from ..drawing.style import ALERT, PINNED, PROVED
from .branches import (
    Line,
    branch_trace,
    crosses_frame,
    in_frame,
    line_trace,
    named_parts,
    pair_text,
    points_trace,
    shown_part,
)
from .captions import Named, label_trace, notes, why_empty
from .fit import frame_of
from .frame import Frame
from .labels import around
from .layers import Layers, band_trace, bound_trace, iteration_trace
from .rules import cursor_rule, rho_rules

_TURNS = {
    "rho-fold": "fold in ρ",
    "lambda-fold": "fold in λ",
    "corner": "corner",
    "branch-point": "branch point",
}
_LISTED = 12  # curves in the legend; and any that is hidden, so that it can be brought back
_CEILING = 1e3  # frames: far enough off for any zoom that still shows the curves


def _line(curve: Curve, frame: Frame, display: Display) -> Line:
    return in_frame(shown_part(curve.branches[0], display.positive), frame)


def _pinned_trace(curves: Sequence[Curve], name: str, frame: Frame, display: Display) -> Trace:
    parts = [_line(c, frame, display) for c in curves if c.branches and not c.is_hidden(display)]
    rho, eigenvalue = (
        np.concatenate([[], *(np.append(getattr(part, key), np.nan) for part in parts)])[:-1]
        for key in ("rho", "eigenvalue")
    )
    trace = line_trace(Line(rho, eigenvalue, rho), frame, name, {"color": PINNED, "width": 2.2})
    return trace | {"hoverinfo": "skip", "legendrank": 1100, "meta": role("pinned")}


def _turn_traces(turns: Sequence[TurningPoint]) -> Iterator[Trace]:
    turns = list({(f"{p.rho:.6e}", f"{p.eigenvalue:.6e}"): p for p in turns}.values())
    for forks, name, symbol in (
        (False, "turning point", "diamond-open"),
        (True, "branch point", "star"),
    ):
        own = [turn for turn in turns if (turn.kind == "branch-point") == forks]
        text = [
            f"{_TURNS[p.kind]}<br>" + minus(f"ρ = {p.rho:.8g}<br>λ = {p.eigenvalue:.8g}")
            for p in own
        ]
        trace = markers([p.rho for p in own], [p.eigenvalue for p in own], name, ALERT, symbol)
        yield trace | {"text": text, "hoverinfo": "text", "meta": role("turns")}


def _selected_trace(pairs: Sequence[Eigenpair], curves: Sequence[Curve]) -> Trace:
    points, colours = clusters(pairs), colours_of(pairs, curves)
    once = [pairs[twins[0]] for twins in points]
    trace = markers([p.rho for p in once], [p.eigenvalue for p in once], "selected", "", "circle")
    return trace | {
        "marker": {"color": [colours[twins[0]] for twins in points], "size": 10},
        "text": [pair_text(pair) for pair in once],
        "hoverinfo": "text",
        "showlegend": False,
        "meta": role("selected"),
    }


def _proved_trace(points: Sequence[tuple[float, float]]) -> Trace:
    """A square around each (ρ, λ)."""
    trace = markers([x for x, _ in points], [y for _, y in points], "proved", PROVED, "square-open")
    trace["marker"] |= {"size": 15, "line": {"color": PROVED, "width": 2}}
    return trace | {"hoverinfo": "skip", "meta": role("proved")}


def _rings(
    paper: Result, result: Result, curves: Sequence[Curve], display: Display
) -> list[Eigenpair]:
    """A ring goes with the eigenpair that it approximates."""
    if not (display.hidden or display.positive):
        return list(paper.eigenpairs)
    twins = [(pair, counterpart(pair, result) or pair) for pair in paper.eigenpairs]
    return [
        pair
        for pair, twin in twins
        if not curve_of(twin.branch, curves).is_hidden(display)
        and (twin.positive or not display.positive)
    ]


def _curve_traces(
    curves: Sequence[Curve], result: Result, display: Display, frame: Frame
) -> tuple[list[Trace], list[Curve], list[Named]]:
    """The traces, the curves that can be seen, and the stretches that are to bear a name."""
    traces, drawn, named = list[Trace](), list[Curve](), list[Named]()
    for curve in curves:
        part = _line(curve, frame, display) if curve.branches else Line(*np.empty((3, 0)))
        own = branch_trace(curve, part, frame)
        if curve.is_hidden(display):
            traces.append(own | {"x": [None], "y": [None], "visible": "legendonly"})
        elif crosses_frame(part, frame) or any(map(frame.holds, curve.pairs)):
            drawn.append(curve)
            traces += [
                own | {"showlegend": len(drawn) <= _LISTED},
                points_trace(curve, curve.pairs),
            ]
            named += [
                Named(curve, frame.shares(piece.rho, piece.eigenvalue), text)
                for piece, text in named_parts(curve, part, result)
            ]
    return traces, drawn, named


def diagram_figure(
    result: Result,
    display: Display = Display(),  # noqa: B008 (it is frozen)
    *,
    selected: Result | None = None,
    layers: Layers = Layers(),  # noqa: B008
    pinned: Result | None = None,
    pinned_name: str = "pinned",
    proved: Sequence[tuple[float, float]] = (),
) -> Figure:
    """The band, where it is shown, is the first trace, so that it can be filled in later."""
    curves = curves_of(result, display.positive)
    chosen = shown_pairs(selected, display, curves) if selected else []
    earlier = curves_of(pinned, display.positive) if pinned else []
    frame = frame_of(result, [*curves, *earlier], display, bool(layers.bound))
    ceiling = _CEILING * max(abs(frame.eigenvalue.low), abs(frame.eigenvalue.high))

    behind = [bound_trace(layers.bound, display, ceiling) | {"legendrank": 1500}]
    behind += [_pinned_trace(earlier, pinned_name, frame, display)] if pinned else []
    own, drawn, named = _curve_traces(curves, result, display, frame)
    paths = [frame.shares(*(np.array(t[key], dtype=float) for key in "xy")) for t in behind]
    ends = [frame.eigenvalue.low, frame.eigenvalue.high]
    threshold = [frame.shares([layers.rho0] * 2, ends)] if layers.rho0 else []
    turns = [turn for curve in drawn for turn in curve.turns if frame.holds(turn)]
    marks = around(frame.shares([turn.rho for turn in turns], [turn.eigenvalue for turn in turns]))
    rings = _rings(layers.paper, result, curves, display) if layers.paper else []
    traces = [
        *behind,
        *own,
        iteration_trace([pair for pair in rings if frame.holds(pair)], layers.grid),
        *_turn_traces(turns),
        _selected_trace(chosen, curves),
        label_trace(named, [*paths, *threshold, marks], display, frame),
        *notes(result, drawn, display, frame),
        _proved_trace(proved),
    ]
    data = [oriented(trace, display.swapped) for trace in traces if trace["x"]]
    if "band" in display.layers:
        data.insert(0, band_trace(layers.band, display, ceiling))
    paths += [each.path for each in named]
    shapes = rho_rules(layers.rho0, display, frame.rho, not display.swapped, paths)
    if display.selected_lambda is not None and frame.eigenvalue.holds(display.selected_lambda):
        shapes.append(cursor_rule(display.selected_lambda, upright=display.swapped))
    axes = [frame.rho.axis(NORMS[result.problem.norm]), frame.eigenvalue.axis(LAMBDA)]
    meta = {
        "rho": [frame.rho.low, frame.rho.high],
        "lambda": [frame.eigenvalue.low, frame.eigenvalue.high],
        "ceiling": ceiling,
        "swapped": display.swapped,
    }
    empty = "" if drawn or any(map(frame.holds, rings)) else why_empty(result, display)
    x, y = axes[::-1] if display.swapped else axes
    return figure(data, x, y, empty, shapes=shapes, meta=meta)
