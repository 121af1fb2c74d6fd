"""Finding the curves: their starts, the search, the diagram, and polishing."""
