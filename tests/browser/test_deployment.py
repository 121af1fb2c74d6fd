"""The page on real gunicorn servers: behind a proxy, on two replicas, and when a worker dies."""

import threading
from collections import Counter
from itertools import cycle

import psutil
import requests
from werkzeug import Request, Response
from werkzeug.serving import make_server

from scripts.chromium import serving

from .conftest import Page

ONE_WORKER = {"NEUMANN_DASH_WORKERS": "1"}


def test_two_replicas_answer_one_page_in_turn_under_a_prefix(dash_br):
    settings = {"NEUMANN_DASH_PREFIX": "/lab/neumann/", **ONE_WORKER}
    with serving(**settings) as (first, _), serving(**settings) as (second, _):
        turns, answered = cycle([first, second]), Counter()

        @Request.application
        def proxy(request):
            """Passes the prefix on to one replica, and strips it for the other."""
            if not request.path.startswith("/lab/neumann/"):
                return Response(status=404)
            replica = next(turns)
            path = (
                request.full_path
                if replica == first
                else request.full_path.removeprefix("/lab/neumann")
            )
            kind = {"Content-Type": request.content_type}
            reply = requests.request(
                request.method, replica + path, data=request.data, headers=kind, timeout=60
            )
            answered[replica] += request.method == "POST"
            kept = {
                name: reply.headers.get(name, "")
                for name in ("Content-Type", "Content-Security-Policy")
            }
            return Response(reply.content, reply.status_code, kept)

        front = make_server("127.0.0.1", 0, proxy, threaded=True)
        threading.Thread(target=front.serve_forever, daemon=True).start()
        try:
            page = Page(dash_br, f"http://127.0.0.1:{front.server_port}/lab/neumann")
            page.open()
            page.type("omega", "5")
            assert "7.0419037" in page.text("#summary")
            page.type("rho", "2")
            assert "44.763325" in page.text("#summary")
            page.click("#tab-theory")
            assert "ρ₀ = 0.83365" in page.text("#conclusion")
            assert page.driver.current_url.startswith(page.address + "/?")
            assert min(answered[first], answered[second]) >= 2
            assert dash_br.get_logs() == []
        finally:
            front.shutdown()


def test_a_killed_worker_costs_one_request_and_the_page_recovers(dash_br):
    with serving(NEUMANN_DASH_MAX_SECONDS="8", **ONE_WORKER) as (address, pid):
        page = Page(dash_br, address)
        page.open("rho_min=0.5&rho_max=2&points=2&rho=0.5&hide=band")
        (worker,) = psutil.Process(pid).children()
        idle = worker.cpu_times().user

        def kill_mid_request():
            page.until(lambda: worker.cpu_times().user > idle + 0.3)
            worker.kill()

        killer = threading.Thread(target=kill_mid_request)
        killer.start()
        page.type("f", "1/(1-u)")  # works until its budget runs out
        killer.join()
        assert [child.pid for child in psutil.Process(pid).children()] not in ([], [worker.pid])
        assert "0.25000000" in page.text("#summary")

    page.type("f", "exp(u)")
    assert "did not answer" in page.text("#notices")
    assert page.value("f") == "exp(u)"
