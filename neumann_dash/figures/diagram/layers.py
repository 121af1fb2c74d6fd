"""What the paper adds to the diagram: its iteration, its bound, and the sharper band."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from ...results.records import Bound, Eigenpair, Result
from ...studies.view import View
from ..display import Display
from ..drawing.elements import Trace, line, markers, oriented, role
from ..drawing.style import BAND, NEUTRAL

_BELOW_ANY_AXIS = 1e-300  # where a lower bound of 0 is drawn on a logarithmic axis


@dataclass(frozen=True)
class Layers:
    """A band that is None is still to come; its trace keeps a place for it."""

    paper: Result | None = None
    grid: int = 0
    bound: Sequence[Bound] = ()
    band: Sequence[Bound] | None = ()
    rho0: float | None = None


def layers_of(view: View, display: Display, with_band: bool = True) -> Layers:
    """Only what is switched on is computed."""
    shown = display.layers
    return Layers(
        paper=view.paper if "paper" in shown else None,
        grid=view.options.scheme.grid,
        bound=view.theorem_curve if "bound" in shown else (),
        band=(view.band if with_band else None) if "band" in shown else (),
        rho0=view.threshold[0] if "bound" in shown else None,
    )


def iteration_trace(pairs: Sequence[Eigenpair], grid: int) -> Trace:
    return markers(
        [pair.rho for pair in pairs],
        [pair.eigenvalue for pair in pairs],
        f"paper, N = {grid}",
        NEUTRAL,
        "circle-open",
        text=[f"ρ = {p.rho:.10g}<br>λ ≈ {p.eigenvalue:.7g} (paper's iteration)" for p in pairs],
        hoverinfo="text",
        meta=role("paper", "fixed-point iteration"),
    )


def _signs(display: Display) -> tuple[int, ...]:
    return (1,) if display.log_lambda else (1, -1)


def bound_trace(curve: Sequence[Bound], display: Display, ceiling: float) -> Trace:
    held = [(b.rho, min(b.paper_upper, ceiling)) for b in curve if b.paper_upper is not None]
    x: list[float | None] = []
    y: list[float | None] = []
    for sign in _signs(display) if held else ():
        x += [*(float(f"{rho:.7g}") for rho, _ in held), None]
        y += [*(float(f"{sign * upper:.7g}") for _, upper in held), None]
    style, meta = {"color": NEUTRAL, "width": 1.4}, role("bound", "upper bound on |λ|")
    return line(x[:-1], y[:-1], "± Theorem 2.1", style, hoverinfo="skip", meta=meta)


def band_trace(band: Sequence[Bound] | None, display: Display, ceiling: float) -> Trace:
    """lower ≤ |λ| ≤ upper. Where there is no upper bound, the band runs off the frame."""
    x: list[float | None] = []
    y: list[float | None] = []
    floor = _BELOW_ANY_AXIS if display.log_lambda else 0.0
    for held, run in groupby(band or (), key=lambda bound: bound.lower is not None):
        bounds = list(run)
        edge = [b.lower or floor for b in bounds]
        edge += [min(b.upper or ceiling, ceiling) for b in bounds[::-1]]
        for sign in _signs(display) if held else ():
            x += [*(b.rho for b in bounds + bounds[::-1]), None]
            y += [*(sign * value for value in edge), None]
    trace = line(x or [None], y or [None], "sharper band", {"width": 0}, hoverinfo="skip")
    shading = {"fill": "toself", "fillcolor": BAND, "opacity": 0.18, "legendrank": 2000}
    meta = role("band", "computed bounds on |λ|")
    return oriented(
        trace | shading | {"showlegend": bool(x) or band is None, "meta": meta}, display.swapped
    )
