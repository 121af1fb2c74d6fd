"""The accurate solver: trace curves of solutions, search for more, and polish what was asked.

discrete/    the discrete equation: grids, the Newton step, meshing
following/   one curve, by continuation: its arcs, its turning points, and why it ends
searching/   solutions with no starting guess: from shapes, and by shooting across a region
finding/     the curves of a problem: their starts, the gaps between them, and polishing
result       a Result from a diagram, with its `listing` and its `notices`
resolution   the error against the degree

Its terms:

state        the Chebyshev coefficients of u, then λ
slope, bend  u' and u''; `by_u`, `by_slope` and `by_bend` are the derivatives of R by u and by these
height       the peak of |u|, whatever the norm
at rest      at λ = 0
level        a value of whichever of ρ and λ is given
point        a solution with its tangent; an arc joins two, and a leg is arcs in one direction
crossing     where a curve passes a level; polishing turns it into a solution at full precision
seed         a solution that a search found, through which a curve is then traced
switch       a function at whose zeros R has a kink or a jump
roughness    the error that a panel is estimated to cause, from its last coefficients
"""

from .finding.diagram import Diagram
from .finding.exploring import find_diagram
from .result import TRACING_SHARE, read_at, read_off

__all__ = ["TRACING_SHARE", "Diagram", "find_diagram", "read_at", "read_off"]
