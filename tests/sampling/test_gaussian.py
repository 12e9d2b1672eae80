from decimal import Decimal
from functools import partial

import numpy as np
import pytest
from scipy.fft import next_fast_len
from scipy.linalg import toeplitz

from garchlab.sampling.gaussian import StationaryGaussian, fgn_autocovariance, smooth_length
from garchlab.sampling.streams import Streams


@pytest.mark.parametrize("hurst", [0.05, 1 / 3, 0.8, 0.99])
def test_fgn_autocovariance_equals_high_precision_arithmetic(hurst):
    lags, power = [0, 1, 2, 31, 32, 1000, 10**7], Decimal(2 * hurst)
    exact = [float(sum(w * Decimal(abs(k + j)) ** power for j, w in ((1, 1), (0, -2), (-1, 1))) / 2) for k in lags]
    np.testing.assert_allclose(fgn_autocovariance(np.array(lags), hurst), exact, rtol=1e-10)


@pytest.mark.parametrize(("hurst", "size"), [(0.1, 1), (1 / 3, 7), (0.8, 12), (0.98, 16)])
def test_paths_have_the_fgn_covariance(hurst, size):
    count = 100_000
    sampler = StationaryGaussian(partial(fgn_autocovariance, hurst=hurst), size)
    paths = sampler.sample(Streams(1, replications=range(count)))
    exact = toeplitz(fgn_autocovariance(np.arange(size), hurst))
    assert np.abs((paths.T @ paths / count - exact) / np.sqrt((1 + exact**2) / count)).max() < 4.5


def test_an_impossible_autocovariance_is_refused():
    with pytest.raises(ValueError, match="not positive"):
        StationaryGaussian(lambda lags: (lags == 0) + 0.9 * (lags == 1), 10)


def test_smooth_lengths_equal_scipy():
    for size in [*range(1, 300), 99_999, 1_000_001]:
        assert smooth_length(size) == next_fast_len(size, real=True)
