"""The release number, which every JSON document carries."""

__version__ = "1.1.0"
