"""The names and symbols of the language, in the spellings that people paste."""

import string

# Spelling, in lower case -> operation.
FUNCTIONS = {
    **{
        name: name
        for name in (
            "sin cos tan sec csc cot sinh cosh tanh sech csch coth asin acos atan asinh acosh "
            "atanh exp expm1 log log1p log10 log2 sqrt cbrt abs sign erf floor ceil heaviside "
            "min max pow where int"
        ).split()
    },
    **{"arc" + name: "a" + name for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{"ar" + name: "a" + name for name in ("sinh", "cosh", "tanh")},
    **dict.fromkeys(("integrate", "nintegrate", "integral", "quad"), "int"),
    **dict.fromkeys(("trapz", "trapezoid"), "trapz"),
    **dict.fromkeys(("step", "unitstep", "heavisidetheta"), "heaviside"),
    **dict.fromkeys(("fabs", "absolute"), "abs"),
    **dict.fromkeys(("boole", "double"), "same"),
    "ln": "log",
    "log_e": "log",
    "log_10": "log10",
    "log_2": "log2",
    "sgn": "sign",
    "minimum": "min",
    "maximum": "max",
    "power": "pow",
    "ceiling": "ceil",
    "cuberoot": "cbrt",
    "if": "where",
}

# For names that people bring from elsewhere, where the nearest spelling would be bad advice.
ADVICE = {
    name: advice
    for names, advice in {
        "lambda": "λ already multiplies f, so leave it out",
        "omega rho epsilon": "f cannot see that option; type a value, or declare a parameter",
        "norm mean sum": "write an integral, such as int(u) or sqrt(int(u^2))",
        "piecewise begin": "write cases as where(t < 0.5, 1, 2)",
        "end": "write u(1) for the value at the right end",
        "cumtrapz cumsum": "an integral must have constant limits",
        "sinc": "write sin(x)/x",
        "lg": "write log10 or log2",
    }.items()
    for name in names.split()
}

VARIABLES = {"t": "t", "x": "t", "u": "u", "y": "u", "h": "H", "pi": "pi", "e": "e"}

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
    "ℯ": "e",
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
        ("_OPEN", "{", r"{ \{"),
        ("_CLOSE", "(", ")"),
        ("_CLOSE", "[", "]"),
        ("_CLOSE", "{", r"} \}"),
        ("_BAR", "|", r"| ∣ \vert \lvert \rvert"),
        ("_COMMA", ",", ","),
        ("EQUALS", "=", "= =="),
        ("SEMICOLON", ";", ";"),
        ("_BELOW", "_", "_"),
        ("_PRIME", "'", r"' ′ ’ \prime"),
        ("_FRAC", "frac", r"\frac \dfrac \tfrac"),
        ("_INTEGRAL", "int", r"\int ∫"),
        ("NAME", "sqrt", "√"),
    )
    for spelling in spellings.split()
}

SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ᵗᵘˣʸ", string.digits + "+-tuxy", strict=True))
SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉", string.digits, strict=True))
FRACTIONS = {"½": (1, 2), "⅓": (1, 3), "⅔": (2, 3), "¼": (1, 4), "¾": (3, 4)}


def standard_name(name: str) -> str:
    """One spelling for α, \\alpha and alpha, and for a₁, a_{1} and a_1."""
    name = name.removeprefix("\\").replace("{", "").replace("}", "")
    stem = name.rstrip("".join(SUBSCRIPTS))
    digits = "".join(SUBSCRIPTS[letter] for letter in name[len(stem) :])
    stem, mark, index = stem.partition("_")
    stem = GREEK.get(stem) or GREEK_VARIANTS.get(stem, stem)
    return stem + mark + index + ("_" + digits if digits else "")
