"""What applies to every request: the path prefix, limits, security headers and compression."""

import mimetypes
from collections.abc import Iterable, Sequence
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, abort, request
from flask_compress import Compress

from ..options.limits import Limits, setting
from ..problems.values import Range
from ..studies.cache import Cache
from ..studies.scheduling import taking_turns

_STATIC = ("/_dash-component-suites/", "/assets/", "/_favicon.ico")
_COMPUTING = ("/_dash-update-component", "/api/")
_HOUR, _YEAR = 3600, 365 * 24 * 3600
_STATIC_CACHE_BYTES = 16_000_000
# Python takes these from the system, and a Windows registry may call them all text/plain.
_MEDIA_TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".ico": "image/x-icon",
}
_WAITING_FACTOR = 3  # the wall-clock limit, over the limit on processor time
_LEAST_WALL_SECONDS = 15.0


def wall_seconds(limits: Limits) -> float:
    """How long a request may last on a busy server, waiting included."""
    return max(_WAITING_FACTOR * limits.seconds, _LEAST_WALL_SECONDS)


class _StaticCache(Cache):
    """Keeps compressed static files, as compressing plotly.js takes longer than a solve."""

    def set(self, key: object, value: object) -> None:
        if request.path.startswith(_STATIC) and self.get(key) is None:
            super().set(key, value)


def _under_prefix(prefix: str, application: WSGIApplication) -> WSGIApplication:
    """Answer with or without the prefix, so that it does not matter whether a proxy strips it."""

    def stripped(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if (path + "/").startswith(prefix):
            environ["PATH_INFO"] = "/" + path[len(prefix) :]
        return application(environ, start_response)

    return stripped


def _scheduled(limits: Limits, application: WSGIApplication) -> WSGIApplication:
    def scheduled(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if not environ.get("PATH_INFO", "").startswith(_COMPUTING):
            return application(environ, start_response)
        with taking_turns(wall_seconds(limits)):
            return application(environ, start_response)

    return scheduled


def _refuse_encoded_body() -> None:
    """Dash would inflate it, far past the limit on a request's size. The page sends none."""
    if request.headers.get("Content-Encoding", "identity").lower() != "identity":
        abort(415, "a request's body must not be compressed")


def configure(server: Flask, prefix: str, script_hashes: Sequence[str], limits: Limits) -> None:
    for extension, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, extension)
    application = _under_prefix(prefix, _scheduled(limits, server.wsgi_app))
    server.wsgi_app = application  # type: ignore[method-assign,assignment]
    server.before_request(_refuse_encoded_body)
    server.config.update(
        MAX_CONTENT_LENGTH=int(setting("MAX_REQUEST_KB", 1000, Range(10, 1e5)) * 1000),
        COMPRESS_ALGORITHM=["br", "gzip"],
        COMPRESS_CACHE_BACKEND=lambda: _StaticCache(_STATIC_CACHE_BYTES),
        COMPRESS_CACHE_KEY=lambda request: request.path,
    )
    Compress(server)
    # Plotly and MathJax set styles inline, and Plotly draws heat maps and PNGs through data URLs.
    policy = (
        f"default-src 'self'; script-src 'self' {' '.join(script_hashes)}; "
        "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; object-src 'none'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'self'"
    )

    @server.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(
            {
                "Content-Security-Policy": policy,
                "X-Content-Type-Options": "nosniff",
                "X-Frame-Options": "SAMEORIGIN",
                "Referrer-Policy": "no-referrer",
            }
        )
        if request.path.startswith(_STATIC) and response.status_code == 200:
            response.direct_passthrough = False
            response.make_sequence()  # a stream could not be compressed with gzip, nor cached
            if not response.cache_control.max_age:  # a year where the URL names the version
                age = _YEAR if request.args else _HOUR
                response.headers["Cache-Control"] = f"public, max-age={age}"
        return response
