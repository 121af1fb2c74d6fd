"""Notation of several tokens, such as d²u/dx² or J₀(x), put into the language's own.

Each idiom is a pattern over the tokens as they would be typed plainly, with no spaces.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate

from .scanner import tokens_for
from .tokens import Source, Token, span_of
from .vocabulary import GREEK, SPELLING, VARIABLE_NAMES

_Match = re.Match[str]
_Replace = Callable[[_Match, Source, list[Token]], str | None]  # None leaves it as it is

_NAME = rf"(?:{'|'.join(sorted(GREEK.values(), key=len, reverse=True))}|[A-Za-z])"
_VARIABLE = f"(?:{'|'.join(sorted(VARIABLE_NAMES, key=len, reverse=True))})"
_ARGUMENT = r"(?:[(\[][^(){}\[\]]*[)\]])"
_D = "(?:d|partial)"
_ORDER = r"(?:\^?\{?(?P<order>[1-9])\}?)?"
_SAME_ORDER = r"(?(order)(?:\^\{(?P=order)\}|\^?(?P=order)))"
_ABOVE = rf"{_D}{_ORDER}(?:(?P<name>{_NAME})(?P<rest>'*{_ARGUMENT}?))?"
_BELOW = rf"{_D}(?P<by>{_VARIABLE}){_SAME_ORDER}"
_INDEX = rf"(?:(?P<index>\d+|{_NAME})|\{{(?P<braced>[^{{}}]*)\}})"
_ONE_DIMENSION = "a second derivative, in one dimension; in a ball, add (n - 1)/t*u'"


@dataclass(frozen=True)
class _Idiom:
    """`clue` is a cheap test: most texts then never need the pattern compiled."""

    clue: str
    pattern: str
    replacement: str | _Replace
    notice: str = ""
    options: tuple[str, ...] = ()  # where it applies, if not everywhere


def _derivative(match: _Match, source: Source, tokens: list[Token]) -> str:
    parts = match.groupdict("")
    order = int(parts.get("order") or 1) * max(1, len(parts.get("again", "")) + 1)
    source.by.setdefault(parts["by"], span_of(tokens))
    if not parts.get("name"):
        return r"\derive " * order
    return parts["name"] + "'" * order + parts["rest"]


def _subscript(match: _Match, source: Source, tokens: list[Token]) -> str | None:
    """u_xx and uxx; and u_x, which without them might be a parameter."""
    name, mark, letters = match["name"], match["mark"], match["letters"]
    beside_second = f"{name}{mark}{letters[0] * 2}" in match.string
    if len(tokens) > 1 or not (beside_second or (mark and name in "uy")):
        return None
    if not mark and len(set(letters)) > 1:
        return None
    if len(letters) == 1 and not beside_second and source.is_pointwise:
        source.note(span_of(tokens), f"the derivative {name}'")
    for letter in letters:
        source.by.setdefault(letter, span_of(tokens))
    return f"{match['factor']} {name}" + "'" * len(letters)


def _primed(order: Callable[[_Match], int]) -> _Replace:
    return lambda match, *_: match["name"] + "'" * order(match)


def _indexed(function: Callable[[_Match], str]) -> _Replace:
    return lambda match, *_: f"{function(match)}({match['index'] or match['braced']},"


def _radicand(match: _Match, source: Source, tokens: list[Token]) -> str | None:
    """A root sign covers one symbol, unless a bracket says more."""
    sign = source.text[tokens[0].start]
    if sign not in "\\√" or len(tokens) != 2:
        return None
    if sign == "√" and re.match(r"[\w(]", match.string[match.end() :]):
        source.note(span_of(tokens), f"sqrt({match[1]}), with what follows outside the root")
    return f"sqrt({match[1]})"


def _component(match: _Match, source: Source, tokens: list[Token]) -> str | None:
    """y[0] is a point value in Mathematica, and u itself in a function for solve_bvp."""
    name, index, is_square = match["name"], match["index"], match["opening"] == "["
    is_python = is_square and re.search(r"\b(?:np|numpy|math)\.|\*\*|[a-z]\(", source.text)
    stands_alone = re.search(rf"(?<![A-Za-z]){name}(?![A-Za-z]|[(\[]\d[)\]])", source.text)
    if is_python and not stands_alone and index in "01":
        meant = name + "'" * int(index)
        source.note(span_of(tokens), f"{meant}, as in solve_bvp; write {name}({index}) for a value")
        return meant
    if is_python or (name == "y" and not stands_alone):
        source.note(span_of(tokens), f"the value at {index}; write {name} for the function itself")
    return None


def _functional(match: _Match, source: Source, tokens: list[Token]) -> str | None:
    return None if match[1] == "h" and source.has_relations else "H"


_RELATIONS, _CONDITIONS = ("equation", "conditions"), ("conditions",)
_POINT = rf"\|?{_NAME}(?P<point>{_ARGUMENT})\|?"
_FINITE = "(?:is)?(?:finite|bounded|regular)"

_IDIOMS = (
    # Derivatives
    _Idiom(r"[_^]\{[-+]\}", r"([_^])\{([-+])\}", r"\1\2"),
    _Idiom("'", r"\^(?:\{('+)\}|('+))", r"\1\2"),
    _Idiom("i'", r"([AB])i'", lambda match, *_: f"airy{match[1].lower()}iprime"),
    _Idiom(r"frac\{(?:d|partial)", rf"\\frac\{{{_ABOVE}\}}\{{{_BELOW}\}}", _derivative),
    _Idiom(
        "/(?:d|partial)", rf"(?P<open>\((?={_D}[^a-z]*/))?{_ABOVE}/{_BELOW}(?(open)\))", _derivative
    ),
    _Idiom(
        "partial",
        rf"partial{_ORDER}_?\{{?(?P<by>[txrsz])(?P<again>(?P=by)*)(?:(?<=\{{.)\}})?(?!\^)",
        _derivative,
    ),
    _Idiom("partial", rf"partial_(?P<by>[txrsz]){_ORDER}", _derivative),
    _Idiom(
        "_[txrszy]|xx|tt|rr",
        rf"(?P<factor>[utxr]??)(?P<name>{_NAME})(?P<mark>_?)(?P<letters>[txrszy]{{1,4}})",
        _subscript,
    ),
    _Idiom(
        "dot",
        rf"(?P<dots>d+)ot(?P<brace>\{{)?(?P<name>{_NAME})(?(brace)\}})",
        _primed(lambda match: len(match["dots"])),
    ),
    _Idiom(
        r"\^\{\(",
        rf"(?P<name>{_NAME})\^\{{\((?P<order>[1-9]|iv)\)\}}",
        lambda match, *_: (
            match["name"] + "'" * int(match["order"].replace("iv", "4"))
            if match["name"] in "uy"
            else None
        ),
        options=_RELATIONS,
    ),
    _Idiom(
        "Derivative",
        rf"Derivative\[(?P<order>[1-9])\]\[(?P<name>{_NAME})\]",
        _primed(lambda match: int(match["order"])),
    ),
    _Idiom(r"D[(\[]", rf"D\((?P<name>{_NAME})\)(?=\()", _primed(lambda match: 1)),
    _Idiom(r"D\[", r"D(?=\[[^]]*\[)", "diff"),
    _Idiom("Delta", r"Delta\^(?:2|\{2\})(?=[A-Za-z(])", r"\\derive " * 4),
    _Idiom(
        "Delta|nabla",
        r"(?:Delta|nabla\^(?:2|\{2\}))(?=[A-Za-z(])",
        r"\\derive " * 2,
        _ONE_DIMENSION,
    ),
    _Idiom("nabla|div|grad", r"nabla\*?|(?:div|grad)(?=[(\[])", r"\\derive "),
    _Idiom(
        "derive",
        rf"(?P<signs>(?:\\derive)+)(?P<name>{_NAME})(?!\^)",
        _primed(lambda match: match["signs"].count("derive")),
    ),
    # Values at points
    _Idiom(
        r"\|_", rf"(?P<name>{_NAME})\|_\{{partialOmega\}}=([\d.]+)", r"\1 = \2 on partial Omega"
    ),
    _Idiom(
        r"\|_", rf"(?<=[uy'])(?<!\|.)\|_(?:\{{(?:{_VARIABLE}=)?([^{{}}]*)\}}|([\d.]+))", r"(\1\2)"
    ),
    _Idiom(r"[-+]\)", r"(?<=[\w.])\^?[-+](?=\))", "", options=_CONDITIONS),
    _Idiom(
        "infty|" + _FINITE,
        rf"{_POINT}(?:<\+?infty|{_FINITE})",
        r"regular\g<point>",
        options=_RELATIONS,
    ),
    _Idiom(_FINITE + "at", rf"[uy]{_FINITE}(?=at)", "regular", options=_RELATIONS),
    _Idiom(
        r"[uy][(\[]\d",
        r"(?P<name>[uy])(?P<opening>[(\[])(?P<index>\d)[)\]]",
        _component,
        options=("f", "equation"),
    ),
    _Idiom(r"\(\*\)", r"\(\*\)", ""),
    _Idiom(
        r"[Hh][(\[{][uyUY]",
        rf"([Hh])[(\[{{][uyUY](?:[(\[]{_VARIABLE}[)\]])?[)\]}}](?:\({_VARIABLE}\))?",
        _functional,
    ),
    # Integrals
    _Idiom(r"int_?\{?(?:Omega|I)", r"\\int(?:_?Omega|_I|_\{(?:Omega|I)\})", r"\\int"),
    _Idiom(r"int_\{[(\[]", r"\\int_\{[(\[]([^,{}]*),([^,{}]*)[)\]]\}", r"\\int_{\1}^{\2}"),
    _Idiom(r"int\^", rf"\\int\^({_NAME})_(\d+|{_NAME})", r"\\int_{\2}^{\1}"),
    _Idiom(r"int(?:01|10)", r"\\int(?:01|10)", r"\\int_0^1", "the integral from 0 to 1"),
    _Idiom("Omega", r"\|Omega\|", "int(1)"),
    # Functions and numbers
    _Idiom("sqrt[^({[]", rf"sqrt([\d.]+|(?![uy]['(\[]){_NAME})(?!\^)", _radicand),
    _Idiom(
        r"log[_\[]",
        rf"log(?:_(?!e\()|(?P<square>\[)){_INDEX}(?(square)\])\(",
        _indexed(lambda match: "logbase"),
    ),
    _Idiom(
        r"[JYIKji][_\d]",
        rf"(?P<kind>[JYIK](?=[_\d])|[ji](?=[01]))_?{_INDEX}\(",
        _indexed(lambda match: "bessel" + match["kind"].lower()),
        "a Bessel function",
    ),
    _Idiom(
        r"[xX]10\^",
        r"(?<=[\d.])[xX]10(?=\^)",
        "*10",
        "times a power of 10; write *t* for the variable",
    ),
    _Idiom(r"^(?:[^|<>]*[<>][^|]*\|\|)+[^|<>]*[<>][^|]*$", r"\|\|", "or"),
    _Idiom("True", r",True(?=[)}])", ""),
)


def _spelled(token: Token) -> str:
    return (
        SPELLING.get((token.kind, token.value), token.value)
        if token.kind != "NAME"
        else token.value
    )


def in_plain_notation(source: Source, tokens: list[Token]) -> list[Token]:
    text = "".join(map(_spelled, tokens))
    for idiom in _IDIOMS:
        applies = source.option in idiom.options or not idiom.options
        if applies and re.search(idiom.clue, text):
            tokens = _replaced(source, tokens, idiom)
            text = "".join(map(_spelled, tokens))
    return tokens


def _replaced(source: Source, tokens: list[Token], idiom: _Idiom) -> list[Token]:
    """A match counts if it holds whole tokens, and takes no declared parameter for notation."""
    words = [_spelled(token) for token in tokens]
    offsets = [0, *accumulate(map(len, words))]
    text, places = "".join(words), {offset: place for place, offset in enumerate(offsets)}
    pattern, params = re.compile(idiom.pattern), source.context.params
    done: list[Token] = []
    start = 0
    while start < len(tokens):
        match = pattern.match(text, offsets[start])
        matched = tokens[start : places.get(match.end(), 0)] if match else []
        names = [words[start], *(token.value for token in matched if token.value[:1] == "d")]
        new = None
        if match and matched and not any(name in params and name != "d" for name in names):
            replace = idiom.replacement
            new = (
                match.expand(replace)
                if isinstance(replace, str)
                else replace(match, source, matched)
            )
        if new is None:
            done.append(tokens[start])
            start += 1
            continue
        if idiom.notice:
            source.note(span_of(matched), idiom.notice)
        done += tokens_for(source, new, matched)
        start += len(matched)
    return done


def refuse_lookalikes(source: Source, tokens: list[Token]) -> None:
    """Notation that the grammar would take for something else."""
    for first, second, third in zip(tokens, tokens[1:], [*tokens[2:], None], strict=False):
        kinds = (first.kind, second.kind, third and third.kind)
        brackets = (first.value, second.value)
        if kinds[1] == "_OPEN" and (
            (kinds[0] == "_OPEN" and brackets == ("[", "["))
            or (kinds == ("_CLOSE", "_OPEN", "NUMBER") and brackets == ("(", "["))
        ):
            reason = "there is no indexing; write u(0) for a value, int(...) for an integral"
            raise source.error(reason, second.span)
        is_alone = kinds[2] in ("SIGN", "TIMES", "_CLOSE", "EQUALS", None)
        is_plus = second.value == "add" and kinds[2] != "NUMBER"
        if kinds[:2] == ("_BELOW", "SIGN") or (
            kinds[:2] == ("_POWER", "SIGN") and (is_alone or is_plus)
        ):
            reason = "write max(u, 0) for a positive part, and max(-u, 0) for a negative one"
            raise source.error(reason, (first.start, second.end))
