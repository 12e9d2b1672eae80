"""Sample cross-moments at many lags, and the matrices that autocovariances make."""

from functools import lru_cache

import numpy as np

from garchlab.arrays import Array, Integers, Matrix, Vector


def lagged_means(earlier: Array, later: Array, lags: int) -> Array:
    """Return the mean of earlierₜ·laterₜ₊ₖ along the last axis for k from 0 to ``lags``, each over its n − k terms."""
    n = earlier.shape[-1]
    means = [np.einsum("...t,...t", earlier[..., : n - k], later[..., k:]) / (n - k) for k in range(lags + 1)]
    return np.stack(means, axis=-1)


@lru_cache(maxsize=16)
def lag_distances(size: int) -> Integers:
    """Return the matrix |i − j|. It is shared, so it must not be written to."""
    return np.abs(np.subtract.outer(np.arange(size), np.arange(size)))


def toeplitz(autocovariance: Vector) -> Matrix:
    """Return the matrix of γ(|i − j|), given γ(0), …, γ(p − 1). For a small one, SciPy's takes far longer."""
    return autocovariance.take(lag_distances(autocovariance.size))
