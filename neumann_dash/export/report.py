"""One self-contained HTML file: the problem, the page's graphs and its tables."""

from dataclasses import replace

from plotly.offline import get_plotlyjs

from ..figures.diagram.figure import diagram_figure
from ..figures.diagram.layers import layers_of
from ..figures.display import Display, preset_display
from ..figures.drawing.elements import Figure
from ..figures.drawing.lettering import minus
from ..figures.drawing.style import themed
from ..figures.functions import eigenfunction_figure, envelope_figure
from ..figures.iteration import residual_figure
from ..options.request import Scope
from ..results.digits import short
from ..results.records import Window
from ..studies.view import View
from ..version import __version__
from .documents import to_json
from .html import render
from .summary import found_sentence, theorem_sentence, window_text
from .tables import Table, bounds_table, eigenpair_table, missing_table, turning_table


def _display(view: View) -> Display:
    """The preset's layers and axes, for the solutions that the options ask for."""
    scope = view.options.scope
    return replace(
        preset_display(view.problem),
        positive=scope.positive,
        window=scope.window or Window(),
        selected_rho=view.rho,
        selected_lambda=next(iter(view.at_lambda), None),
    )


def _figures(view: View, display: Display) -> dict[str, Figure]:
    layers = layers_of(view, display)
    figures = {
        "eigenvalues": diagram_figure(
            view.accurate, display, selected=view.selected, layers=layers
        ),
        "eigenfunctions": eigenfunction_figure(view.selected, display, view.accurate),
    }
    if "paper" in display.layers:
        figures["residuals"] = residual_figure(view, display)
    if "bound" in display.layers and not view.at_lambda:
        figures["envelopes"] = envelope_figure(view.selected_bound)
    return {name: themed(figure, dark=False) for name, figure in figures.items()}


def _titles(view: View) -> dict[str, str]:
    where = (
        f"λ = {', '.join(map(short, view.at_lambda))}"
        if view.at_lambda
        else f"ρ = {short(view.rho)}"
    )
    return {
        "eigenvalues": "Eigenvalues",
        "eigenfunctions": f"Eigenfunctions at {minus(where)}",
        "residuals": "Errors of the paper's iteration",
        "envelopes": f"Envelopes at {where}",
    }


def _tables(view: View) -> list[Table]:
    tables = [eigenpair_table(view.selected)] if view.at_lambda else []
    tables += [table(view.accurate) for table in (eigenpair_table, turning_table, missing_table)]
    tables += [] if view.silence else [bounds_table(view.bounds)]
    return [table for table in tables if table.rows]


def _limits(scope: Scope) -> str:
    """A preset's view may have narrowed the question unasked, so the report says how."""
    ends = window_text(scope.window or Window())
    if not (ends or scope.positive):
        return ""
    within = f" with {minus(ends)}" if ends else ""
    return f"Only {'positive ' * scope.positive}solutions{within} were sought."


def to_report(view: View, display: Display | None = None) -> str:
    display = display or _display(view)
    if view.silence:
        display = replace(display, layers=frozenset())
    theorem = theorem_sentence(view)
    return render(
        "report.html",
        version=__version__,
        problem=view.problem,
        found=found_sentence(view),
        limits=_limits(view.options.scope),
        theorem=theorem,
        titles=_titles(view),
        figures=_figures(view, display),
        tables=_tables(view),
        notices=[notice for notice in view.notices if notice != theorem],
        unfinished=view.unfinished,  # last: it covers what has been computed
        options=to_json(view.options.spelled(exact=True)),
        plotly=get_plotlyjs(),
    )
