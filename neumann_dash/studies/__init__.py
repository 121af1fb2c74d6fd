"""Computations made of several solves and bounds: what the page and the report show."""
