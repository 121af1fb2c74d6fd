"""How much one request may ask for."""

import os
from dataclasses import dataclass, fields
from typing import Any

from ..budget import DEFAULT_SECONDS
from ..problems.values import Range

FEWEST_PROOF_DIGITS, MOST_PROOF_DIGITS = 10, 100
_WAITING_SHARE = 0.5  # of its processor time, for which a request may wait for a core besides
_STARTING_SECONDS = 10


@dataclass(frozen=True)
class Limits:
    """The defaults are those of the library and the command line, and guard against slips only."""

    grid: int = 10_000_000
    points: int = 10_000
    samples: int = 10_000_000  # over all norms together
    map_points: int = 1000
    seconds: float = 86_400.0

    @property
    def default_seconds(self) -> float:
        return min(self.seconds, DEFAULT_SECONDS)


LOCAL = Limits()
SHARED = Limits(grid=100_000, points=200, samples=100_000, map_points=60, seconds=10.0)


def setting(name: str, default: float, allowed: Range) -> float:
    """A number from the environment variable NEUMANN_DASH_<name>."""
    variable = f"NEUMANN_DASH_{name}"
    return allowed.read(variable, os.environ[variable]) if os.environ.get(variable) else default


def server_limits() -> Limits:
    values: dict[str, Any] = {}
    for limit in fields(Limits):
        whole = limit.type is int
        allowed = Range(2 if whole else 0.01, getattr(LOCAL, limit.name), whole)
        value = setting(f"MAX_{limit.name.upper()}", getattr(SHARED, limit.name), allowed)
        values[limit.name] = int(value) if whole else value
    return Limits(**values)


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
        digits=int(
            setting("MAX_PROOF_DIGITS", MOST_PROOF_DIGITS, Range(20, MOST_PROOF_DIGITS, whole=True))
        ),
        at_once=int(setting("MAX_PROOFS", 2, Range(0, 256, whole=True))),
    )
