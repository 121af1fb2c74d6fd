"""One self-contained HTML file: the problem, the page's graphs and its tables."""

from importlib.resources import files

from jinja2 import Environment
from latex2mathml.converter import convert
from plotly.offline import get_plotlyjs

from ..figures.overview import TITLES, overview_figures
from ..figures.style import themed
from ..studies.view import View
from ..version import __version__
from .documents import to_json
from .latex import problem_parts
from .summary import summarise
from .tables import bounds_table, eigenpair_table, missing_table, turning_table


def to_report(view: View) -> str:
    template = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    figures = overview_figures(view)
    shown = [table(view.accurate) for table in (eigenpair_table, turning_table, missing_table)]
    return (
        Environment(autoescape=True)
        .from_string(template)
        .render(
            version=__version__,
            formulas=[convert(rf"\displaystyle {part}") for part in problem_parts(view.problem)],
            summary=" ".join(summarise(view)),
            notices=view.notices,
            titles=TITLES,
            figures={name: themed(figure, dark=False) for name, figure in figures.items()},
            tables=[table for table in (*shown, bounds_table(view.bounds)) if table.rows],
            options=to_json(view.options.spelled()),
            plotly=get_plotlyjs(),
        )
    )
