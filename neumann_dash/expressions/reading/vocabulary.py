"""The names and symbols of the language, in the spellings that people paste."""

import re
import string

from ..functions import FUNCTIONS


def _spellings(table: dict[str, str]) -> dict[str, str]:
    return {spelling: op for op, spellings in table.items() for spelling in spellings.split()}


def _of_functions(reserved: bool) -> dict[str, str]:
    chosen = {name: each for name, each in FUNCTIONS.items() if each.reserved == reserved}
    return _spellings({name: f"{name} {each.spellings}" for name, each in chosen.items()})


# Spelling, in lower case -> operation. No parameter may take one of these names.
RESERVED = _of_functions(reserved=True) | _spellings(
    {
        "int": "int integrate nintegrate integral quad",
        "trapz": "trapz trapezoid",
        "same": "boole double",
        "min": "min minimum",
        "max": "max maximum",
        "pow": "pow power",
        "where": "where if",
    }
)
# The others are functions only before a bracket, and only if no parameter has their name.
CALLS = {
    **RESERVED,
    **_of_functions(reserved=False),
    **_spellings(
        {
            "int": "sum",
            "diff": "diff derivative",
            "div": "rational divide",
            "and": "and logical_and",
            "or": "or logical_or",
            "not": "not logical_not",
            **{name: name for name in ("piecewise", "logbase", "lpnorm")},
        }
    ),
}


def _advice(table: dict[str, str]) -> dict[str, str]:
    return {name: advice for names, advice in table.items() for name in names.split()}


# For names that people bring from elsewhere, where the nearest spelling would be bad advice.
ADVICE = _advice(
    {
        "norm mean sum": "write an integral, such as int(u) or sqrt(int(u^2))",
        "bar overline langle": "write a mean as an integral, such as int(u)",
        "piecewise which else true": "write cases as where(t < 0.5, 1, 2)",
        "end": "write u(1) for the value at the right end",
        "cumtrapz cumsum": "an integral must have constant limits: kernels are not solved",
        "pm mp": "choose one sign",
        "square surd nthroot": "write a power, such as u^2 or u^(1/3)",
        "clip": "write min(max(u, a), b)",
        "mod": "x - floor(x) is the fractional part",
        "sinc": "write sin(x)/x",
        "lg": "write log10 or log2",
        "partial dx dt dr": "write a derivative as u', u_x, du/dx or (p*u')'",
        "partial_n partial_nu": "the outward derivative is -u'(a) on the left, u'(b) on the right",
        "Delta_p": "write the p-Laplacian as (abs(u')^(p - 2)*u')'",
        "laplacian": "write u'', and in a ball add (n - 1)/t*u'",
        "ya yb feval dirichletcondition neumannvalue": "write values as u(0) and u'(1)",
        "robin mixed": "write both conditions out, as in u(0) = 0; u'(1) + 2*u(1) = 0",
        "antiperiodic": "write u(0) = -u(1); u'(0) = -u'(1)",
        "infty inf infinity oo": "every number, and the interval, must be finite",
    }
)
PAPER_ADVICE = _advice(
    {
        "lambda": "λ already multiplies f, so leave it out, or type the whole `equation`",
        "omega rho epsilon": "f cannot see that option; type a value, or declare a parameter",
    }
)

# What people call the variable, or a variable of integration.
VARIABLE_NAMES = ("t", "x", "s", "r", "z", "y", "tau", "xi", "theta", "eta", "zeta", "sigma")

# Conditions that are said in a word.
WORDS = ("periodic", "regular", "dirichlet", "neumann", "dirichlet_neumann", "neumann_dirichlet")

GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρστφχψωΓΔΘΛΞΣΦΨΩ",
        (
            "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho "
            "sigma tau phi chi psi omega Gamma Delta Theta Lambda Xi Sigma Phi Psi Omega"
        ).split(),
        strict=True,
    )
)
GREEK_VARIANTS = {
    "µ": "mu",
    "ϵ": "epsilon",
    "ϕ": "phi",
    "ϑ": "theta",
    "ϱ": "rho",
    "∆": "Delta",
    "∂": "partial",
    "varrho": "rho",
    "varepsilon": "epsilon",
    "varphi": "phi",
    "vartheta": "theta",
}

# Spelling -> (terminal of the grammar, value).
SYMBOLS = {
    spelling: (terminal, value)
    for terminal, value, spellings in (
        ("SIGN", "add", "+"),
        ("SIGN", "sub", "- − – — ‐ ‑"),
        ("TIMES", "mul", r"* .* · ⋅ × ∗ ∙ \cdot \times \ast"),
        ("TIMES", "div", r"/ ./ ÷ ∕ ⁄ \div"),
        ("_POWER", "^", "^ ** .^ ˆ"),
        ("COMPARE", "lt", r"< \lt"),
        ("COMPARE", "gt", r"> \gt"),
        ("COMPARE", "le", r"<= ≤ ⩽ \le \leq \leqslant"),
        ("COMPARE", "ge", r">= ≥ ⩾ \ge \geq \geqslant"),
        ("AND", "and", r"& && and ∧ \land \wedge"),
        ("OR", "or", r"or ∨ \lor \vee"),
        ("_OPEN", "(", "("),
        ("_OPEN", "[", "["),
        ("_OPEN", "{", r"{ \{ \lbrace"),
        ("_CLOSE", "(", ")"),
        ("_CLOSE", "[", "]"),
        ("_CLOSE", "{", r"} \} \rbrace"),
        ("_BAR", "|", r"| ∣ \vert \lvert \rvert"),
        ("_COMMA", ",", ","),
        ("EQUALS", "=", r"= == := ≔ ≡ ⩵ \coloneqq \equiv"),
        ("STOP", ".", "."),
        ("_NOT", "~", r"~ ¬ \neg \lnot"),
        ("_OVER", "over", r"\over"),
        ("_DERIVE", "derive", r"\derive"),
        ("_METHOD", "diff", ".diff"),
        ("NORM", "‖", r"‖ ∥ \| \Vert \lVert \rVert"),
        ("SEMICOLON", ";", ";"),
        ("_BELOW", "_", "_"),
        ("_PRIME", "'", r"' ′ ’ ´ ʹ \prime"),
        ("_FRAC", "frac", r"\frac \dfrac \tfrac \cfrac \nicefrac"),
        ("_INTEGRAL", "int", r"\int ∫"),
        ("NAME", "sqrt", "√"),
        ("NAME", "cbrt", "∛"),
        ("NAME", "pm", "±"),
        ("NAME", "lfloor", "⌊"),
        ("NAME", "rfloor", "⌋"),
        ("NAME", "lceil", "⌈"),
        ("NAME", "rceil", "⌉"),
        ("NAME", "in", "∈"),
        ("NAME", "forall", "∀"),
        ("NAME", "infty", "∞"),
        ("NAME", "nabla", "∇"),
        ("NAME", "d", r"\dd"),
    )
    for spelling in spellings.split()
}

SPELLING = {terminal: spelling for spelling, terminal in reversed(SYMBOLS.items())}  # the first

PRIMES = {"″": 2, "‴": 3, "⁗": 4, "\u0307": 1, "\u0308": 2}  # and dots above
SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᐟᵗᵘˣʸⁿᵖᵃᵏ", string.digits + "+-()/tuxynpak", strict=True))
SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉ₓₜᵣₚ", string.digits + "xtrp", strict=True))
FRACTIONS = {"½": (1, 2), "⅓": (1, 3), "⅔": (2, 3), "¼": (1, 4), "¾": (3, 4)}


_PARAMETER = re.compile(r"[A-Za-z][A-Za-z0-9]{0,19}(?:_[A-Za-z0-9]{1,10})?")


def has_parameter_form(name: str) -> bool:
    return bool(_PARAMETER.fullmatch(name))


def is_parameter_name(name: str) -> bool:
    taken = name in ("t", "u", "H", "pi", "lambda", "and", "or") or name in RESERVED
    return has_parameter_form(name) and not taken


def standard_name(name: str) -> str:
    """One spelling for α, \\alpha and alpha, and for a₁, a_{1} and a_1."""
    name = re.sub(r"[{}]|(?<=\{)\s+|\s+(?=\})", "", name.removeprefix("\\"))
    stem = name.rstrip("".join(SUBSCRIPTS))
    digits = "".join(SUBSCRIPTS[letter] for letter in name[len(stem) :])
    stem, mark, index = stem.partition("_")
    stem = GREEK.get(stem) or GREEK_VARIANTS.get(stem, stem)
    return stem + mark + index + ("_" + digits if digits else "")
