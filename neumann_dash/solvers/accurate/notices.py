"""What a reader must know about a result of the accurate solver, in words."""

from collections.abc import Iterator, Sequence

from .discrete.newton import Given
from .finding.diagram import Diagram
from .finding.jumps import Rounded
from .following.endings import Ending


def ending_text(ending: Ending, given: Given = Given.NORM) -> str:
    verb = "ends" if ending.settled else "could not be followed further"
    also = f", λ ≈ {ending.eigenvalue:.4g}" * (given is Given.EIGENVALUE)
    return f"{verb} at ρ ≈ {ending.rho:.4g}{also}: {ending.reason}"


def notices(
    diagram: Diagram,
    given: Given,
    levels: Sequence[float],
    endings: Sequence[tuple[str, Ending]],
    cut_short: str | None,
) -> Iterator[str]:
    yield from diagram.problem.notices
    yield from _about_the_problem(diagram, given)
    yield from _continua(diagram, given, levels)
    yield from _about_the_search(diagram, given, levels)
    for label, ending in endings:
        yield f"Branch {label} {ending_text(ending, given)}."
    if cut_short:
        yield f"These are the eigenpairs found before {cut_short}; there may be more."


def _about_the_problem(diagram: Diagram, given: Given) -> Iterator[str]:
    if diagram.grid is None:
        return
    equation = diagram.grid.equation
    low, high = diagram.scope.lambda_ends
    if diagram.resonant and diagram.problem.equation is None:
        yield (
            "The problem is at resonance: λ = 0 solves it trivially, and is not listed. "
            "There is no Green's function, so the paper's method and the bounds do not apply."
        )
    elif diagram.resonant and low < 0 < high:
        yield "At λ = 0, a resonance, all multiples of one function solve it. They are not listed."
    if isinstance(equation, Rounded):
        name = "f" if equation.option == "f" else "The equation"
        yield (
            f"{name} jumps in u. The eigenpairs are those of {name.lower()} itself, but the curves "
            "are traced with the jump rounded off, and turning points where u meets it are not "
            "listed."
        )
    if equation.in_flux:
        yield (
            "The factor of u'' vanishes or is infinite where u' = 0. Of the turning points of such "
            "an equation, only folds are listed: no corners or branch points. The search can miss "
            "solutions that are flat or nearly constant."
        )
    if equation.variables.nonnegative:
        yield "The factor of u'' changes sign with u. Only solutions with u ≥ 0 are sought."
    elif equation.is_degenerate_at_zero:
        yield "The factor of u'' is 0 or infinite at u = 0: solutions that reach 0 may be missed."
    if equation.halved:
        yield (
            "The problem is periodic and free of t, so every shift of a solution is one too. "
            "One of each family is listed, with u' = 0 at the ends."
        )
    if any(leg.start.point.grid.pins for curve in diagram.curves for leg in curve.legs):
        yield (
            "Some eigenvalues are multiple, or too close to part. Independent eigenfunctions are "
            "listed for them; at a multiple one, every combination of these is a solution too."
        )
    if equation.is_linear and given is Given.EIGENVALUE:
        yield (
            "The problem is linear and homogeneous: at a given λ it has either no solution but "
            "u = 0, or every multiple of one. Give a norm to list its eigenvalues."
        )


def _continua(diagram: Diagram, given: Given, levels: Sequence[float]) -> Iterator[str]:
    other, advice = ("λ", "a value of λ") if given is Given.NORM else ("ρ", "a norm")
    for curve in diagram.curves:
        for level, (low, high) in curve.plateaus(given, levels).items():
            yield (
                f"Branch {curve.label} keeps {given.value} = {level:g} for {other} from about "
                f"{low:.3g} to {high:.3g} at least. That continuum is not listed: give {advice}."
            )


def _about_the_search(diagram: Diagram, given: Given, levels: Sequence[float]) -> Iterator[str]:
    found = {x: own for x in levels if (own := diagram.coverage.get((given, x)))}
    if given is Given.NORM and (diagram.more_modes or any(own.more for own in found.values())):
        yield "More eigenvalues lie beyond those listed: give a range of λ to find them."
    short = [(level, own) for level, own in found.items() if own.searched != own.wanted]
    if short:
        (level, own), other = short[-1], "λ" if given is Given.NORM else "norms"
        where = f"{given.value} = {level:g}" + f" (and {len(short) - 1} more)" * (len(short) > 1)
        part = (
            own.searched and f"only for {other} from {own.searched[0]:.4g} to {own.searched[1]:.4g}"
        )
        yield (
            f"At {where}, solutions can have too many waves for the search, which ran "
            f"{part or 'only from a few shapes'}. Others may exist."
        )
    if diagram.no_modes and diagram.scope.window is None and given is Given.NORM:
        yield (
            f"No branch starts at a linear mode, as {diagram.no_modes}. "
            "The curves are those that the search found; higher modes may exist."
        )
