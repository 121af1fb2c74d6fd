"""The graphs of the Convergence tab."""

from collections.abc import Sequence

from ..results.records import Result
from ..studies.convergence import Convergence
from .curves import clusters, colours_of, curves_of
from .drawing.elements import LEAST_ERROR, Figure, Trace, axis, figure, role, series
from .drawing.lettering import LAMBDA, typeset
from .drawing.style import PALETTE
from .functions import value_name
from .iteration import RUNS

TITLES = {
    "by-grid": "The paper's method: true error against N",
    "by-resolution": "The accurate solver: error against nodes",
    "iterates": "The paper's iteration: λ at each step",
    "step-sizes": "The paper's iteration: size of each step",
}
_Points = Sequence[tuple[float, float]]


def _series(points: _Points, name: str, colour: str, log: bool = True) -> Trace:
    y = [max(value, LEAST_ERROR) if log else value for _, value in points]
    return series([x for x, _ in points], y, name, colour)


def convergence_figures(study: Convergence, result: Result) -> dict[str, Figure]:
    """In the colours of the diagram of `result`."""
    curves = curves_of(result)

    def run(sign: str, points: _Points, note: str = "", log: bool = True) -> Trace:
        own = (curve.colour for curve in curves if sign in curve.labels)
        trace = _series(points, RUNS[sign].name + note, next(own, PALETTE[sign == "-"]), log)
        return trace | {"meta": role("run", RUNS[sign].words + note)}

    orders = {sign: f", order {order:.2f}" for sign, order in study.orders.items()}
    steps = {sign: list(enumerate(trail, start=1)) for sign, trail in study.steps.items() if trail}
    pairs = [pair for pair, _ in study.by_resolution]
    colours = colours_of(pairs, curves)
    error = axis(f"relative error of {LAMBDA}", type="log")
    unstarted = next(iter(study.outcomes.values()), "the paper's iteration does not apply")
    graphs = {
        "by-grid": (
            [run(sign, points, orders.get(sign, "")) for sign, points in study.by_grid.items()],
            axis(typeset("$N$"), type="log", dtick=1),
            error | {"dtick": 1},
            "the paper's iteration converges on none of these grids" if steps else unstarted,
        ),
        "by-resolution": (
            [
                _series(study.by_resolution[k][1], value_name(pairs[k]), colours[k])
                for k, *_ in clusters(pairs)
            ],
            axis("nodes"),
            error,
            "no eigenpair was found at this norm",
        ),
        "iterates": (
            [run(sign, [(k, x[0]) for k, x in trail], log=False) for sign, trail in steps.items()],
            axis("step"),
            axis(LAMBDA),
            unstarted,
        ),
        "step-sizes": (
            [run(sign, [(k, x[1]) for k, x in trail]) for sign, trail in steps.items()],
            axis("step"),
            axis(typeset(r"$\|\Delta u\|_\infty + |\Delta\lambda|$"), type="log"),
            unstarted,
        ),
    }
    return {
        name: figure(data, x, y, "" if data else empty)
        for name, (data, x, y, empty) in graphs.items()
    }
