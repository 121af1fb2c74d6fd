"""The presets: each is a problem file in this folder."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

DEFAULT = "example-1"
_FOLDER = Path(__file__).parent
_UNLESS_GIVEN = {"H": "int(exp(u))"}


@dataclass(frozen=True)
class Entry:
    title: str
    description: str
    options: dict[str, Any]


@cache
def names() -> tuple[str, ...]:
    """The paper's examples first."""
    stems = (path.stem for path in _FOLDER.glob("*.toml"))
    return tuple(sorted(stems, key=lambda name: (not name.startswith("example"), name)))


@cache
def entry(name: str) -> Entry:
    options = tomllib.loads((_FOLDER / f"{name}.toml").read_text(encoding="utf-8"))
    return Entry(options.pop("title"), options.pop("description"), _UNLESS_GIVEN | options)
