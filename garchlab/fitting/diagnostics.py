"""Checks on standardised residuals, which should be independent if the model holds."""

import numpy as np
from scipy.special import chdtrc

from garchlab.arrays import Vector
from garchlab.numerics.correlation import lagged_means

LAGS = 20


def correlogram(values: Vector, lags: int) -> Vector:
    """Return the sample autocorrelations at lags 1 to ``lags``, with the usual divisor n."""
    centred = values - values.mean()
    sums = lagged_means(centred, centred, lags) * (values.size - np.arange(lags + 1))
    return np.asarray(sums[1:] / sums[0])


def ljung_box(values: Vector, lags: int) -> float:
    """Return the p-value of Ljung and Box's test, with no degrees of freedom taken off for the fit."""
    n = values.size
    return float(chdtrc(lags, n * (n + 2) * np.sum(correlogram(values, lags) ** 2 / (n - np.arange(1, lags + 1)))))


def diagnose(residuals: Vector) -> dict[str, float]:
    """Return the residuals' moments, and tests for correlation in them, their absolute values and their squares."""
    lags, z = max(1, min(LAGS, residuals.size // 5)), (residuals - residuals.mean()) / residuals.std()
    return {
        "mean": float(residuals.mean()),
        "sd": float(residuals.std(ddof=1)),
        "skewness": float(np.mean(z * z * z)),
        "kurtosis": float(np.mean(np.square(z * z))),
        "ljung_box_lags": lags,
        "ljung_box_p": ljung_box(residuals, lags),
        "ljung_box_p_absolute": ljung_box(np.abs(residuals), lags),
        "ljung_box_p_squared": ljung_box(residuals**2, lags),
    }
