"""Flags, links and files, read into one checked request; and its limits."""
