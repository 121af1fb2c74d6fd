"""Text to expression trees. `parser` is the way in; `syntax` runs steps 1 to 4.

1. Text to tokens, in one notation
    scanner         λ and \\lambda become one token; `vocabulary` lists the spellings, and
                    `tokens` has what every step works on
    layout          drops "f(t, u) =", \\begin{aligned} and a last full stop
    idioms          d²u/dx² becomes u''; `rewriting` applies that table
    brackets        ‖u‖₂ becomes a call; brackets and bars are paired
2. Tokens to lines
    lines           cuts at ; and =, and takes off clauses such as "in (0, π)" or "at x = 0"
3. Names to meanings
    roles           which name is the unknown, and which its variable
    differentials   the dx that ends each ∫
    names           parameter, variable or function; u(0) or u·(1 − u)
    undeclared      what to say of a name that is none of these
4. Tokens to a syntax tree, by grammar.lark
5. That to an expression tree
    builder         calls a function for each rule of the grammar, on the `pieces` built so far
    arithmetic, calls, calculus     those functions

To add a spelling: one symbol or word goes in `vocabulary`, and several in `idioms`.
"""
