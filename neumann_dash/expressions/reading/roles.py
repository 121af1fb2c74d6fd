"""Which names of a text are the unknown, its variable, and variables of integration."""

from dataclasses import dataclass

from .tokens import Source, Span, Token, arguments, bracket
from .vocabulary import CALLS, GREEK, VARIABLE_NAMES

_USUAL_DUMMIES = ("s", "r", "z", "tau", "xi")  # in f and H, these need no ds to be variables
_GUESSES = ("r", "s")  # the variable of an equation that names no other


@dataclass(frozen=True)
class Roles:
    """`is_guess` says that nothing but its name marks `variable` as the variable."""

    unknown: str
    variable: str
    dummies: frozenset[str]
    is_guess: bool = False


def with_primed_names_apart(source: Source, tokens: list[Token]) -> list[Token]:
    """xy'' is x·y''."""
    done: list[Token] = []
    for token, following in zip(tokens, [*tokens[1:], tokens[-1]], strict=True):
        name = token.value
        is_run = (
            len(name) > 1 and name[-1] in "uy" and name.isalnum() and name not in GREEK.values()
        )
        if is_run and source.is_undeclared(token) and following.kind == "_PRIME":
            done += [token.standing_for("NAME", name[:-1]), token.standing_for("NAME", name[-1])]
        else:
            done.append(token)
    return done


def assign_roles(source: Source, tokens: list[Token], named_variable: str) -> Roles:
    context = source.context
    names = [t.value for t in tokens if source.is_undeclared(t)]
    unknown = _unknown(source, tokens, names)
    has_integral = any(t.kind == "_INTEGRAL" or _calls(source, t, "int", "trapz") for t in tokens)
    dummies = set(_dummies(source, tokens)) if has_integral else set()
    if has_integral and not source.has_relations:
        dummies |= set(_USUAL_DUMMIES)
    arguments_of_u = [
        inside[1].value
        for place, token in enumerate(tokens)
        if token.value in (unknown, "'") and len(inside := bracket(tokens, place + 1)) == 3
        if inside[1].value in set(VARIABLE_NAMES) - {unknown, *context.params}
    ]
    by = _derivative_variable(source, tokens)
    outer = next((name for name in arguments_of_u if name not in dummies), "")
    all_dummies = frozenset({*dummies, *arguments_of_u} - {unknown})
    if source.option != "equation":
        return Roles(unknown, context.variable or by or outer, all_dummies)
    variable = by or named_variable or outer
    is_guess = not variable and not ({"t", "x"} & set(names)) - dummies - {unknown}
    if is_guess:
        guesses = [name for name in _GUESSES if name in names and name != unknown]
        variable = min(guesses, key=lambda name: name in dummies, default="")
    return Roles(unknown, variable, all_dummies, is_guess)


def _unknown(source: Source, tokens: list[Token], names: list[str]) -> str:
    """An equation's is the name that it differentiates. The other texts may always say u."""
    unknown = source.context.unknown or ("y" if "y" in names and "u" not in names else "u")
    differentiated = _differentiated(source, tokens)
    if source.option == "equation" and differentiated and "u" not in differentiated:
        unknown = next(iter(differentiated))
    for name, span in differentiated.items():
        if name not in (unknown, "u"):
            reason = f"{name} is a second unknown function, and systems are not solved"
            raise source.unsupported(f"{reason}; if it is a known one, write its formula", span)
    return unknown


def _calls(source: Source, token: Token, *operations: str) -> bool:
    return source.is_undeclared(token) and CALLS.get(token.value.lower()) in operations


def _differentiated(source: Source, tokens: list[Token]) -> dict[str, Span]:
    """The names in v', diff(v, …) and v(x).diff(…)."""
    found: dict[str, Span] = {}
    for place, token in enumerate(tokens):
        if not source.is_undeclared(token) or token.value in ("t", "e", "pi", "lambda"):
            continue
        after = place + 1 + len(bracket(tokens, place + 1))
        following = [
            each.kind for each in tokens[place + 1 : place + 2] + tokens[after : after + 1]
        ]
        is_argument = place > 1 and _calls(source, tokens[place - 2], "diff")
        is_whole = following[-1:] == ["_METHOD"] or (
            is_argument and following[-1:] in (["_COMMA"], ["_CLOSE"])
        )
        is_letter = len(token.value) == 1 or token.value in GREEK.values()
        if is_letter and (following[:1] == ["_PRIME"] or is_whole):
            is_alias = source.option != "equation" and token.value.lower() in ("u", "y")
            found.setdefault("u" if is_alias else token.value, token.span)
    return found


def _named_arguments(source: Source, tokens: list[Token], start: int, skip: int) -> list[Token]:
    """The x in the later arguments of a call: (…, x) or (…, {x, 2})."""
    heads = [
        part[0] if len(part) == 1 else part[1]
        for part in arguments(tokens, start)[skip:]
        if len(part) == 1
        or (len(part) > 3 and part[0].kind == "_OPEN" and part[2].kind == "_COMMA")
    ]
    return [t for t in heads if t.value in VARIABLE_NAMES and t.value not in source.context.params]


def _dummies(source: Source, tokens: list[Token]) -> list[str]:
    found: list[str] = []
    for place, token in enumerate(tokens):
        if _calls(source, token, "int"):
            named = _named_arguments(source, tokens, place + 1, 1)
            found += [each.value for each in named[:1]]
        elif source.is_undeclared(token):
            found += [differential(tokens[place - 1], token)[1]]
    return [name for name in found if name]


def differential(before: Token, token: Token) -> tuple[str, str]:
    """For the x of "d x", or for "udx": what stands before the d in this token, and the x."""
    spelled = "d" * (before.kind == "NAME" and before.value == "d") + token.value
    head, mark, name = spelled.rpartition("d")
    return (head, name) if mark and name in VARIABLE_NAMES else ("", "")


def _derivative_variable(source: Source, tokens: list[Token]) -> str:
    by = dict(source.by)
    for place, token in enumerate(tokens):
        if _calls(source, token, "diff") or token.kind == "_METHOD":
            skip = 0 if token.kind == "_METHOD" else 1  # what is differentiated
            for each in _named_arguments(source, tokens, place + 1, skip):
                by.setdefault(each.value, each.span)
    if len(by) > 1 and source.is_pointwise:
        first, second = list(by)[:2]
        reason = f"has derivatives by {first} and by {second}"
        raise source.unsupported(
            f"{reason}, and partial differential equations are not solved", by[second]
        )
    return next(iter(by), "")
