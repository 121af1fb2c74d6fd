"""The examples in the README and the docs are run, and their links followed."""

import re
import shlex

import pytest

from neumann_dash.cli import main
from neumann_dash.expressions.reading.parser import parse
from neumann_dash.options.keys import KEYS
from neumann_dash.problems import gallery

from .support import ROOT

PAGES = {
    path: path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}


def blocks(language):
    return [
        block
        for text in PAGES.values()
        for block in re.findall(rf"```{language}\n(.*?)```", text, re.S)
    ]


@pytest.mark.parametrize("line", [line for block in blocks("sh") for line in block.splitlines()])
def test_commands(line, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    program, *arguments = shlex.split(line)
    assert (program, main(arguments)) == ("neumann-dash", 0)
    assert capsys.readouterr().out or list(tmp_path.iterdir())


@pytest.mark.parametrize("code", blocks("python"), ids=lambda code: code.splitlines()[2][:30])
def test_python_prints_what_its_comments_say(code, capsys):
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^# (.*)", code, re.M)


def test_the_problem_file(tmp_path):
    (text,) = blocks("toml")
    (tmp_path / "problem.toml").write_text(text, encoding="utf-8")
    assert main(["solve", "--problem", str(tmp_path / "problem.toml")]) == 0


def test_the_spellings_and_readings():
    text = PAGES[ROOT / "docs/expressions.md"]
    pasted = re.findall(r"^\| (?:MATLAB|NumPy|Mathematica|LaTeX|Unicode) \| `(.*)` \|", text, re.M)
    readings = re.findall(r"^\| `([^`]*)` \| `([^`]*)` \|", text, re.M)
    assert (len(pasted), len(readings)) == (5, 10)
    for typed in pasted:
        assert main(["solve", "--f", typed, "--rho", "0.2"]) == 0
    for typed, meant in readings:
        assert parse("f", typed, {})[0] is parse("f", meant, {})[0]


def test_the_reference_names_every_option_and_preset():
    text = PAGES[ROOT / "docs/reference.md"]
    assert [name for name in (*KEYS, *gallery.names()) if f"`{name}`" not in text] == []


def test_links_lead_somewhere():
    for path, text in PAGES.items():
        for target in re.findall(r"\]\(([^)#]+)", text):
            assert (path.parent / target).exists(), (path, target)
