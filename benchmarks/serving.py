"""A class of thirty on the default server, and its memory over thousands of requests."""

import random
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from statistics import median, quantiles
from typing import Any

import psutil
import requests

from neumann_dash.options.limits import SHARED
from scripts.chromium import SERVE, serving

from .timing import Row

_USERS, _SECONDS, _REQUESTS = 30, 40, 3000
_AT_ONCE = 4  # as many as a worker has threads: each gets a heap of its own when first used
_MOST = f"points={SHARED.points}&rho_min=0.5&rho_max=3"
_HEAVIEST = (
    f"/api/solve?method=paper&grid={SHARED.grid}&max_iter=1000000&{_MOST}",
    f"/api/solve?epsilon=1&omega=1000&modes=20&{_MOST}",
    f"/api/bounds?epsilon=1&omega=1000&samples={SHARED.samples // SHARED.points}&{_MOST}",
    f"/api/solve?f=1/(1-u)&{_MOST}",
)


class User:
    """Sends what the page sends for a new ω: the curves, and then the band."""

    def __init__(self, address: str, seed: int) -> None:
        self.address, self.random = address, random.Random(seed)
        self.session, self.shown, self.failures = requests.Session(), "", 0
        listed = self.session.get(f"{address}/_dash-dependencies").json()
        self.outputs = {each["inputs"][0]["id"]: each["output"] for each in listed}

    def _call(self, store: str, value: dict[str, Any], expected: str) -> None:
        name = self.outputs[store]
        parts = [
            dict(zip(("id", "property"), part.split("."), strict=True))
            for part in name.strip(".").split("...")
        ]
        body = {
            "output": name,
            "outputs": parts if len(parts) > 1 else parts[0],
            "inputs": [{"id": store, "property": "data", "value": value}],
        }
        try:
            reply = self.session.post(
                f"{self.address}/_dash-update-component", json=body, timeout=60
            )
            self.failures += expected not in reply.text or "time budget" in reply.text
        except requests.RequestException:
            self.failures += 1

    def change(self) -> float:
        """The seconds until the curves arrive."""
        query, start = f"omega={self.random.uniform(0.5, 3):.6f}", time.perf_counter()
        self._call("request", {"query": query, "shown": self.shown}, "eigenpairs found")
        waited, self.shown = time.perf_counter() - start, query
        self._call("band-request", {"query": query, "ceiling": 1e3}, "sharper")
        return waited

    def work(self, end: float) -> list[float]:
        waits, due = [], time.monotonic() + self.random.uniform(0, 2)
        while due < end:
            time.sleep(max(0.0, due - time.monotonic()))
            waits.append(self.change())
            due += self.random.uniform(1.5, 2.5)
        return waits


def _heavy(address: str, end: float) -> int:
    """The failures of one user who keeps the heaviest allowed requests coming."""
    statuses: list[int] = []
    while time.monotonic() < end:
        statuses.append(
            requests.get(
                address + _HEAVIEST[len(statuses) % len(_HEAVIEST)], timeout=120
            ).status_code
        )
    return sum(status != 200 for status in statuses)


def _class() -> Iterator[Row]:
    with serving() as (address, _), ThreadPoolExecutor(_USERS + 1) as pool:
        single = User(address, -1 - _USERS)
        alone = median([single.change() for _ in range(60)])
        users = [User(address, seed) for seed in range(_USERS)]
        end = time.monotonic() + _SECONDS
        heavy = pool.submit(_heavy, address, end)
        waits = [wait for each in pool.map(lambda user: user.work(end), users) for wait in each]
        failures = heavy.result() + sum(user.failures for user in (single, *users))
    slow = quantiles(waits, n=20)[-1]
    details = f"{1e3 * slow:.0f} ms / {1e3 * alone:.0f} ms"
    yield Row(
        "30 users and a heavy one: p95 over one user's median", "≤", 10, slow / alone, details
    )
    yield Row(
        "Their failed requests", "≤", 0, failures, f"of {2 * len(waits):,}, and the heavy user's"
    )


def _memory() -> Iterator[Row]:
    def browse(user: User) -> None:
        for _ in range(_REQUESTS // 6 // _AT_ONCE):
            user.change()

    with (
        serving([*SERVE, "--workers", "1"]) as (address, pid),
        ThreadPoolExecutor(_AT_ONCE) as pool,
    ):
        users = [User(address, seed) for seed in range(_AT_ONCE)]
        (worker,), sizes = psutil.Process(pid).children(), []
        for _ in range(3):
            list(pool.map(browse, users))
            sizes.append(worker.memory_info().rss / 1e6)
    measure = f"A worker's memory after {_REQUESTS:,} requests, over that after {_REQUESTS // 3:,}"
    yield Row(measure, "≤", 1.1, sizes[-1] / sizes[0], f"{sizes[-1]:.0f} MB / {sizes[0]:.0f} MB")


def measure() -> Iterator[Row]:
    yield from _class()
    yield from _memory()
