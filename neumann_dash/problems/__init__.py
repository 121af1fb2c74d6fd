"""The problem, its equation and conditions compiled, its Hammerstein form, and the gallery."""
