"""A link as it is understood: the options, and how their results are to be shown."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from ..api import read_request
from ..errors import InputError
from ..figures.display import LAYERS, Display, Ends
from ..options.limits import Limits
from ..options.links import read_query
from ..options.reader import RHO
from ..options.request import Options
from ..problems.problem import Problem
from ..problems.values import choice, constant
from ..results.records import Window
from ..studies.view import View
from .form import (
    MAX_QUERY,
    OPTIONAL,
    SWITCH,
    SWITCHES,
    TABS,
    VIEW_KEYS,
    hidden_layers,
    implied,
    without,
)
from .protocol import Asked, key_of
from .service import Service

# Options for which the page's own defaults hold: those of an example's view, or of a new problem.
_VIEWED = ("rho_min", "rho_max", "rho", "lambda_min", "lambda_max", "only", "at_lambda")


@dataclass(frozen=True)
class PageState:
    """`pin` is the query of the diagram that is drawn in grey, if there is one."""

    options: Options
    display: Display
    tab: str
    map_paper: bool
    pin: str

    @property
    def problem_key(self) -> str:
        """It tells pi/2 from its decimal, as a proof must."""
        problem = self.options.problem
        statement = problem.statement
        exact = [statement.text(each) for each in (*statement.interval, *statement.params.values())]
        return key_of(problem, statement.equation_text, exact)


def _zoom(raw: str) -> tuple[Ends | None, Ends | None]:
    if not raw:
        return None, None
    ends = [constant(part) for part in raw.split(",")[:5]]
    if len(ends) != 4 or not all(0 < high - low < math.inf for low, high in (ends[:2], ends[2:])):
        raise InputError("zoom", "must be the least and greatest ρ, and then those of λ")
    return (ends[0], ends[1]), (ends[2], ends[3])


def _display(view: Mapping[str, Any], switches: Mapping[str, bool], options: Options) -> Display:
    rho_axis, lambda_axis = _zoom(view["zoom"])
    at_lambda = options.scope.at_lambda
    return Display(
        layers=frozenset(LAYERS).difference(hidden_layers(view["hide"])),
        hidden=frozenset(filter(None, view["hide_branch"].split(","))),
        swapped=switches["swap"],
        log_rho=switches["log_rho"],
        log_lambda=switches["log_lambda"],
        positive=options.scope.positive,
        window=options.scope.window or Window(),
        rho_axis=rho_axis,
        lambda_axis=lambda_axis,
        selected_rho=None if at_lambda else options.selected_rho,
        selected_lambda=at_lambda[0] if at_lambda else None,
    )


@lru_cache(maxsize=16)  # the band and the open tab ask for the same again
def read_state(query: str, limits: Limits) -> PageState:
    if len(query) > MAX_QUERY:
        raise InputError("link", f"may be at most {MAX_QUERY:,} characters long")
    given = read_query(query, VIEW_KEYS)[0]
    usual = implied(given)
    view = {key: given.pop(key, usual[key]) for key in VIEW_KEYS}
    if "rho" in given:  # on the page it is the selected norm, and a slip in it has that name
        RHO.read("rho", given["rho"])
    if "selected_rho" in given:
        given.setdefault("rho", given.pop("selected_rho"))
    if "equation" in given and "points" not in given:
        given["points"] = min(int(usual["points"] or 0), limits.points)
    raw: dict[str, Any] = {key: usual[key] for key in _VIEWED} | given
    raw = {key: value for key, value in raw.items() if key not in OPTIONAL or _is_given(value)}
    if "equation" in raw and not _is_given(raw.get("conditions")):  # it may state its own
        raw.pop("conditions", None)
    raw["selected_rho"] = raw.pop("rho")
    if isinstance(raw.get("at_lambda"), list):
        raise InputError("at_lambda", "can be only one value on the page")
    if "envelope_rho" in raw:
        raw["envelope_rho"] = raw["envelope_rho"].replace(";", " ").replace(", ", " ").split()
    options = _read_options(raw, given, limits)
    switches = {key: bool(SWITCH.read(key, view[key])) for key in SWITCHES}
    tab = choice("tab", view["tab"], TABS)
    return PageState(
        options, _display(view, switches, options), tab, switches["map_paper"], view["pin"]
    )


def _is_given(value: object) -> bool:
    return value is not None and bool(str(value).strip())


def _read_options(raw: Mapping[str, Any], given: Mapping[str, Any], limits: Limits) -> Options:
    """Of the two ends of a range that is the wrong way round, blame the one that was typed."""
    try:
        return read_request(raw, limits)
    except InputError as error:
        least = error.option.removesuffix("_max") + "_min"
        if error.option in given or least not in given or not error.option.endswith("_max"):
            raise
        reason = f"must be less than {error.option}, which is {raw.get(error.option)}"
        raise InputError(least, reason) from None


def view_for(asked: Asked, service: Service) -> tuple[PageState, View]:
    state = read_state(asked["query"], service.limits)
    return state, View(state.options, service.cache, bool(asked.get("thorough")), service.limits)


def formulas_of(problem: Problem) -> tuple[object, ...]:
    """The problem but for ω, its parameters and its interval, which may depend on them."""
    texts = (problem.f, problem.H, problem.bc, problem.equation, problem.conditions)
    return problem.epsilon, *texts, problem.norm


def proofs_of(state: PageState, asked: Asked) -> list[dict[str, Any]]:
    """Those that the browser holds of this very problem."""
    proved = asked.get("proved")
    return proved["proofs"] if proved and proved["problem"] == state.problem_key else []


def by_norm(asked: Asked) -> Asked:
    """For the theorem and the paper's iteration, which know a norm and never a given λ."""
    return asked | {"query": without(asked["query"], "at_lambda") + "&at_lambda="}
