"""Problem files, TOML or JSON, as people really save them."""

import codecs
import json
import re
import tomllib
from collections.abc import Mapping
from typing import Any

from ..errors import InputError, quoted
from ..problems.values import constant, spelled_exactly
from .keys import gather

MAX_BYTES = 20_000_000  # a result with samples is a problem file too
_DESCRIPTIVE = ("title", "description", "version", "group", "view")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_MATHS = re.compile(r"[^\x00-\x7f¹²³·×÷¼½¾µ–—’ˆ]")  # of what Windows-1252 has
_FENCED = re.compile(
    r"^[ \t]*(?:```|~~~)[\w ]*\n(.*?)(?:^[ \t]*(?:```|~~~)|\Z)", re.DOTALL | re.MULTILINE
)
_COMMENT = r"//[^\n]*|#[^\n]*|/\*.*?(?:\*/|\Z)"
_JSON_START = re.compile(rf'(?:\s|{_COMMENT})*+(?:\{{|\[\s*[{{"\d\]])', re.DOTALL)
_JSON_PART = re.compile(rf'"(?:[^"\\]|\\.)*+"?|{_COMMENT}|,(?=\s*+[\]}}])', re.DOTALL)
_TOML_PART = re.compile(
    r"""#[^\n]*|'{3}.*?(?:'{3,5}|\Z)|'[^'\n]*'?|"{3}.*?(?:"{3}|\Z)|"(?:[^"\\\n]|\\.)*+"?|//[^\n]*""",
    re.DOTALL,
)
# \n, \r and \t are escapes unless they begin one of these commands; \f and \b never are.
_COMMANDS = (
    "nabla|neg|nicefrac|no(?:limits|number|tag)|right|rho|r[vV]ert|rbrace|rm(?![a-z])"
    "|ta[gnu]|text|tfrac|theta|times"
)
_ESCAPE = re.compile(
    rf'\\(?:(?P<nu>nu(?![A-Za-z]))|(?P<row>\\(?![A-Za-z,;:!|{{}}\\]))|[\\"/\n]|u[0-9A-Fa-f]{{4}}'
    rf"|U[0-9A-Fa-f]{{8}}|(?!{_COMMANDS})[nrt])|(?P<command>\\)"
)
_NU_DECLARED = re.compile(r"""(?<![\w\\])(?:nu|ν)["']?\s*[=:]""")
_NU_SPELLED = re.compile(r"(?<![\w\\])nu\b|ν|\\\\nu|\\u03bd")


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


def _keep_latex(string: str, has_nu: bool, is_saved: bool) -> str:
    r"""Double the backslashes of "\frac{u}{2}", which would read as a form feed or an error.

    "\nu" is a line that starts with u, unless something speaks for the letter: another single
    backslash, a parameter ν that the string does not spell otherwise, or its coming first.
    """
    is_raw = any(escape["command"] for escape in _ESCAPE.finditer(string))
    comes_first = string.startswith(r'"\nu') and not is_saved
    wants_nu = (has_nu or comes_first) and not _NU_SPELLED.search(string)

    def kept(escape: re.Match[str]) -> str:
        if escape["nu"] and (is_raw or wants_nu):
            return "\\" + escape.group()
        return escape.group() * (2 if escape["command"] or (escape["row"] and is_raw) else 1)

    return _ESCAPE.sub(kept, string)


def _strict(text: str, is_json: bool) -> str:
    """The text as its format wants it. Comments and last commas go; line numbers stay."""
    has_nu, is_saved = bool(_NU_DECLARED.search(text)), '"version"' in text

    def mended(part: re.Match[str]) -> str:
        found = part.group()
        if found[0] == '"' and "\\" in found:
            return _keep_latex(found, has_nu, is_saved)
        return found if found[0] in "\"'" else "\n" * found.count("\n")

    return (_JSON_PART if is_json else _TOML_PART).sub(mended, text)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise _error(f"the key {quoted(key)} is given twice")
        found[key] = value
    return found


def _number(text: str) -> float | str:
    """It stays text if a double would lose digits of it: a proof is about the number as written."""
    value = float(text)
    exact = value if repr(value) == text else spelled_exactly(constant(text.replace("_", "")))
    return exact if isinstance(exact, str) else value


def _parse(text: str) -> Any:
    if '"' not in text:  # a word processor has curled the quotes
        text = re.sub("[“”„]", '"', text)
    if fenced := _FENCED.search(text):  # as a chat or a manual shows it
        text = "\n" * text.count("\n", 0, fenced.start(1)) + fenced[1]
    is_json = bool(_JSON_START.match(text))
    text = _strict(text, is_json)
    try:
        if is_json:
            return json.loads(
                text, object_pairs_hook=_without_repeats, parse_float=_number, strict=False
            )
        return tomllib.loads(text, parse_float=_number)
    except json.JSONDecodeError as error:
        raise _error(f"the file is not valid JSON: {error}") from None
    except tomllib.TOMLDecodeError as error:
        number = re.search(r"line (\d+)", str(error))
        lines = text.rstrip().split("\n")
        line = dict(enumerate(lines, 1)).get(int(number[1]), "") if number else lines[-1]
        hint = 'Each line is key = value, with text in quotes: omega = "pi/2"'
        raise _error(f"the file is not valid TOML: {error}, in {quoted(line)}. {hint}") from None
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
    """A line break is written by its number, since \\n before a u would look like LaTeX."""
    if not isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    lines = ("".join(c if c.isprintable() else " " for c in line) for line in value.split("\n"))
    return '"' + "\\u000a".join(json.dumps(line, ensure_ascii=False)[1:-1] for line in lines) + '"'


def write_toml(options: Mapping[str, Any]) -> str:
    lines = [f"{key} = {_toml_value(value)}" for key, value in options.items() if key != "param"]
    if params := options.get("param"):
        lines += ["", "[param]", *(f"{name} = {_toml_value(x)}" for name, x in params.items())]
    return "\n".join(lines) + "\n"
