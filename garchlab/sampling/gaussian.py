"""Exact stationary Gaussian sequences by circulant embedding (Davies and Harte, "Tests for Hurst effect")."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from garchlab.arrays import Matrix, Vector, Words
from garchlab.compiled import kernel
from garchlab.numerics.aligned import aligned
from garchlab.numerics.synthesis import Synthesis, plan_synthesis, synthesise
from garchlab.sampling.streams import Streams
from garchlab.sampling.transforms import BLOCK, normal_block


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


@lru_cache(maxsize=8)
def smooth_length(size: int) -> int:
    """Return the least 2ᵃ3ᵇ5ᶜ ≥ size. Seeds depend on it, so it is not left to an FFT library's choice."""
    odd_parts = (3**b * 5**c for b in range(size.bit_length()) for c in range(size.bit_length() // 2 + 1))
    return min(int(odd) << int((size - 1) // odd).bit_length() for odd in odd_parts)


class StationaryGaussian:
    """Draws ``size`` values of the centred Gaussian sequence with a given autocovariance function.

    Building one costs an FFT, so keep it between batches.
    """

    def __init__(self, autocovariance: Callable[[Vector], Vector], size: int) -> None:
        half = 8 * smooth_length(max(1, (size + 6) // 8))
        gamma = autocovariance(np.arange(half + 1.0))
        eigenvalues = np.fft.rfft(np.concatenate([gamma, gamma[-2:0:-1]])).real
        if eigenvalues.min() < -1e-12 * eigenvalues.max():
            raise ValueError("the circulant embedding of this autocovariance is not positive semidefinite")
        self.size = size
        amplitudes = np.sqrt(np.maximum(eigenvalues, 0) / (4 * half))  # Only rounding error is cut off.
        amplitudes[[0, -1]] *= np.sqrt(2)
        self._amplitudes, self._plan = amplitudes, plan_synthesis(half)

    def sample(self, streams: Streams) -> Matrix:
        """Return a path for each stream. Normals 2k and 2k + 1 are the real and imaginary parts at frequency k."""
        out = np.empty((len(streams), self.size))
        _fill(streams.lanes(), self._amplitudes, self._plan, np.empty(2 * self._amplitudes.size + 8), out)
        return out


@kernel
def _fill(states: Words, amplitudes: Vector, plan: Synthesis, spare: Vector, out: Matrix) -> None:
    """Make one path at a time in one buffer, scaling each block of normals while it is still in the cache."""
    spectrum, words, tail = aligned(spare)[: 2 * amplitudes.size], np.empty(BLOCK, np.uint64), np.empty(BLOCK)
    for row in range(out.shape[0]):
        for start in range(0, spectrum.size, BLOCK):
            part, scales = spectrum[start : start + BLOCK], amplitudes[start // 2 :]
            normal_block(states[row], words, tail, part)
            for k in range(part.size // 2):
                part[2 * k] *= scales[k]
                part[2 * k + 1] *= scales[k]
        synthesise(plan, spectrum.view(np.complex128), out[row])
