"""One candidate, from its values in doubles to a Proof."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from ..expressions.tree import U
from ..numerics.arrays import Array
from ..results.proofs import Proof
from .checker import NotProvedError, require
from .checker.balls import precision
from .checker.system import EIGENVALUE, Claim, System
from .checker.verification import Certificate, Theorem, outwards, verify
from .effort import Effort
from .guessing import Guess, first_guess
from .refining import certify

_RESERVES = (0, 16)  # further digits, for a second try
_GUARD_DIGITS = 2  # the bounds have so many more digits than were asked for
_NEAR = 1e-6  # a proof further than this from the candidate is of something else
_NOISE = 1e-10  # of the size of its effect on the equation: a λ within this of 0 has no digits
_SAMPLES = 64
_MOVED = "the candidate does not solve the problem closely enough to start a proof from"


@dataclass(frozen=True)
class Candidate:
    """An approximate eigenpair. `u` takes an array of points of the problem's interval."""

    rho: float
    eigenvalue: float
    u: Callable[[Array], Array]
    branch: str = ""


def prove_candidate(claim: Claim, candidate: Candidate, digits: int) -> Proof:
    """Raises OutOfTimeError when the ambient budget is spent."""
    proof = Proof(candidate.rho, candidate.eigenvalue, candidate.branch)
    try:
        theorem = _theorem(claim, candidate, digits)
    except NotProvedError as error:
        return replace(proof, reason=str(error))
    except ArithmeticError:  # in the doubles that prepare the certificate
        return replace(proof, reason="the numbers are too large or too small to start a proof from")
    low, high = _decimals(theorem.eigenvalue, digits)
    proof = replace(proof, proved=True, unique=theorem.unique, lambda_low=low, lambda_high=high)
    if claim.lambda_given:
        low, high = _decimals(theorem.norm, digits)
        proof = replace(proof, rho_low=low, rho_high=high)
    return proof


def _theorem(claim: Claim, candidate: Candidate, digits: int) -> Theorem:
    """The first that has the digits, or else the last that was proved."""
    theorem, failure = None, NotProvedError()
    for reserve in _RESERVES:
        try:
            certificate = certificate_for(claim, candidate, Effort(digits, candidate.rho, reserve))
        except NotProvedError as error:
            failure = error
            break
        try:
            theorem = verify(claim, certificate)
        except NotProvedError as error:
            failure = error
            continue
        low, high = theorem.norm if claim.lambda_given else theorem.eigenvalue
        if (high - low) * 10 ** (digits + 1) <= max(abs(low), abs(high)):
            break
    if theorem is None:
        raise failure
    require(math.isclose(theorem.norm[0], candidate.rho, rel_tol=_NEAR), _MOVED)
    return theorem


def certificate_for(claim: Claim, candidate: Candidate, effort: Effort) -> Certificate:
    require(
        0 < candidate.rho < math.inf and math.isfinite(candidate.eigenvalue),
        "the candidate is not finite",
    )
    with precision(effort.bits):
        system = System(claim)
        first = first_guess(system, candidate.u, candidate.eigenvalue, effort)
        certificate, refined = certify(system, first, effort)
        _check_near(first, refined)
        if not claim.lambda_given:
            column = 2 * len(certificate.cells)  # of λ, after u and u′ on each cell
            noise = _NOISE * float(certificate.radii[column]) / effort.radius
            moved = abs(float(refined.unknowns[EIGENVALUE]) - candidate.eigenvalue)
            require(moved <= _NEAR * abs(candidate.eigenvalue) + noise, _MOVED)
    return certificate


def _check_near(first: Guess, refined: Guess) -> None:
    """Else Newton's method would quietly mend a wrong candidate."""
    shares = [Fraction(j, _SAMPLES) for j in range(_SAMPLES + 1)]
    shares += [segment.centre for guess in (first, refined) for segment in guess.profile.segments]
    moved = max(abs(float(first.profile.at(s)[U] - refined.profile.at(s)[U])) for s in shares)
    require(moved <= _NEAR * first.sizes[U], _MOVED)


def _decimals(bounds: tuple[Fraction, Fraction], digits: int) -> tuple[str, str]:
    low, high = outwards(bounds, digits + _GUARD_DIGITS)
    return _text(low), _text(high)


def _text(number: Decimal) -> str:
    return f"{number:f}" if -6 <= number.adjusted() < 10 else f"{number:e}"
