"""Poisson counts by inversion, so that a count moves monotonically with its mean while its uniform stays fixed."""

import numpy as np

from garchlab.arrays import Array, Vector
from garchlab.compiled import kernel
from garchlab.numerics.elementary import exp

_RECIPROCALS = tuple(1 / k for k in range(1, 13))
_SUMMED_UP_TO = 500.0
"""Beyond this mean the sum from zero is slow, and soon e^(−λ) underflows."""
_LARGEST_MEAN = 1e15
"""Beyond it, floating-point numbers soon skip integers."""


def poisson_quantile(log_means: Array, uniforms: Array) -> Array:
    """Return the least k with P(N ≤ k) ≥ u for each log mean and uniform, or inf where the mean has exploded."""
    counts = np.empty(log_means.shape)
    if _sum_from_zero(log_means.ravel(), uniforms.ravel(), counts.ravel()):
        left = np.isnan(counts)
        counts[left] = _correct_expansion(log_means[left], uniforms[left])
    return counts


@kernel
def _sum_from_zero(log_means: Vector, uniforms: Vector, counts: Vector) -> bool:
    """Sum the probabilities up to u. Put NaN where the mean is too large, and return whether there is any.

    The first terms are summed for every count, which vectorises. Only the few larger counts go on one by one.
    """
    means, terms, shortfalls = np.empty(counts.size), np.empty(counts.size), np.empty(counts.size)
    for i in range(counts.size):
        means[i] = exp(log_means[i])
        terms[i] = exp(-means[i])
    for i in range(counts.size):
        mean, term, count = means[i], terms[i], 0.0
        shortfall = uniforms[i] - term
        for reciprocal in _RECIPROCALS:
            count += 1.0 if shortfall > 0 else 0.0
            term *= mean * reciprocal
            shortfall -= term
        counts[i], terms[i], shortfalls[i] = count, term, shortfall
    unfinished = False
    for i in range(counts.size):
        if shortfalls[i] <= 0:
            continue
        mean, term, shortfall, count = means[i], terms[i], shortfalls[i], counts[i]
        if not mean <= _SUMMED_UP_TO:
            counts[i], unfinished = np.nan, True
            continue
        while shortfall > 0 and (count < mean or term > 1e-18):  # Rounding may leave the whole sum just below u.
            count += 1
            term *= mean / count
            shortfall -= term
        counts[i] = count
    return unfinished


def _correct_expansion(log_means: Vector, uniforms: Vector) -> Vector:
    """Take the Cornish–Fisher quantile, which is at most one off for such means, and check it against the cdf."""
    from scipy.special import gammaincc, ndtri

    possible = log_means < np.log(_LARGEST_MEAN)
    mean, z = np.exp(log_means[possible]), ndtri(uniforms[possible])
    k = np.floor(mean + np.sqrt(mean) * z + (2 + z * z) / 6)
    counts = np.full(log_means.size, np.inf)
    counts[possible] = k + (gammaincc(k + 1, mean) < uniforms[possible]) - (gammaincc(k, mean) >= uniforms[possible])
    return counts
