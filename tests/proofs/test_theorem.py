"""The LaTeX theorem: what it says, that it compiles, and that its command proves it again."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from neumann_dash.api import run_prove
from neumann_dash.export.command import prove_command
from neumann_dash.export.latex.theorem import theorem
from neumann_dash.options.checking import read_options
from neumann_dash.results.proofs import Proof, Proofs

from ..tex import article, overflow, pdflatex

REQUESTS = {
    "the paper's form": {"preset": "example-2", "rho": "1/3", "digits": 25},
    "typed as LaTeX": {
        "equation": "-u_{xx} = \\lambda e^{u}\\,\n/ (\\alpha + H) + 0.123456789012345678 (x > ⅓)",
        "H": "∫u²",
        "conditions": "u(0) = 0; u'(π/2) + u(π/2) = 0",
        "interval": [0, "π/2"],
        "param": "alpha=sqrt(2)",
        "norm": "l2",
        "rho": 0.7,
        "only": "positive",
    },
    "a given lambda": {"preset": "bratu", "at_lambda": "e", "rho_min": 0.1, "rho_max": 5},
}


def said(options, *proofs, complete=True):
    found = Proofs(options.problem, proofs, options.digits, len(proofs), complete=complete)
    return " ".join(theorem(options, found).split())


def proved(low, high, rho=0.5, unique=True):
    return Proof(rho, float(low), "", True, unique, low, high)


@pytest.mark.skipif(not shutil.which("sh"), reason="the command is written for sh")
@pytest.mark.parametrize("name", REQUESTS)
def test_it_compiles_and_its_command_gives_it_again(name, tmp_path):
    options = read_options(REQUESTS[name])
    found = run_prove(options)
    assert found.proofs and found.all_proved
    text = theorem(options, found)
    assert text.isascii() and "exactly" not in text
    (printed,) = re.findall(r"\\begin\{verbatim\}\n(.*)\n\\end\{verbatim\}", text, re.DOTALL)
    script = printed.replace("neumann-dash", '"$PYTHON" -m neumann_dash') + " --format latex"
    again = subprocess.run(
        ["sh", "-c", script],
        env=os.environ | {"PYTHON": sys.executable},
        capture_output=True,
        encoding="utf-8",
        check=True,
    )
    assert again.stdout == text
    assert overflow(pdflatex(text, tmp_path)) == 0


def test_constants_are_typeset_as_they_were_typed():
    long = "1.57079632679489661923132"
    options = read_options({"omega": long, "f": "a*u", "param": "a=pi/3", "rho": "1/3"})
    text = said(options, proved("1.1", "1.2", rho=1 / 3))
    assert long + "^{2}" in text and r"a = \frac{\pi}{3}" in text
    assert r"\|u\|_\infty = \frac{1}{3}" in text
    command = prove_command(options)
    assert f"--omega {long}" in command and "--rho 1/3" in command


def test_only_disjoint_enclosures_are_counted():
    options = read_options({"rho": [0.5, 0.6]})
    overlapping = proved("1.0", "1.2"), proved("1.2", "1.4"), proved("1.1", "1.3", rho=0.6)
    assert re.findall(r"at least \w+", said(options, *overlapping)) == ["at least one"] * 2
    text = said(options, *overlapping, proved("10.0", "10.1"), proved("9", "9.5", unique=False))
    assert re.findall(r"at least \d+", text) == ["at least 3"]
    assert "$[9,$ $9.5]$," in text and "10.1]$~(isolated)" in text and "all isolated" not in text


def test_what_was_not_proved_is_not_claimed():
    options = read_options({"rho": 0.5})
    failed = Proof(0.5, 7.25, "", reason="near t = 0, u'' & λ ±1")
    text = said(options, proved("1.0", "1.2"), failed, complete=False)
    assert "7.25" not in text and "Not proved: 1 of the 2" in text and "partial" in text
    assert r"\begin{theorem}" not in said(options, failed)


def test_a_hundred_digits_fit_the_page_of_another_document(tmp_path):
    options = read_options({"rho": 0.5, "f": "where(t<0.5, erf(u), 1)", "digits": 100})
    tiny = proved("-1." + "7" * 101 + "e-30", "-1." + "6" * 101 + "e-30")
    failed = replace(tiny, proved=False, reason="a jump that depends on u, on λ or on ±1 $ \\")
    text = theorem(options, Proofs(options.problem, (tiny, failed), 100, 2))
    preamble = r"\newtheorem{theorem}{Theorem}"
    assert overflow(pdflatex(article(text + text, preamble), tmp_path)) == 0


def test_it_says_what_regular_and_isolated_mean():
    radial = {"equation": "-u'' - u'/(2*t) = lambda", "conditions": "regular(0); u(1) = 0"}
    text = said(read_options(radial | {"rho": 0.5}), proved("1.4", "1.6"))
    assert "``Regular'' means" in text and r"W^{2,\infty}" in text
    assert "Regular" not in said(read_options({"rho": 0.5}), proved("1.4", "1.6"))
