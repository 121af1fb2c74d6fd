#!/bin/sh
# The browser tests need Chromium and its driver. Install them where that is allowed; else say how.
set -eu

has() { command -v "$1" >/dev/null 2>&1; }

if has chromedriver &&
    { has chromium || has chromium-browser || has google-chrome || [ "$(uname)" = Darwin ]; }; then
    exit 0
fi

as_root=
[ "$(id -u)" = 0 ] || as_root="sudo -n"
if has apt-get && $as_root true 2>/dev/null &&
    $as_root apt-get update -qq &&
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium chromium-driver; then
    exit 0
fi

cat >&2 <<'END'
The browser tests need Chromium or Chrome, and chromedriver, on PATH. Install them and run again:
  Debian  sudo apt-get install chromium chromium-driver
  Fedora  sudo dnf install chromium chromedriver
  macOS   brew install --cask google-chrome chromedriver
END
exit 1
