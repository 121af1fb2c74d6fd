"""The Prove button."""

import re
from fractions import Fraction

import psutil
import pytest

from ..proofs.test_serving import provers

ENDLESS = "preset=boundary-layer"  # at 100 digits, minutes of work


@pytest.fixture(autouse=True)
def own_places(monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setenv("NEUMANN_DASH_MAX_PROOF_SECONDS", "600")


def prove(page, digits, status):
    page.run("document.getElementById('proof-menu').open = true")
    page.paste("#proof-digits", digits)
    page.find("#prove").click()
    page.until(lambda: status in page.text("#proof-status"))


def test_proved_eigenpairs_are_marked_until_the_problem_changes(page):
    page.open("preset=example-2")
    prove(page, "30", "2 of 2 proved")
    low, high = re.findall(r"λ [≥≤] (3\.\d+)", page.text("#proof-list"))
    for bound in (low, high):
        assert abs(Fraction(bound) - Fraction("3.45070586654283259381393237661")) < 1e-29
    theorem = page.download("#proof-theorem", "theorem.tex").decode()
    assert "at least 2 eigenpairs" in theorem and low in theorem and "--omega pi/2" in theorem

    page.until(lambda: page.run("return document.querySelectorAll('.chip.proved').length") == 2)
    (marks,) = page.drawn("proved")
    assert sorted(marks["y"]) == pytest.approx([-2.14410481, 3.45070587])
    page.click("#tab-table")
    page.until(lambda: "✓ proved" in page.text("#tables"))

    page.type("omega", "1.5707963267948966")  # the same double, but another problem
    page.until(lambda: page.text("#proof-status") == "Proofs")
    page.until(lambda: "✓ proved" not in page.text("#tables"))
    assert page.run("return document.querySelectorAll('.chip.proved').length") == 0


def test_the_page_stays_live_and_a_proof_can_be_cancelled(page):
    page.open(ENDLESS)
    prove(page, "100", "Proving 1 of")
    (process,) = provers()
    page.type("rho_max", "0.6")
    assert page.text("#prove") == "Cancel" and process.status() != psutil.STATUS_ZOMBIE
    page.find("#prove").click()
    page.until(lambda: not process.is_running())
    assert page.text("#prove") == "Prove" and page.text("#proof-status").startswith("0 of")

    prove(page, "100", "Proving 1 of")
    (process,) = provers()
    page.type("omega", "2")  # a change of the problem cancels too
    page.until(lambda: not process.is_running())
    assert page.text("#proof-status") == "Proofs"
