"""R(t, u, u', u'', λ, q) = 0 and its two conditions, compiled for the accurate solver."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ..expressions.derivative import derivative
from ..expressions.intervals import Interval, fault, point
from ..expressions.monomials import collected, same
from ..expressions.operations import JUMPS, apply
from ..expressions.program import Program
from ..expressions.tree import (
    DDU,
    DU,
    LAMBDA,
    LOCAL_INPUTS,
    ONE,
    ZERO,
    Node,
    T,
    U,
    functionals,
    make,
)
from ..numerics.arrays import Array
from ..numerics.signs import signed_power
from .boundary import PointForm, as_tree, drift_growth, half_period, point_form
from .degenerate import ORDINARY, Variables, regularised
from .features import Features, moving
from .formulas import Formulas
from .problem import Problem
from .statement import Regular
from .structure import OF_U, is_affine, is_linear, parity, substituted, terms

_POLE = 0.9  # the exponent 1 of u'/t, less the error of its estimate


@dataclass(frozen=True)
class Symmetry:
    """With (u, λ), (−u, eigenvalue · λ) is a solution too; its H is `functional` times H."""

    eigenvalue: int
    functional: int


class Equation(Features):
    """On [0, 1]. If `halved`, that stands for the first half of a period: see `half_period`.

    If it was degenerate, its u, u' and u'' stand for other variables: see `regularised`.
    """

    def __init__(
        self, formulas: Formulas, option: str, halved: bool = False, variables: Variables = ORDINARY
    ) -> None:
        self.formulas, self.option = formulas, option
        self.halved, self.variables = halved, variables
        self.in_flux = variables.flux != 1
        self.residual = formulas.residual
        self.conditions = [as_tree(condition, formulas) for condition in formulas.conditions]
        super().__init__([self.residual, *self.conditions], option)
        forms = [point_form(condition) for condition in self.conditions]
        # The usual conditions are fixed rows of the linear system, and need no functionals.
        fixed = all(forms) and not self.in_flux
        self.point_forms: tuple[PointForm, ...] = tuple(filter(None, forms)) if fixed else ()
        reported = [] if formulas.functional is None else [formulas.functional]
        unfixed = [] if self.point_forms else self.conditions
        self.functionals = functionals([self.residual, *reported, *unfixed])
        self.integrals = [q for q in self.functionals if q.op == "int"]
        self.inputs = [*LOCAL_INPUTS, *self.functionals]
        self.slopes = {x: derivative(self.residual, x) for x in self.inputs}
        self.is_local = all(self.slopes[q] is ZERO for q in self.functionals)
        self.uses_slope = DU in self._nodes
        self.jumps = any(map(is_jump_in_u, self._nodes))

    def __sizeof__(self) -> int:
        """Roughly, with its programs and derivatives."""
        return 1500 * len(self._nodes) * len(self.inputs)

    @staticmethod
    def of(problem: Problem) -> "Equation":
        return _compiled(problem.formulas, problem.statement.option)

    def _program(self, trees: Sequence[Node]) -> Program:
        return Program(trees, self.inputs)

    @cached_property
    def value(self) -> Program:
        return self._program([self.residual])

    @cached_property
    def terms(self) -> Program:
        """The summands of R."""
        return self._program(terms(self.residual))

    @cached_property
    def balance(self) -> Program:
        """R, its derivative by u'', and its summands."""
        return self._program([self.residual, self.slopes[DDU], *terms(self.residual)])

    @cached_property
    def rates(self) -> Program:
        """The derivatives of R by u, u' and λ, each over that by u''."""
        slopes = self.slopes
        return self._program([apply("div", slopes[x], slopes[DDU]) for x in (U, DU, LAMBDA)])

    @cached_property
    def linearised(self) -> Program:
        """R, and its derivative by each input."""
        return self._program([self.residual, *self.slopes.values()])

    @cached_property
    def slopes_at_rest(self) -> Program:
        return self._program([substituted(x, {LAMBDA: ZERO}) for x in self.slopes.values()])

    @cached_property
    def flux(self) -> Program:
        """u', or what stands for it."""
        return self._program([DU])

    @cached_property
    def integrands(self) -> dict[Node, Program]:
        return {q: self._program([q.args[0]]) for q in self.integrals}

    @cached_property
    def linearised_integrands(self) -> dict[Node, Program]:
        """Each integrand, and its derivative by each input that comes before the integral."""

        def program(q: Node) -> Program:
            earlier = self.inputs[: self.inputs.index(q)]
            return self._program([q.args[0], *(derivative(q.args[0], x) for x in earlier)])

        return {q: program(q) for q in self.integrals}

    @cached_property
    def linearised_conditions(self) -> list[Program]:
        """Each condition, and its derivatives by λ and by each functional."""
        variables = [LAMBDA, *self.functionals]
        return [
            self._program([tree, *(derivative(tree, x) for x in variables)])
            for tree in self.conditions
        ]

    @cached_property
    def _functional(self) -> Program | None:
        return self._program([self.formulas.functional]) if self.formulas.functional else None

    def H(self, inputs: Sequence[Any]) -> Any:
        """The value of the option H; None if nothing names it."""
        return self._functional and self._functional(0.0, *inputs)[0]

    @cached_property
    def moving_switches(self) -> Program | None:
        """The switches whose places depend on the solution."""
        trees = moving(list(self.switches.values()))
        return self._program(trees) if trees else None

    @cached_property
    def has_kinks(self) -> bool:
        """Or jumps: in u, or in a functional."""
        return any(not switch.needs <= {"t"} for switch in self.switches.values())

    @cached_property
    def moving_centres(self) -> Program | None:
        trees = moving(self.centres)
        return self._program(trees) if trees else None

    @cached_property
    def _at_rest(self) -> list[Node]:
        """R and the conditions for λ = 0."""
        return [substituted(tree, {LAMBDA: ZERO}) for tree in self._trees]

    @cached_property
    def at_rest(self) -> "Equation":
        """The problem for λ = 0, where it need not be finite for others."""
        residual, first, second = self._at_rest
        formulas = replace(
            self.formulas, residual=residual, conditions=(first, second), functional=None
        )
        return Equation(formulas, self.option, self.halved, self.variables)

    @cached_property
    def is_linear(self) -> bool:
        return self.variables == ORDINARY and all(map(is_linear, self._trees))

    @cached_property
    def is_linear_at_rest(self) -> bool:
        """Off resonance, λ = 0 then means u = 0, and so λ keeps its sign along a curve."""
        return not self.in_flux and all(map(is_linear, self._at_rest))

    @cached_property
    def is_degenerate_at_zero(self) -> bool:
        """Whether the factor of u'' vanishes, or is infinite, where u = 0."""
        return not same(collected(self.slopes[DDU], U).exponent, 0.0)

    @cached_property
    def has_cusp(self) -> bool:
        """Whether R is finite at u = 0 and infinitely steep, as a root of |u| is."""
        return self.has_domain_edge and -1 < collected(self.slopes[U], U).exponent < 0

    @cached_property
    def denominators(self) -> list[Program]:
        """Those that depend on u alone: no solution passes one of their zeros."""
        divisors = [node.args[1] for node in self._nodes if node.op == "div"]
        variables = [node for node in self._nodes if node.op == "pow"]
        bases = [node.args[0] for node in variables if node.args[1].value < 0]
        factors = [x.args[0] if x.op == "pow" else x for x in (*divisors, *bases)]
        return [Program([x], [U]) for x in dict.fromkeys(factors) if x.needs == {"u"}]

    @cached_property
    def is_affine_in_eigenvalue(self) -> bool:
        return all(is_affine(tree, LAMBDA) for tree in self._trees)

    @cached_property
    def symmetry(self) -> Symmetry | None:
        for sign, flipped in ((1, OF_U), (-1, OF_U | {"lambda"})):
            of_h = parity(self.formulas.functional or ZERO, flipped)
            if of_h and all(parity(tree, flipped) for tree in self._trees):
                return Symmetry(sign, of_h)
        return None

    @cached_property
    def is_separated(self) -> bool:
        """Whether each condition is about one end only."""
        inside = [functionals([tree]) for tree in self.conditions]
        return all(len({q.args[0] for q in own}) == 1 and own[0].op != "int" for own in inside)

    @cached_property
    def pinned(self) -> tuple[bool, bool]:
        """At which ends a condition gives the value of u."""
        inside = [functionals([tree]) for tree in self.conditions]
        return [make("at", ZERO)] in inside, [make("at", ONE)] in inside

    @cached_property
    def singular(self) -> tuple[bool, bool]:
        """The ends that are declared regular, or where u' has a factor like that of u'/t."""
        growth = drift_growth(self.formulas)
        left, right = (growth[k] > _POLE or Regular(k) in self.formulas.conditions for k in (0, 1))
        return left, right

    @cached_property
    def damped(self) -> tuple[bool, bool]:
        """At which ends Green's function vanishes: a defect near them hardly moves u."""
        return self.pinned[0] or self.singular[0], self.pinned[1] or self.singular[1]

    def local_rate(self, q: Array, height: Array | float) -> Array:
        """The q of v'' + qv = 0 near a solution of this height, from R_u/R_u''.

        In flux form, the slope that sets the factor of u'' itself grows with the number of waves.
        """
        if not self.in_flux:
            return q
        return signed_power(
            q / (self.variables.flux * np.abs(height) ** (self.variables.flux - 1)),
            2 / (1 + self.variables.flux),
        )

    def _tamed(self, weight: Node) -> Node:
        """At a singular end u is smooth though 1/t and 1/t² are not."""
        for singular, distance in zip(self.singular, (T, apply("sub", ONE, T)), strict=True):
            weight = apply("mul", weight, apply("mul", distance, distance)) if singular else weight
        return weight

    def fault(self, t: Array, ranges: Sequence[Interval]) -> str | None:
        """Why an integrand, R or a condition is not finite for inputs in these ranges, if so."""
        given = {T: point(t), **dict(zip(self.inputs, ranges, strict=True))}
        unfixed = [] if self.point_forms else self.conditions
        trees = [*(q.args[0] for q in self.integrals), self.residual, *unfixed]
        return next(filter(None, (fault(tree, given) for tree in trees)), None)


def is_jump_in_u(node: Node) -> bool:
    return node.op in JUMPS and bool(node.needs & {"u", "du"})


@lru_cache(maxsize=32)
def _compiled(formulas: Formulas, option: str) -> Equation:
    half = half_period(formulas)
    formulas, variables = regularised(half or formulas)
    return Equation(formulas, option, half is not None, variables)
