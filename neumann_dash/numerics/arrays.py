"""Names for the array types, and room for the arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]
Index = NDArray[np.integer[Any]]

# glibc keeps freed memory up to twice the largest block freed so far (see mallopt(3)). Without
# this block it unmaps the temporaries of every step, and page faults take a third of the time.
np.empty(1_000_000)
