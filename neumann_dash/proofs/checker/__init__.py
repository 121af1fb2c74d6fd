"""The code that a proof rests on. It computes with exact fractions and with balls alone.

It is shown a Certificate, of which it believes nothing. Every test is written so that doubt fails
it: a comparison of balls is true only if it holds for all their points.

A *share* is a position in the interval, from 0 at its left end to 1 at its right. By the steps of
docs/proofs.md:

   terms, balls            exact expressions, and their values in ball arithmetic
1  language, system        the typed problem as u″ = F(t, u, u′, μ)
2  branches                one side of each jump and kink, with its guard
3  taylor, cells, origin   the solution on one cell
4  shooting                the equations G(x) = 0
5  contraction             Krawczyk's test
6  verification            from the zero of G to the theorem
"""


class NotProvedError(Exception):
    """A step could not be verified. That says nothing against the eigenpair."""


def require(verified: bool, reason: str) -> None:
    if not verified:
        raise NotProvedError(reason)
