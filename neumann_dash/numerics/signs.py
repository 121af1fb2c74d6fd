"""How often sampled functions change sign."""

import numpy as np

from .arrays import Array, Index, Mask


def sign_pattern(samples: Array, noise: float) -> tuple[Index, Mask]:
    """For each row, the number of changes of sign, and whether it is positive throughout.

    Values below `noise` times the row's largest have no sign: at an end they stand for zero.
    """
    size = np.abs(samples)
    rows, columns = np.nonzero(size > noise * size.max(axis=1, keepdims=True))
    above = samples[rows, columns] > 0
    change = (above[1:] != above[:-1]) & (rows[1:] == rows[:-1])
    zeros = np.bincount(rows[1:][change], minlength=len(samples))
    return zeros, (zeros == 0) & (samples.sum(axis=1) > 0)
