"""Sample cross-moments at many lags."""

import numpy as np

from garchlab.arrays import Array


def lagged_means(earlier: Array, later: Array, lags: int) -> Array:
    """Return the mean of earlierₜ·laterₜ₊ₖ along the last axis for k from 0 to ``lags``, each over its n − k terms."""
    n = earlier.shape[-1]
    means = [np.einsum("...t,...t", earlier[..., : n - k], later[..., k:]) / (n - k) for k in range(lags + 1)]
    return np.stack(means, axis=-1)
