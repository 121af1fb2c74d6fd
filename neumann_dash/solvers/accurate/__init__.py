"""The accurate solver: trace curves of solutions, search for more, and polish what was asked."""
