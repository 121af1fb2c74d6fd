"""The paper's fixed-point iteration (its Algorithm 2), for any problem with a Green's function.

From u = ρ and λ = σ = ±1, repeat w = G f(u) Δs, λ = σρ/‖w‖∞, u = λw. Every node has the full
weight Δs, the ends too. That makes the error O(1/N); it is the published method, and it stays.

iteration    one step, on a grid
runs         steps until the stopping rule is met, or cannot be
result       the runs of a request, as a Result
"""

from .result import solve_paper
from .runs import history

__all__ = ["history", "solve_paper"]
