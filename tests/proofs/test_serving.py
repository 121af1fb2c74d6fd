"""Proofs on a real server with two workers: their limits, and that they stop."""

import json
import os
import time
from contextlib import suppress
from fractions import Fraction

import psutil
import pytest
import requests

from neumann_dash.options.checking import read_options
from neumann_dash.options.limits import ProofLimits
from neumann_dash.server import proving
from scripts.chromium import SERVE, serving

ENDLESS = {"query": "omega=1000&rho=0.5&rho_max=1", "digits": "60"}  # minutes of work


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("proving")
    settings = {
        "TMPDIR": str(folder),
        "NEUMANN_DASH_MAX_PROOFS": "1",
        "NEUMANN_DASH_MAX_PROOF_DIGITS": "60",
        "NEUMANN_DASH_MAX_PROOF_SECONDS": "600",
    }
    command = [*SERVE, "--workers", "2"]
    with (folder / "log").open("w") as log, serving(command, log, **settings) as (address, _):
        yield address


def provers():
    found = []
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            if any("proving_process" in word for word in process.cmdline()):
                found.append(process)
    return found


def once_free(send):
    """A slot is given up a moment after its answer."""
    end = time.monotonic() + 60
    while (response := send()).status_code == 503 and time.monotonic() < end:
        time.sleep(0.05)
    return response


def stream(server, form):
    url = f"{server}/api/prove/stream"
    return once_free(lambda: requests.post(url, form, stream=True, timeout=120))


def api(server, **query):
    return once_free(lambda: requests.get(f"{server}/api/prove", query, timeout=120))


def messages(response):
    return (json.loads(line) for line in response.iter_lines(None) if line)


def test_the_api_keeps_constants_as_typed(server):
    answer = api(server, f="1", omega="pi", rho="1/3", digits=30, utm_source="mail").json()
    assert answer["complete"] and [proof["proved"] for proof in answer["proofs"]] == [True, True]
    value = Fraction("3.28986813369645287294483033329205037843789980")  # π²/3
    best = max(answer["proofs"], key=lambda proof: proof["lambda"])
    assert Fraction(best["lambda_low"]) < value < Fraction(best["lambda_high"])


def test_the_pages_proofs_arrive_one_by_one(server):
    seen = list(messages(stream(server, {"query": "preset=example-2&rho=0.5", "digits": "20"})))
    assert [message["tried"] for message in seen] == [0, 1, 2, 2]
    assert [len(message["proofs"]) for message in seen] == [2, 1, 1, 0]
    assert seen[-1]["last"] and seen[-1]["complete"] and "at least 2" in seen[-1]["theorem"]


def test_limits_of_digits_and_of_time(server):
    for response in (api(server, digits=61), stream(server, ENDLESS | {"digits": "61"})):
        assert response.status_code == 400 and "60" in response.json()["error"]
    assert api(server, time_limit=601).status_code == 400
    answer = api(server, omega=1000, rho=0.5, digits=60, time_limit=1).json()
    assert not answer["complete"] and not any(proof["proved"] for proof in answer["proofs"])


def test_one_at_a_time_across_workers_and_a_cancelled_proof_stops(server):
    with stream(server, ENDLESS) as response:
        lines = messages(response)
        assert next(lines)["tried"] == 0
        (process,) = provers()
        assert process.nice() > os.nice(0) or process.nice() == 19
        for _ in range(12):  # either worker may take each
            refusal = requests.get(f"{server}/api/prove", timeout=60)
            assert refusal.status_code == 503 and "busy" in refusal.json()["error"]
            assert refusal.headers["Retry-After"]
        assert requests.get(f"{server}/api/solve", timeout=60).ok
    process.wait(60)
    assert api(server, f="1", rho=1).json()["complete"]


def test_a_proof_stops_when_its_worker_dies(server):
    with stream(server, ENDLESS) as response:
        lines = messages(response)
        next(lines)
        (process,) = provers()
        process.parent().kill()
        end = time.monotonic() + 60
        with suppress(psutil.NoSuchProcess):
            while process.status() != psutil.STATUS_ZOMBIE:
                assert time.monotonic() < end
                time.sleep(0.05)
    assert api(server, f="1", rho=1).json()["complete"]


def test_the_wall_clock_stops_a_process_that_gets_no_core(monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(ProofLimits, "wall_seconds", 1.0)
    found = proving.prove_in_subprocess(read_options({"omega": 1000, "rho": 0.5, "digits": 60}))
    assert not found.complete and "the time ran out" in found.notices[-1]
    assert all("the time ran out" in proof.reason for proof in found.proofs)
    assert not provers()
