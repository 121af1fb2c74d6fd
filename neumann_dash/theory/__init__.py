"""Bounds on λ, for any problem with a Green's function. docs/bounds.md derives them.

enclosure    interval arithmetic, tightened by subdivision
setting      what all norms share: the mesh, the kernel, and f in terms of its functionals
ball         the ranges of H and f over the ball ‖u‖∞ ≤ ρ
continuity   whether an expression jumps where a comparison in it does
hypotheses   which of Theorem 2.1's hypotheses fail, and why
theorem      F_low, F_up, and the paper's bound
threshold    ρ₀
shared_h     the worst value of H, taken outside the integral
two_point    the two-point test, and the search for a good one
sharper      `lower`, and `upper` by that test
bounds       all of these as one result
"""
