"""A class of sixty on the default server, and its memory over thousands of requests."""

import math
import random
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from statistics import median, quantiles
from typing import Any

import psutil
import requests

from neumann_dash.options.limits import SHARED
from scripts.chromium import SERVE, serving

from .timing import Row

_USERS, _SECONDS, _REQUESTS = 60, 40, 3000
_AT_ONCE = 4  # as many as a worker has threads: each gets a heap of its own when first used
_MOST = f"points={SHARED.points}&rho_min=0.5&rho_max=3"
_HEAVIEST = (
    f"/api/solve?method=paper&grid={SHARED.grid}&max_iter=1000000&{_MOST}",
    f"/api/solve?epsilon=1&omega=1000&modes=20&{_MOST}",
    f"/api/bounds?epsilon=1&omega=1000&samples={SHARED.samples // SHARED.points}&{_MOST}",
    f"/api/solve?f=1/(1-u)&{_MOST}",
)


class User:
    """Sends what the page sends for a new ω: for the curves, the rest of a search, and the band."""

    def __init__(self, address: str, seed: int) -> None:
        self.address, self.random = address, random.Random(seed)
        self.session = requests.Session()
        self.answer: dict[str, Any] = {}
        self.sent, self.failures, self.unfinished = 0, 0, 0
        listed = self.session.get(f"{address}/_dash-dependencies").json()
        served = (each for each in listed if not each["clientside_function"])
        self.outputs = {each["inputs"][0]["id"]: each["output"] for each in served}

    def _call(self, store: str, value: dict[str, Any], expected: str) -> dict[str, Any]:
        """The outputs that came, by their ids. A partial answer counts as a failure."""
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
        self.sent += 1
        with suppress(requests.RequestException):
            reply = self.session.post(
                f"{self.address}/_dash-update-component", json=body, timeout=60
            )
            if expected in reply.text and "time budget" not in reply.text:
                return dict(reply.json()["response"])
        self.failures += 1
        return {}

    def _ask(self, query: str, thorough: bool) -> None:
        request = {"query": query, "shown": self.answer.get("shown"), "thorough": thorough}
        outputs = self._call("request", request, "solutions found")
        self.answer = outputs["answer"]["data"] if outputs else {}

    def change(self, next_change: float = math.inf) -> float:
        """The seconds until the curves arrive. What is put off past the next change is dropped."""
        query, start = f"omega={self.random.uniform(0.5, 3):.6f}", time.monotonic()
        self._ask(query, thorough=False)
        waited = time.monotonic() - start
        self.unfinished += bool(self.answer.get("search_pending"))
        if self.answer.get("search_pending") and self._rest(next_change):
            self._ask(query, thorough=True)
        if self.answer.get("band_missing") and self._rest(next_change):
            self._call("band-request", self.answer["band_request"], "sharper")
        return waited

    def _rest(self, next_change: float) -> bool:
        """Wait as long as a busy server asks; False if the next change comes first."""
        delay = self.answer["band_delay"]
        if delay and time.monotonic() + delay > next_change:
            return False
        time.sleep(delay)
        return True

    def work(self, end: float) -> list[float]:
        waits, due = [], time.monotonic() + self.random.uniform(0, 2)
        while due < end:
            time.sleep(max(0.0, due - time.monotonic()))
            due += self.random.uniform(1.5, 2.5)
            waits.append(self.change(due))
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
    put_off = sum(user.unfinished for user in users) / len(waits)
    details = f"{1e3 * slow:.0f} ms / {1e3 * alone:.0f} ms; theory put off in {put_off:.0%}"
    yield Row(
        f"{_USERS} users and a heavy one: p95 over one user's median",
        "≤",
        10,
        slow / alone,
        details,
    )
    sent = sum(user.sent for user in users)
    yield Row("Their failed requests", "≤", 0, failures, f"of {sent:,}, and the heavy user's")


def _memory() -> Iterator[Row]:
    def browse(user: User) -> None:
        goal = user.sent + _REQUESTS // 3 // _AT_ONCE
        while user.sent < goal:
            user.change(next_change=0)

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
