"""Computer-assisted proofs that an eigenpair exists. The argument is in docs/proofs.md.

`checker/` has to be right. The rest only prepares what the checker is shown.
"""
