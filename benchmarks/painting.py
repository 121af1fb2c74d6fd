"""From a changed control to painted graphs, in headless Chromium."""

import sys
import time
from collections.abc import Iterator
from statistics import median
from typing import Any

from scripts.chromium import browser, serving

from .timing import Row

_ROUNDS = 40
_EMPTY = (sys.executable, "-m", "gunicorn", "benchmarks.empty_app:server")
# Type a new ω, and wait for all four graphs to be drawn and for the frame after that.
_CHANGE = """
const [value, done] = arguments, box = document.getElementById('omega');
const graphs = ['eigenvalues', 'residuals', 'eigenfunctions', 'envelopes']
    .map(id => document.querySelector(`#${id} .js-plotly-plot`));
const drawn = graphs.map(graph => new Promise(resolve => graph.once('plotly_afterplot', resolve)));
const start = performance.now();
Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value').set.call(box, value);
box.dispatchEvent(new Event('input', {bubbles: true}));
Promise.all(drawn).then(() =>
    requestAnimationFrame(() => setTimeout(() => done(performance.now() - start))));
"""


def _change(driver: Any, step: int) -> float:
    time.sleep(0.7)  # until whatever followed the last change, such as the band, is done
    return float(driver.execute_async_script(_CHANGE, f"{1.001 + step / 1000:.3f}"))


def measure() -> Iterator[Row]:
    with (
        serving() as (page, _),
        serving(_EMPTY) as (empty, _),
        browser() as ours,
        browser() as floor,
    ):
        ours.get(page)
        floor.get(empty)
        time.sleep(5)
        pairs = [(_change(ours, step), _change(floor, step)) for step in range(_ROUNDS)][5:]
    top, bottom = (median(times) for times in zip(*pairs, strict=True))
    yield Row(
        "New ω to painted graphs, over an empty callback",
        "≤",
        1.5,
        top / bottom,
        f"{top:.0f} ms / {bottom:.0f} ms",
    )
