"""A statement as u″ = F(t, u, u′, μ), with a list of unknown numbers μ: λ and the functionals."""

from dataclasses import dataclass, field

from ...expressions.tree import DDU, DU, LAMBDA, PI, H, Node, T, U, exact, fold, make, walk
from ...problems.statement import Equality, Regular, Statement
from . import NotProvedError, require
from .balls import enclose
from .language import jump, meaning
from .origin import Origin, radial_form
from .terms import ONE, ZERO, affine, div, mul, neg, rational, sub, substitute

EIGENVALUE = make("param", name="λ")
_POINT_VALUES = {"at": U, "slope_at": DU, "bend_at": DDU}


@dataclass(frozen=True)
class Claim:
    """That the problem has a solution whose norm, or else whose λ, is this typed constant."""

    statement: Statement
    norm: str
    value: Node
    lambda_given: bool = False


@dataclass(frozen=True)
class PointValue:
    """u, u′ or u″ at t = `place`, which is this `share` of the way along the interval."""

    state: Node
    place: Node
    share: Node


@dataclass
class System:
    """Each functional is an unknown, defined by its integrand or as a point value, inner ones
    first. The `equations` hold the unknowns alone, and are to vanish."""

    claim: Claim
    value: Node = field(init=False)
    start: Node = field(init=False)
    end: Node = field(init=False)
    acceleration: Node = field(init=False)
    origin: Origin | None = None
    functionals: dict[Node, Node | PointValue] = field(default_factory=dict)
    equations: list[Node] = field(default_factory=list)
    squared_norm: Node | None = None  # the unknown that is ∫u², for the L² norm

    def __post_init__(self) -> None:
        statement = self.claim.statement
        self.value = self._constant(self.claim.value)
        self.start, self.end = map(self._constant, statement.interval)
        require(enclose(self.length, {}) > 0, "the interval may be empty")
        parts = affine(self._difference(statement.equation), DDU)
        if parts is None:
            raise NotProvedError("the equation is not linear in u'', so cannot be solved for it")
        self.acceleration = neg(div(parts[1], parts[0]))
        self._add_conditions()
        self._add_second_derivatives()
        self._add_norm()

    @property
    def length(self) -> Node:
        return sub(self.end, self.start)

    @property
    def unknowns(self) -> list[Node]:
        return [*([] if self.claim.lambda_given else [EIGENVALUE]), *self.functionals]

    @property
    def integrands(self) -> dict[Node, Node]:
        return {q: g for q, g in self.functionals.items() if isinstance(g, Node)}

    @property
    def point_values(self) -> dict[Node, PointValue]:
        return {q: at for q, at in self.functionals.items() if isinstance(at, PointValue)}

    @property
    def prescribes_peak(self) -> bool:
        return self.claim.norm == "sup" and not self.claim.lambda_given

    def _add_conditions(self) -> None:
        conditions = self.claim.statement.conditions
        self.equations += [self._difference(c) for c in conditions if isinstance(c, Equality)]
        origin = radial_form(self.acceleration) if self.start is ZERO else None
        if origin is not None:
            slope = self._point_value(DU, ZERO)
            if Regular(0) in conditions and enclose(origin.k, {}) > 0:
                self.equations.append(slope)  # a finite u″ needs u′ = 0
            if slope in self.equations or neg(slope) in self.equations:
                self.origin = origin
        require(
            len(self.equations) == 2,
            "the only singular end that can be proved is that of u'' + (k/t) u' at t = 0",
        )

    def _add_second_derivatives(self) -> None:
        """u″(p) is F at p, provided that F is continuous."""
        for q, at in self.point_values.items():
            if at.state is DDU:
                jumps = any(term.op in ("jump", "floor") for term in walk([self.acceleration]))
                require(not jumps, "u'' is asked for at a point, and may jump")
                there = {state: self._point_value(state, at.place) for state in (U, DU)}
                self.equations.append(sub(q, substitute(self.acceleration, {T: at.place, **there})))

    def _add_norm(self) -> None:
        require(self.claim.norm in ("sup", "l2"), "there is no rigorous rule for this norm")
        if self.claim.norm == "l2":
            self.squared_norm = self._unknown(mul(U, U))
        if not self.claim.lambda_given:
            require(enclose(self.value, {}) > 0, "the norm may not be positive")
            if self.squared_norm is not None:
                self.equations.append(sub(self.squared_norm, mul(self.value, self.value)))

    def _difference(self, equality: Equality) -> Node:
        return sub(self._term(equality.left), self._term(equality.right))

    def _constant(self, typed: Node) -> Node:
        require(typed.needs <= {"param"}, "a constant is needed where there is none")
        return self._term(typed)

    def _term(self, typed: Node) -> Node:
        return fold(typed, self._translate)

    def _translate(self, node: Node, args: list[Node]) -> Node:
        statement = self.claim.statement
        if node in (T, U, DU, DDU, PI):
            return node
        if node is LAMBDA:
            return self.value if self.claim.lambda_given else EIGENVALUE
        if node is H and statement.H is not None:
            return self._term(statement.H)
        if node.op == "number":
            return rational(exact(node))
        if node.op == "param":
            return self._constant(statement.params[node.name])
        if node.op in _POINT_VALUES:
            return self._point_value(_POINT_VALUES[node.op], args[0])
        if node.op == "int":
            return self._integral(*args)
        return meaning(node.op, args)

    def _unknown(self, definition: Node | PointValue) -> Node:
        for q, known in self.functionals.items():
            if known == definition:
                return q
        q = make("param", name=f"#{len(self.functionals)}")
        self.functionals[q] = definition
        return q

    def _point_value(self, state: Node, place: Node) -> Node:
        return self._unknown(PointValue(state, place, self._share(place)))

    def _integral(self, body: Node, low: Node, high: Node) -> Node:
        """As one over the whole interval: of the body times [t > low] − [t > high]."""

        def past(place: Node, after: Node, before: Node) -> Node:
            share = self._share(place)
            if share in (ZERO, ONE):
                return after if share is ZERO else before
            return jump(sub(T, place), after, before)

        return self._unknown(past(low, past(high, ZERO, body), past(high, neg(body), ZERO)))

    def _share(self, place: Node) -> Node:
        if place in (self.start, self.end):
            return ZERO if place is self.start else ONE
        share = div(sub(place, self.start), self.length)
        value = enclose(share, {})
        require(
            value > 0 and value < 1,
            "a point may lie outside the interval; if it is an end, write it as the end is written",
        )
        return share
