"""The graphs of the Convergence tab."""

from collections.abc import Sequence

from ..studies.convergence import Convergence
from .style import Figure, Trace, axis, branch_line, branch_name, eigenvalue_name, figure, markers

TITLES = {
    "by-grid": "The paper's method: true error against N",
    "by-resolution": "The accurate solver: error against nodes",
    "iterates": "The paper's iteration: λ at each step",
    "step-sizes": "The paper's iteration: size of each step",
}
_ROUNDING = 1e-16  # where a value of exactly zero is drawn on a log axis


def convergence_figures(study: Convergence, labels: Sequence[str]) -> dict[str, Figure]:
    def series(
        label: str, points: Sequence[tuple[float, float]], note: str = "", log: bool = True
    ) -> Trace:
        style = branch_line(label, labels)
        y = [max(value, _ROUNDING) if log else value for _, value in points]
        trace = markers(
            [x for x, _ in points], y, branch_name(label) + note, style["color"], "circle"
        )
        return trace | {"mode": "lines+markers", "line": style | {"width": 1.6}}

    orders = {label: f", order {order:.2f}" for label, order in study.orders.items()}
    steps = {
        label: list(enumerate(trail, start=1)) for label, trail in study.steps.items() if trail
    }
    error = axis("relative error of λ", type="log")
    unstarted = next(iter(study.outcomes.values()))
    graphs = {
        "by-grid": (
            [
                series(label, points, orders.get(label, ""))
                for label, points in study.by_grid.items()
            ],
            axis("N", type="log", dtick=1),
            error | {"dtick": 1},
            "the paper's iteration converges on none of these grids",
        ),
        "by-resolution": (
            [
                series(pair.branch, points) | {"name": eigenvalue_name(pair)}
                for pair, points in study.by_resolution
            ],
            axis("nodes"),
            error,
            "no eigenpair was found at this norm",
        ),
        "iterates": (
            [
                series(label, [(k, x[0]) for k, x in trail], log=False)
                for label, trail in steps.items()
            ],
            axis("step"),
            axis("λ"),
            unstarted,
        ),
        "step-sizes": (
            [series(label, [(k, x[1]) for k, x in trail]) for label, trail in steps.items()],
            axis("step"),
            axis("‖Δu‖∞ + |Δλ|", type="log"),
            unstarted,
        ),
    }
    return {
        name: figure(data, x, y, "" if data else empty)
        for name, (data, x, y, empty) in graphs.items()
    }
