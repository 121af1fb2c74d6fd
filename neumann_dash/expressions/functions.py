"""The functions of the language. To add one, add its entry here."""

from dataclasses import dataclass
from math import pi

import numpy as np

from . import interval_rules as rules
from .interval_rules import Rule, even, monotone, monotone_above, of_order
from .numeric import Value, special


@dataclass(frozen=True)
class Function:
    """A function of x, and perhaps of a constant order n before it.

    Formulas are patterns (see patterns.py), in which y is the function's own value. A function
    has either a `value`, a `slope` and a rule for its `range`, or is computed `through` others.
    """

    value: Value | None = None
    slope: str = "0"
    range: Rule = monotone
    through: str = ""
    spellings: str = ""  # besides its name, in lower case
    latex: str = ""  # a name, or a form with #1 and #2 for the arguments; else its name, upright
    parity: int = 0  # 1 if it is even, −1 if it is odd
    has_order: bool = False
    switch: str = ""  # it is not smooth where this is zero
    jumps: bool = False
    partial: bool = False  # undefined on a whole range
    poles: bool = False
    reserved: bool = True  # whether a parameter is barred from taking its name


def _bessel(letter: str, slope: str, range: Rule) -> Function:
    return Function(
        special(f"{letter}v"),
        slope.replace("Z", f"bessel{letter}"),
        range,
        spellings="iv" if letter == "i" else f"{letter}v {letter}n",  # SciPy's
        latex=rf"{letter.upper()}_{{#1}}\left(#2\right)",
        has_order=True,
        partial=True,
        reserved=False,
    )


def _airy(part: int, slope: str, spellings: str, latex: str) -> Function:
    rule = rules.airy(derivative=bool(part % 2))
    return Function(
        special("airy", part), slope, rule, spellings=spellings, latex=latex, reserved=False
    )


_BELOW_ONE = float(np.nextafter(1.0, 0.0))

FUNCTIONS = {
    "sin": Function(np.sin, "cos(x)", rules.wave(pi / 2), latex=r"\sin", parity=-1),
    "cos": Function(np.cos, "-sin(x)", rules.wave(0.0), latex=r"\cos", parity=1),
    "tan": Function(np.tan, "1 + y**2", rules.tangent, latex=r"\tan", parity=-1, poles=True),
    "sec": Function(through="1/cos(x)", latex=r"\sec"),
    "csc": Function(through="1/sin(x)", latex=r"\csc"),
    "cot": Function(through="cos(x)/sin(x)", latex=r"\cot"),
    "sinh": Function(np.sinh, "cosh(x)", latex=r"\sinh", parity=-1),
    "cosh": Function(np.cosh, "sinh(x)", even, latex=r"\cosh", parity=1),
    "tanh": Function(np.tanh, "1 - y**2", latex=r"\tanh", parity=-1),
    "sech": Function(through="1/cosh(x)"),
    "csch": Function(through="1/sinh(x)"),
    "coth": Function(through="1/tanh(x)", latex=r"\coth"),
    "asin": Function(
        np.arcsin, "1/sqrt(1 - x**2)", spellings="arcsin", latex=r"\arcsin", parity=-1, partial=True
    ),
    "acos": Function(
        np.arccos, "-(1/sqrt(1 - x**2))", spellings="arccos", latex=r"\arccos", partial=True
    ),
    "atan": Function(np.arctan, "1/(1 + x**2)", spellings="arctan", latex=r"\arctan", parity=-1),
    "asinh": Function(np.arcsinh, "1/sqrt(x**2 + 1)", spellings="arcsinh arsinh", parity=-1),
    "acosh": Function(np.arccosh, "1/sqrt(x**2 - 1)", spellings="arccosh arcosh", partial=True),
    "atanh": Function(
        np.arctanh,
        "1/(1 - x**2)",
        monotone_above(-1.0, _BELOW_ONE),
        spellings="arctanh artanh",
        parity=-1,
        partial=True,
    ),
    "exp": Function(np.exp, "y", latex=r"\exp"),
    "expm1": Function(np.expm1, "exp(x)"),
    "log": Function(
        np.log, "1/x", monotone_above(0.0), spellings="ln log_e", latex=r"\log", partial=True
    ),
    "log1p": Function(np.log1p, "1/(1 + x)", monotone_above(-1.0), partial=True),
    "log10": Function(through="log(x)/log(10)", spellings="log_10", latex=r"\log_{10}"),
    "log2": Function(through="log(x)/log(2)", spellings="log_2", latex=r"\log_{2}"),
    "sqrt": Function(np.sqrt, "0.5/y", latex=r"\sqrt{#1}", partial=True),
    "cbrt": Function(
        np.cbrt, "1/3/y**2", spellings="cuberoot", latex=r"\sqrt[3]{#1}", parity=-1, switch="x"
    ),
    "abs": Function(
        np.abs,
        "sign(x)",
        even,
        spellings="fabs absolute",
        latex=r"\left|#1\right|",
        parity=1,
        switch="x",
    ),
    "sign": Function(np.sign, spellings="sgn", parity=-1, switch="x", jumps=True),
    "floor": Function(
        np.floor, latex=r"\left\lfloor #1\right\rfloor ", switch="sin(pi*x)", jumps=True
    ),
    "ceil": Function(
        through="-floor(-x)", spellings="ceiling", latex=r"\left\lceil #1\right\rceil ", jumps=True
    ),
    "heaviside": Function(through="ge(x, 0)", spellings="step unitstep heavisidetheta", jumps=True),
    "erf": Function(special("erf"), "2/sqrt(pi)*exp(-x**2)", parity=-1),
    "erfc": Function(special("erfc"), "-2/sqrt(pi)*exp(-x**2)", reserved=False),
    "gamma": Function(
        special("gamma"), "y*digamma(x)", rules.gamma, latex=r"\Gamma", poles=True, reserved=False
    ),
    "digamma": Function(
        special("digamma"),
        "polygamma(1, x)",
        rules.digamma,
        latex=r"\psi",
        poles=True,
        reserved=False,
    ),
    "polygamma": Function(
        special("polygamma"),
        "polygamma(n + 1, x)",
        of_order(monotone_above(0.0)),
        latex=r"\psi^{(#1)}\left(#2\right)",
        has_order=True,
        poles=True,
        reserved=False,
    ),
    "besselj": _bessel("j", "(Z(n - 1, x) - Z(n + 1, x))/2", rules.bessel(first_kind=True)),
    "bessely": _bessel("y", "(Z(n - 1, x) - Z(n + 1, x))/2", rules.bessel(first_kind=False)),
    "besseli": _bessel("i", "(Z(n - 1, x) + Z(n + 1, x))/2", rules.bessel_i),
    "besselk": _bessel("k", "-(Z(n - 1, x) + Z(n + 1, x))/2", of_order(monotone_above(0.0))),
    "airyai": _airy(0, "airyaiprime(x)", "ai airy", r"\operatorname{Ai}"),
    "airyaiprime": _airy(1, "x*airyai(x)", "", r"\operatorname{Ai}'"),
    "airybi": _airy(2, "airybiprime(x)", "bi", r"\operatorname{Bi}"),
    "airybiprime": _airy(3, "x*airybi(x)", "", r"\operatorname{Bi}'"),
}
