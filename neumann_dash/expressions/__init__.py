"""The expression language: text in; values, derivatives, intervals or LaTeX out."""
