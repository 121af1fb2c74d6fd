"""Bounds on λ, for any problem. docs/bounds.md derives them.

enclosure    interval arithmetic, tightened by subdivision
ball         the ranges of H and f over the ball ‖u‖∞ ≤ ρ
continuity   whether an expression jumps where a comparison in it does
hypotheses   which of Theorem 2.1's hypotheses fail, and why
theorem      F_low, F_up, and the paper's bound
threshold    ρ₀
shared_h     the worst value of H, taken outside the integral
sharper      `lower`, and `upper` by the two-point test
bounds       all of these as one result
"""
