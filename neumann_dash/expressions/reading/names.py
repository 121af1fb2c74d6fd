"""What each name means, decided from its neighbours before the grammar sees it."""

from collections.abc import Collection
from dataclasses import replace

from ...errors import InputError, suggestion
from .scanner import Source, Token
from .vocabulary import ADVICE, FUNCTIONS, VARIABLES

_DUMMIES = ("s", "r", "z", "tau", "xi")  # variables of integration, besides t and x


def classify(source: Source, tokens: list[Token], params: Collection[str]) -> list[Token]:
    """Turn each NAME into PARAM, VARIABLE, FUNCTION, BARE_FUNCTION, EVALUATED or DIFFERENTIAL."""
    tokens = _mark_differentials(tokens, params)
    has_integral = any(
        token.kind == "_INTEGRAL" or FUNCTIONS.get(token.value.lower()) in ("int", "trapz")
        for token in tokens
    )
    variables = VARIABLES | {name: name for name in _DUMMIES if has_integral}
    if source.option in ("equation", "conditions"):
        variables |= {"lambda": "lambda", "lam": "lambda"}
    named: list[Token] = []
    for token, following in zip(tokens, [*tokens[1:], None], strict=True):
        called = following is not None and following.kind == "_OPEN"
        if token.kind != "NAME":
            named.append(token)
        elif words := _split(token.value, params, variables, called):
            if len(words) > 1:
                source.note(token.start, token.end, "*".join(words))
            named += [_meaning(replace(token, value=word), params, variables) for word in words]
        else:
            raise _unknown(source, token, params, called)
    return _mark_calls(source, named)


def _mark_differentials(tokens: list[Token], params: Collection[str]) -> list[Token]:
    """The dx that ends each ∫, however it is spaced. An ∫ without one ends with its bracket."""
    marked: list[Token] = []
    waiting = [0]  # integrals still open, at each depth of brackets
    for token in tokens:
        if waiting[-1] and token.kind == "NAME" and token.value not in params:
            apart = marked[-1].kind == "NAME" and marked[-1].value == "d"
            head, _, name = ("d" * apart + token.value).rpartition("d")
            if "d" in token.value + "d" * apart and name in ("t", "x", *_DUMMIES):
                if apart:
                    marked.pop()
                elif head:
                    marked.append(replace(token, value=head))
                marked.append(replace(token, kind="DIFFERENTIAL", value=name))
                waiting[-1] -= 1
                continue
        if token.kind in ("_CLOSE", "_BAR_CLOSE"):
            marked += [replace(token, kind="DIFFERENTIAL", value="")] * waiting.pop()
        elif token.kind in ("_OPEN", "_BAR_OPEN"):
            waiting.append(0)
        elif token.kind == "_INTEGRAL":
            waiting[-1] += 1
        marked.append(token)
    return marked + [replace(tokens[-1], kind="DIFFERENTIAL", value="")] * waiting[0]


def _split(
    name: str, params: Collection[str], variables: Collection[str], called: bool
) -> list[str]:
    """A known name whole; else a short run of known names, as in 2pit or uexp(t); else nothing."""
    if name in params or name.lower() in variables or name.lower() in FUNCTIONS:
        return [name]
    words: list[str] = []
    while name and len(words) < 3:
        if called and name.lower() in FUNCTIONS:
            return [*words, name]
        heads = (name[:size] for size in range(min(len(name), 20), 0, -1))
        word = next((head for head in heads if head in params or head in variables), "")
        word = word or ("H" if name[0] == "H" else "")
        # A doubled letter is a slip, and he, the or eta are words, not products.
        if not word or word in words or (word in (*_DUMMIES, "h", "x", "y") and word not in params):
            return []
        words.append(word)
        name = name[len(word) :]
    return [] if name else words


def _meaning(token: Token, params: Collection[str], variables: dict[str, str]) -> Token:
    if token.value in params:
        return replace(token, kind="PARAM")
    name = token.value.lower()
    if name in variables:  # t and x stay apart: one of them may be a variable of integration
        return replace(token, kind="VARIABLE", value="x" if name == "x" else variables[name])
    return replace(token, kind="FUNCTION", value=FUNCTIONS[name])


def _unknown(source: Source, token: Token, params: Collection[str], called: bool) -> InputError:
    name = token.value[:30]
    if name.lower() in ADVICE:
        reason = f"unknown name {name}; {ADVICE[name.lower()]}"
    elif name[0].lower() in "tuxy" and name[1:].isdigit():
        reason = f"unknown name {name}; did you mean {name[0]}^{name[1:]} or {name[0]}*{name[1:]}?"
    elif name[:-1] in FUNCTIONS and name[-1] in "tuxy" and not called:
        reason = f"unknown name {name}; did you mean {name[:-1]}({name[-1]})?"
    elif called and len(name) > 1:
        reason = f"unknown function {name}{suggestion(name, FUNCTIONS)}"
    else:
        near = suggestion(name, [*params, "pi", *FUNCTIONS]) if len(name) > 1 else ""
        declare = f"; declare it as a parameter, as in {name}=1" * (source.option in ("f", "H"))
        reason = f"unknown name {name}{near or declare}"
    return source.error(reason, token.start, token.end)


def _bracket(tokens: list[Token], start: int) -> list[Token]:
    """The tokens of the bracket that opens at `start`, with both ends; none if none opens."""
    depth = 0
    for end in range(start, len(tokens)):
        depth += (tokens[end].kind == "_OPEN") - (tokens[end].kind == "_CLOSE")
        if depth <= 0:
            return tokens[start : end + 1] if end > start else []
    return []


def _is(token: Token, *variables: str) -> bool:
    return token.kind == "VARIABLE" and token.value in variables


def _mark_calls(source: Source, tokens: list[Token]) -> list[Token]:
    """Tell u(0.5) from u(1-u), H[u] from H(1-u), and sin(t) from sin t."""
    marked: list[Token] = []
    index = 0
    while index < len(tokens):
        token, index = tokens[index], index + 1
        while _is(token, "u", "du") and index < len(tokens) and tokens[index].kind == "_PRIME":
            token, index = replace(token, value="d" + token.value, end=tokens[index].end), index + 1
        bracket = _bracket(tokens, index)
        if bracket and _is(token, "u", "du", "ddu"):
            if bracket[0].value != "{" and not any(_is(part, "u", "H") for part in bracket):
                token = replace(token, kind="EVALUATED")
        elif bracket and _is(token, "H"):
            if len(bracket) == 3 and _is(bracket[1], "u"):
                index += 3
            elif not any(_is(part, "u") for part in bracket):
                source.note(token.start, bracket[-1].end, "H times the bracket")
        elif token.kind == "FUNCTION":
            after = _bracket(tokens, index + len(bracket))
            if token.value == "sqrt" and bracket and bracket[0].value == "[" and after:
                token = replace(token, kind="_ROOT") if after[0].value == "{" else token
            elif not bracket:
                token = replace(token, kind="BARE_FUNCTION")
        marked.append(token)
    return marked
