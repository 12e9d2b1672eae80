"""The objective Q_{n,H} under the Gaussian weight, in time linear in n and H.

For any 0 < ρ < 1 and a = √(1 − ρ²), Mehler's formula gives exp(−(x − y)²/2) = Σₘ fₘ(x)fₘ(y), where

    f₀ = √a·exp(−(1 − ρ)x²/2),    fₘ₊₁ = (a·x·fₘ − ρ√m·fₘ₋₁)/√(m + 1).

So (2.5.4) is the squared distance between the two samples' mean products of such features. On normal data of variance
ρ/(1 − ρ)², feature m has a mean square proportional to ρᵐ, which tells where the series can be cut.
"""

import math
from typing import Self

import numpy as np

from garchlab.arrays import Integers, Matrix, Vector
from garchlab.compiled import summing_kernel
from garchlab.numerics.aligned import aligned
from garchlab.numerics.elementary import exp

_CUT = -math.log(1e-6)
"""A product of features is kept while Π ρᵐ exceeds 10⁻⁶."""
_LEAST_VARIANCE = 0.25
"""For narrow data Q itself is of order ρ², so the low orders must stay however small they are."""
_CHUNK = 512


class MehlerSum:
    """Maps simulated blocks to Q_{n,H}, to a relative 10⁻³ where both samples are near one normal law."""

    def __init__(self, observed: Matrix, centre: Vector, axes: Matrix, rho: Vector, orders: Integers) -> None:
        self._centre, self._rotation, self._rho, self._orders = centre[:, None], axes.T, rho, orders
        self._observed = self._features(observed)

    @classmethod
    def within(cls, budget: int, observed: Matrix, centre: Vector) -> Self | None:
        """Expand along the data's principal axes about ``centre``. Return None if it takes over ``budget`` features."""
        deviations = observed - centre[:, None]
        variances, axes = np.linalg.eigh(deviations @ deviations.T / observed.shape[1])
        v = np.maximum(variances, _LEAST_VARIANCE)
        rho = 2 * v / (2 * v + 1 + np.sqrt(4 * v + 1))
        orders = _orders(-np.log(rho), budget)
        return None if orders is None else cls(observed, centre, axes, rho, orders)

    def __call__(self, simulated: Matrix) -> float:
        difference = self._features(simulated) - self._observed
        return float(difference @ difference)

    def _features(self, blocks: Matrix) -> Vector:
        sums = np.zeros(self._orders[:, -1].sum() + len(self._orders))
        _add_features(self._rotation @ (blocks - self._centre), self._rho, self._orders, self._orders.max(axis=0), sums)
        return np.asarray(sums / blocks.shape[1])


def _orders(costs: Vector, budget: int) -> Integers | None:
    """List the orders m with Σ m·cost ≤ `_CUT`: a row for each choice on the other axes, with the last's highest."""
    if costs.min() * budget < _CUT:
        return None
    orders, left = np.zeros((1, 0), np.int64), np.array([_CUT])
    for cost in costs[:-1]:
        rows, chosen = np.nonzero(left[:, None] >= cost * np.arange(_CUT // cost + 1))
        if rows.size > budget:
            return None
        orders, left = np.column_stack([orders[rows], chosen]), left[rows] - cost * chosen
    highest = (left // costs[-1]).astype(np.int64) | 1  # The kernel takes features in pairs.
    return np.column_stack([orders, highest]) if (highest + 1).sum() <= budget else None


@summing_kernel
def _add_features(points: Matrix, rho: Vector, orders: Integers, highest: Integers, sums: Vector) -> None:
    """Add each product of features over the points to ``sums``, a cache-sized chunk of points at a time."""
    p, last = points.shape[0], points.shape[0] - 1
    rows = highest.max() + 2
    f, product = aligned(np.zeros(p * rows * _CHUNK + 8)).reshape(p, rows, _CHUNK), aligned(np.zeros(_CHUNK + 8))
    for start in range(0, points.shape[1], _CHUNK):
        size = min(_CHUNK, points.shape[1] - start)
        for axis in range(p):
            _recur(points[axis, start : start + size], rho[axis], highest[axis], f[axis])
        feature = 0
        for row in range(orders.shape[0]):
            for j in range(_CHUNK):
                product[j] = 1.0 if j < size else 0.0
            for axis in range(last):
                factor = f[axis, orders[row, axis] + 1]
                for j in range(_CHUNK):
                    product[j] *= factor[j]
            for m in range(1, orders[row, last] + 2, 2):  # Two at a time halves the loads of the product.
                even = odd = 0.0
                for j in range(_CHUNK):
                    even, odd = even + product[j] * f[last, m, j], odd + product[j] * f[last, m + 1, j]
                sums[feature], sums[feature + 1] = sums[feature] + even, sums[feature + 1] + odd
                feature += 2


@summing_kernel
def _recur(x: Vector, rho: float, highest: int, f: Matrix) -> None:
    """Put fₘ(x) in row m + 1 of ``f``, whose row 0 stays zero."""
    a = math.sqrt(1 - rho * rho)
    for j in range(x.size):
        f[1, j] = math.sqrt(a) * exp(-0.5 * (1 - rho) * x[j] * x[j])
    for m in range(highest):
        forward, back = a / math.sqrt(m + 1), rho * math.sqrt(m / (m + 1))
        before, current, following = f[m], f[m + 1], f[m + 2]
        for j in range(x.size):
            following[j] = forward * x[j] * current[j] - back * before[j]
