"""/api/solve, /api/bounds and /healthz."""

from flask import Flask, Response, jsonify, request
from werkzeug.exceptions import HTTPException

from ..api import run_bounds, run_solve
from ..dashboard.service import Service, log, logged
from ..errors import InputError
from ..export.formats import MEDIA_TYPES, write_bounds, write_solve
from ..options import Options, gather, read_options
from ..values import choice


def register(server: Flask, service: Service) -> None:
    def asked() -> tuple[str, Options]:
        given = gather(request.args.items(multi=True), extra=["format"])
        return choice("format", given.pop("format", "json"), MEDIA_TYPES), read_options(
            given, service.limits
        )

    @server.get("/api/solve")
    def api_solve() -> Response:
        with logged("solve") as line:
            format, options = asked()
            result = run_solve(options)
            line |= {
                "outcome": "ok" if result.complete else "partial",
                "eigenpairs": len(result.eigenpairs),
            }
            return Response(
                write_solve(format, options, result, service.limits.samples),
                mimetype=MEDIA_TYPES[format],
            )

    @server.get("/api/bounds")
    def api_bounds() -> Response:
        with logged("bounds") as line:
            format, options = asked()
            result = run_bounds(options)
            line["outcome"] = "ok" if result.complete else "partial"
            return Response(write_bounds(format, options, result), mimetype=MEDIA_TYPES[format])

    @server.get("/api/", defaults={"rest": ""})
    @server.get("/api/<path:rest>")
    def api_other(rest: str) -> tuple[Response, int]:
        return jsonify(error="there is no such route; use /api/solve or /api/bounds"), 404

    @server.get("/healthz")
    def health() -> Response:
        return Response("ok\n", mimetype="text/plain")

    @server.errorhandler(Exception)
    def failed(error: Exception) -> tuple[Response, int]:
        if isinstance(error, InputError):
            return jsonify(error=str(error)), 400
        if isinstance(error, HTTPException):
            limit = f"the request is larger than the limit of {request.max_content_length:,} bytes"
            return jsonify(error=limit if error.code == 413 else error.name), error.code or 500
        log.error("a request failed", exc_info=error)
        return jsonify(error="the server could not answer this request"), 500
