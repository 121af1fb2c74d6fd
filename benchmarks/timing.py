"""Timing two things side by side, and a row of the table."""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import median
from time import perf_counter


@dataclass(frozen=True)
class Row:
    measure: str
    relation: str  # "≥" or "≤"
    target: float
    value: float
    details: str

    def __str__(self) -> str:
        met = self.value >= self.target if self.relation == "≥" else self.value <= self.target
        value = f"{self.value:.3g}" + ("" if met else " **missed**")
        return f"| {self.measure} | {self.relation} {self.target:g} | {value} | {self.details} |"


def seconds(work: Callable[[], object]) -> float:
    start = perf_counter()
    work()
    return perf_counter() - start


def ratio(
    first: Callable[[], object], second: Callable[[], object], rounds: int = 15
) -> tuple[float, str]:
    """The median time of one over that of the other, taken in turns after one round to warm up."""
    pairs = [(seconds(first), seconds(second)) for _ in range(rounds + 1)][1:]
    top, bottom = (median(times) for times in zip(*pairs, strict=True))
    return top / bottom, f"{1e3 * top:,.1f} ms / {1e3 * bottom:,.1f} ms"
