"""Scratch arrays that start on a cache line. A vector load that straddles two lines runs at half speed."""

import numpy as np

from garchlab.arrays import Vector
from garchlab.compiled import kernel


@kernel
def aligned_empty(size: int) -> Vector:
    """Return ``size`` uninitialised floats."""
    spare = np.empty(size + 8)
    skip = (-np.int64(spare.ctypes.data) % 64) // 8
    return spare[skip : skip + size]


@kernel
def aligned_zeros(size: int) -> Vector:
    """Return ``size`` zeros."""
    zeros = aligned_empty(size)
    zeros.fill(0)
    return zeros
