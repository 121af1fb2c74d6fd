"""The four graphs of the first screen. Only those that differ from what is shown are sent."""

import math
from dataclasses import astuple, dataclass, replace
from typing import Any

from ..errors import InputError
from ..figures.diagram.figure import diagram_figure
from ..figures.diagram.fit import fitted_lambda
from ..figures.diagram.layers import layers_of
from ..figures.display import Display, Ends
from ..figures.drawing.elements import Figure, figure, legend_above, note
from ..figures.drawing.lettering import minus
from ..figures.functions import eigenfunction_figure, envelope_figure
from ..figures.iteration import residual_figure
from ..problems.problem import Problem
from ..results.digits import short
from ..results.records import Result
from ..studies.view import View
from .protocol import Asked, Request, Shown, for_screen, key_of
from .service import Service
from .state import PageState, formulas_of, proofs_of, view_for

TITLES = {
    "eigenvalues": "Eigenvalues",
    "eigenfunctions": "Eigenfunctions",
    "residuals": "Errors of the paper's iteration",
    "envelopes": "Envelopes at the selected ρ",
}
PUT_OFF = "the server is busy: the paper's part follows in a moment"
_PANELS = {"residuals": "paper", "envelopes": "bound"}  # the layer that each goes with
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


def _sorted(display: Display) -> list[object]:
    """Sets print in an order that differs between workers."""
    return [sorted(x) if isinstance(x, frozenset) else x for x in astuple(display)]


def _found(result: Result) -> tuple[object, ...]:
    return len(result.eigenpairs), [(branch.label, len(branch.rho)) for branch in result.branches]


def _pinned(state: PageState, request: Request, service: Service) -> tuple[View | None, str]:
    if not state.pin:
        return None, ""
    try:
        view = view_for({"query": state.pin, "thorough": bool(request.get("thorough"))}, service)[1]
    except InputError as error:
        raise InputError("pin", f"the pinned diagram cannot be drawn, as {error}") from None
    own, now = _numbers(view.problem), _numbers(state.options.problem)
    differences = [f"{name} = {short(x)}" for name, x in own.items() if now.get(name, x) != x]
    is_alike = formulas_of(view.problem) == formulas_of(state.options.problem) and differences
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
    return bool(display.layers & set(_PANELS.values()))


def functions(selected: Result, view: View, display: Display, asked: Asked) -> Figure:
    drawn = eigenfunction_figure(selected, display, view.accurate)
    return drawn if _is_crowded(display) and not asked.get("touch") else legend_above(drawn)


class _Drawing:
    """The graphs of one request. Each has a key, made of all that it depends on."""

    def __init__(self, state: PageState, view: View, request: Request, service: Service) -> None:
        options, display = state.options, state.display
        self.state, self.view, self.request = state, view, request
        self.proofs = proofs_of(state, request)
        self.pinned, self.pinned_name = _pinned(state, request, service)
        scope = view.scope
        axes = replace(display, layers=frozenset(), selected_rho=None, selected_lambda=None)
        self.curves = key_of(options.problem, options.norms, scope)
        self.family = key_of(
            formulas_of(options.problem), options.norms, scope, _sorted(axes), request.get("fits")
        )
        self.held = _held(view.accurate, display, request, self.curves, self.family)
        self.layers = frozenset() if view.theory_put_off else display.layers
        self.band_key = key_of(options.problem, options.span, display.swapped, display.log_lambda)
        kept = request.get("band")
        self.kept_band = kept["trace"] if kept and kept["key"] == self.band_key else None

    def keys(self) -> dict[str, str]:
        """Those of the graphs that are in view. A search that adds nothing changes none."""
        view, display = self.view, self.state.display
        screen = (self.request.get("dark"), self.request.get("touch"))
        found = (self.curves, _found(view.accurate), _found(view.selected), view.complete, screen)
        paper = (_sorted(display), view.options.scheme, sorted(self.layers))
        pin = (self.state.pin, self.pinned and _found(self.pinned.accurate))
        depends = {
            "eigenvalues": (paper, self.family, self.held, pin, self.proofs),
            "eigenfunctions": (
                view.rho,
                view.at_lambda,
                sorted(display.hidden),
                _is_crowded(display),
            ),
            **{panel: paper for panel, layer in _PANELS.items() if layer in display.layers},
        }
        return {name: key_of(found, own) for name, own in depends.items()}

    def figure(self, name: str) -> Figure:
        view, display = self.view, self.state.display
        if name == "eigenvalues":
            return for_screen(self._diagram(), self.request)  # its zoom is in the link
        if name == "eigenfunctions":
            drawn = functions(view.selected, view, display, self.request)
        elif view.theory_put_off:
            drawn = figure([], {}, {}, PUT_OFF)
        elif name == "residuals":
            drawn = residual_figure(view, display)
        else:
            drawn = envelope_figure(view.selected_bound)
            if view.at_lambda and drawn["data"]:  # no control shows the selected ρ then
                drawn["data"].append(note(drawn["layout"]["meta"]["given"], "hint"))
        drawn = legend_above(drawn) if self.request.get("touch") else drawn
        return for_screen(drawn, self.request, self.family)

    def _diagram(self) -> Figure:
        view, display = self.view, self.state.display
        axis, narrow = self.held or display.lambda_axis, bool(self.request.get("touch"))
        display = replace(display, layers=self.layers, lambda_axis=axis, narrow=narrow)
        # The page says that a search goes on. A note in the legend would make the axes jump.
        is_searching = view.search_pending and view.complete
        drawn = diagram_figure(
            replace(view.accurate, complete=True) if is_searching else view.accurate,
            display,
            selected=view.selected,
            layers=layers_of(view, display, "band" in self.layers and view.band_is_ready),
            pinned=self.pinned.accurate if self.pinned else None,
            pinned_name=self.pinned_name,
            proved=[(proof["rho"], proof["lambda"]) for proof in self.proofs],
        )
        if "band" in self.layers and self.kept_band:
            drawn["data"][0] = self.kept_band
        return drawn

    def band_to_come(self, ceiling: float) -> dict[str, Any]:
        is_missing = "band" in self.layers and not (self.kept_band or self.view.band_is_ready)
        request = {"query": self.request["query"], "key": self.band_key, "ceiling": ceiling}
        return {"band_missing": is_missing, "band_request": request}


def draw(state: PageState, view: View, request: Request, service: Service) -> Graphs:
    drawing, before = _Drawing(state, view, request, service), request.get("shown")
    keys, frame = (dict(before["graphs"]), before["frame"]) if before else ({}, [])
    wanted = drawing.keys()
    figures = {name: drawing.figure(name) for name, key in wanted.items() if key != keys.get(name)}
    keys |= {name: wanted[name] if view.complete else None for name in figures}
    views = filter(None, (view, drawing.pinned))
    to_come: dict[str, Any] = {
        "search_pending": view.theory_put_off or any(each.search_pending for each in views)
    }
    if "eigenvalues" in figures:
        meta = figures["eigenvalues"]["layout"]["meta"]
        frame = meta["lambda"]
        to_come |= drawing.band_to_come(meta["ceiling"])
    shown = Shown(
        graphs=keys,
        curves=drawing.curves,
        family=drawing.family,
        frame=frame,
        held=bool(drawing.held),
        thorough=not view.search_pending,
    )
    return Graphs(figures, shown, to_come)
