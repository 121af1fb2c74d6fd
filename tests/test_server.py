"""Against real servers: the routes, the limits, and the installed package."""

import gzip
import json
import mimetypes
import re
import socket
import subprocess
import sys
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from types import SimpleNamespace
from urllib.parse import urlsplit

import psutil
import pytest
import requests

from neumann_dash.cli import main
from neumann_dash.server import launch, proving
from neumann_dash.server.app import create_app
from scripts.chromium import SERVE, free_port, serving

from .support import ROOT

LIMITS = {
    "GRID": "5000",
    "POINTS": "20",
    "SAMPLES": "1000",
    "MAP_POINTS": "10",
    "REQUEST_KB": "20",
    "SECONDS": "4",
}


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    return tmp_path_factory.mktemp("server") / "log"


@pytest.fixture(scope="module")
def server(log):
    limits = {f"NEUMANN_DASH_MAX_{name}": value for name, value in LIMITS.items()}
    with log.open("w") as file, serving([*SERVE, "--workers", "2"], file, **limits) as (address, _):
        yield address


def get(url, **more):
    return requests.get(url, timeout=60, **more)


@pytest.mark.parametrize("command", ["solve", "bounds"])
@pytest.mark.parametrize("format", ["csv", "table", "latex"])
def test_the_api_gives_the_commands_output(server, capsys, command, format):
    main([command, "--omega", "pi/3", "--rho", "0.1", "--rho", "0.2", "--format", format])
    assert (
        get(f"{server}/api/{command}?omega=pi/3&rho=0.1&rho=0.2&format={format}").text
        == capsys.readouterr().out
    )


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("grid=5001", "grid: must be a whole number from 2 to 5,000"),
        ("points=21", "points: must be a whole number from 2 to 20"),
        ("&".join(f"rho={k + 1}" for k in range(21)), "rho: must hold from 1 to 20"),
        ("rho=1&samples=1001", "samples: must be a whole number from 2 to 1,000"),
        ("f=u&rho=1&samples=1000", "samples: must be at most 333"),
        ("map_points=11", "map_points: must be a whole number from 2 to 10"),
        ("time_limit=5", "time_limit: must be a number from 0.001 to 4"),
        ("f=9^9^9^9", "not a finite real number"),
        ("problem=problem.toml", "no such option"),
        ("omega=<script>", "omega: must be"),
    ],
)
def test_past_a_limit_comes_a_clear_refusal(server, query, message):
    response = get(f"{server}/api/solve?{query}")
    assert (response.status_code, response.headers["Content-Type"]) == (400, "application/json")
    assert message in response.json()["error"]


def test_the_api_proves_what_the_command_proves(server, capsys):
    main(["prove", "--omega", "pi/3", "--rho", "0.1", "--digits", "12", "--format", "json"])
    answer = get(f"{server}/api/prove?omega=pi/3&rho=0.1&digits=12").json()
    assert answer == json.loads(capsys.readouterr().out)
    assert [proof["proved"] for proof in answer["proofs"]] == [True, True]
    assert get(f"{server}/api/prove?method=paper").status_code == 400


def test_a_server_that_is_busy_proving_says_when_to_come_back(monkeypatch, caplog):
    monkeypatch.setattr(proving, "take_slot", lambda *_: None)
    response = create_app().server.test_client().get("/api/prove?rho=0.1")
    assert (response.status_code, response.headers["Retry-After"]) == (503, "2")
    assert "busy with other proofs" in response.json["error"]
    assert "outcome=refused" in caplog.text


def test_a_bare_plus_sign_gets_a_notice(server):
    assert "%2B" in get(f"{server}/api/solve?f=2+u&rho=1").json()["notices"][0]
    assert get(f"{server}/api/solve?f=2+%2B+u&rho=1").json()["notices"] == []


def test_the_api_takes_a_typed_equation_from_a_link_that_was_mailed(server):
    query = "equation=-u''=lambda*u&conditions=u(0)=0&conditions=u(pi)=0&interval=0,pi&rho=1"
    found = get(f"{server}/api/solve?{query}&lambda_range=2,10&utm_source=mail").json()
    assert {round(pair["lambda"], 9) for pair in found["eigenpairs"]} == {4, 9}


def test_a_partial_result_says_so_and_is_logged(server, log):
    response = get(f"{server}/api/solve?preset=bratu&time_limit=0.001")
    assert (response.json()["complete"], response.headers["X-Complete"]) == (False, "false")
    assert "time budget of 0.001 s" in " ".join(response.json()["notices"])
    assert re.search(r"solve ms=\d+ outcome=partial", log.read_text())
    assert get(f"{server}/api/solve?preset=bratu").headers["X-Complete"] == "true"


def test_a_compressed_body_cannot_pass_the_size_limit(server):
    body = gzip.compress(json.dumps({"output": "x" * 3_000_000}).encode())
    headers = {"Content-Encoding": "gzip", "Content-Type": "application/json"}
    response = requests.post(f"{server}/_dash-update-component", body, headers=headers, timeout=60)
    assert (len(body) < 20_000, response.status_code) == (True, 415)


def test_an_upload_far_past_the_limit_still_gets_its_answer(server):
    response = requests.post(f"{server}/_dash-update-component", json="x" * 3_000_000, timeout=60)
    assert response.status_code == 413


def test_clients_that_are_slow_to_hang_up_delay_nobody(server):
    """gunicorn's own worker waits 2 s for each, so that two workers would need 40 s here."""
    address = urlsplit(server)
    with ExitStack() as held:
        start = time.monotonic()
        for _ in range(40):
            client = held.enter_context(socket.create_connection((address.hostname, address.port)))
            client.sendall(b"GET /healthz HTTP/1.1\r\nHost: test\r\n\r\n")
            assert client.makefile("rb").read().endswith(b"ok\n")
        assert time.monotonic() - start < 20


SLOW = """
import sys, time
from neumann_dash.server import launch, routes
solve = routes.run_solve
def slowly(options):
    print("begun", file=sys.stderr, flush=True)
    time.sleep(6)
    return solve(options)
routes.run_solve = slowly
launch.serve(workers="1")
"""


def test_a_request_under_way_is_answered_after_sigterm(tmp_path):
    log = tmp_path / "log"
    with (
        log.open("w") as file,
        serving([sys.executable, "-c", SLOW], file) as (address, pid),
        ThreadPoolExecutor() as pool,
    ):
        answer = pool.submit(get, f"{address}/api/solve")
        while "begun" not in log.read_text() and not answer.done():
            time.sleep(0.05)
        psutil.Process(pid).terminate()
        assert len(answer.result().json()["eigenpairs"]) == 30


def test_scripts_keep_their_type_where_the_system_calls_them_plain_text():
    for extension in (".js", ".css"):
        mimetypes.add_type("text/plain", extension)
    client = create_app().server.test_client()
    links = re.findall(r'(?:src|href)="([^"]+\.(?:js|css)[^"]*)"', client.get("/").text)
    assert {client.get(link).mimetype for link in links} == {"text/javascript", "text/css"}


def test_the_images_health_check_ignores_a_proxy(server):
    check = re.search(r"HEALTHCHECK.*?CMD (\[.*?\])\n", (ROOT / "Dockerfile").read_text(), re.S)
    arguments = json.loads(check[1].replace("\\\n", ""))[1:]

    def status(port, proxy):
        variables = {"PORT": str(port), "HTTP_PROXY": proxy, "http_proxy": proxy}
        return subprocess.run([sys.executable, *arguments], env=variables).returncode

    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        port = closed.getsockname()[1]
        assert status(urlsplit(server).port, f"http://127.0.0.1:{port}") == 0
        assert status(port, server) != 0


@pytest.mark.parametrize("platform", ["darwin", "win32"])
def test_where_forking_is_unsafe_the_server_does_not_fork(monkeypatch, platform):
    used = []
    monkeypatch.setattr(launch, "sys", SimpleNamespace(platform=platform, stderr=sys.stderr))
    monkeypatch.setattr(launch.gc, "freeze", lambda: None)
    for name in ("_waitress", "_gunicorn"):
        monkeypatch.setattr(launch, name, lambda *_, name=name: used.append(name))
    launch.serve(port=str(free_port()))
    assert used == ["_waitress"]


def test_callbacks_enforce_the_limits_and_hide_tracebacks(server):
    def post(request):
        body = {
            "output": "band.data",
            "outputs": {"id": "band", "property": "data"},
            "inputs": [{"id": "band-request", "property": "data", "value": request}],
        }
        return requests.post(f"{server}/_dash-update-component", json=body, timeout=60)

    assert "sharper" in post({"query": "", "key": "", "ceiling": 1e3}).text
    assert "from 2 to 20" in post({"query": "points=10000"}).text
    assert "could not answer" in post(None).text
    assert "Traceback" not in post(None).text
    too_large = post({"query": "x" * 30_000})
    assert (too_large.status_code, "20,000 bytes" in too_large.json()["error"]) == (413, True)


def test_static_files_are_compressed_and_cached_and_headers_set(server):
    page = get(server)
    assert "unsafe-eval" not in page.headers["Content-Security-Policy"]
    assert page.headers["X-Content-Type-Options"] == "nosniff"
    links = re.findall(r'(?:src|href)="([^"]+\.(?:js|css)[^"]*)"', page.text)
    assert len(links) > 5
    for link in links:
        response = get(server + link, headers={"Accept-Encoding": "gzip"})
        assert response.headers["Content-Encoding"] == "gzip", link
        assert "max-age=31536000" in response.headers["Cache-Control"], link


WAITRESS = "import neumann_dash.server.launch as s; s._gunicorn = s._waitress; s.serve()"


@pytest.mark.parametrize(
    "arguments",
    [["app.py"], ["-m", "gunicorn", "app:server"], ["-c", WAITRESS]],
    ids=["app", "gunicorn", "waitress"],
)
def test_each_way_to_serve_listens_on_loopback_only(arguments):
    with serving([sys.executable, *arguments], cwd=ROOT, NEUMANN_DASH_WORKERS="1") as (
        address,
        pid,
    ):
        listening = [c for c in psutil.Process(pid).net_connections() if c.status == "LISTEN"]
        assert {connection.laddr.ip for connection in listening} == {"127.0.0.1"}
        assert len(get(f"{address}/api/solve").json()["eigenpairs"]) == 30


def test_the_wheel_serves_the_styled_page_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path)
    with (tmp_path / "neumann_dash/assets/style.css").open("a") as stylesheet:
        stylesheet.write("/* from the wheel */")
    with serving(cwd=tmp_path, NEUMANN_DASH_WORKERS="1") as (address, _):
        assert "assets/style.css" in get(address).text
        assert get(f"{address}/assets/style.css").text.endswith("/* from the wheel */")
        assert len(get(f"{address}/api/solve?preset=bratu&rho=1").json()["eigenpairs"]) == 2
