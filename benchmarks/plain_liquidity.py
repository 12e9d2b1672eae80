"""The yardstick: the fBm liquidity study as a careful one-core script, with no garchlab in it.

It keeps the circulant's spectrum, gets two paths from each complex FFT, compiles the recursion, and takes the
autocovariances from BLAS. Usage: ``python plain_liquidity.py N REPLICATIONS``.
"""

import sys

import numpy as np
from numba import njit
from scipy import fft

HURST, ALPHA0, ALPHA1, L1, FIRST_SQUARE = 1 / 3, 1.0, 0.1, 0.5, 1.7


@njit(fastmath=True)
def squares(increments, shocks):
    out = np.empty_like(shocks)
    previous = out[0] = FIRST_SQUARE
    for t in range(len(out) - 1):
        previous = out[t + 1] = (ALPHA0 + ALPHA1 * previous + L1 * increments[t] ** 2) * shocks[t + 1] ** 2
    return out


def estimate(x2, correlation):
    mu = x2.mean()
    centred = x2 - mu
    gamma = [np.dot(centred[k:], centred[: len(x2) - k]) / len(x2) for k in (0, 1, 2)]
    innovation = (gamma[0] + mu**2) * 2 / 3
    a = gamma[1] - correlation * gamma[0]
    b = 2 * correlation * gamma[1] - gamma[0] - gamma[2]
    c = gamma[1] + correlation * (innovation - gamma[0])
    slope = 2 * c / (complex(b**2 - 4 * a * c) ** 0.5 - b)
    weight = (((1 + slope**2) * gamma[0] - 2 * slope * gamma[1] - innovation) / 2) ** 0.5
    return mu - mu * slope - weight, slope, weight


def main(n, replications):
    generator = np.random.default_rng(1)
    powers = np.abs(np.arange(-1.0, fft.next_fast_len(n) + 2)) ** (2 * HURST)
    r = np.diff(powers, 2) / 2
    eigenvalues = fft.fft(np.concatenate((r, r[1:-1][::-1]))).real
    amplitudes = np.sqrt(eigenvalues / len(eigenvalues))
    rows = []
    for _ in range(0, replications, 2):
        white = generator.standard_normal((len(amplitudes), 2)).view(np.complex128)[:, 0]
        both = fft.fft(white * amplitudes, overwrite_x=True)
        rows += [
            estimate(squares(part[:n], generator.standard_normal(n)), r[1] ** 2) for part in (both.real, both.imag)
        ]
    for column in np.array(rows).T:
        kept = column[np.isreal(column)].real
        print(f"{kept.mean():.3f} ({kept.std(ddof=1):.3f}) from {len(kept)}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
