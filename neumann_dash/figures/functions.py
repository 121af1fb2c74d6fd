"""Functions of t: the eigenfunctions at one ρ or λ, and the envelopes of Theorem 2.1."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..numerics.arrays import Array
from ..results.digits import eigenvalue_text, significant
from ..results.records import Bound, Eigenpair, Function, Result
from .curves import clusters, colours_of, curves_of, shown_pairs
from .display import Display
from .drawing.elements import (
    LEGEND_BESIDE,
    Figure,
    Trace,
    axis,
    drawn,
    figure,
    line,
    markers,
    note,
    role,
    rule,
)
from .drawing.lettering import RHO, minus, typeset
from .drawing.scales import Scale
from .drawing.style import NEUTRAL, PALETTE

_MOST_FUNCTIONS = 40
_FIRST_POINTS, _POINTS_TO_A_ZERO = 33, 8
_STRAY = 1.5e-3  # how far a chord may miss a function, as a share of its size: under a pixel
_REACHED = 0.99  # of the norm, by the points that are drawn
_HALVINGS = 12
_MOST_POINTS = 1200
_T, _U, _F = typeset("$t$"), typeset("$u(t)$"), typeset("$F(t)$")


def graph_of(function: Function, zeros: int = 0) -> tuple[Array, Array]:
    """Points that draw it smoothly: more wherever a chord misses, as in a layer or at a peak."""
    start, end = function.interval
    angles = np.linspace(0, np.pi, _FIRST_POINTS + _POINTS_TO_A_ZERO * zeros)
    t = start + (end - start) * (1 - np.cos(angles)) / 2
    u, open_ = function(t), np.arange(len(t) - 1)
    for _ in range(_HALVINGS):
        middle = (t[open_] + t[open_ + 1]) / 2
        values = function(middle)
        rough = np.abs(values - (u[open_] + u[open_ + 1]) / 2) > _STRAY * np.abs(u).max()
        if not rough.any() or len(t) > _MOST_POINTS:
            break
        after = open_[rough] + 1
        t, u = np.insert(t, after, middle[rough]), np.insert(u, after, values[rough])
        new = after + np.arange(len(after))
        open_ = np.column_stack([new - 1, new]).ravel()
    return t, u


def value_name(pair: Eigenpair) -> str:
    """What was found: λ at a given norm, or the norm at a given λ."""
    if pair.rho_error is not None:
        return minus(f"ρ = {significant(pair.rho, 5)}")
    return minus(f"λ = {eigenvalue_text(pair, 5)}")


def _function_trace(pair: Eigenpair, ink: str) -> Trace:
    t, u = graph_of(pair.u, pair.zeros)
    where = {"rho": pair.rho, "lambda": pair.eigenvalue}
    return line(
        drawn(t, t[-1] - t[0]),
        drawn(u),
        value_name(pair),
        {"color": ink, "width": 2.2},
        hovertemplate="u(%{x:.4~g}) = %{y:.5g}",
        meta=role("function") | where,
    )


def _levels(rho: float, data: Sequence[Trace]) -> list[dict[str, Any]]:
    """Lines at those of ρ and −ρ that are reached, each named inside, at its freer end."""
    shapes = []
    for sign, name in ((1, RHO), (-1, "−" + RHO)):
        if any(sign * (max if sign > 0 else min)(trace["y"]) > _REACHED * rho for trace in data):
            first, last = (max(sign * trace["y"][k] for trace in data) for k in (0, -1))
            end, side = ("start", "left") if first < last else ("end", "right")
            shape = rule(sign * rho, name, upright=False, dash="dot")
            inside = "top" if sign > 0 else "bottom"
            shape["label"] |= {"textposition": end, "xanchor": side, "yanchor": inside}
            shapes.append(shape)
    return shapes


def _solved_at(pairs: Sequence[Eigenpair]) -> dict[str, Any]:
    """The λ or the ρ that they were all solved at, for a figure that is printed by itself."""
    given = {
        f"at ρ = {pair.rho:.10g}" if pair.rho_error is None else f"at λ = {pair.eigenvalue:.10g}"
        for pair in pairs
    }
    return {"meta": {"given": minus(given.pop())}} if len(given) == 1 else {}


def eigenfunction_figure(
    selected: Result,
    display: Display = Display(),  # noqa: B008 (it is frozen)
    result: Result | None = None,
) -> Figure:
    """In the colours of the diagram of `result`. Of those at one point, the first is boldest."""
    curves = curves_of(result or selected, display.positive)
    every = shown_pairs(selected, display, curves)
    points = [twins for twins in clusters(every) if twins[0] < _MOST_FUNCTIONS]
    colours, data = colours_of(every, curves), list[Trace]()
    for number, twins in enumerate(points):
        for k in twins:
            trace = _function_trace(every[k], colours[k])
            trace["name"] += f" ×{len(twins)}" * (len(twins) > 1)
            if k != twins[0]:
                trace |= {"line": trace["line"] | {"width": 1.2}, "opacity": 0.8}
            data.append(trace | {"legendgroup": str(number), "showlegend": k == twins[0]})
    values = [y for trace in data for y in (min(trace["y"]), max(trace["y"]))]
    height = Scale(min([0, *values]), max([0, *values])) if any(values) else Scale(-1, 1)
    is_height = selected.problem.norm == "sup" and len({pair.rho for pair in every}) == 1
    shapes = _levels(every[0].rho, data) if is_height and not selected.at_lambda else []
    if len(data) < len(every):
        data.append(note(f"{len(every) - len(data)} more are not drawn"))
    where = "this λ" if selected.at_lambda else "this norm"
    hidden = f"what was found at {where} is hidden by the view"
    empty = "" if every else hidden if selected.eigenpairs else f"no eigenpair was found at {where}"
    x = axis(_T, range=list(every[0].u.interval if every else (0, 1)))
    return figure(
        data,
        x,
        height.padded(0.07).axis(_U),
        empty,
        shapes=shapes,
        **LEGEND_BESIDE,
        **_solved_at(every),
    )


def envelope_figure(bound: Bound) -> Figure:
    y = axis(_F, rangemode="tozero")
    if bound.F_low is None or bound.F_up is None:
        reason = min(bound.failures.items(), default=(0, "the theorem does not apply"))[1]
        return figure([], axis(_T), y, f"no envelopes: {reason}")
    hover = {"hovertemplate": "F(%{x:.4~g}) = %{y:.5g}"}
    data = []
    for function, index, words, ink in (
        (bound.F_up, "up", "upper envelope", PALETTE[5]),
        (bound.F_low, "low", "lower envelope", PALETTE[2]),
    ):
        t, values = graph_of(function)
        name, style = f"<i>F</i><sub>{index}</sub>", {"color": ink, "width": 2.2}
        meta = role("envelope", words)
        data.append(line(drawn(t, t[-1] - t[0]), drawn(values), name, style, meta=meta, **hover))
    if bound.t_rho is not None:
        height = (bound.F_low if bound.condition == "5b" else bound.F_up)(bound.t_rho)
        name = f"({bound.condition}) holds"
        point = markers([bound.t_rho], [height], name, NEUTRAL, "diamond", **hover)
        meta = role("witness", "point that bounds |λ|")
        data.append(point | {"cliponaxis": False, "meta": meta})  # it often lies at an end
    x = Scale(*bound.F_up.interval).padded(0.015).axis(_T)
    given = minus(f"at ρ = {bound.rho:.10g}")
    return figure(data, x, y, meta={"given": given}, **LEGEND_BESIDE)
