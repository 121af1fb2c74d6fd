"""The accurate solver: trace curves of solutions, search for more, and polish what was asked.

discrete/    the discrete equation: collocation, the linear system, meshing, Newton's method
following/   one curve: its arcs, its turning points, and why it ends
searching/   solutions with no starting guess: from shapes, and by shooting across a region
finding/     the curves of a problem: their starts, the gaps between them, and polishing
result       a Result from a diagram: its listing, and its notices
resolution   the error against the degree
"""

from .finding.diagram import Diagram
from .finding.exploring import find_diagram
from .result import TRACING_SHARE, read_at, read_off

__all__ = ["TRACING_SHARE", "Diagram", "find_diagram", "read_at", "read_off"]
