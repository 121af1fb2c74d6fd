#!/bin/sh
# Some tests compile the LaTeX exports. Install what they need where that is allowed; else say how.
set -eu

has() { command -v "$1" >/dev/null 2>&1; }

if has pdflatex && kpsewhich pgfplots.sty amsthm.sty >/dev/null; then
    exit 0
fi

packages="texlive-latex-base texlive-latex-recommended texlive-pictures"
as_root=
[ "$(id -u)" = 0 ] || as_root="sudo -n"
if has apt-get && $as_root true 2>/dev/null &&
    $as_root apt-get update -qq &&
    $as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends $packages; then
    exit 0
fi

cat >&2 <<END
The tests of the LaTeX exports need pdflatex with pgfplots. Install them and run again:
  Debian  sudo apt-get install $packages
  Fedora  sudo dnf install texlive-latex texlive-pgfplots
  macOS   brew install --cask mactex-no-gui
END
exit 1
