"""exp, cos and sin without branches or library calls, so that the loops that use them vectorise."""

import math

import numpy as np

from garchlab.compiled import inlined_kernel

_EXPONENTIAL = tuple(1 / math.factorial(k) for k in reversed(range(13)))
_SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in reversed(range(9)))
_COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in reversed(range(9)))
_LOG_2, _LOG_2_REST = 0.693359375, -2.121944400546905827679e-4
_EXP_RANGE = 700.0


@inlined_kernel
def _horner(coefficients: tuple[float, ...], x: float) -> float:
    value = coefficients[0]
    for k in range(1, len(coefficients)):
        value = value * x + coefficients[k]
    return value


@inlined_kernel
def exp(x: float) -> float:
    """Return eˣ = 2ᵏe^(x − k log 2) to a relative 10⁻¹⁵. It is 0 below −700 and inf above 700."""
    k = np.rint(x * (1 / math.log(2)))
    power = np.int64(np.float64(k + (2.0**52 + 1023)).view(np.int64) << 52).view(np.float64)
    value = power * _horner(_EXPONENTIAL, x - k * _LOG_2 - k * _LOG_2_REST)
    return 0.0 if x < -_EXP_RANGE else (math.inf if x > _EXP_RANGE else value)


@inlined_kernel
def cos_sin(x: float) -> tuple[float, float]:
    """Return cos x and sin x from the series at x − kπ, to within 10⁻¹² + 10⁻¹⁶|x|."""
    k = np.rint(x * (1 / math.pi))
    rest = x - k * math.pi
    sign = 1.0 if 2 * np.floor(0.5 * k) == k else -1.0
    return sign * _horner(_COSINE, rest * rest), sign * rest * _horner(_SINE, rest * rest)
