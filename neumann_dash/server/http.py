"""What applies to every response: the path prefix, size limit, security headers and compression."""

from collections.abc import Iterable, Sequence
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, request
from flask_compress import Compress

from ..options.limits import setting
from ..problems.values import Range
from ..studies.cache import Cache

_STATIC = ("/_dash-component-suites/", "/assets/", "/_favicon.ico")
_YEAR = 365 * 24 * 3600


class _StaticCache(Cache):
    """Keeps compressed static files, as compressing plotly.js takes longer than a solve."""

    def set(self, key: object, value: object) -> None:
        if request.path.startswith(_STATIC) and self.get(key) is None:
            super().set(key, value)


def _under(prefix: str, application: WSGIApplication) -> WSGIApplication:
    """Answer with or without the prefix, so that it does not matter whether a proxy strips it."""

    def stripped(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if (path + "/").startswith(prefix):
            environ["PATH_INFO"] = "/" + path[len(prefix) :]
        return application(environ, start_response)

    return stripped


def configure(server: Flask, prefix: str, script_hashes: Sequence[str]) -> None:
    server.wsgi_app = _under(prefix, server.wsgi_app)  # type: ignore[method-assign,assignment]
    server.config.update(
        MAX_CONTENT_LENGTH=int(setting("MAX_REQUEST_KB", 1000, Range(10, 1e5)) * 1000),
        COMPRESS_ALGORITHM=["br", "gzip"],
        COMPRESS_CACHE_BACKEND=lambda: _StaticCache(16_000_000),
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
                response.headers["Cache-Control"] = (
                    f"public, max-age={_YEAR if request.args else 3600}"
                )
        return response
