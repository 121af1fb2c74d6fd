"""Tools that know nothing of the problem.

chebyshev, panels                   polynomials, and piecewise ones
homogeneous, green, integration     Green's function: its two solutions, itself, and applying it
roots, signs                        where and how often a sign changes
arrays                              the array types
"""
