"""Following one curve.

course    where it starts, and how far it is wanted
tracing   the continuation, from one of its `stations` to the next, up to one of the `endings`
arcs      the cubics between its points, and the `turns` on them
legs      a direction of a curve: traced, straight, or the image of another
"""
