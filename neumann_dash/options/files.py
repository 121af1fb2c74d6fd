"""Problem files, TOML or JSON, as people really save them."""

import codecs
import json
import re
import tomllib
from collections.abc import Mapping
from typing import Any

from ..errors import InputError, quoted
from .request import gather

MAX_BYTES = 20_000_000  # a result with samples is a problem file too
_DESCRIPTIVE = ("title", "description", "version")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_MATHS = re.compile(r"[^\x00-\x7f¹²³·×÷¼½¾µ–—’ˆ]")  # of what Windows-1252 has
_STRING = re.compile(r"""#[^\n]*|'[^'\n]*'|"{3}.*?"{3}|"(?:[^"\\\n]|\\.)*\"""", re.DOTALL)
# \n, \r and \t are escapes unless they begin one of these commands; \f and \b never are.
_ESCAPE = re.compile(
    r'\\(?:[\\"/\n]|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}'
    r"|(?!nu|right|rho|rvert|tan|tau|text|tfrac|theta|times)[nrt])|(\\)"
)


def _error(reason: str) -> InputError:
    return InputError("problem", reason)


def _decode(data: bytes) -> tuple[str, bool]:
    """The text, and whether its encoding is only a guess."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:200]:  # UTF-16 without its mark
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    for candidate in [encoding] if encoding else ["utf-8", "cp1252"]:
        try:
            text = data.decode(candidate).lstrip("\ufeff").rstrip("\x1a\0")
        except UnicodeDecodeError:
            continue
        return re.sub(r"\r+\n?", "\n", text).replace("\u00a0", " "), candidate == "cp1252"
    raise _error("the file is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8")


def _keep_latex(string: re.Match[str]) -> str:
    """Double the backslashes of "\\frac{u}{2}", which would read as a form feed or an error."""
    if not string.group().startswith('"'):
        return string.group()
    return _ESCAPE.sub(lambda m: m.group() * (2 if m.group(1) else 1), string.group())


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise _error(f"the key {quoted(key)} is given twice")
        found[key] = value
    return found


def _parse(text: str) -> Any:
    if '"' not in text:  # a word processor has curled the quotes
        text = re.sub("[“”„]", '"', text)
    text = _STRING.sub(_keep_latex, text)
    try:
        if re.match(r'\s*(\{|\[\s*[{"\d\]])', text):
            return json.loads(text, object_pairs_hook=_without_repeats, strict=False)
        return tomllib.loads(text)
    except json.JSONDecodeError as error:
        raise _error(f"the file is not valid JSON: {error}") from None
    except tomllib.TOMLDecodeError as error:
        number = re.search(r"line (\d+)", str(error))
        line = text.rstrip().split("\n")[int(number[1]) - 1 if number else -1 :][:1] or [""]
        hint = 'Each line is key = value, with text in quotes: omega = "pi/2"'
        raise _error(f"the file is not valid TOML: {error}, in {quoted(line[0])}. {hint}") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise _error("the file nests too deeply, or holds a number that is too long") from None


def read_problem_file(data: bytes) -> dict[str, Any]:
    """The raw options in a file. The JSON that a command wrote counts as one."""
    if len(data) > MAX_BYTES:
        raise _error(f"the file is larger than {MAX_BYTES // 10**6} MB")
    text, guessed = _decode(data)
    content = _parse(text)
    if not isinstance(content, dict) or not content:
        raise _error("the file holds no options; it needs keys such as f and omega")
    pairs = list(content.items())
    for key, inner in content.items():
        if key.lower() == "problem" and isinstance(inner, dict):
            beside = [] if "notices" in content else [pair for pair in pairs if pair[0] != key]
            pairs = [*inner.items(), *beside]
    found = gather(pairs, extra=_DESCRIPTIVE)
    options = {key: value for key, value in found.items() if key not in _DESCRIPTIVE}
    if guessed and (stray := _NOT_MATHS.search(str(options))):
        reason = f"the file is not UTF-8, and read as Windows-1252 it holds {quoted(stray.group())}"
        raise _error(f"{reason}; save it as UTF-8")
    return options


def _toml_value(value: Any) -> str:
    if isinstance(value, str):
        value = "".join(letter if letter.isprintable() else " " for letter in value)
    return json.dumps(value, ensure_ascii=False)


def write_toml(options: Mapping[str, Any]) -> str:
    lines = [f"{key} = {_toml_value(value)}" for key, value in options.items() if key != "param"]
    if params := options.get("param"):
        lines += ["", "[param]", *(f"{name} = {_toml_value(x)}" for name, x in params.items())]
    return "\n".join(lines) + "\n"
