"""The page: a module for each part, its layout beside its callbacks. assets/ holds the rest."""
