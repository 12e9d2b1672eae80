import numpy as np
import pytest

from garchlab.numerics.long_run import long_run_covariance


@pytest.mark.parametrize("lags", [0, 1, 7])
def test_equals_the_weighted_sum_of_autocovariances(lags):
    series = np.random.default_rng(1).standard_normal((50, 3)).cumsum(axis=0)
    z = series - series.mean(axis=0)
    expected = z.T @ z / 50
    for lag in range(1, lags + 1):
        cross = z[lag:].T @ z[:-lag] / 50
        expected += (1 - lag / (lags + 1)) * (cross + cross.T)
    np.testing.assert_allclose(long_run_covariance(series, lags), expected)
