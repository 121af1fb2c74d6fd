"""Names that have no meaning: what to say of each, and which of them could be parameters."""

from ...errors import InputError, suggestion
from .tokens import Source, Token, arguments
from .vocabulary import ADVICE, CALLS, GREEK, PAPER_ADVICE, RESERVED, WORDS, is_parameter_name


def undeclared(source: Source, tokens: list[Token]) -> list[InputError]:
    """An error for each NAME that is left; its `unknown` holds the name, if declaring it helps."""
    errors: dict[str, InputError] = {}
    for place, token in enumerate(tokens):
        if token.kind == "NAME" and token.value not in errors:
            errors[token.value] = _error(source, tokens, place)
    return list(errors.values())


def _error(source: Source, tokens: list[Token], place: int) -> InputError:
    token = tokens[place]
    name, stem = token.value[:30], token.value.partition("_")[0].rstrip("0123456789")
    inside = arguments(tokens, place + 1)
    is_symbol = len(stem) == 1 or stem in GREEK.values()
    advice = ADVICE if source.has_relations else ADVICE | PAPER_ADVICE
    if hint := advice.get(name) or advice.get(name.lower()):
        return source.error(f"unknown name {name}; {hint}", token.span)
    if name[:-1] in RESERVED and name[-1] in "tuxy" and not inside:
        call = f"{name[:-1]}({name[-1]})"
        return source.error(f"unknown name {name}; did you mean {call}?", token.span)
    if inside and not is_symbol:
        return source.error(f"unknown function {name}{suggestion(name, CALLS)}", token.span)
    if len(inside) > 1 or (inside and _is_place(inside[0])):
        return _unknown_function(source, token, inside)
    if not is_symbol and source.text[token.start] == "\\":
        return source.error(f"unknown name \\{name}{suggestion(name, CALLS)}", token.span)
    if source.option == "conditions" and len(tokens) == 1 and (near := suggestion(name, WORDS)):
        return source.error(f"unknown condition {name}{near}", token.span)
    takes_parameters = not source.is_constant or source.option == "interval"
    can_declare = takes_parameters and is_parameter_name(token.value)
    declare = f"; declare it as a parameter, as in {name}=1" if can_declare else ""
    if name[0].lower() in "tuxy" and name[1:].isdigit():
        declare = f"; did you mean {name[0]}^{name[1:]} or {name[0]}*{name[1:]}?"
    elif not is_symbol and (
        near := suggestion(name, [*source.context.params, "pi", "lambda", *RESERVED])
    ):
        declare = near + declare.replace("; declare", " Or declare")
    error = source.error(f"unknown name {name}{declare}", token.span)
    error.unknown = (name,) if can_declare else ()
    return error


def _is_place(tokens: list[Token]) -> bool:
    """Whether it is the t of p(t), the u(t) of g(u(t)), or the 0 of v(0)."""
    is_value_of_u = len(tokens) == 4 and tokens[0].kind == "EVALUATED"
    return is_value_of_u or (len(tokens) == 1 and tokens[0].kind in ("VARIABLE", "NUMBER"))


def _unknown_function(source: Source, token: Token, inside: list[list[Token]]) -> InputError:
    name = token.value[:30]
    is_integrated = any(mark in source.text.lower() for mark in ("int", "∫"))
    variables = [
        part for part in inside if len(part) == 1 and part[0].value not in ("u", "du", "H")
    ]
    if is_integrated and len(variables) == len(inside) == 2:
        return source.unsupported(
            f"{name} is a kernel, and integrals with kernels are not solved", token.span
        )
    reason = f"unknown function {name}; write its formula in its place"
    if source.has_relations:
        reason += ". There is one unknown function: systems are not solved"
    return source.error(reason, token.span)
