"""`plot`: the page's diagram, for the library."""

from typing import TYPE_CHECKING

from ..errors import InputError
from ..problems.values import choice
from ..results.records import Result, Window

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_KINDS = ("diagram", "eigenfunctions")


def plot(
    result: Result,
    kind: str = "diagram",
    *,
    lambda_min: float | str | None = None,
    lambda_max: float | str | None = None,
    only: str = "all",
    swap: bool = False,
    log_rho: bool = False,
    log_lambda: bool = False,
    pinned: Result | None = None,
) -> "Figure":
    """A Plotly figure of λ against ρ, or with `kind="eigenfunctions"` of every u in the result.

    `lambda_min`, `lambda_max` and `only` limit what is shown. `swap` makes ρ run upwards, and
    `pinned` is another result, drawn in grey behind this one.
    """
    from plotly.graph_objects import Figure

    from ..options.checking import read_options
    from .diagram.figure import diagram_figure
    from .display import Display
    from .drawing.style import themed
    from .functions import eigenfunction_figure

    for name, given in (("result", result), ("pinned", pinned or result)):
        if not isinstance(given, Result):
            raise InputError(name, "must be a Result, as `solve` gives")
    limits = {"lambda_min": lambda_min, "lambda_max": lambda_max, "only": only}
    scope = read_options({key: x for key, x in limits.items() if x is not None}).scope
    display = Display(
        swapped=swap,
        log_rho=log_rho,
        log_lambda=log_lambda,
        positive=scope.positive,
        window=scope.window or Window(),
        selected_lambda=result.at_lambda[0] if len(result.at_lambda) == 1 else None,
    )
    if choice("kind", kind, _KINDS) == "diagram":
        figure = diagram_figure(result, display, pinned=pinned)
    else:
        figure = eigenfunction_figure(result, display)
    return Figure(themed(figure, dark=False))
