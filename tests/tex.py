"""Compiling LaTeX. Without pdflatex a test is skipped, except in CI, where it fails."""

import os
import re
import shutil
import subprocess

import pytest


def article(body, preamble=""):
    return (
        f"\\documentclass{{article}}\n{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"
    )


def pdflatex(document, folder):
    """Compile a whole document to folder/document.pdf, and give the log."""
    if not shutil.which("pdflatex"):
        missing = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        missing("pdflatex is not installed: run scripts/install-tex.sh")
    (folder / "document.tex").write_text(document, encoding="utf-8")
    flags = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
    run = subprocess.run(["pdflatex", *flags, "document.tex"], cwd=folder, capture_output=True)
    log = (folder / "document.log").read_text(encoding="latin-1")
    assert run.returncode == 0, log[-2000:]
    assert "Missing character" not in log
    return log


def overflow(log):
    """By how many points the worst line, or table, runs past its margin."""
    return max(
        map(float, re.findall(r"(?:Overfull .*?\(|too large for page by )([\d.]+)pt", log)),
        default=0,
    )
