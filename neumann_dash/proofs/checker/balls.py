"""Terms evaluated in ball arithmetic: at a ball, or along a truncated power series."""

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from threading import RLock

from flint import arb, arb_series, ctx, fmpq

from ...expressions.tree import PI, Node, walk
from . import NotProvedError, require
from .terms import fraction

Values = Mapping[Node, arb]
UNIT = arb(0, 1)  # [−1, 1]
_LONGEST_SERIES = 1000
_LARGEST_EXPONENT = 100_000  # of 2, in a number that is written out as a fraction
_settings = RLock()  # flint's precision is shared by all threads


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Balls are valid at any precision; it decides only how wide they are."""
    with _settings:
        before = ctx.prec, ctx.cap
        ctx.prec, ctx.cap = bits, _LONGEST_SERIES
        try:
            yield
        finally:
            ctx.prec, ctx.cap = before


def ball(value: Fraction) -> arb:
    return arb(fmpq(value.numerator, value.denominator))


def ends(x: arb) -> tuple[Fraction, Fraction]:
    """Two fractions between which the ball lies."""
    require(x.is_finite(), "a bound is not finite")
    parts = [(int(m), int(e)) for m, e in (x.mid().man_exp(), x.rad().man_exp())]
    require(all(abs(e) < _LARGEST_EXPONENT for _, e in parts), "a bound is too large or too small")
    middle, radius = (m * Fraction(2) ** e for m, e in parts)
    return middle - radius, middle + radius


def _either(a: arb_series, b: arb_series) -> arb_series:
    """Only the value is known, and no derivative."""
    return arb_series([a[0].union(b[0])], prec=1)


_RULES: dict[str, Callable[..., arb_series]] = {
    "add": operator.add,
    "mul": operator.mul,
    "neg": operator.neg,
    "either": _either,
    **{op: getattr(arb_series, op) for op in "inv exp log sin cos atan asin erf gamma".split()},
    "airyai": arb_series.airy_ai,
    "airybi": arb_series.airy_bi,
    "airyaiprime": arb_series.airy_ai_prime,
    "airybiprime": arb_series.airy_bi_prime,
}
# Where each function is analytic, if not everywhere. A series would hide a value outside: to
# flint, 0 times something undefined is 0.
_DOMAINS: dict[str, tuple[Callable[[arb], bool], str]] = {
    "inv": (lambda x: x > 0 or x < 0, "a divisor may be zero"),
    "log": (lambda x: x > 0, "the argument of a root, power or logarithm may not be positive"),
    "asin": (lambda x: abs(x) < 1, "the argument of asin or acos may reach ±1"),
    "gamma": (lambda x: x > 0, "the argument of gamma may not be positive"),
}


def extend(series: dict[Node, arb_series], terms: Iterable[Node], length: int) -> None:
    """Compute the series of each of these terms, which come after their arguments."""
    for term in terms:
        args = [series[arg] for arg in term.args]
        if term.op in _DOMAINS:
            inside, doubt = _DOMAINS[term.op]
            require(inside(args[0][0]), doubt)
        if term.op in _RULES:
            series[term] = _RULES[term.op](*args)
        elif (value := fraction(term)) is not None:
            series[term] = arb_series([ball(value)], prec=length)
        elif term is PI:
            series[term] = arb_series([arb.pi()], prec=length)
        elif term not in series:
            raise NotProvedError(f"there is no rigorous rule for {term.op} in this place")


def coefficients(series: arb_series, length: int) -> list[arb]:
    """flint gives 0 for a coefficient that it has not computed."""
    require(series.prec >= length, "a derivative that is needed may not exist")
    return [series[k] for k in range(length)]


def enclose(term: Node, values: Values) -> arb:
    """A ball that holds the term's value for all values of its leaves in these balls."""
    series = {leaf: arb_series([value], prec=1) for leaf, value in values.items()}
    extend(series, walk([term]), 1)
    return coefficients(series[term], 1)[0]
