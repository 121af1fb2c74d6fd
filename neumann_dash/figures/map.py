"""The map: how many eigenpairs are found, over a parameter and ρ or λ."""

from collections.abc import Iterator, Sequence

from ..expressions.printing import name_latex
from ..options.request import Span
from ..studies.parameter_map import Column
from .drawing.elements import Figure, Trace, figure, line, markers, role
from .drawing.lettering import LAMBDA, RHO, plain, typeset
from .drawing.scales import Scale
from .drawing.style import PALETTE

# From few eigenpairs to many, light to dark. None found is grey; a failure is red and crossed.
_COLOURS = ("#b9bfc8", "#e9e3a0", "#b5dcc4", "#7cc4cc", "#4a9ccb", "#3f6fbd", "#6a55b5", "#8d3f94")
_FAILED = "#f2b8c6"
_CONVERGED = ((2, "both signs", "circle"), (1, "one sign", "circle-open"))


def _look(count: int | None, counts: Sequence[int | None]) -> tuple[str, str]:
    """Up to seven, a count has the same colour on every map."""
    if count is None:
        return _FAILED, "solver failed"
    some, last = [n for n in counts if n], len(_COLOURS) - 1
    shade = 1 + last * some.index(count) // len(some) if count and max(some) > last else count
    return _COLOURS[shade], f"{count or 'none'} found"


def _cells(across: Span, up: Span, columns: Sequence[Column], place: str) -> Iterator[Trace]:
    """One single-coloured heat map for each count, so that each has a plain entry in the legend.

    A column that is still to come takes the counts of the nearest one.
    """
    counts = sorted({n for column in columns for n in column.count}, key=lambda n: (n is None, n))
    nearest = [min(columns, key=lambda c: abs(c.value - x)) for x in across.values if columns]
    for count in counts:
        colour, name = _look(count, counts)
        rows = zip(*(column.count for column in nearest), strict=True)
        yield {
            "type": "heatmap",
            "x": list(across.values),
            "y": list(up.values),
            "z": [[1 if n == count else None for n in row] for row in rows],
            "name": name,
            "colorscale": [[0, colour], [1, colour]],
            "showscale": False,
            "showlegend": True,
            "hoverongaps": False,
            "hovertemplate": f"{place}<br>{name}<extra></extra>",
            "meta": role("cells"),
        }


def _marked(cells: list[tuple[float, float]], name: str, colour: str, symbol: str) -> Trace:
    x, y = [x for x, _ in cells], [y for _, y in cells]
    trace = markers(x, y, name, colour, symbol, hoverinfo="skip")
    trace["marker"] |= {"size": 4, "line": {"color": colour, "width": 1}}
    return trace


def _frame(title: str, span: Span) -> Trace:
    scale = Scale(span.low, span.high).padded(0.5 / (span.points - 1))
    return scale.axis(title) | {"showgrid": False, "zeroline": False}


def map_figure(
    param: str, across: Span, axis: str, up: Span, columns: Sequence[Column], paper: bool
) -> Figure:
    """`param` is omega or a parameter's name, `axis` rho or lambda. Columns come in any order."""
    columns = sorted(columns, key=lambda column: column.value)
    titles = typeset(f"${name_latex(param)}$"), RHO if axis == "rho" else LAMBDA
    data = list(_cells(across, up, columns, "{} = %{{x:.4g}}, {} = %{{y:.4g}}".format(*titles)))

    def where(key: str, count: int | None) -> list[tuple[float, float]]:
        return [
            (column.value, y)
            for column in columns
            for y, n in zip(up.values, getattr(column, key) or (), strict=False)
            if n == count
        ]

    data.append(_marked(where("count", None), "", "#b3123f", "x-thin") | {"showlegend": False})
    for runs, signs, symbol in _CONVERGED if paper else ():
        trace = _marked(
            where("paper", runs), plain(f"paper's iteration converges: {signs}"), "#56606f", symbol
        )
        data.append(trace | {"meta": role("paper", f"fixed-point iteration converges: {signs}")})
    if axis == "rho" and any(column.rho0 for column in columns):
        x, y = [column.value for column in columns], [column.rho0 for column in columns]
        meta = role("threshold", "the existence bound holds below")
        data.append(
            line(x, y, "ρ₀", {"color": PALETTE[0], "width": 3}, hoverinfo="skip", meta=meta)
        )
    empty = "" if columns else "the map is being computed"
    shown = [trace for trace in data if trace["x"]]
    return figure(shown, _frame(titles[0], across), _frame(titles[1], up), empty)
