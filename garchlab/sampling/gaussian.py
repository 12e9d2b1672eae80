"""Exact stationary Gaussian sequences by circulant embedding (Davies and Harte, "Tests for Hurst effect")."""

from collections.abc import Callable

import numpy as np

from garchlab.arrays import Matrix, Vector
from garchlab.sampling.streams import Streams


def fgn_autocovariance(lags: Vector, hurst: float) -> Vector:
    """Return r(k) = (|k + 1|^2H − 2|k|^2H + |k − 1|^2H)/2 for unit fractional Gaussian noise at whole lags k.

    The three powers cancel almost entirely at long lags, so those use the binomial series in 1/k² instead.
    """
    k, power = np.abs(np.asarray(lags, dtype=float)), 2 * hurst
    near, far = np.minimum(k, 32), np.maximum(k, 32)
    direct = 0.5 * ((near + 1) ** power - 2 * near**power + np.abs(near - 1) ** power)
    term, series = far**power, np.zeros_like(k)
    for j in range(0, 12, 2):
        term = term * ((power - j) * (power - j - 1) / ((j + 1) * (j + 2))) / (far * far)
        series += term
    return np.asarray(np.where(k < 32, direct, series))


def smooth_length(size: int) -> int:
    """Return the least 2ᵃ3ᵇ5ᶜ ≥ size. Seeds depend on it, so it is not left to an FFT library's choice."""
    odd_parts = (3**b * 5**c for b in range(size.bit_length()) for c in range(size.bit_length() // 2 + 1))
    return min(int(odd) << int((size - 1) // odd).bit_length() for odd in odd_parts)


class StationaryGaussian:
    """Draws ``size`` values of the centred Gaussian sequence with a given autocovariance function.

    Building one costs an FFT, so keep it between batches.
    """

    def __init__(self, autocovariance: Callable[[Vector], Vector], size: int) -> None:
        half = smooth_length(max(size - 1, 2))
        gamma = autocovariance(np.arange(half + 1.0))
        eigenvalues = np.fft.rfft(np.concatenate([gamma, gamma[-2:0:-1]])).real
        if eigenvalues.min() < -1e-12 * eigenvalues.max():
            raise ValueError("the circulant embedding of this autocovariance is not positive semidefinite")
        self.size = size
        self._amplitudes = np.sqrt(np.maximum(eigenvalues, 0) / (4 * half))  # Only rounding error is cut off.
        self._amplitudes[[0, -1]] *= np.sqrt(2)

    def sample(self, streams: Streams) -> Matrix:
        """Return a path for each stream. The rows are contiguous, but the array as a whole need not be.

        Normals 2k and 2k + 1 are the real and imaginary parts at frequency k. Frequency 0 has no imaginary part,
        so normal 1 serves the highest frequency.
        """
        half = self._amplitudes.size - 1
        spectrum = np.empty((len(streams), half + 1), complex)
        spectrum[:, :half] = streams.normal(2 * half).view(complex)
        spectrum[:, half] = spectrum[:, 0].imag
        spectrum *= self._amplitudes
        return np.fft.irfft(spectrum, norm="forward")[:, : self.size]
