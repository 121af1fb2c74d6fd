"""The accurate solver: trace curves of solutions, search for more, polish each crossing of a norm.

collocation  the discrete equations
linear       the linear system of a Newton step
newton       Newton's method under a condition
meshing      which panels a solution needs
arcs         points of a curve, and the arcs between them
starts       where curves begin
tracing      following one curve
turns        locating folds, corners and branch points
search       solutions that no start leads to
polish       crossings of a norm, to full precision
jumps        an f that jumps in u
curves       a traced curve, and where it crosses a norm
diagram      starts, tracing and search, in order
resolution   the error against the degree
report       a Result from a diagram
"""
