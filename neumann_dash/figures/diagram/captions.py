"""The diagram's words: names on its curves, notes in its legend, and why it is empty."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...results.records import Eigenpair, Result
from ..curves import Curve
from ..display import Display
from ..drawing.elements import Trace, note, role
from ..drawing.lettering import plain
from .frame import Frame
from .labels import Path, place_labels


class Named(NamedTuple):
    """A curve, or a stretch of one, that is to bear `text`."""

    curve: Curve
    path: Path
    text: str


def _cursors(display: Display, frame: Frame) -> list[Path]:
    rho, eigenvalue = frame.values([0, 1], [0, 1])
    if display.selected_lambda is not None:
        return [frame.shares(rho, [display.selected_lambda] * 2)]
    return [frame.shares([display.selected_rho] * 2, eigenvalue)] if display.selected_rho else []


def label_trace(
    named: Sequence[Named], obstacles: Sequence[Path], display: Display, frame: Frame
) -> Trace:
    texts = [(each.path, each.text) for each in named]
    places = place_labels(texts, obstacles, _cursors(display, frame), display.narrow)
    shown = [each for each, place in zip(named, places, strict=True) if place]
    labels = [place for place in places if place]
    rho, eigenvalue = frame.values([p.across for p in labels], [p.up for p in labels])
    return {
        "type": "scatter",
        "mode": "markers+text",
        "marker": {"size": 5, "opacity": 0},  # it keeps the text off the line
        "x": rho.tolist(),
        "y": eigenvalue.tolist(),
        "text": [plain(each.text) for each in shown],
        "textposition": [label.position for label in labels],
        "textfont": {"color": [each.curve.colour for each in shown]},
        "hoverinfo": "skip",
        "showlegend": False,
        "meta": role("labels", branches=[each.curve.labels[0] for each in shown]),
    }


def notes(
    result: Result, curves: Sequence[Curve], display: Display, frame: Frame
) -> Iterator[Trace]:
    """Whatever a reader could not tell from the `curves` that are drawn."""

    def is_cut(pair: Eigenpair) -> bool:
        asked = frame.rho.holds(pair.rho) and display.admits(pair)
        return asked and not frame.eigenvalue.holds(pair.eigenvalue)

    if not result.complete:
        yield note("partial result: there may be more")
    if doubled := [curve for curve in curves if curve.copies > 1]:
        what = "mirror images" if all(c.mirrored for c in doubled) else "coinciding branches"
        yield note(f"{what} are drawn once")
    if display.log_lambda:
        if any(pair.eigenvalue <= 0 and display.admits(pair) for pair in result.eigenpairs):
            yield note("λ ≤ 0 is off the logarithmic axis")
    elif not display.lambda_axis and (cut := [c.name for c in curves if any(map(is_cut, c.pairs))]):
        which = f"{cut[0]} runs" if len(cut) == 1 else "some branches run"
        yield note(plain(f"{which} off the frame"), "hint")


def why_empty(result: Result, display: Display) -> str:
    if not any(pair.positive or not display.positive for pair in result.eigenpairs):
        what = "positive solution" if display.positive else "eigenpair"
        return f"no {what} was found in this range" + " so far" * (not result.complete)
    if display.log_lambda and all(pair.eigenvalue <= 0 for pair in result.eigenpairs):
        return "a logarithmic axis cannot show λ ≤ 0"
    return "what was found is hidden, or lies outside this frame"
