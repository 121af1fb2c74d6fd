"""Searching a region for solutions: how much it can hold, shooting across it, and shapes."""
