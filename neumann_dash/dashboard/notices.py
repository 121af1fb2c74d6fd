"""The notices above every tab, and the message for input that is refused."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from ..errors import InputError
from ..results.records import Result
from ..results.words import branch_words
from ..studies.work import Unfinished
from .widgets import button, error_message

_MOST_NOTICES = 3


def in_words(notice: str, result: Result) -> str:
    """A notice names a branch by its label, which the page shows nowhere."""
    for label, words in branch_words(result).items():
        if notice.startswith(opening := f"Branch {label} "):
            return f"The branch “{words}” {notice.removeprefix(opening)}"
    return notice


def listed(
    doubts: Sequence[str], remarks: Sequence[str], unfinished: Unfinished | None
) -> list[Component]:
    """Doubts on how the input was read stand out; the solvers' remarks do not."""
    kinds = dict.fromkeys([*doubts, *remarks], "notice") | dict.fromkeys(doubts, "notice doubt")
    items: list[Component] = [html.P(text, className=kind) for text, kind in kinds.items()]
    if unfinished:
        more = {"data_seconds": f"{unfinished.go_on:g}"} if unfinished.go_on else {}
        go_on = button("Go on" if more else "Try again", "Solve what is missing", "go-on", **more)
        items.insert(0, html.P([unfinished.sentence, " ", go_on], className="notice doubt"))
    if len(items) <= _MOST_NOTICES:
        return items
    first, rest = items[: _MOST_NOTICES - 1], items[_MOST_NOTICES - 1 :]
    return [*first, html.Details([html.Summary(f"{len(rest)} more notices"), *rest])]


def refusal(error: InputError) -> tuple[list[Any], Component]:
    """The message for beside its control, and the notice. Unknown names are offered sliders."""
    message = error_message(error)
    if names := error.unknown:
        offers = {name: name for name in names} | ({"all": " ".join(names)} if names[1:] else {})
        buttons = [
            button(label, f"Make {declared} a parameter, at 1", data_declare=declared)
            for label, declared in offers.items()
        ]
        message.append(html.Div(["Add a slider:", *buttons], className="offer"))
    notice: list[Any] = [html.Strong("The graphs are not current. "), message[0]]
    return message, html.P(notice, className="notice problem")
