"""What a figure is to show of a result."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..problems import gallery
from ..problems.arguments import PROBLEM_KEYS
from ..problems.problem import Problem
from ..results.records import Eigenpair, Window, ends_of

LAYERS = {"paper": "Paper's iteration", "bound": "Paper's bound", "band": "Sharper band"}
_DEFINING = [key for key in PROBLEM_KEYS if key != "omega"]  # ω moves, as a parameter does
Ends = tuple[float, float]


@dataclass(frozen=True)
class Display:
    """`layers` are those of LAYERS that are drawn; `hidden` are labels of branches that are not.

    The axis of λ spans `window`, and fits the curves at an end that it leaves open. `rho_axis` and
    `lambda_axis` overrule both: they hold a zoom, or a frame that is to stay while a parameter
    moves. With `swapped`, ρ runs upwards. With `narrow`, labels are placed to fit a phone.
    """

    layers: frozenset[str] = frozenset()
    hidden: frozenset[str] = frozenset()
    swapped: bool = False
    log_rho: bool = False
    log_lambda: bool = False
    positive: bool = False
    window: Window = Window()  # noqa: RUF009 (it is frozen)
    rho_axis: Ends | None = None
    lambda_axis: Ends | None = None
    selected_rho: float | None = None
    selected_lambda: float | None = None
    narrow: bool = False

    def admits(self, pair: Eigenpair) -> bool:
        low, high = ends_of(self.window)
        return low <= pair.eigenvalue <= high and (pair.positive or not self.positive)


def _view(problem: Problem) -> dict[str, Any]:
    """An edited equation keeps the look, but no limit that could hide its solutions."""
    view, preset = gallery.entry(problem.preset).view, Problem(preset=problem.preset)
    if all(getattr(problem, key) == getattr(preset, key) for key in _DEFINING):
        return view
    kept = ("swap",) if problem.equation else ("swap", "layers")
    return {key: view[key] for key in kept if key in view}


def with_preset_scope(given: Mapping[str, Any], problem: Problem) -> dict[str, Any]:
    """The options, with the window and `only` of the preset's view where they set none."""
    view, window = _view(problem), ("lambda_min", "lambda_max")
    keys = ("only",) if {*window, "at_lambda"} & set(given) else ("only", *window)
    return {key: view[key] for key in keys if key in view} | dict(given)


def preset_display(problem: Problem) -> Display:
    """The picture that the problem's preset promises."""
    view = _view(problem)
    return Display(
        frozenset(view.get("layers", ())),
        swapped=view.get("swap", False),
        log_rho=view.get("log_rho", False),
        log_lambda=view.get("log_lambda", False),
        positive=view.get("only") == "positive",
        window=Window(view.get("lambda_min"), view.get("lambda_max")),
        selected_lambda=view.get("selected_lambda"),
    )
