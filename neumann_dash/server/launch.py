"""`neumann-dash serve`: gunicorn, or waitress where forking is impossible or unsafe."""

import gc
import os
import socket
import sys
from typing import Any

from flask import Flask

from ..api import bounds, solve
from ..errors import InputError
from ..options.limits import proof_limits, server_limits, setting
from ..problems.values import Range
from ..studies.parallel import cores
from .app import create_app
from .http import wall_seconds

_WORKERS = Range(1, 256, whole=True)
_THREADS = 4  # so that an idle connection or a slow solve does not hold up a worker's other users
_FINISHING = 10  # seconds past a request's time limit, for writing and sending its answer
# Windows cannot fork. On macOS a forked process may crash in Accelerate, which NumPy has used.
_NO_FORK = ("win32", "darwin")


def read_port(port: str | None = None) -> int:
    raw = (os.environ.get("PORT") or 8050) if port is None else port
    return int(Range(1, 65535, whole=True).read("port", raw))


def read_workers(workers: str | None = None) -> int:
    if workers is None:
        return int(setting("WORKERS", min(2 * cores(), 16), _WORKERS))
    return int(_WORKERS.read("workers", workers))


def gunicorn_settings(address: str, workers: int) -> dict[str, Any]:
    longest = round(max(wall_seconds(server_limits()), proof_limits().wall_seconds)) + _FINISHING
    return {
        "bind": address,
        "workers": workers,
        "worker_class": "neumann_dash.server.worker.Worker",
        "threads": _THREADS,
        "keepalive": 0,  # each request then goes to a free worker, not to that of its connection
        "timeout": longest,
        "graceful_timeout": longest,  # after SIGTERM, a request under way is still answered
        "limit_request_line": 8190,  # the most that gunicorn allows: a link holds the expressions
        "control_socket_disable": True,
    }


def serve(host: str = "127.0.0.1", port: str | None = None, workers: str | None = None) -> None:
    number, count = read_port(port), read_workers(workers)
    host = host.strip("[]")
    _check_free(host, number)
    server = create_app().server
    # Do the first-time work once, before the workers are forked.
    solve()
    bounds()
    server.test_client().get("/")
    gc.freeze()
    address = f"[{host}]:{number}" if ":" in host else f"{host}:{number}"
    print(f"neumann-dash is at http://{address}/ (Ctrl+C stops it)", file=sys.stderr, flush=True)
    (_waitress if sys.platform in _NO_FORK else _gunicorn)(server, address, count)


def _check_free(host: str, port: int) -> None:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        # An empty host would mean every interface, so it is refused as a name that is none.
        socket.create_server((host or "?", port), family=family).close()
    except OSError as error:
        reason = f"cannot listen on {host}:{port} ({error.strerror})"
        raise InputError("port", f"{reason}; choose another --host or --port") from None


def _waitress(server: Flask, address: str, workers: int) -> None:
    import waitress

    waitress.serve(server, listen=address, threads=workers * _THREADS)


def _gunicorn(server: Flask, address: str, workers: int) -> None:
    from gunicorn.app.base import BaseApplication

    class Application(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name, value in gunicorn_settings(address, workers).items():
                self.cfg.set(name, value)

        def load(self) -> Any:
            return server

    Application().run()
