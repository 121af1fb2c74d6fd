"""LaTeX for pdflatex. Only a figure needs a package, and nothing typed becomes live TeX."""
