"""Headless Chromium, and a real server for it to visit."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import IO, Any
from urllib.request import urlopen

from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait

SERVE = (sys.executable, "-m", "neumann_dash", "serve")
_SETTLED = """
const graphs = [...document.querySelectorAll('[role=tabpanel].open .dash-graph')];
return Boolean(document.querySelector('#typeset-equation svg'))
    && !window.store.getState().isLoading  // Dash has no callback due
    && document.body.matches('[data-request=idle]:not([data-waiting])')
    && graphs.every(graph => !graph.offsetParent
        || graph.matches(':has(.main-svg):not(.dash-graph--pending)'));
"""


def options() -> webdriver.ChromeOptions:
    chosen = webdriver.ChromeOptions()
    for flag in ("headless=new", "disable-background-networking", "disable-component-update"):
        chosen.add_argument(f"--{flag}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        chosen.add_argument("--no-sandbox")  # Chromium does not start as root with it
    return chosen


def browser() -> webdriver.Chrome:
    os.environ["SE_OFFLINE"] = "true"
    driver = webdriver.Chrome(options=options())
    emulate(driver)
    return driver


def emulate(driver: Any, width: int = 1440, height: int = 900, theme: str = "light") -> None:
    size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
    driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
    media = [{"name": "prefers-color-scheme", "value": theme}]
    driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": media})


def settle(driver: Any) -> None:
    """Wait until the page has nothing under way, or waiting to be sent."""
    calm: list[bool] = []

    def is_calm(driver: Any) -> bool:
        calm.append(driver.execute_script(_SETTLED))
        return calm[-4:] == [True] * 4

    WebDriverWait(driver, 180, poll_frequency=0.05).until(is_calm)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


@contextmanager
def serving(
    command: Sequence[str] = SERVE, log: IO[str] | None = None, cwd: Any = None, **variables: str
) -> Iterator[tuple[str, int]]:
    """Run a server on loopback. Gives its address and its process id."""
    port = free_port()
    environment = {**os.environ, "PORT": str(port), **variables}
    process = subprocess.Popen(command, env=environment, cwd=cwd, stderr=log or subprocess.DEVNULL)
    address, end = f"http://127.0.0.1:{port}", time.monotonic() + 90
    try:
        while True:
            with suppress(OSError), urlopen(f"{address}/healthz", timeout=5):
                break
            if process.poll() is not None or time.monotonic() > end:
                raise RuntimeError(f"the server did not start: {' '.join(command)}")
            time.sleep(0.1)
        yield address, process.pid
    finally:
        process.terminate()
        process.wait()
