"""What each name means, decided from its neighbours before the grammar sees it."""

from dataclasses import replace

from ..tree import UNKNOWN_BY_ORDER
from .differentials import with_differentials
from .roles import Roles
from .tokens import Source, Token, arguments, bracket
from .vocabulary import CALLS, GREEK, RESERVED

_EIGENVALUE = dict.fromkeys(("lambda", "Lambda", "lam", "lamda", "lmbda"), "lambda")
_ALSO_PARAMETERS = ("gamma", "Ai", "Bi", "ai", "bi", "sum")  # a call of these gets a notice


def classify(source: Source, tokens: list[Token], roles: Roles) -> list[Token]:
    """Turn each NAME into PARAM, VARIABLE, FUNCTION, BARE_FUNCTION, EVALUATED or DIFFERENTIAL.

    One that has no meaning stays a NAME.
    """
    tokens = with_differentials(source, tokens)
    names = _Names(source, roles)
    named: list[Token] = []
    for token, following in zip(tokens, [*tokens[1:], tokens[-1]], strict=True):
        named += names.meanings(token, following) if token.kind == "NAME" else [token]
    return _with_calls(source, named)


class _Names:
    """f and H take built-in names in any letter case. An equation does not, since its T, E and h
    are likelier to be constants of its own."""

    def __init__(self, source: Source, roles: Roles) -> None:
        self.source, self.params = source, source.context.params
        self.variables = {name: name for name in ("t", "x", "u", "H", "pi", "e")}
        if source.option != "equation":
            self.variables["y"] = "u"
        self.variables |= {"Pi": "pi"} if source.has_relations else {"h": "H"}
        if source.has_relations or source.context.unknown:
            self.variables |= _EIGENVALUE
        self.variables |= {name: name for name in (*roles.dummies, roles.variable) if name}
        self.variables[roles.unknown] = "u"
        # These make runs such as 2pit. Others would make products of he, the and eta.
        self.runs = {"t", "u", "H", "pi", "e", *self.params}
        if source.has_relations:
            self.runs |= {"x", "lambda", "lam", roles.unknown, roles.variable}

    def meanings(self, token: Token, following: Token) -> list[Token]:
        if meaning := self._meaning(token, following):
            return [meaning]
        words = self._run(token.value, following.kind == "_OPEN")
        if words:
            self.source.note(token.span, "*".join(words))
        parts = [replace(token, value=word) for word in words]
        return [self._meaning(part, following) or part for part in parts] or [token]

    def _meaning(self, token: Token, following: Token) -> Token | None:
        name, lower = token.value, token.value.lower()
        if name in self.params:
            return token.standing_for("PARAM", name)
        if name not in self.variables and (
            not self.source.has_relations or (name == "E" and following.kind == "_POWER")
        ):
            name = lower
        if name in self.variables:
            return token.standing_for("VARIABLE", self.variables[name])
        spelling = self.source.text[token.start : token.end]
        is_called = following.kind == "_OPEN" and spelling not in ("γ", r"\gamma")
        if lower == "sum" and not self.source.has_relations:
            return None  # Chebfun's is an integral, and NumPy's is not
        if lower in RESERVED or (lower in CALLS and is_called):
            if token.value in _ALSO_PARAMETERS:
                function = "an integral" if lower == "sum" else "a function, not a parameter"
                self.source.note(token.span, function)
            return token.standing_for("FUNCTION", CALLS[lower])
        return None

    def _run(self, name: str, is_called: bool) -> list[str]:
        """A short run of known names, as in 2pit or uexp(t); else nothing."""
        if self.source.has_relations and name in GREEK.values():
            return []
        words: list[str] = []
        while name and len(words) < 3:
            if is_called and name.lower() in RESERVED:
                return [*words, name]
            heads = (name[:size] for size in range(min(len(name), 20), 0, -1))
            word = next((head for head in heads if head in self.runs), "")
            if not word or word in words:  # a doubled letter is a slip
                return []
            words.append(word)
            name = name[len(word) :]
        return [] if name else words


def _is(token: Token, *variables: str) -> bool:
    return token.kind == "VARIABLE" and token.value in variables


def _with_calls(source: Source, tokens: list[Token]) -> list[Token]:
    """Tell u(0.5) from u(1-u), and sin(t) from sin t."""
    marked: list[Token] = []
    index = 0
    while index < len(tokens):
        token, index = tokens[index], index + 1
        while _is(token, "u", "du") and index < len(tokens) and tokens[index].kind == "_PRIME":
            token, index = replace(token, value="d" + token.value, end=tokens[index].end), index + 1
        inside = bracket(tokens, index)
        if inside and _is(token, *UNKNOWN_BY_ORDER):
            is_exponent = bool(marked) and marked[-1].kind == "_POWER"
            if _is_argument(source, token, inside, is_exponent):
                token = token.standing_for("EVALUATED", token.value)
        elif inside and _is(token, "H"):
            if inside[0].value == "[" or not any(_is(part, "u") for part in inside):
                source.note((token.start, inside[-1].end), "H times the bracket")
        elif token.kind == "FUNCTION":
            if not inside:
                token = token.standing_for("BARE_FUNCTION", token.value)
            elif _is_root(source, token, inside, tokens[index + len(inside) :]):
                token = token.standing_for("_ROOT", "")
        marked.append(token)
    return marked


def _is_root(source: Source, function: Token, inside: list[Token], rest: list[Token]) -> bool:
    r"""\sqrt[3]{u} and \sqrt[3]u are cube roots, and Mathematica's Sqrt[3] u is a product."""
    if function.value != "sqrt" or inside[0].value != "[" or not rest:
        return False
    if source.text[function.start] == "\\":
        return rest[0].kind in ("_OPEN", "NUMBER", "VARIABLE", "PARAM")
    return (rest[0].kind, rest[0].value) == ("_OPEN", "{")


def _is_argument(source: Source, u: Token, inside: list[Token], is_exponent: bool) -> bool:
    """Whether the bracket after u holds a place, rather than a factor."""
    span, parts = (u.start, inside[-1].end), arguments(inside, 0)
    if inside[0].value == "{":
        return False
    if len(parts) > 1 and all(len(part) == 1 and part[0].kind != "NUMBER" for part in parts):
        reason = "u has two variables here, and partial differential equations are not solved"
        raise source.unsupported(reason, span)
    if _is(inside[1], "u") and len(bracket(inside, 2)) == len(inside) - 3 > 0:
        reason = "deviated arguments are not solved; for a product, put * before the bracket"
        raise source.unsupported(reason, span)
    if any(_is(part, "u", "H") for part in inside):
        return False
    is_spaced = source.text[u.end : inside[0].start].replace("\\left", "") != ""
    varies = any(part.kind == "VARIABLE" and part.value not in ("pi", "e") for part in inside)
    if not (is_spaced and varies and len(inside) > 3):
        return True
    if not is_exponent:
        source.note(span, "a product; deviated arguments are not solved")
    return False
