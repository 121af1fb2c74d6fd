"""Finding the curves of a problem, and the solutions on them.

exploring    the whole run, which fills a `diagram` with `curves` and `turning_points`
starts       at λ = 0 and at branch points; `modes` at the `spectrum` of the `pencil` at u = 0
network      tracing each start and each seed that has `novelty`, with all that branches off
filling      searching the `windows` for what no curve led to; `smallness` spares the shapes
crossings    from curves to a `solution` each: `polish`, `estimate`, and for a jump in u, `jumps`
"""
