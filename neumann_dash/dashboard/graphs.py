"""The four graphs of the first screen. Only those that differ from what is shown are sent."""

import math
from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass, replace
from typing import Any

from ..errors import InputError
from ..figures.diagram import diagram_figure
from ..figures.display import Display, Ends
from ..figures.fit import fitted_lambda
from ..figures.functions import eigenfunction_figure, envelope_figure
from ..figures.iteration import residual_figure
from ..figures.layers import layers_of
from ..figures.lettering import minus
from ..figures.style import LEGEND_BESIDE, Figure
from ..problems.problem import Problem
from ..results.digits import short
from ..results.records import Result
from ..studies.view import View
from .protocol import Asked, Request, Shown, for_screen, key_of
from .service import Service
from .state import PageState, view_for

TITLES = {
    "eigenvalues": "Eigenvalues",
    "eigenfunctions": "Eigenfunctions",
    "residuals": "Errors of the paper's iteration",
    "envelopes": "Envelopes at the selected ρ",
}
# An axis that was held while a parameter moved gives way once the curves are hard to see: when
# less than the first share of their range is in it, or they fill less than the second of it.
_IN_SIGHT, _FILLED = 0.5, 0.2


@dataclass(frozen=True)
class Graphs:
    figures: dict[str, Figure]
    shown: Shown
    to_come: dict[str, Any]  # for the answer: whether the search goes on, and the band is missing


def _numbers(problem: Problem) -> dict[str, float]:
    return ({} if problem.omega is None else {"ω": problem.omega}) | dict(problem.params)


def _shape(problem: Problem) -> tuple[object, ...]:
    """The problem, but for its numbers."""
    texts = (problem.f, problem.H, problem.bc, problem.equation, problem.conditions)
    return problem.epsilon, *texts, problem.norm


def _sorted(display: Display) -> list[object]:
    """Sets print in an order that differs between workers."""
    return [sorted(x) if isinstance(x, frozenset) else x for x in astuple(display)]


def _pinned(state: PageState, request: Request, service: Service) -> tuple[View | None, str]:
    if not state.pin:
        return None, ""
    try:
        view = view_for({"query": state.pin, "thorough": bool(request.get("thorough"))}, service)[1]
    except InputError as error:
        raise InputError("pin", f"the pinned diagram cannot be drawn, as {error}") from None
    own, now = _numbers(view.problem), _numbers(state.options.problem)
    differences = [f"{name} = {short(x)}" for name, x in own.items() if now.get(name, x) != x]
    is_alike = _shape(view.problem) == _shape(state.options.problem) and differences
    return view, minus("pinned: " + ", ".join(differences[:2])) if is_alike else "pinned"


def _suits(frame: Ends, fit: Ends, log: bool) -> bool:
    (low, high), (bottom, top) = (
        [math.log(x) for x in ends] if log else ends for ends in (frame, fit)
    )
    common = min(high, top) - max(low, bottom)
    return common >= max(_IN_SIGHT * (top - bottom), _FILLED * (high - low))


def _held(
    result: Result, display: Display, request: Request, curves: str, family: str
) -> Ends | None:
    """The range of λ to keep from the screen, so that the curves move and not their frame."""
    shown, motion = request.get("shown"), request.get("motion")
    is_set = display.lambda_axis or None not in astuple(display.window)
    if not shown or shown["family"] != family or is_set:
        return None
    if not (shown["held"] if shown["curves"] == curves else motion):
        return None
    frame = (float(shown["frame"][0]), float(shown["frame"][1]))
    if motion == "drag" or _suits(frame, fitted_lambda(result, display), display.log_lambda):
        return frame
    return None


def _is_crowded(display: Display) -> bool:
    """Whether the eigenfunctions share their column with a panel of the paper's."""
    return bool(display.layers & {"paper", "bound"})


def functions(selected: Result, view: View, display: Display, asked: Asked) -> Figure:
    """In a tall panel or a narrow one, the legend goes above them and leaves them the width."""
    figure = eigenfunction_figure(selected, display, view.accurate)
    if asked.get("touch") or not _is_crowded(display):
        figure["layout"] = {k: v for k, v in figure["layout"].items() if k not in LEGEND_BESIDE}
    return figure


def draw(
    state: PageState,
    view: View,
    request: Request,
    service: Service,
    proofs: Sequence[dict[str, Any]],
) -> Graphs:
    options, display, before = state.options, state.display, request.get("shown")
    scope = replace(options.scope, at_lambda=())
    unselected = replace(display, selected_rho=None, selected_lambda=None)
    curves = key_of(options.problem, options.norms, scope)
    family = key_of(
        _shape(options.problem),
        options.norms,
        scope,
        _sorted(replace(unselected, layers=frozenset())),
        request.get("fits"),
    )
    held = _held(view.accurate, display, request, curves, family)
    pinned, pinned_name = _pinned(state, request, service)
    band_key = key_of(options.problem, options.span, display.swapped, display.log_lambda)
    kept = request.get("band")
    kept_band = kept["trace"] if kept and kept["key"] == band_key else None
    has_band = "band" in display.layers

    def diagram() -> Figure:
        figure = diagram_figure(
            view.accurate,
            replace(display, lambda_axis=held) if held else display,
            selected=view.selected,
            layers=layers_of(view, display, view.band_is_ready),
            pinned=pinned.accurate if pinned else None,
            pinned_name=pinned_name,
            proved=[(proof["rho"], proof["lambda"]) for proof in proofs],
        )
        if has_band and kept_band:
            figure["data"][0] = kept_band
        return figure

    common = (curves, view.search_pending, request.get("dark"), request.get("touch"))
    selection = (view.rho, view.at_lambda)
    pin = (state.pin, pinned and pinned.search_pending)
    builders: dict[str, tuple[Callable[[], Figure], object]] = {
        "eigenvalues": (diagram, (family, _sorted(display), held, options.scheme, pin, proofs)),
        "eigenfunctions": (
            lambda: functions(view.selected, view, display, request),
            (selection, sorted(display.hidden), _is_crowded(display)),
        ),
    }
    if "paper" in display.layers:
        scheme = (options.scheme, _sorted(display))
        builders["residuals"] = lambda: residual_figure(view, display), scheme
    if "bound" in display.layers:
        builders["envelopes"] = lambda: envelope_figure(view.selected_bound), view.rho

    keys = dict(before["graphs"]) if before else {}
    figures = {}
    for name, (build, depends) in builders.items():
        if keys.get(name) != (key := key_of(common, depends)):
            revision = None if name == "eigenvalues" else family  # its zoom is in the link
            figures[name] = for_screen(build(), request, revision)
            keys[name] = key if view.complete else None

    band: dict[str, Any] = {}
    frame = before["frame"] if before else []
    if "eigenvalues" in figures:
        meta = figures["eigenvalues"]["layout"]["meta"]
        frame = meta["lambda"]
        band = {
            "band_missing": has_band and not (kept_band or view.band_is_ready),
            "band_request": {
                "query": request["query"],
                "key": band_key,
                "ceiling": meta["ceiling"],
            },
        }
    shown = Shown(
        graphs=keys,
        curves=curves,
        family=family,
        frame=frame,
        held=bool(held),
        thorough=not view.search_pending,
    )
    searches = view.search_pending or bool(pinned and pinned.search_pending)
    return Graphs(figures, shown, band | {"search_pending": searches})
