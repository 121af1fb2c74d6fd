"""Signs: powers that keep them, and how often sampled functions change them."""

import numpy as np

from .arrays import Array, Index, Mask


def signed_power(x: Array, exponent: float) -> Array:
    return x if exponent == 1 else np.asarray(np.sign(x) * np.abs(x) ** exponent)


def sign_pattern(samples: Array, noise: Array | float) -> tuple[Index, Mask]:
    """For each row, the number of changes of sign, and whether it is positive throughout.

    Values below `noise` times the row's largest have no sign: at an end they stand for zero.
    """
    size = np.abs(samples)
    signed = size > noise * size.max(axis=1, keepdims=True)
    above, ends = (samples > 0)[signed], np.count_nonzero(signed, axis=1).cumsum()
    before = np.flatnonzero(above[1:] != above[:-1])  # counted through all rows
    rows = np.searchsorted(ends, before, side="right")
    zeros = np.bincount(rows[before + 1 < ends[rows]], minlength=len(samples))
    return zeros, (zeros == 0) & (samples.sum(axis=1) > 0)
