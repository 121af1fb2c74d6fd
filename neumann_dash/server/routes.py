"""/api/solve, /api/bounds, /api/prove and /healthz, and errors as JSON."""

from dataclasses import replace

from flask import Flask, Response, jsonify, request
from werkzeug.exceptions import HTTPException

from ..api import read_request, require_accurate, run_bounds, run_solve
from ..dashboard.proofs import selected_options
from ..dashboard.service import Service, log, logged
from ..errors import InputError
from ..export.formats import MEDIA_TYPES, write_bounds, write_proofs, write_solve
from ..options.limits import Limits, proof_limits
from ..options.links import read_query
from ..options.request import Options
from ..problems.values import choice
from .proving import Prover, prove_in_subprocess

_DESCRIBED = (415, 503)  # errors that this server raises itself, in its own words


def _answer(format: str, text: str, complete: bool, line: dict[str, object]) -> Response:
    line["outcome"] = "ok" if complete else "partial"
    headers = {"X-Complete": str(complete).lower()}
    return Response(text, headers=headers, mimetype=MEDIA_TYPES[format])


def register(server: Flask, service: Service) -> None:
    for_proofs = replace(service.limits, seconds=proof_limits().seconds)

    def asked(limits: Limits = service.limits) -> tuple[str, Options]:
        given, doubts = read_query(request.query_string.decode(errors="replace"), ["format"])
        format = choice("format", given.pop("format", "json"), MEDIA_TYPES)
        options = read_request(given, limits)
        return format, replace(options, notices=(*options.notices, *doubts))

    @server.get("/api/solve")
    def api_solve() -> Response:
        with logged("solve") as line:
            format, options = asked()
            result = run_solve(options)
            line["eigenpairs"] = len(result.eigenpairs)
            text = write_solve(format, options, result, service.limits.samples)
            return _answer(format, text, result.complete, line)

    @server.get("/api/bounds")
    def api_bounds() -> Response:
        with logged("bounds") as line:
            format, options = asked()
            result = run_bounds(options)
            return _answer(format, write_bounds(format, options, result), result.complete, line)

    @server.get("/api/prove")
    def api_prove() -> Response:
        with logged("prove") as line:
            format, options = asked(for_proofs)
            require_accurate(options)
            result = prove_in_subprocess(options)
            return _answer(format, write_proofs(format, options, result), result.complete, line)

    @server.post("/api/prove/stream")
    def api_prove_stream() -> Response:
        """For the page, which sends its own query. The proofs end with this one open response."""
        with logged("prove"):
            query, digits = (request.form.get(key, "") for key in ("query", "digits"))
            prover = Prover(selected_options(query, digits, service.limits), with_theorem=True)
        headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
        return Response(prover, headers=headers, mimetype="application/x-ndjson")

    @server.get("/api/", defaults={"rest": ""})
    @server.get("/api/<path:rest>")
    def api_other(rest: str) -> tuple[Response, int]:
        reason = "there is no such route; use /api/solve, /api/bounds or /api/prove"
        return jsonify(error=reason), 404

    @server.get("/healthz")
    def health() -> Response:
        return Response("ok\n", mimetype="text/plain")

    @server.errorhandler(Exception)
    def failed(error: Exception) -> tuple[Response, int]:
        if isinstance(error, InputError):
            return jsonify(error=str(error)), 400
        if isinstance(error, HTTPException):
            limit = f"the request is larger than the limit of {request.max_content_length:,} bytes"
            own = error.description if error.code in _DESCRIBED else error.name
            response = jsonify(error=limit if error.code == 413 else own)
            response.retry_after = getattr(error, "retry_after", None)
            return response, error.code or 500
        log.error("a request failed", exc_info=error)
        return jsonify(error="the server could not answer this request"), 500
