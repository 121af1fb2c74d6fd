"""Finding the curves of a problem: from λ = 0, from linear modes, and from a few shapes."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....budget import Budget, OutOfTimeError
from ....numerics.arrays import Array
from ....options.request import Scope
from ....problems.degenerate import ORDINARY
from ....problems.equation import Equation
from ....problems.problem import Problem
from ..discrete.collocation import Collocation
from ..discrete.meshing import NODES, base_mesh
from ..discrete.newton import Given
from ..discrete.norms import least_height
from ..following.course import Course, Start
from ..searching.plan import widened
from ..searching.shapes import from_shapes
from .diagram import Diagram
from .filling import fill
from .jumps import Rounded, jumps_in_u
from .modes import from_modes
from .network import MARGIN, EnoughForNow, Network
from .novelty import ROUGHLY_ALIKE
from .pencil import NO_LINEAR_PART, NoModesError
from .smallness import greatest_small_norm
from .spectrum import MAX_MODES, Selection, linear_modes
from .starts import from_rest, has_trivial_branch, is_resonant
from .turning_points import turning_points

_FAR = 3.0  # curves go on to this multiple of the greatest norm, once some may be coming back
_PATIENCE = 10.0  # and, having fallen below the least, until ρ has shrunk by this factor
_OUTSIDE = 1.5  # they are followed out of a window by this factor; the search covers their return
_OUTSIDE_GIVEN = 4.0  # and past a given λ by this one, as the search sees less of large norms
_STRAIGHT = 2.5  # a range of norms that is so much below 1 is nearly straight, and takes one step
_GAP_ROUNDS, _GAPS = 3, 4  # of shapes at norms that no curve reaches, and such norms in a round
_FIRST_ARCS = 200  # that are traced before anything is shown


@np.errstate(all="ignore")
def find_diagram(
    problem: Problem, norms: Sequence[float], scope: Scope, budget: Budget, thorough: bool = True
) -> Diagram:
    """The curves over these norms. Unless `thorough`, a long search is left undone."""
    norms = sorted(norms)
    diagram = Diagram(problem, scope, norms[0], norms[-1])
    given = Given.EIGENVALUE if scope.at_lambda else Given.NORM
    levels = np.array(sorted(scope.at_lambda) or norms)
    try:
        diagram.grid = grid = _base_grid(Equation.of(problem), diagram.high, budget)
        equation, resonant = grid.equation, is_resonant(grid)
        # For a typed linear equation, 0 is an eigenvalue like any other.
        diagram.resonant = resonant and not (equation.is_linear and problem.equation is not None)
        course = _course(diagram, given, levels, equation.is_linear_at_rest and not resonant)
        network = Network(diagram, grid, course, arcs_left=math.inf if thorough else _FIRST_ARCS)
        _Explorer(network, course).explore()
        if not diagram.cut_short:
            fill(diagram, grid, given, levels, course, thorough)
    except OutOfTimeError as error:
        diagram.cut_short = str(error)
    except EnoughForNow:
        diagram.search_pending = True
    diagram.turning_points = turning_points(diagram)
    return diagram


def _base_grid(equation: Equation, high: float, budget: Budget) -> Collocation:
    grid = Collocation(equation, base_mesh(equation), NODES, budget)
    if jumps_in_u(grid, MARGIN * least_height(grid, high)):
        return grid.of(Rounded(equation))
    return grid


def _course(diagram: Diagram, given: Given, levels: Array, keeps_sign: bool) -> Course:
    (low, high), factor = diagram.scope.lambda_ends, _OUTSIDE
    if given is Given.EIGENVALUE:
        low, high, factor = float(levels[0]), float(levels[-1]), _OUTSIDE_GIVEN
    return Course(
        given,
        levels,
        widened(diagram.low, diagram.high, MARGIN),
        widened(low, high, factor),
        _PATIENCE if math.isinf(high - low) else 1.0,
        diagram.scope.positive,
        keeps_sign,
        diagram.high,
    )


class _Explorer:
    def __init__(self, network: Network, course: Course) -> None:
        self.network, self.course = network, course
        self.diagram, self.grid = network.diagram, network.grid
        self._tried: set[float] = set()

    def explore(self) -> None:
        levels, equation = self.course.levels.tolist(), self.grid.equation
        try:
            self.network.waiting += self._starts()
        except NoModesError as error:
            self.diagram.no_modes = str(error)
        self.network.follow_waiting()
        # A linear problem's modes are all its solutions. Shapes add a few past `modes`, but
        # where eigenvalues can be multiple they would add mixtures too.
        led_by_modes = equation.is_linear and self.diagram.curves
        may_be_multiple = any(equation.singular) or not equation.is_separated
        if led_by_modes and (self._is_bounded() or may_be_multiple):
            return self.network.finish()
        tried = {levels[0], levels[len(levels) // 2], levels[-1]}
        if self.course.given is Given.NORM and self.course.keeps_sign:
            small = greatest_small_norm(self.diagram, self.grid, tried)
            tried = {rho for rho in tried if rho > small}
        self._try_shapes(tried)
        self.network.finish()
        for _ in range(_GAP_ROUNDS * (self.course.given is Given.NORM)):
            self._try_shapes(self._gaps())
        return self.network.finish()

    def _is_bounded(self) -> bool:
        return any(map(math.isfinite, self.course.eigenvalues))

    def _starts(self) -> list[Start]:
        diagram, grid, scope = self.diagram, self.grid, self.diagram.scope
        floor = min(_STRAIGHT * MARGIN * least_height(grid, diagram.high), 1.0)
        trivial = has_trivial_branch(grid)
        if trivial is None:
            raise NoModesError(NO_LINEAR_PART)
        diagram.trivial = trivial
        if not trivial:
            return [] if diagram.resonant else from_rest(grid, floor)
        if grid.equation.variables != ORDINARY:
            raise NoModesError(NO_LINEAR_PART)
        if not scope.modes and not self._is_bounded():
            return []
        # A curve may well bend into a window from a mode that lies outside it.
        levels = self.course.levels
        low, high = (
            scope.lambda_ends if self.course.given is Given.NORM else (levels[0], levels[-1])
        )
        lowest = 0 if grid.equation.is_linear else scope.modes
        selection = Selection(scope.modes, low, high, lowest, diagram.resonant)
        modes = linear_modes(grid, selection)
        diagram.more_modes = modes.more and math.isinf(high - low) and not scope.positive
        if modes.too_many:
            diagram.cut_short = f"the limit of {MAX_MODES} linear modes was reached"
        starts = from_modes(modes, diagram.low, floor)
        return [start for start in starts if not scope.positive or _is_positive(start)]

    def _gaps(self) -> set[float]:
        """The norms just past where a curve broke off, and some of those that no curve reaches."""
        norms, curves = self.course.levels.tolist(), self.diagram.curves
        spans = [span for curve in curves for span in curve.spans()]
        bare = [
            rho
            for rho in norms
            if rho not in self._tried and not any(a <= rho <= b for a, b in spans)
        ]
        beyond = {
            next((rho for rho in norms if rho > leg.ending.rho), norms[-1])
            for curve in curves
            for leg in curve.legs
            if leg.ending
        }
        return {*bare[:: len(bare) // _GAPS + 1], *sorted(beyond)[:_GAPS]}

    def _try_shapes(self, levels: set[float]) -> None:
        diagram, network, given = self.diagram, self.network, self.course.given
        fresh = np.array(sorted(levels - self._tried, reverse=True))
        if not len(fresh) or diagram.cut_short:
            return
        rough = from_shapes(self.grid, given, fresh, (diagram.low, diagram.high))
        low, high = self.course.eigenvalues if given is Given.NORM else self.course.norms
        other = rough.other(given)
        for seed in network.fresh(rough[(other >= low) & (other <= high)], given, ROUGHLY_ALIKE):
            if not self._is_bounded() and self.course.norms[1] < diagram.high * _FAR:
                # It may be a known curve, coming back.
                self.course = network.course = replace(
                    self.course, norms=(self.course.norms[0], diagram.high * _FAR), highest=math.inf
                )
                for curve in list(diagram.curves):
                    network.trace(curve)
                if network.knows(seed.point, given, seed.level):
                    network.follow_waiting()
                    continue
            network.add_through(seed, traced=diagram.low < diagram.high or not self._is_bounded())
            network.follow_waiting()
        self._tried |= levels


def _is_positive(start: Start) -> bool:
    grid = start.point.grid
    u = grid.values(start.point.z)
    return bool(u.min() > -ROUGHLY_ALIKE * u.max())
