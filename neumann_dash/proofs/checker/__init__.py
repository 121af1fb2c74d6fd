"""The code that a proof rests on. It computes with exact fractions and with balls alone.

It is shown a Certificate, of which it believes nothing. Every test is written so that doubt fails
it: a comparison of balls is true only if it holds for all their points.
"""


class NotProvedError(Exception):
    """A step could not be verified. That says nothing against the eigenpair."""


def require(verified: bool, reason: str) -> None:
    if not verified:
        raise NotProvedError(reason)
