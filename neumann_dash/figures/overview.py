"""The four main graphs: the eigenvalues, the paper's errors, and the functions at one norm."""

import numpy as np

from ..numerics.arrays import Array
from ..results.records import Bound, Function
from ..studies.view import View, counterpart, true_error
from .eigenvalues import Display, eigenvalue_figure, labels_of, rho_range, rules
from .style import (
    LEGEND_BESIDE,
    NEUTRAL,
    PALETTE,
    Figure,
    Trace,
    axis,
    branch_line,
    branch_name,
    drawn,
    eigenvalue_name,
    figure,
    hover_text,
    line,
    markers,
    padded,
    rule,
)

TITLES = {
    "eigenvalues": "Eigenvalues",
    "residuals": "Errors of the paper's iteration",
    "eigenfunctions": "Eigenfunctions at this ρ",
    "envelopes": "Envelopes at this ρ",
}
_FLOOR = 1e-17  # where an error of exactly zero is drawn on a log axis
_MOST_FUNCTIONS = 24


def _abscissae(functions: list[Function]) -> Array:
    """Points that draw these functions smoothly: more where a chord misses, as in a layer."""
    t = (1 - np.cos(np.linspace(0, np.pi, 81))) / 2
    for _ in range(6):
        middle = (t[:-1] + t[1:]) / 2
        rough = np.zeros(len(middle), dtype=bool)
        for function in functions:
            values = function(t)
            rough |= (
                np.abs(function(middle) - (values[:-1] + values[1:]) / 2)
                > 2e-3 * np.abs(values).max()
            )
        if not rough.any() or len(t) * len(functions) > 4000:
            break
        t = np.union1d(t, middle[rough])
    return np.asarray(t)


def residual_figure(view: View) -> Figure:
    data: list[Trace] = []
    for label in "+-":
        pairs = {pair.rho: pair for pair in view.paper.eigenpairs if pair.branch == label}
        if not pairs:
            continue
        twin = counterpart(next(iter(pairs.values())), view.accurate)  # whose colour it takes
        style, name, norms = (
            branch_line(twin.branch if twin else label, labels_of(view)),
            branch_name(label),
            view.options.norms,
        )
        residuals = [max(pairs[rho].residual, _FLOOR) if rho in pairs else None for rho in norms]
        errors = [true_error(pairs[rho], view.accurate) if rho in pairs else None for rho in norms]
        hover = {"hovertemplate": "ρ = %{x:.6g}<br>%{y:.2e}", "mode": "lines+markers"}
        data += [
            markers(
                norms,
                [e if e is None else max(e, _FLOOR) for e in errors],
                f"true error {name}",
                style["color"],
                "circle",
            )
            | {"line": style, **hover},
            markers(norms, residuals, f"residual {name}", style["color"], "square-open")
            | {"line": style | {"width": 1}, **hover},
        ]
    for trace in data[1::2]:
        trace["marker"]["size"] = 6
    if gaps := view.paper.missing:
        top = 30 * max((y for trace in data for y in trace["y"] if y), default=1.0)
        text = [
            hover_text(f"{branch_name(str(g.branch))} at ρ = {g.rho:.6g}: {g.reason}") for g in gaps
        ]
        heights = [top * (1 if gap.branch == "+" else 10) for gap in gaps]
        crosses = markers([g.rho for g in gaps], heights, "not converged", "#e0356f", "x-thin")
        data.append(crosses | {"text": text, "hoverinfo": "text"})
    x, y = axis("ρ", range=rho_range(view)), axis("error", type="log")
    if not view.paper.eigenpairs:
        return figure([], x, y, f"the paper's iteration gives nothing here: {gaps[0].reason}")
    return figure(data, x, y, shapes=rules(view, named=False), **LEGEND_BESIDE)


def eigenfunction_figure(view: View) -> Figure:
    pairs, rho = view.selected.eigenpairs[:_MOST_FUNCTIONS], view.rho
    t = _abscissae([pair.u for pair in pairs])
    data, seen = [], list[str]()
    for pair in pairs:
        style = branch_line(pair.branch, labels_of(view))
        style["width"] = max(
            1.0, 2.6 - 0.8 * seen.count(pair.branch)
        )  # a folded branch has several
        seen.append(pair.branch)
        name = eigenvalue_name(pair)
        data.append(
            line(drawn(t), drawn(pair.u(t)), name, style, hovertemplate="u(%{x:.3f}) = %{y:.5g}")
        )
    shapes = [
        rule(rho, "ρ", upright=False, dash="dot"),
        rule(-rho, "−ρ", upright=False, dash="dot"),
    ]
    empty = "" if pairs else "no eigenpair was found at this norm"
    return figure(
        data,
        axis("t", range=[0, 1]),
        axis("u(t)", range=padded(-rho, rho, 0.13)),
        empty,
        shapes=shapes,
        **LEGEND_BESIDE,
    )


def envelope_figure(bound: Bound, low: bool = True) -> Figure:
    """`low` is for a frame that is wide rather than tall."""
    x, y = axis("t", range=[-0.015, 1.015]), axis("F(t)", rangemode="tozero")
    if bound.F_low is None or bound.F_up is None:
        return figure([], x, y, f"no envelopes: {min(bound.failures.items())[1]}")
    t = _abscissae([bound.F_low, bound.F_up])
    hover = {"hovertemplate": "F(%{x:.3f}) = %{y:.5g}"}
    data = [
        line(
            drawn(t),
            drawn(bound.F_up(t)),
            "F<sub>up</sub>",
            {"color": PALETTE[5], "width": 2.2},
            **hover,
        ),
        line(
            drawn(t),
            drawn(bound.F_low(t)),
            "F<sub>low</sub>",
            {"color": PALETTE[2], "width": 2.2, "dash": "dash"},
            **hover,
        ),
    ]
    if bound.t_rho is not None:
        height = (bound.F_low if bound.condition == "5b" else bound.F_up)(bound.t_rho)
        name = f"({bound.condition}) holds"
        point = markers([bound.t_rho], [height], name, NEUTRAL, "diamond", **hover)
        data.append(point | {"cliponaxis": False})  # it often lies at an end
    return figure(
        data,
        x,
        y,
        shapes=[rule(0.0, upright=False, dash="solid")],
        **(LEGEND_BESIDE if low else {}),
    )


def overview_figures(view: View) -> dict[str, Figure]:
    return {
        "eigenvalues": eigenvalue_figure(view, Display()),
        "residuals": residual_figure(view),
        "eigenfunctions": eigenfunction_figure(view),
        "envelopes": envelope_figure(view.selected_bound),
    }
