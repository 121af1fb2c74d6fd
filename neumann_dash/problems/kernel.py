"""Green's function of a typed operator L u = p u'' + q u' + r u, or why it has none."""

import numpy as np

from ..expressions.intervals import enclose
from ..expressions.program import Program
from ..expressions.tree import ZERO, Node, T, make
from ..numerics.arrays import Array
from ..numerics.green import Kernel
from ..numerics.homogeneous import ClosedForm, Solutions, Spectral, Start, UnresolvedError
from ..numerics.panels import NARROWEST
from .features import Features
from .formulas import Formulas

_NO_DIGIT = 0.1  # with this relative error in k, resonance cannot be told from rounding
_HUGE_DRIFT = 600.0  # e-foldings of the Wronskian, by which k can overflow with no resonance
_CUTS = np.linspace(0.0, 1.0, 33)  # of a cell in which a coefficient may be singular
_MOST_CELLS = 4096  # if more than this many cannot be bounded, cutting them will not help
_STEADY = 1e-3  # a relative change across such a cell that no pole gives


class NoFormError(Exception):
    """The problem has no Hammerstein form, for the reason given."""


def green_function(
    formulas: Formulas, trees: tuple[Node, Node, Node], starts: tuple[Start, Start]
) -> Kernel:
    """From the trees of p, q and r, and the u and u' that the condition at each end allows."""
    (p, q, r), program = trees, Program(trees)

    def coefficients(t: Array) -> Array:
        values = np.empty((3, *t.shape))
        values[0], values[1], values[2] = program(t)
        return values

    solutions: Solutions
    try:
        if p is ZERO:
            raise NoFormError("the terms without λ hold no u''")
        if not (p.needs or q.needs or r.needs):
            solutions = ClosedForm(q.value / p.value, r.value / p.value, starts)
        else:
            if (pole := _singularity(make("div", make("add", q, r), p))) is not None:
                raise NoFormError(f"the equation is singular at t = {_short(formulas, pole)}")
            solutions = Spectral(coefficients, Features(trees, "equation").mesh, starts)
    except UnresolvedError as error:
        near = "" if error.place is None else f" near t = {_short(formulas, error.place)}"
        raise NoFormError(f"Green's function varies too fast to be computed{near}") from None
    kernel = Kernel(solutions, coefficients)
    if kernel.error >= _NO_DIGIT:
        if np.ptp(solutions.drift(solutions.mesh.edges)) > _HUGE_DRIFT:
            raise NoFormError("Green's function is too large to be computed, if there is one")
        raise NoFormError("the problem is at resonance, so there is no Green's function")
    return kernel


def _short(formulas: Formulas, t: float) -> str:
    """A place that is known to about 1e-9 of the interval, for a message."""
    return f"{formulas.place(round(t, 9)):.6g}"


def _singularity(tree: Node) -> float | None:
    """A place at which interval arithmetic cannot bound a function of t, on cells however small."""
    starts, width = np.zeros(1), 1.0
    while 0 < len(starts) <= _MOST_CELLS and width > NARROWEST:
        cuts = starts[:, None] + width * _CUTS
        low, high = enclose(tree, {T: (cuts[:, :-1], cuts[:, 1:])})
        starts, width = cuts[:, :-1][~np.isfinite(low + high)], width * _CUTS[1]
    if not len(starts):
        return None
    # Intervals overestimate, as for sqrt(t − t²) at 0. Beside a true pole the values differ too.
    before, after = Program([tree]).first(np.array([starts, starts + width]))
    wild = ~(np.abs(after - before) / (1 + np.abs(before)) <= _STEADY)
    return float(starts[wild][0]) if wild.any() else None
