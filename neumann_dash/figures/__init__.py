"""Results in, Plotly figures out: plain dicts, which cost far less to build than go.Figure.

The figures
    diagram/      λ against ρ
    functions     the eigenfunctions, and the envelopes of Theorem 2.1
    iteration     the errors of the paper's iteration
    convergence   those of the Convergence tab
    map           the count of solutions over a parameter
What they share
    display       what the user has chosen to see
    curves        which branches coincide, and their names and colours
    drawing/      traces, axes, colours and text, whatever they show
Outside the page
    printing      any figure, made fit for a manuscript
    plot          the library's `plot`
"""
