"""Computations made of several solves and bounds: what the page and the report show.

What is computed
    view            all that is shown for one set of options
    comparison      the paper's eigenpairs against the accurate ones
    convergence     each solver's error against its resolution
    parameter_map   the count of solutions over a parameter
With what time and memory
    work            one request's budget, and what it leaves unfinished
    cache           results that later requests can use
    scheduling      the turns that a server's requests take
    parallel        several cores for one command
"""
