"""From a changed control to painted graphs, in headless Chromium.

`python -m benchmarks.painting` also prints where the time goes.
"""

import sys
import time
from collections.abc import Callable, Iterator
from statistics import median
from typing import Any

from neumann_dash.options.checking import read_options
from neumann_dash.studies.view import View
from scripts.chromium import browser, serving

from .timing import Row

_ROUNDS, _WARMING = 40, 5
_EMPTY = (sys.executable, "-m", "gunicorn", "benchmarks.empty_app:server")
# Type a new ω, and wait for all four graphs to be drawn and for the frame after that.
_CHANGE = """
const [value, done] = arguments, box = document.getElementById('omega');
const graphs = ['eigenvalues', 'residuals', 'eigenfunctions', 'envelopes']
    .map(id => document.querySelector(`#${id} .js-plotly-plot`));
const drawn = graphs.map(graph => new Promise(resolve => graph.once('plotly_afterplot', resolve)));
const react = Plotly.react;
let drawing, finished;
Plotly.react = (...given) => (drawing ??= performance.now(), react(...given));
performance.clearResourceTimings();
const start = performance.now();
Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value').set.call(box, value);
box.dispatchEvent(new Event('input', {bubbles: true}));
Promise.all(drawn).then(() => {
    finished = performance.now();
    requestAnimationFrame(() => setTimeout(() => {
        const end = performance.now(), [request] = performance.getEntriesByType('resource');
        Plotly.react = react;
        done([start, request.startTime, request.responseEnd, drawing, finished, end]);
    }));
});
"""
_PHASES = ("to the request", "the server", "Dash takes the answer", "Plotly draws", "to the frame")


def _omega(step: int) -> str:
    return f"{1.001 + step / 1000:.3f}"


def _change(driver: Any, step: int) -> list[float]:
    """The times, in ms, at which each phase starts and the last one ends."""
    time.sleep(0.7)  # until whatever followed the last change, such as the band, is done
    return list(driver.execute_async_script(_CHANGE, _omega(step)))


def _rounds() -> tuple[list[list[float]], ...]:
    """Those of the page, and those of the empty callback, taken in turn."""
    with (
        serving() as (page, _),
        serving(_EMPTY) as (empty, _),
        browser() as ours,
        browser() as floor,
    ):
        ours.get(page)
        floor.get(empty)
        time.sleep(5)
        pairs = [(_change(ours, step), _change(floor, step)) for step in range(_ROUNDS)]
    return tuple(map(list, zip(*pairs[_WARMING:], strict=True)))


def _between(rounds: list[list[float]], first: int, last: int) -> float:
    return median(times[last] - times[first] for times in rounds)


def measure() -> Iterator[Row]:
    top, bottom = (_between(rounds, 0, -1) for rounds in _rounds())
    name = "New ω to painted graphs, over an empty callback"
    yield Row(name, "≤", 1.5, top / bottom, f"{top:.0f} ms / {bottom:.0f} ms")


def _computing() -> dict[str, float]:
    """The server's share that is mathematics, in ms. The rest is figures, Flask and JSON."""
    parts: dict[str, Callable[[View], object]] = {
        "the accurate solver": lambda view: (view.accurate, view.selected),
        "ρ₀ and the bound": lambda view: (view.theorem_curve, view.selected_bound),
        "the paper's iteration": lambda view: view.paper,
    }
    times: dict[str, list[float]] = {name: [] for name in parts}
    for step in range(_ROUNDS):
        view = View(read_options({"omega": _omega(step)}), thorough=False)
        for name, compute in parts.items():
            start = time.process_time()
            compute(view)
            times[name].append(1e3 * (time.process_time() - start))
    return {name: median(own) for name, own in times.items()}


def main() -> None:
    ours, floor = _rounds()
    print(f"{'median ms':<28}{'page':>6}{'empty':>7}")
    for k, phase in enumerate(_PHASES):
        print(f"{phase:<28}{_between(ours, k, k + 1):6.1f}{_between(floor, k, k + 1):7.1f}")
        for name, milliseconds in _computing().items() if phase == "the server" else ():
            print(f"  {name:<26}{milliseconds:6.1f}")
    top, bottom = _between(ours, 0, -1), _between(floor, 0, -1)
    print(f"{'in all':<28}{top:6.1f}{bottom:7.1f}   ratio {top / bottom:.2f}")


if __name__ == "__main__":
    main()
