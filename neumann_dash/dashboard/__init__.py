"""The page: a module for each part, its layout beside its callbacks. assets/ holds the rest.

The parts, which `page` puts together
    controls, sliders, gallery, loading     the side panel, and what fills it
    statement, notices, proofs              the head of every tab
    overview, graphs                        the first tab
    table, theory, convergence, parameter_map, guide.md     the others
    exports, print_dialog                   saving data, and saving figures
From a link to a view
    form       a link as the texts of the controls
    carrying   those texts from one form of the problem to the other
    state      a link as checked options, and how to show their results
What all of them use
    protocol, ids   what passes between the browser and the server
    service         one worker's limits, cache and log
    widgets         pieces of layout
"""
