"""Building the application."""

import logging
import os
from pathlib import Path

from dash import Dash, html, set_props
from flask import Flask

from ..dashboard import ids, page
from ..dashboard.service import Service, log
from ..errors import InputError
from ..options.limits import server_limits, setting
from ..problems.values import Range
from ..studies.cache import Cache
from ..studies.parallel import one_blas_thread
from . import http, routes

_PACKAGE = Path(__file__).parent.parent
_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>{%favicon%}{%css%}</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>
"""


def _on_error(error: Exception) -> None:
    """A callback failed. The traceback goes to the log, and a plain sentence to the user."""
    message = str(error)
    if not isinstance(error, InputError):
        log.error("a callback failed", exc_info=error)
        message = "The server could not answer. Change a control to try again."
    set_props(ids.NOTICES, {"children": html.P(message, className="notice problem")})
    set_props(ids.ANSWER, {"data": {"failed": True}})


def _start_log() -> None:
    if not log.handlers:
        handler = logging.StreamHandler()
        handler.setFormatter(
            logging.Formatter("[%(asctime)s] [%(process)d] [%(levelname)s] %(message)s")
        )
        log.addHandler(handler)
        log.setLevel(logging.INFO)


def create_app() -> Dash:
    """Settings come from the environment variables in docs/deployment.md."""
    one_blas_thread()
    _start_log()
    service = Service(server_limits(), Cache(int(setting("CACHE_MB", 24, Range(0, 1e5)) * 1e6)))
    prefix = "/".join(["", *filter(None, os.environ.get("NEUMANN_DASH_PREFIX", "").split("/")), ""])
    # In a wheel the assets lie inside the package; in a checkout, beside it.
    assets = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"
    server = Flask(__name__, static_folder=None)
    routes.register(server, service)
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        title="neumann-dash",
        update_title="",
        index_string=_INDEX,
        assets_folder=str(assets),
        requests_pathname_prefix=prefix,
        routes_pathname_prefix="/",
        on_error=_on_error,
    )
    app.layout = page.layout(service)
    page.register(app, service)
    http.configure(server, prefix, app.csp_hashes(), service.limits)
    return app
