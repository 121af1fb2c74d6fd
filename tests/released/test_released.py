"""What worked with release 1.0.0 still works: the same keys and labels, and nothing lost.

More eigenpairs, sharper bounds and new keys are allowed. record.py made the files beside this one.
"""

import csv
import json
import math
import re
import tomllib

import pytest
from pytest import approx

from neumann_dash.options.checking import read_options
from neumann_dash.options.files import read_problem_file
from neumann_dash.server.app import create_app

from . import record

EIGENVALUE = 1e-9  # relative; the files hold twelve digits, and a pair near a fold has ten
LOCATED = 1e-7  # turning points, and what theory finds by optimising
# Estimates and wording may change; t_rho is any one point where a flat maximum is taken.
FREE = {"version", "notices", "error", "residual", "reason", "t_rho"}


def recorded(name):
    return json.loads((record.FOLDER / f"{name}.json").read_text(encoding="utf-8"))


PROBLEMS, COMMANDS, ROUTES, LINKS, FILES, LIBRARY = map(
    recorded, ("problems", "commands", "routes", "links", "files", "library")
)


def covers(new, old, key=None):
    """Whether `new` says all that `old` said."""
    if key in FREE or (old is None and key in ("upper", "lower")):
        return True
    if isinstance(old, dict):
        return all(name in new and covers(new[name], old[name], name) for name in old)
    if key in ("eigenpairs", "turning_points", "missing"):
        return not lost(new, old, covers)
    if isinstance(old, list):
        return len(new) == len(old) and all(map(covers, new, old))
    if not isinstance(old, float) or new is None:
        return new == old
    sharper = {"upper": new < old, "lower": new > old}.get(key, False)
    return sharper or new == approx(old, rel=LOCATED, abs=1e-12)


def lost(new, old, same):
    """The old rows that have no new row of their own."""
    unused, absent = list(new), []
    for row in old:
        match = next((candidate for candidate in unused if same(candidate, row)), None)
        if match is None:
            absent.append(row)
        else:
            unused.remove(match)
    return absent


def same_pair(new, old):
    """Rows of ρ, the label, λ, and perhaps H and u(1/3)."""
    return (
        new[1] == old[1]
        and math.isclose(new[0], old[0], rel_tol=EIGENVALUE)
        and math.isclose(new[2], old[2], rel_tol=EIGENVALUE)
        and covers(new[3:4], old[3:4])
        and new[4:] == approx(old[4:], abs=LOCATED * old[0])
    )


@pytest.mark.parametrize("name", PROBLEMS)
def test_every_eigenpair_and_turning_point_is_still_found(name):
    old, new = PROBLEMS[name], record.solutions(record.PROBLEMS[name])
    assert new["complete"]
    assert covers(new["problem"], old["problem"]), new["problem"]
    assert lost(new["eigenpairs"], old["eigenpairs"], same_pair) == []
    assert lost(new["turning_points"], old["turning_points"], covers) == []


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_papers_iteration_gives_the_same_numbers(name):
    new = record.iterations(record.PROBLEMS[name])
    assert lost(new, PROBLEMS[name]["iterations"], same_pair) == []


@pytest.mark.parametrize("name", PROBLEMS)
def test_every_bound_still_holds_or_is_sharper(name):
    old, new = PROBLEMS[name]["theory"], record.theory(record.PROBLEMS[name])
    assert covers(new, old), (new, old)


def read_csv(text):
    def cell(text):
        return float(text) if re.fullmatch(r"-?\d[\d.e+-]*", text) else text or None

    return [{key: cell(value) for key, value in row.items()} for row in csv.DictReader(text)]


def printed_numbers(text):
    """Those of four digits or more, which leaves out error estimates, to four digits."""
    digits = re.sub(r"(?<=\d)\$? ?& ?\$?(?=\.)", "", text)  # a column aligned at the point
    return {f"{float(number):.4g}" for number in re.findall(r"\d+\.\d{4,}", digits)}


def check_output(new, old):
    if old.startswith("{"):
        assert covers(json.loads(new), json.loads(old)), (new, old)
    elif re.match(r"\w+,\w+,", old):
        new, old = new.splitlines(), old.splitlines()
        assert (new[0] + ",").startswith(old[0] + ",")  # released columns keep their places
        assert lost(read_csv(new), read_csv(old), covers) == []
    else:
        # A table lists the turning points near the norms asked for; JSON has them all.
        assert printed_numbers(new) >= printed_numbers(old.split("Turning points")[0])
        assert bool(new) == bool(old)


@pytest.mark.parametrize("line", COMMANDS)
def test_commands(line):
    status, output = record.run(line)
    assert status == COMMANDS[line][0]
    check_output(output, COMMANDS[line][1])


@pytest.fixture(scope="module")
def client():
    return create_app().server.test_client()


@pytest.mark.parametrize("route", ROUTES)
def test_routes(client, route):
    *head, text = record.answer(client, route)
    assert head == ROUTES[route][:2]
    check_output(text, ROUTES[route][2])


@pytest.mark.parametrize("link", LINKS)
def test_a_link_opens_the_same_problem(link):
    new = record.opened(link)
    assert covers(new, LINKS[link]), (new, LINKS[link])


@pytest.mark.parametrize("name", FILES)
def test_a_saved_file_opens_whole(name):
    said = (tomllib if name.endswith(".toml") else json).loads(FILES[name])
    said = said.get("problem", said)
    given = read_problem_file(FILES[name].encode())
    assert given == said
    understood = read_options(given).spelled()
    assert covers(understood, {key: said[key] for key in said if key in understood})
    assert {"epsilon", "omega", "f", "H", "bc", "param"} <= set(understood)


def test_an_exported_script_prints_what_it_did():
    def rows(lines):
        bounds = ["kind,rho,paper_upper,lower,upper"]
        pairs = ["method,rho,lambda,branch"]
        for line in lines:
            if line[0] != "rho0":
                (bounds if line[0] == "bounds" else pairs).append(",".join(line))
        return read_csv(bounds) + read_csv(pairs)

    new = record.printed((record.FOLDER / "reproduce.py.txt").read_text(encoding="ascii"))
    assert lost(rows(new), rows(recorded("reproduce")["printed"]), covers) == []


def test_the_library_keeps_its_names_arguments_and_attributes():
    today = record.library()
    for name, old in LIBRARY.items():
        new = today[name]
        positional = [each for each in old["arguments"] if each[1] != "KEYWORD_ONLY"]
        assert new["arguments"][: len(positional)] == positional, name
        added = [each for each in new["arguments"] if each not in old["arguments"]]
        assert len(new["arguments"]) == len(old["arguments"]) + len(added), name
        assert all(has_default for _, _, has_default in added), name
        kept = {key: value for key, value in old["attributes"].items() if key != "digits"}
        assert set(old["attributes"]) <= set(new["attributes"]), name
        assert covers(new["attributes"], kept), name
