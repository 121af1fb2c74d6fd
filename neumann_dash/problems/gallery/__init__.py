"""The presets: each is a problem file in this folder, with a small diagram in `pictures`."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

DEFAULT = "example-1"
GROUPS = (
    "The paper",
    "Folds and ignition",
    "Nonlocal terms",
    "Populations and patterns",
    "Modes and waves",
    "Layers and singularities",
)
_FOLDER = Path(__file__).parent
PICTURES = _FOLDER / "pictures"
_UNLESS_GIVEN = {"H": "int(exp(u))"}


@dataclass(frozen=True)
class Entry:
    """`view` is the picture that the description promises. It is for figures, never for `solve`."""

    title: str
    description: str
    group: str
    view: dict[str, Any]
    options: dict[str, Any]


@cache
def names() -> tuple[str, ...]:
    """The paper's examples first."""
    stems = (path.stem for path in _FOLDER.glob("*.toml"))
    return tuple(sorted(stems, key=lambda name: (not name.startswith("example"), name)))


@cache
def entry(name: str) -> Entry:
    options = tomllib.loads((_FOLDER / f"{name}.toml").read_text(encoding="utf-8"))
    own = {key: options.pop(key) for key in ("title", "description", "group", "view")}
    return Entry(**own, options=options if "equation" in options else _UNLESS_GIVEN | options)


def groups() -> dict[str, list[str]]:
    return {group: [name for name in names() if entry(name).group == group] for group in GROUPS}


def picture(name: str) -> str:
    """SVG with no background, for either theme."""
    return (PICTURES / f"{name}.svg").read_text(encoding="utf-8")
