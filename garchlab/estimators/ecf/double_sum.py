"""The objective Q_{n,H} of (2.2.8) as the double sum (2.5.4), for any weight, block length and model."""

import math
from typing import get_args

import numpy as np

from garchlab.arrays import Matrix, Vector
from garchlab.compiled import summing_kernel
from garchlab.estimators.ecf.distinct import STRIDE, as_law, empirical_law
from garchlab.estimators.ecf.weights import LAPLACE_C, Weight
from garchlab.numerics.elementary import exp

_GAUSSIAN, _LAPLACE = (get_args(Weight).index(name) for name in ("gaussian", "laplace"))


class DoubleSum:
    """Maps simulated blocks to Q_{n,H}, as a quadratic form in the observed law minus the simulated one.

    For ``discrete`` blocks it runs over the distinct values only. For others it leaves out the first double sum of
    (2.5.4), which is free of θ and would cost n² terms.
    """

    def __init__(self, observed: Matrix, weight: Weight, discrete: bool) -> None:
        self._points, self._masses = empirical_law(observed, discrete)
        self._weight, self._discrete = get_args(Weight).index(weight), discrete

    def __call__(self, simulated: Matrix) -> float:
        count = simulated.shape[1]
        points = np.concatenate((self._points, simulated), axis=1)
        masses = np.concatenate((self._masses, np.full(count, -1 / count)))
        first = 0 if self._discrete else self._masses.size
        return _quadratic_form(*as_law(points, masses, self._discrete), first, self._weight)


@summing_kernel
def _quadratic_form(points: Matrix, masses: Vector, first: int, weight: int) -> float:
    """Return Σⱼₖ mⱼmₖw̃(xⱼ − xₖ), leaving out the pairs in which both indices are below ``first``.

    Row j runs to the end of its own stride, within which every pair then comes twice. Earlier strides count double.
    """
    squares, counted, total = np.empty(masses.size), np.empty(masses.size), 0.0
    for end in range(STRIDE, masses.size + 1, STRIDE):
        for k in range(max(end - 2 * STRIDE, 0), end):
            counted[k] = masses[k] if k >= end - STRIDE else 2 * masses[k]
        for j in range(max(end - STRIDE, first), end):
            centre = points[0, j]
            for k in range(end):
                squares[k] = (points[0, k] - centre) ** 2
            for row in range(1, points.shape[0]):
                centre = points[row, j]
                for k in range(end):
                    squares[k] += (points[row, k] - centre) ** 2
            inner = 0.0
            if weight == _GAUSSIAN:
                for k in range(end):
                    inner += counted[k] * exp(-0.5 * squares[k])
            elif weight == _LAPLACE:
                for k in range(end):
                    inner += counted[k] / (1 + LAPLACE_C * squares[k])
            else:
                for k in range(end):
                    inner += counted[k] * exp(-math.sqrt(squares[k]))
            total += masses[j] * inner
    return total
