"""The map over ω and ρ."""

from collections.abc import Sequence

from ..options.request import Span
from ..studies.parameter_map import Column
from .style import Figure, Trace, axis, figure, line, markers

# From few eigenpairs to many, light to dark. None found is grey; a failure is red and crossed.
_COLOURS = ("#b9bfc8", "#e9e3a0", "#b5dcc4", "#7cc4cc", "#4a9ccb", "#3f6fbd", "#6a55b5", "#8d3f94")
_FAILED = "#f2b8c6"


def _cells(
    omegas: Sequence[float], norms: Sequence[float], columns: Sequence[Column]
) -> list[Trace]:
    """One single-coloured heat map for each count, so that each has a plain entry in the legend."""
    counts = sorted({n for column in columns for n in column.count}, key=lambda n: (n is None, n))
    many = [n for n in counts if n]
    traces = []
    for count in counts:
        if count is None:
            colour, name = _FAILED, "solver failed"
        else:
            shade = (
                count
                if max(many, default=0) < len(_COLOURS)
                else (count and 1 + 7 * many.index(count) // len(many))
            )
            colour, name = _COLOURS[shade], f"{count or 'none'} found"
        rows = [
            [
                1 if i < len(columns) and columns[i].count[j] == count else None
                for i in range(len(omegas))
            ]
            for j in range(len(norms))
        ]
        traces.append(
            {
                "type": "heatmap",
                "x": list(omegas),
                "y": list(norms),
                "z": rows,
                "name": name,
                "colorscale": [[0, colour], [1, colour]],
                "showscale": False,
                "showlegend": True,
                "hoverongaps": False,
                "hovertemplate": f"ω = %{{x:.4g}}, ρ = %{{y:.4g}}<br>{name}<extra></extra>",
            }
        )
    return traces


def _marked(
    cells: list[tuple[float, float]], name: str, colour: str, symbol: str, size: int
) -> Trace:
    trace = markers(
        [x for x, _ in cells], [y for _, y in cells], name, colour, symbol, hoverinfo="skip"
    )
    trace["marker"] |= {"size": size, "line": {"color": colour, "width": 1}}
    return trace


def map_figure(omega: Span, rho: Span, columns: Sequence[Column], paper: bool) -> Figure:
    norms = rho.values
    failed = [
        (c.omega, r) for c in columns for r, n in zip(norms, c.count, strict=True) if n is None
    ]
    data = _cells(omega.values, norms, columns)
    data.append(_marked(failed, "solver failed", "#b3123f", "x-thin", 6) | {"showlegend": False})
    for runs, name, symbol in (
        ((2, "both signs", "circle"), (1, "one sign", "circle-open")) if paper else ()
    ):
        cells = [
            (c.omega, r)
            for c in columns
            for r, n in zip(norms, c.paper or (), strict=False)
            if n == runs
        ]
        data.append(_marked(cells, f"paper's iteration converges: {name}", "#56606f", symbol, 4))
    if any(column.rho0 for column in columns):
        style = {"color": "#d95f02", "width": 3}
        data.append(
            line(
                [c.omega for c in columns],
                [c.rho0 for c in columns],
                "ρ₀(ω)",
                style,
                hoverinfo="skip",
            )
        )

    def frame(title: str, span: Span) -> Trace:
        half = (span.high - span.low) / (span.points - 1) / 2
        return axis(
            title, range=[span.low - half, span.high + half], showgrid=False, zeroline=False
        )

    empty = "" if columns else "press Compute to fill in the map"
    return figure(
        [trace for trace in data if trace["x"]], frame("ω", omega), frame("ρ", rho), empty
    )
