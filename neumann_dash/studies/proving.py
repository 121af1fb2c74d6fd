"""How much a shared server proves."""

from dataclasses import dataclass

from ..options.limits import LOCAL, setting
from ..problems.values import Range

_WAITING_SHARE = 0.5  # of its processor time, for which a request may wait for a core besides
_STARTING_SECONDS = 10


@dataclass(frozen=True)
class ProofLimits:
    """`seconds` are of processor time, for one request. `at_once` counts those of all workers."""

    seconds: float
    digits: int
    at_once: int

    @property
    def wall_seconds(self) -> float:
        return (1 + _WAITING_SHARE) * self.seconds + _STARTING_SECONDS


def proof_limits() -> ProofLimits:
    return ProofLimits(
        seconds=setting("MAX_PROOF_SECONDS", 30, Range(0.01, LOCAL.seconds)),
        digits=int(setting("MAX_PROOF_DIGITS", 100, Range(20, 100, whole=True))),
        at_once=int(setting("MAX_PROOFS", 2, Range(0, 256, whole=True))),
    )
