"""The expression language: text in; values, derivatives, intervals or LaTeX out.

`reading/` makes a `tree` that is exact, as it was typed. `binding` makes of that a *bound* tree,
to compute with: numbers for its parameters, and [0, 1] for its interval.

    functions       the one table of functions; its columns draw on `numeric` (values),
                    `patterns` (formulas) and `interval_rules`
    operations      what each computes, and simplification
    choices         the guards that binding puts around products with comparisons
    program         the values of bound trees
    derivative      their derivatives
    intervals       their enclosures
    powers          their coefficients, as polynomials
    monomials       a change of variable to a power, with what cancels multiplied out
    printing        any tree as text or LaTeX
"""
