"""Answers that do not depend on the load or on other users, and partial ones that say so."""

import csv
import json
import time
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest
from pytest import approx

from neumann_dash import InputError, Problem, bounds, solve
from neumann_dash.api import run_bounds, run_solve
from neumann_dash.budget import Budget, Host, OutOfTimeError, check_time, host
from neumann_dash.export.formats import write_bounds, write_solve
from neumann_dash.export.summary import found_sentence
from neumann_dash.options.checking import read_options
from neumann_dash.options.limits import SHARED
from neumann_dash.solvers.accurate import find_diagram
from neumann_dash.studies import scheduling
from neumann_dash.studies.cache import Cache
from neumann_dash.studies.scheduling import band_delay
from neumann_dash.studies.view import View

BRIEF = {"preset": "bratu", "time_limit": 0.001}


def work(seconds):
    end = time.thread_time() + seconds
    while time.thread_time() < end:
        pass


@pytest.fixture
def hosted():
    token = host.set(Host())
    yield host.set
    host.reset(token)


def test_only_this_threads_own_work_uses_up_a_budget():
    budget = Budget(0.1)
    with ThreadPoolExecutor() as pool:
        pool.submit(work, 0.15).result()
    budget.check()
    work(0.1)
    with pytest.raises(OutOfTimeError, match=r"budget of 0\.1 s ran out$"):
        budget.check()


def test_a_solve_that_is_kept_waiting_gives_the_same_numbers(hosted):
    waits = [0.6]
    hosted(Host(give_way=lambda: time.sleep(waits.pop()) if waits else None))
    result = solve(rho=0.5, time_limit=0.5)
    assert (result.complete, waits) == (True, [])
    assert result.eigenpairs[-1].eigenvalue == approx(-5.6198778040946, rel=1e-12)


def test_the_wall_clock_still_ends_work_on_a_server():
    with scheduling.taking_turns(wall_seconds=0.01):
        time.sleep(0.02)
        result = solve(rho=0.5)
    assert not result.complete
    assert any("on a busy server" in notice for notice in result.notices)


def test_a_share_leaves_time_for_the_rest_on_both_clocks(hosted):
    hosted(Host(deadline=time.monotonic() + 1000))
    assert Budget(5000).share(0.25).left == approx(250, abs=50)
    assert Budget(100).share(0.25).left == approx(25, abs=1)


def test_the_ambient_budget_holds_only_within_its_block():
    with Budget(0.001).ambient():
        work(0.3)
        with pytest.raises(OutOfTimeError):
            check_time()
    check_time()


def test_the_band_is_put_off_only_while_short_requests_wait(monkeypatch):
    monkeypatch.setattr(scheduling, "_crowding", [0.0, 0.0])
    assert band_delay() == 0
    with scheduling.taking_turns(60):
        work(0.2)
        time.sleep(0.8)
    assert band_delay() > 0
    monkeypatch.setattr(scheduling, "monotonic", lambda: time.monotonic() + 10)
    assert band_delay() == 0


def test_short_requests_go_one_after_the_other_but_none_waits_for_a_long_one(monkeypatch):
    def request(name, begun, may_end):
        with scheduling.taking_turns(60):
            order.append(f"{name} begins")
            begun.set()
            may_end.wait(60)
            order.append(f"{name} ends")

    for turn, expected in ((60, "first ends"), (0.01, "second begins")):
        monkeypatch.setattr(scheduling, "_TURN", turn)
        order, first, second, may_end = [], Event(), Event(), Event()
        with ThreadPoolExecutor() as pool:
            pool.submit(request, "first", first, may_end)
            first.wait(60)
            pool.submit(request, "second", second, may_end)
            second.wait(0.2 if turn > 1 else 60)
            may_end.set()
        assert order[:2] == ["first begins", expected]


ERFS = "+".join(f"erf({k}*u+t)" for k in range(1, 140))


@pytest.mark.parametrize(
    ("call", "f", "more"),
    [
        (solve, "^".join("u" * 991), {}),
        (bounds, "^".join("u" * 991), {}),
        (solve, "*".join(f"sin({k}u)" for k in range(1, 200)), {}),
        (solve, ERFS, {"method": "paper", "grid": 100_000, "points": 200}),
    ],
    ids=["tower", "bounds of a tower", "product", "erf"],
)
def test_the_budget_covers_the_preparation_of_long_expressions(call, f, more):
    solve(Problem(f="erf(u)+1"), 0.1)  # what is loaded once is not the expression's doing
    start = time.thread_time()
    try:
        call(Problem(f=f), time_limit=0.3, **more)
    except InputError as error:
        assert error.option == "f"
    assert time.thread_time() - start < 1.5


def parts(view):
    return view.accurate, view.selected, view.paper, view.threshold, view.bounds, view.band


def test_a_result_that_was_cut_short_is_not_shared():
    cache = Cache(10**8)
    for _ in range(3):
        hurried = View(read_options(BRIEF), cache)
        parts(hurried)
    assert not hurried.complete
    patient = View(read_options({"preset": "bratu"}), cache)
    assert parts(patient) == parts(View(patient.options))
    assert (len(patient.accurate.eigenpairs), patient.unfinished) == (40, None)
    # What is whole is shared, even with one who has no time to compute it.
    assert View(hurried.options, cache).accurate == patient.accurate


def test_one_users_long_solve_does_not_hold_up_anothers_view(monkeypatch):
    begun, other_done = Event(), Event()

    def find_slowly(problem, *rest):
        if problem.preset == "bratu":
            begun.set()
            assert other_done.wait(60)
        return find_diagram(problem, *rest)

    monkeypatch.setattr("neumann_dash.studies.view.find_diagram", find_slowly)
    with ThreadPoolExecutor() as pool:
        slow = pool.submit(lambda: View(read_options({"preset": "bratu"})).accurate)
        begun.wait(60)
        assert View(read_options({})).accurate.complete
        other_done.set()
        assert slow.result().complete


def test_how_one_user_typed_a_problem_does_not_reach_another():
    cache = Cache(10**8)
    doubtful = View(read_options({"omega": "1,000", "points": 2}), cache)
    assert doubtful.notices
    assert View(read_options({"omega": "1", "points": 2}), cache).notices == []


def test_a_partial_view_offers_more_time_until_the_servers_limit():
    view = View(read_options(BRIEF), limits=SHARED)
    assert "so far" in found_sentence(view)
    assert (view.unfinished.go_on, "partial" in view.unfinished.sentence) == (10, True)
    view = View(read_options(BRIEF), limits=type(SHARED)(seconds=0.001))
    assert not view.accurate.complete
    assert view.unfinished.go_on is None
    assert "allows no more" in view.unfinished.sentence


@pytest.mark.parametrize(
    ("run", "write", "more"),
    [
        (run_solve, write_solve, {}),
        (run_solve, write_solve, {"method": "paper", "grid": 100_000}),
        (run_bounds, write_bounds, {"points": 2000}),
    ],
    ids=["accurate", "paper", "bounds"],
)
def test_a_partial_result_says_so_in_every_format(run, write, more):
    options = read_options(BRIEF | more)
    result = run(options)
    assert json.loads(write("json", options, result))["complete"] is False
    rows = csv.DictReader(write("csv", options, result).splitlines())
    assert {row["complete"] for row in rows} == {"false"}
    assert "PARTIAL" in write("table", options, result)
    assert "PARTIAL" in write("latex", options, result)
