"""Refusing a series that no estimator can start from, and measuring the scale of any other."""

import math

import numpy as np

from garchlab.arrays import Array, Vector
from garchlab.errors import EstimationError


def require_variation(x: Vector) -> None:
    """Raise `EstimationError` for a series that no search can start from."""
    if not np.isfinite(x).all():
        raise EstimationError("the series is not finite")
    if x.min() == x.max():
        raise EstimationError("the series is constant" if x[0] else "the series is all zeros")


def mean_size(x: Vector) -> float:
    """Return the mean of |x|, or raise `EstimationError` if the series has no volatility to model."""
    total = float(np.abs(x).sum())
    if not math.isfinite(total) or x[0] == x[-1]:
        require_variation(x)
    return total / x.size


def mean_square(x: Array) -> float:
    """Return the mean of x², which scales the sample. Raise `EstimationError` if that is impossible."""
    with np.errstate(over="ignore"):
        value = float(np.vdot(x, x)) / x.size
    if not math.isfinite(value):
        raise EstimationError("the squared returns are not finite")
    if value == 0:
        raise EstimationError("all returns are zero")
    return value
