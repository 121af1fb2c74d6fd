"""What `prove` gives back."""

from dataclasses import dataclass

from ..problems.problem import Problem
from ..problems.shown import ShownInNotebooks


@dataclass(frozen=True)
class Proof:
    """What was proved about one computed eigenpair: `rho`, `eigenvalue` and `branch` are its own.

    Where `proved`, a true eigenpair exists whose norm is exactly `given`, a text such as "1/3",
    with λ between the decimals `lambda_low` and `lambda_high`. With `at_lambda`, λ is `given`, and
    the norm lies between `rho_low` and `rho_high`. `unique` says that the pair is isolated.

    Otherwise the bounds are None, and `reason` says what stopped the proof. That is no evidence
    against the eigenpair.
    """

    rho: float
    eigenvalue: float
    branch: str
    proved: bool = False
    unique: bool = False
    lambda_low: str | None = None
    lambda_high: str | None = None
    reason: str | None = None
    rho_low: str | None = None
    rho_high: str | None = None
    given: str = ""


@dataclass(frozen=True)
class Proofs(ShownInNotebooks):
    """One Proof for each eigenpair that was found, of which the first `tried` have had their turn.

    `complete` is False where the search or the proofs were cut short.
    """

    problem: Problem
    proofs: tuple[Proof, ...]
    digits: int
    tried: int
    notices: tuple[str, ...] = ()
    complete: bool = True
    at_lambda: tuple[float, ...] = ()

    @property
    def all_proved(self) -> bool:
        """Whether every eigenpair that was found is proved."""
        return all(proof.proved for proof in self.proofs)
