"""Computer-assisted proofs that an eigenpair exists. The argument is in docs/proofs.md.

`checker/` has to be right. The rest only prepares what it is shown, and can only make a proof fail.

eigenpairs   each eigenpair of a result in turn
candidates   one of them, from doubles to a Proof
effort       the order, the precision and the tolerances for so many digits
profile      an approximate solution, in many digits
guessing     the first of those, from the candidate
switches     where it meets jumps and kinks
meshing      cells between those
refining     Newton's method, which ends in a certificate
"""
