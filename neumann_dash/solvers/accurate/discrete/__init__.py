"""The discrete equation.

grid         states on one mesh, and their values; `points`, `norms` and `scales` measure them
collocation  the equation linearised at states; `linear` solves that, and `newton` iterates
flux         the unknowns of a p-Laplacian, in place of the coefficients of u
cusps        the nodes beside a zero of u, where R is infinitely steep
meshing      which panels are needed; `edges` that move with a solution, found by `switches`
domain       whether the equation is defined at a state
"""
