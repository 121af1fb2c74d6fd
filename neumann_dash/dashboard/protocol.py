"""What the scripts in assets/page/ send. The server keeps nothing between requests: what it needs
to know of the screen, the browser hands back."""

import hashlib
from typing import Any, Literal, NotRequired, TypedDict

from ..figures.drawing.elements import Figure, Trace
from ..figures.drawing.style import themed


class Proved(TypedDict):
    """The eigenpairs of `problem` that are proved, each by its rho and lambda."""

    problem: str
    proofs: list[dict[str, Any]]


class Band(TypedDict):
    key: str
    trace: Trace


class Shown(TypedDict):
    """What is on the screen. A key is a digest of all that something depends on."""

    graphs: dict[str, str | None]  # a key for each; None for one that is partial
    curves: str  # the key of the curves
    family: str  # that of the curves and their axes, but for the values of ω and the parameters
    frame: list[float]  # the range of λ
    held: bool  # whether that is an earlier frame's
    thorough: bool


class Asked(TypedDict):
    query: str
    dark: NotRequired[bool]
    touch: NotRequired[bool]
    thorough: NotRequired[bool]
    proved: NotRequired[Proved | None]


class Request(Asked, total=False):
    number: int
    shown: Shown | None
    band: Band | None  # the last that the browser was given
    is_quiet: bool  # no notice is on the screen
    link: str  # as it was opened, until the first edit
    motion: Literal["drag", "step"] | None  # of ω or a parameter, if that was the last edit
    fits: int  # how often the user has asked for the axes to fit the curves


def key_of(*parts: object) -> str:
    return hashlib.blake2b(repr(parts).encode(), digest_size=8).hexdigest()


def for_screen(figure: Figure, asked: Asked, revision: str | None = None) -> Figure:
    """A zoom lasts as long as `revision` does. Under a finger, a swipe scrolls the page."""
    layout = {"uirevision": revision, "dragmode": False if asked.get("touch") else "zoom"}
    return themed({**figure, "layout": figure["layout"] | layout}, bool(asked.get("dark")))
