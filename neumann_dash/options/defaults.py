"""What an option is where it is not given: the preset's value, or else a general one."""

from typing import Any

from ..problems import gallery
from ..problems.arguments import OMEGA
from ..problems.problem import Problem
from .parameter_map import around_omega
from .request import PROOF_DIGITS, Scheme, Scope

DEFAULTS: dict[str, Any] = {
    "method": "accurate",
    **vars(Scheme()),
    "modes": Scope().modes,
    "map_points": 40,
    "only": "all",
    "digits": PROOF_DIGITS,
    "map_axis": "rho",
}
_GENERAL_NORMS = {"rho_min": 0.1, "rho_max": 5, "points": 25, "selected_rho": 1}


def preset_options(name: str) -> dict[str, Any]:
    """Every option that a preset decides, as raw values."""
    own = DEFAULTS | _GENERAL_NORMS | gallery.entry(name).options
    if "omega" in own:
        low, high = around_omega(OMEGA.read("omega", own["omega"]))
        own = {"omega_min": low, "omega_max": high} | own
    return own


def defaults_for(problem: Problem) -> dict[str, Any]:
    """A typed equation takes only its norms from a preset that is in the paper's form."""
    own = preset_options(problem.preset)
    if problem.equation is None or "equation" in own:
        return own
    # The first example's norms suit its theorem, and no other equation.
    norms = _GENERAL_NORMS if problem.preset == gallery.DEFAULT else own
    return DEFAULTS | {key: norms[key] for key in _GENERAL_NORMS}
