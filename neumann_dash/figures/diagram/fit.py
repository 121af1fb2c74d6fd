"""The range of λ in which a diagram shows the most."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...numerics.arrays import Array
from ...results.records import Eigenpair, Result, TurningPoint, ends_of
from ..curves import Curve, curves_of
from ..display import Display, Ends
from ..drawing.scales import Scale, fitted, with_ends
from .branches import shown_part
from .frame import Frame, rho_scale

_MARGIN = 0.06
_MARGIN_FOR_BOUNDS = 0.22  # room to see the bounds part from the curves
_RUNAWAY = 100  # a curve runs away if it goes this many times as far as the others
_RUNAWAY_FROM_FOLD = 8  # or this many, if they have a turning point to show
_PAST = 1.25  # times the greatest norm found
_ROOM = 0.5  # for a runaway curve, as a share of the others' range


def _values(curve: Curve, result: Result, rho: Scale, display: Display) -> Array:
    """The λ of a curve within the range of ρ and the window.

    It may run off to infinity between two norms, so beyond its solved points it can at most
    treble their range.
    """
    points: list[Eigenpair | TurningPoint] = [*curve.pairs, *curve.turns]
    solved = np.array([point.eigenvalue for point in points if rho.holds(point.rho)])
    traced: Array = np.empty(0)
    if curve.branches:
        part = shown_part(curve.branches[0], display.positive)
        traced = part.eigenvalue[(part.rho >= rho.low) & (part.rho <= rho.high)]
    if len(solved) > 2 and len(result.rho) > 2:
        reach = fitted(solved, display.log_lambda, 1.0)
        traced = traced[(traced >= reach.low) & (traced <= reach.high)]
    values = np.concatenate([solved, traced])
    low, high = ends_of(display.window)
    return values[(values >= low) & (values <= high)]


def _without_runaways(values: list[Array], turning: list[bool]) -> Array:
    """A curve that leaves the others far behind is followed only a little way past them."""
    order = np.argsort([np.abs(own).max() for own in values]).tolist()
    for count in range(1, len(order)):
        near = np.concatenate([values[k] for k in order[:count]])
        far, size = [values[k] for k in order[count:]], np.abs(near).max()
        ratio = _RUNAWAY_FROM_FOLD if any(turning[k] for k in order[:count]) else _RUNAWAY
        if (
            size
            and np.abs(far[0]).max() > ratio * size
            and all(np.abs(v).min() <= size for v in far)
        ):
            room = _ROOM * size
            return np.concatenate(values).clip(min(near.min(), 0) - room, max(near.max(), 0) + room)
    return np.concatenate([np.empty(0), *values])


def _norms(result: Result) -> Sequence[float]:
    """The search at a given λ spans many decades: show as far as it found something."""
    if not (result.at_lambda and result.eigenpairs):
        return result.rho
    return result.rho[0], min(result.rho[-1], _PAST * max(p.rho for p in result.eigenpairs))


def frame_of(result: Result, curves: Sequence[Curve], display: Display, bounded: bool) -> Frame:
    """The eigenvalues alone set the axis, since the paper's bound goes to infinity at ρ₀."""
    rho = rho_scale(_norms(result), display)
    if any(curve.pairs for curve in curves):  # the others may lie outside the window asked for
        curves = [curve for curve in curves if curve.pairs or curve.turns]
    shown = [(_values(c, result, rho, display), c) for c in curves if not c.is_hidden(display)]
    values = [own for own, _ in shown if len(own)]
    turning = [any(rho.holds(turn.rho) for turn in c.turns) for own, c in shown if len(own)]
    every = np.concatenate([np.empty(0), *values])
    kept = every if display.log_lambda else _without_runaways(values, turning)
    fit = fitted(kept, display.log_lambda, _MARGIN_FOR_BOUNDS if bounded else _MARGIN)
    ends = display.lambda_axis or (display.window.lambda_min, display.window.lambda_max)
    return Frame(rho, with_ends(*ends, fit), display.swapped)


def fitted_lambda(result: Result, display: Display) -> Ends:
    """The range that the diagram would take, if `display` held none."""
    free = replace(display, lambda_axis=None)
    scale = frame_of(result, curves_of(result, display.positive), free, bounded=False).eigenvalue
    return scale.low, scale.high
