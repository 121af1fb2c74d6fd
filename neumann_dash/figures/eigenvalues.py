"""λ against ρ: the branches, the paper's iteration, and the bounds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from ..results.digits import eigenvalue_text
from ..results.records import Bound, Result
from ..studies.view import View
from .style import (
    BAND,
    NEUTRAL,
    Figure,
    Trace,
    axis,
    branch_line,
    branch_name,
    drawn,
    figure,
    line,
    markers,
    padded,
    rule,
)

LAYERS = {"paper": "Paper's iteration", "bound": "Paper's bound", "band": "Sharper band"}
_TURNS = {
    "rho-fold": "fold in ρ",
    "lambda-fold": "fold in λ",
    "corner": "corner",
    "branch-point": "branch point",
}
_LISTED = 12  # branches in the legend


@dataclass(frozen=True)
class Display:
    """Which of LAYERS are switched off, and whether ρ runs upwards."""

    hidden: frozenset[str] = frozenset()
    swapped: bool = False


def labels_of(view: View) -> list[str]:
    return [branch.label for branch in view.accurate.branches]


def rho_range(view: View) -> list[float]:
    low, high = view.options.norms[0], view.options.norms[-1]
    return padded(0.0 if low < 0.2 * high else low, high, 0.02)


def _eigenvalue_range(view: View) -> list[float]:
    """The eigenvalues set the axis, since the paper's bound goes to infinity at ρ₀."""
    low, high = rho_range(view)
    values = [b.eigenvalue[(b.rho >= low) & (b.rho <= high)] for b in view.accurate.branches]
    shown = np.concatenate([*values, [pair.eigenvalue for pair in view.accurate.eigenpairs], [0.0]])
    # Where there are bounds, leave room to see them part from the curves.
    return padded(float(shown.min()), float(shown.max()), 0.22 if view.theorem_curve else 0.06)


def _oriented(trace: Trace, display: Display) -> Trace:
    return trace | {"x": trace["y"], "y": trace["x"]} if display.swapped else trace


def _branches(view: View) -> Iterator[Trace]:
    labels = labels_of(view)
    for number, branch in enumerate(view.accurate.branches):
        style, name, group = (
            branch_line(branch.label, labels),
            branch_name(branch.label),
            branch.label,
        )
        rho = drawn(branch.rho)
        yield line(
            rho,
            [float(f"{value:.6g}") for value in branch.eigenvalue.tolist()],
            name,
            style,
            legendgroup=group,
            showlegend=number < _LISTED,
            hovertemplate=f"ρ ≈ %{{customdata:.3g}}<extra>{name}</extra>",
            customdata=rho,
        )
        pairs = [pair for pair in view.accurate.eigenpairs if pair.branch == branch.label]
        yield markers(
            [pair.rho for pair in pairs],
            [pair.eigenvalue for pair in pairs],
            name,
            style["color"],
            "circle",
            legendgroup=group,
            showlegend=False,
            text=[f"ρ = {p.rho:.10g}<br>λ = {eigenvalue_text(p, 12)}" for p in pairs],
            hoverinfo="text+name",
        )


def _iterated(paper: Result, grid: int) -> Trace:
    return markers(
        [pair.rho for pair in paper.eigenpairs],
        [pair.eigenvalue for pair in paper.eigenpairs],
        f"paper, N = {grid}",
        NEUTRAL,
        "circle-open",
        text=[
            f"ρ = {p.rho:.10g}<br>λ ≈ {p.eigenvalue:.7g} (paper's iteration)"
            for p in paper.eigenpairs
        ],
        hoverinfo="text",
    )


def _turns(view: View) -> Iterator[Trace]:
    low, high = rho_range(view)
    for forks, name, symbol in (
        (False, "turning point", "diamond-open"),
        (True, "branch point", "star"),
    ):
        turns = [
            turn
            for turn in view.accurate.turning_points
            if low <= turn.rho <= high and (turn.kind == "branch-point") == forks
        ]
        text = [f"{_TURNS[p.kind]}<br>ρ = {p.rho:.8g}<br>λ = {p.eigenvalue:.8g}" for p in turns]
        trace = markers(
            [p.rho for p in turns], [p.eigenvalue for p in turns], name, "#e0356f", symbol
        )
        yield trace | {"text": text, "hoverinfo": "text"}


def _paper_bound(curve: Sequence[Bound], ceiling: float) -> Trace:
    held = [bound for bound in curve if bound.paper_upper is not None]
    rho, upper = [b.rho for b in held], [min(b.paper_upper or 0.0, ceiling) for b in held]
    style = {"color": NEUTRAL, "width": 1.8}
    x, y = [*rho, None, *rho], [*upper, None, *(-value for value in upper)]
    return line(x if held else [], y if held else [], "± Theorem 2.1", style, hoverinfo="skip")


def far_limit(view: View) -> float:
    """Far enough off the frame for any zoom that still shows the curves."""
    return 1e3 * max(map(abs, _eigenvalue_range(view)))


def band_trace(view: View, display: Display, ceiling: float, ready: bool = True) -> Trace:
    """lower ≤ |λ| ≤ upper. Where there is no upper bound, the band runs off the frame."""
    x: list[float | None] = []
    y: list[float | None] = []
    for held, run in groupby(view.band if ready else (), key=lambda bound: bound.lower is not None):
        bounds = list(run)
        edge = [b.lower or 0.0 for b in bounds] + [
            min(b.upper or ceiling, ceiling) for b in bounds[::-1]
        ]
        for sign in (1, -1) if held else ():
            x += [*(b.rho for b in bounds + bounds[::-1]), None]
            y += [*(sign * value for value in edge), None]
    trace = line(x or [None], y or [None], "sharper, computed", {"width": 0}, hoverinfo="skip")
    shading = {"fill": "toself", "fillcolor": BAND, "opacity": 0.2, "legendrank": 2000}
    return _oriented(trace | shading | {"showlegend": bool(x) or not ready}, display)


def rules(view: View, upright: bool = True, named: bool = True) -> list[dict[str, Any]]:
    """The lines at ρ₀ and at the selected ρ."""
    (low, high), rho0 = rho_range(view), view.threshold[0]
    found = []
    if rho0 and low < rho0 < high:
        found.append(rule(rho0, f" ρ₀ = {rho0:.4g} " if named else " ρ₀ ", upright))
        if upright and rho0 < low + 0.7 * (high - low):  # the paper's bound soars just left of it
            found[0]["label"]["xanchor"] = "left"
    return found + ([rule(view.rho, "", upright, "dot")] if low < view.rho < high else [])


def eigenvalue_figure(view: View, display: Display, with_band: bool = True) -> Figure:
    """The band, where it is shown, is the first trace, so that it can be filled in later."""
    traces, ceiling = list(_branches(view)), far_limit(view)
    if "paper" not in display.hidden:
        traces.append(_iterated(view.paper, view.options.scheme.grid))
    if "bound" not in display.hidden:
        traces.append(_paper_bound(view.theorem_curve, ceiling))
    data = [_oriented(trace, display) for trace in (*traces, *_turns(view)) if trace["x"]]
    if "band" not in display.hidden:
        data.insert(0, band_trace(view, display, ceiling, with_band))
    axes = [axis("ρ = ‖u‖∞", range=rho_range(view)), axis("λ", range=_eigenvalue_range(view))]
    x, y = axes[::-1] if display.swapped else axes
    found = view.accurate.eigenpairs or view.paper.eigenpairs
    empty = "" if found else "no eigenpair was found in this range"
    return figure(data, x, y, empty, shapes=rules(view, not display.swapped))
