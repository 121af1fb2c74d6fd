"""Notation of several tokens, such as d²u/dx² or J₀(x), put into the language's own.

Patterns see each token's first spelling in the vocabulary, with no spaces, and no backslash before
a name. `\\derive` is our own sign for d/dx.
"""

import re
from collections.abc import Callable

from .rewriting import Idiom, Match, Replace, rewritten, spelled
from .tokens import Source, Token, bracket, span_of
from .vocabulary import GREEK, VARIABLE_NAMES

_NAME = rf"(?:{'|'.join(sorted(GREEK.values(), key=len, reverse=True))}|[A-Za-z])"
_VARIABLE = f"(?:{'|'.join(sorted(VARIABLE_NAMES, key=len, reverse=True))})"
_ARGUMENT = r"(?:[(\[][^(){}\[\]]*[)\]])"
_D = "(?:d|partial)"
_ORDER = r"(?:\^?\{?(?P<order>[1-9])\}?)?"
_SAME_ORDER = r"(?(order)(?:\^\{(?P=order)\}|\^?(?P=order)))"
_ABOVE = rf"{_D}{_ORDER}(?:(?P<name>{_NAME})(?P<rest>'*{_ARGUMENT}?))?"
_BELOW = rf"{_D}(?P<by>{_VARIABLE}){_SAME_ORDER}"
_INDEX = rf"(?:(?P<index>\d+|{_NAME})|\{{(?P<braced>[^{{}}]*)\}})"
_EXPONENT = r"_(?P<p>\d+(?:\.\d+)?|[pqmnN]|\{[-+*/.\dpqmnN]+\})"  # not Δ_x, nor Δ_r
_AT_VARIABLE = rf"(?P<at>\({_VARIABLE}\))?"
_NORMAL = r"\\frac\{partial[uy]\}\{partialnu?\}|partial[uy]/partialnu?|partial_nu?[uy]"
_ONE_DIMENSION = "a second derivative, in one dimension; in a ball, add (n - 1)/t*u'"


def _derivative(match: Match, source: Source, tokens: list[Token]) -> str:
    parts = match.groupdict("")
    order = int(parts.get("order") or 1) * max(1, len(parts.get("again", "")) + 1)
    source.by.setdefault(parts["by"], span_of(tokens))
    if not parts.get("name"):
        return r"\derive " * order
    return parts["name"] + "'" * order + parts["rest"]


def _of_bracket(match: Match, source: Source, tokens: list[Token]) -> str:
    source.by.setdefault(match["by"], span_of(tokens))
    return r"\derive " + " ".join(map(spelled, bracket(tokens, 3)))


def _dotted(match: Match, source: Source, tokens: list[Token]) -> str:
    source.by.setdefault("t", span_of(tokens))
    return match["name"] + "'" * len(match["dots"])


def _in_space(order: int) -> Replace:
    def replace(match: Match, source: Source, tokens: list[Token]) -> str:
        if "t" in source.by:  # beside u_t, it is by another variable
            source.by.setdefault("x", span_of(tokens))
        return r"\derive " * order

    return replace


def _p_laplacian(match: Match, source: Source, tokens: list[Token]) -> str:
    slope = f"{match['name']}'{match['at'] or ''}"
    return f"{_in_space(1)(match, source, tokens)}{_odd_power(slope, match['p'])}"


def _odd_power(base: str, p: str) -> str:
    return f"(abs({base})^(({p.strip('{}')}) - 2)*{base})"


def _subscript(match: Match, source: Source, tokens: list[Token]) -> str | None:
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


def _by_order(match: Match, source: Source, tokens: list[Token]) -> str:
    return match[1] + "'" * (4 if match[2] == "iv" else int(match[2]))


def _indexed(function: Callable[[Match], str]) -> Replace:
    return lambda match, *_: f"{function(match)}({match['index'] or match['braced']},"


def _radicand(match: Match, source: Source, tokens: list[Token]) -> str | None:
    """A root sign covers one symbol, unless a bracket says more."""
    sign = source.text[tokens[0].start]
    if sign not in "\\√" or len(tokens) != 2:
        return None
    if sign == "√" and re.match(r"[\w(]", match.string[match.end() :]):
        source.note(span_of(tokens), f"sqrt({match[1]}), with what follows outside the root")
    return f"sqrt({match[1]})"


def _component(match: Match, source: Source, tokens: list[Token]) -> str | None:
    """y[0] is a point value in Mathematica, and u itself in a function for solve_bvp."""
    name, index, is_square = match["name"], match["index"], match["opening"] == "["
    body = re.sub(r"lambda[\w\s,]*:|@\([\w\s,]*\)", "", source.text)
    is_python = is_square and re.search(r"\b(?:np|numpy|math)\.|\*\*|[a-z]\(", body)
    is_matlab = not is_square and index == "1" and re.search(r"\D\.[*/^]|trapz", body)
    stands_alone = re.search(r"(?<![A-Za-z])y(?![A-Za-z]|[(\[]\d[)\]])", body)
    is_vector = name == "y" and source.is_pointwise and not stands_alone
    if is_python and is_vector and index in "01":
        meant = name + "'" * int(index)
        source.note(span_of(tokens), f"{meant}, as in solve_bvp; write {name}({index}) for a value")
        return meant
    if is_python or is_matlab or is_vector:
        source.note(span_of(tokens), f"the value at {index}, not as an element of an array")
    return None


def _functional(match: Match, source: Source, tokens: list[Token]) -> str | None:
    return None if match[1] == "h" and source.has_relations else "H"


_RELATIONS, _CONDITIONS = ("equation", "conditions"), ("conditions",)
_POINT = rf"\|?{_NAME}(?P<point>{_ARGUMENT})\|?"
_FINITE = "(?:is)?(?:finite|bounded|regular)"

# In this order. The comments are examples of what each takes.
_IDIOMS = (
    # Derivatives
    Idiom(r"[_^]\{[-+]\}", r"([_^])\{([-+])\}", r"\1\2"),  # 0^{+}
    Idiom("'", r"\^(?:\{('+)\}|('+))", r"\1\2"),  # u^{\prime}
    Idiom(r"\^\{'+\d", r"\^\{('+)(\d+)\}", r"\1^{\2}"),  # u^{\prime 2}
    Idiom("i'", r"([AB])i'", lambda match, *_: f"airy{match[1].lower()}iprime"),  # Ai'
    # \frac{du}{dx} and \frac{d(p u')}{dx}
    Idiom(r"frac\{(?:d|partial)", rf"\\frac\{{{_ABOVE}\}}\{{{_BELOW}\}}", _derivative),
    Idiom(r"frac\{d\(", rf"\\frac\{{d\([^{{}}]*\)\}}\{{d(?P<by>{_VARIABLE})\}}", _of_bracket),
    Idiom(  # d²u/dx², (d/dx) and {du \over dx}
        "(?:/|over)(?:d|partial)",
        rf"(?P<open>[({{](?={_D}[^a-z]*(?:/|over)))?{_ABOVE}(?:/|\\over){_BELOW}(?(open)[)}}])",
        _derivative,
    ),
    Idiom("onpartialOmega", rf"(?:{_NORMAL})=0(?=onpartialOmega)", "u' = 0"),  # ∂u/∂n = 0 on ∂Ω
    Idiom(  # ∂²_x and ∂_{xx}
        "partial",
        rf"partial{_ORDER}_?\{{?(?P<by>[txrsz])(?P<again>(?P=by)*)(?:(?<=\{{.)\}})?(?!\^)",
        _derivative,
    ),
    Idiom("partial", rf"partial_(?P<by>[txrsz]){_ORDER}", _derivative),  # ∂_x^2
    Idiom(  # u_xx
        "_[txrszy]|xx|tt|rr",
        rf"(?P<factor>[utxr]??)(?P<name>{_NAME})(?P<mark>_?)(?P<letters>[txrszy]{{1,4}})",
        _subscript,
    ),
    Idiom(
        "dot", rf"(?P<dots>d+)ot(?P<brace>\{{)?(?P<name>{_NAME})(?(brace)\}})", _dotted
    ),  # \dot u
    Idiom(r"\^\{\(", r"([uy])\^\{\(([1-9]|iv)\)\}", _by_order, options=_RELATIONS),  # u^{(2)}
    Idiom(  # Derivative[2][u]
        "Derivative",
        rf"Derivative\[([1-9])\]\[({_NAME})\]",
        lambda match, *_: match[2] + "'" * int(match[1]),
    ),
    Idiom(r"D[(\[]", rf"D\(({_NAME})\)(?=\()", r"\1'"),  # D(u)(0)
    Idiom(r"D\[", r"D(?=\[[^]]*\[)", "diff"),  # D[u[x], x]
    Idiom("Delta", r"Delta\^(?:2|\{2\})(?=[A-Za-z(])", r"\\derive " * 4),  # Δ²u
    Idiom(  # Δu and ∇²u
        "Delta|nabla", r"(?:Delta|nabla\^(?:2|\{2\}))(?=[A-Za-z(])", _in_space(2), _ONE_DIMENSION
    ),
    Idiom(  # Δ_p u
        "Delta_",
        rf"Delta{_EXPONENT}(?P<open>\()?(?P<name>{_NAME}){_AT_VARIABLE}(?(open)\))(?![(\[^'])",
        _p_laplacian,
        "the p-Laplacian (|u'|^(p - 2) u')', in one dimension",
    ),
    Idiom("nabla|div|grad", r"nabla\*?|(?:div|grad)(?=[(\[])", _in_space(1)),  # ∇·(p ∇u)
    Idiom(  # \derive u, which those above leave
        "derive",
        rf"((?:\\derive)+)({_NAME})(?!\^)",
        lambda match, *_: match[2] + "'" * match[1].count("derive"),
    ),
    # Values at points: u|_{∂Ω} = 0, u|_{x=1}, u(x=0) and u(±1) = 0
    Idiom(r"\|_", rf"(?P<name>{_NAME})\|_\{{partialOmega\}}=([\d.]+)", r"\1 = \2 on partial Omega"),
    Idiom(
        r"\|_", rf"(?<=[uy'])(?<!\|.)\|_(?:\{{(?:{_VARIABLE}=)?([^{{}}]*)\}}|([\d.]+))", r"(\1\2)"
    ),
    Idiom("=", rf"(?<=[uy'])\({_VARIABLE}=", "(", options=_RELATIONS),
    Idiom(
        "pm", r"(?<![^,;])([uy]'*)\(pm([^()+-]+)\)(?==)", r"\1(-\2) = \1(\2)", options=_RELATIONS
    ),
    # Dirichlet-Neumann boundary conditions
    Idiom("ondition|BC", r"(?:boundary)?(?:conditions?|BCs?)", "", options=_CONDITIONS),
    Idiom(
        "(?i)n-d|t-n", r"(?i)(dirichlet|neumann)-(dirichlet|neumann)", r"\1_\2", options=_CONDITIONS
    ),
    Idiom(r"[-+]\)", r"(?<=[\w.])\^?[-+](?=\))", "", options=_CONDITIONS),  # u(0+)
    Idiom(  # |u(0)| < ∞ and u(0) finite
        "infty|" + _FINITE,
        rf"{_POINT}(?:<\+?infty|{_FINITE})",
        r"regular\g<point>",
        options=_RELATIONS,
    ),
    Idiom(_FINITE + "at", rf"[uy]{_FINITE}(?=at)", "regular", options=_RELATIONS),  # u finite at 0
    Idiom(  # y[0]
        r"[uy][(\[]\d",
        r"(?P<name>[uy])(?P<opening>[(\[])(?P<index>\d)[)\]]",
        _component,
        options=("f", "H", "equation"),
    ),
    Idiom(r"\(\*\)", r"\(\*\)", ""),  # u(·)
    Idiom(  # H[u](t)
        r"[Hh][(\[{][uyUY]",
        rf"([Hh])[(\[{{][uyUY](?:[(\[]{_VARIABLE}[)\]])?[)\]}}](?:\({_VARIABLE}\))?",
        _functional,
    ),
    # Integrals: ∫_Ω, ∫_{[a, b]}, ∫^b_a, a PDF's ∫10, and |Ω|
    Idiom(r"int_?\{?(?:Omega|I)", r"\\int(?:_?Omega|_I|_\{(?:Omega|I)\})", r"\\int"),
    Idiom(r"int_\{[(\[]", r"\\int_\{[(\[]([^,{}]*),([^,{}]*)[)\]]\}", r"\\int_{\1}^{\2}"),
    Idiom(r"int\^", rf"\\int\^({_NAME})_(\d+|{_NAME})", r"\\int_{\2}^{\1}"),
    Idiom(r"int(?:01|10)", r"\\int(?:01|10)", r"\\int_0^1", "the integral from 0 to 1"),
    Idiom("Omega", r"\|Omega\|", "int(1)"),
    # Functions and numbers
    Idiom("sqrt[^({[]", rf"sqrt([\d.]+|(?![uy]['(\[]){_NAME})(?!\^)", _radicand),  # √2
    Idiom(  # log_3(u) and Maple's log[3](u)
        r"log[_\[]",
        rf"log(?:_(?!e\()|(?P<square>\[)){_INDEX}(?(square)\])\(",
        _indexed(lambda match: "logbase"),
    ),
    Idiom(  # J₀(t)
        r"[JYIKji][_\d]",
        rf"(?P<kind>[JYIK](?=[_\d])|[ji](?=[01]))_?{_INDEX}\(",
        _indexed(lambda match: "bessel" + match["kind"].lower()),
        "a Bessel function",
    ),
    Idiom(  # φ_p(u')
        "[Pp]hi_",
        rf"[Pp]hi{_EXPONENT}\((?P<base>[uy]'?{_AT_VARIABLE})\)",
        lambda match, *_: _odd_power(match["base"], match["p"]),
        "φ_p(s) = |s|^(p - 2) s",
    ),
    Idiom(  # 2x10^3
        r"[xX]10\^",
        r"(?<=[\d.])[xX]10(?=\^)",
        "*10",
        "times a power of 10; write *t* for the variable",
    ),
    Idiom(r"^(?:[^|<>]*[<>][^|]*\|\|)+[^|<>]*[<>][^|]*$", r"\|\|", "or"),  # t < a || t > b
    Idiom("lfloor|lceil", "l(floor|ceil)", r"\1("),  # ⌊t⌋
    Idiom("rfloor|rceil", "r(?:floor|ceil)", ")"),
    Idiom("True", r",True(?=[)}])", ""),  # the last case of a Piecewise
)


def in_plain_notation(source: Source, tokens: list[Token]) -> list[Token]:
    return rewritten(source, tokens, _IDIOMS)
