"""The discrete equation: collocation, its linear system, meshing, and Newton's method."""
