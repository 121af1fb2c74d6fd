"""The paper's iteration against ρ: its residual, beside its true error."""

from typing import NamedTuple

from ..studies.comparison import counterpart, true_error
from ..studies.view import View
from .curves import curve_of, curves_of
from .diagram.frame import rho_scale
from .diagram.rules import rho_rules
from .display import Display
from .drawing.elements import (
    LEAST_ERROR,
    LEGEND_BESIDE,
    Figure,
    Trace,
    axis,
    figure,
    hover_text,
    markers,
    role,
    series,
)
from .drawing.lettering import RHO
from .drawing.style import NEUTRAL


class Run(NamedTuple):
    """The paper's name for one of the iteration's two runs, and words for anyone else."""

    name: str
    words: str


RUNS = {"+": Run("λ⁺", "λ > 0"), "-": Run("λ⁻", "λ < 0")}


def _series(view: View, values: dict[float, float | None], name: str, colour: str) -> Trace:
    norms = view.options.norms
    y = [None if (value := values.get(rho)) is None else max(value, LEAST_ERROR) for rho in norms]
    return series(norms, y, name, colour) | {"hovertemplate": "ρ = %{x:.6g}<br>%{y:.2e}"}


def residual_figure(view: View, display: Display = Display()) -> Figure:  # noqa: B008 (frozen)
    data: list[Trace] = []
    curves, shown = curves_of(view.accurate), set(RUNS)
    for sign, (name, side) in RUNS.items():
        pairs = [pair for pair in view.paper.eigenpairs if pair.branch == sign]
        twin = counterpart(pairs[0], view.accurate) if pairs else None  # whose colour it takes
        curve = curve_of(twin.branch if twin else sign, curves)
        if curve.is_hidden(display):
            shown.remove(sign)
        elif pairs:
            errors = {pair.rho: true_error(pair, view.accurate) for pair in pairs}
            error = _series(view, errors, f"true error {name}", curve.colour)
            residual = _series(
                view, {p.rho: p.residual for p in pairs}, f"residual {name}", curve.colour
            )
            residual["marker"] |= {"symbol": "square-open", "size": 6}
            residual["line"]["width"] = 1
            data += [
                error | {"meta": role("error", f"relative error, {side}")},
                residual | {"meta": role("residual", f"residual, {side}")},
            ]
    if gaps := [gap for gap in view.paper.missing if gap.branch in shown]:
        top = 30 * max((y for trace in data for y in trace["y"] if y), default=1.0)
        text = [
            hover_text(f"{RUNS[str(g.branch)].name} at ρ = {g.rho:.6g}: {g.reason}") for g in gaps
        ]
        heights = [top * (1 if gap.branch == "+" else 10) for gap in gaps]
        crosses = markers([g.rho for g in gaps], heights, "not converged", NEUTRAL, "x-thin")
        crosses["marker"]["size"] = 6
        data.append(crosses | {"text": text, "hoverinfo": "text", "meta": role("gaps")})
    scale = rho_scale(view.options.norms, display)
    x, y = scale.axis(RHO), axis("error", type="log")
    if not view.paper.eigenpairs:
        reason = gaps[0].reason if gaps else "it has no run in this view"
        return figure([], x, y, f"the paper's iteration gives nothing here: {reason}")
    shapes = rho_rules(view.threshold[0], display, scale, upright=True)
    return figure(
        data, x, y, "" if data else "its branches are hidden", shapes=shapes, **LEGEND_BESIDE
    )
