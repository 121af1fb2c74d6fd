"""The error that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used.

    `option` names the option at fault and `reason` says what is wrong with it. For an expression,
    `text` is what was typed and `span` the characters at fault. `unknown` holds every undeclared
    name in the problem that could be a parameter.
    """

    unknown: tuple[str, ...] = ()

    def __init__(
        self, option: str, reason: str, text: str = "", span: tuple[int, int] | None = None
    ) -> None:
        super().__init__(option, reason, text, span)
        self.option, self.reason, self.text, self.span = option, reason, text, span

    def __str__(self) -> str:
        place = f" (at character {self.span[0] + 1})" if self.span else ""
        return f"{self.option}: {self.reason}{place}"

    def excerpt(self, margin: int = 24) -> tuple[str, str, str]:
        """The text before the fault, the fault, and the text after it, on one line."""
        start, end = self.span or (0, 0)
        end = min(end, start + margin)
        line = "".join(letter if letter.isprintable() else " " for letter in self.text)
        before = ("…" if start > margin else "") + line[max(0, start - margin) : start]
        after = line[end : end + margin] + ("…" if len(line) > end + margin else "")
        return before, line[start:end] or " ", after


class UnsupportedError(InputError):
    """A well-formed problem of a kind that is not solved, such as a system."""


def quoted(value: object, width: int = 40) -> str:
    """A value for a message: in quotes, short, and free of control characters."""
    if isinstance(value, int) and value.bit_length() > 128:
        return "a number of that size"
    text = "".join(letter if letter.isprintable() else "?" for letter in str(value)[: width + 1])
    return f"'{text[:width]}…'" if len(text) > width else f"'{text}'"


def suggestion(word: str, known: Iterable[str]) -> str:
    """'; did you mean …?' for the nearest known word, or nothing if none is near."""
    by_lower = {name.lower(): name for name in known}
    matches = get_close_matches(word[:60].lower(), by_lower, n=1, cutoff=0.6)
    return f"; did you mean {by_lower[matches[0]]}?" if matches else ""
