"""Estimators that observe the liquidity. Both fit σ²ₜ = θᵀZₜ to Yₜ = X²ₜ, with Zₜ = (1, X²ₜ₋₁, Lₜ₋₁).

See Tudor and Tudor, "Parameter estimation in the ARCH model with weighted liquidity", section 3.
"""

import math
from abc import abstractmethod

import numpy as np

from garchlab.arrays import Matrix, Vector
from garchlab.compiled import kernel, summing_kernel
from garchlab.errors import EstimationError
from garchlab.estimators.base import Context, Estimator
from garchlab.estimators.fits import Fit
from garchlab.estimators.screening import mean_size
from garchlab.models.base import Data, Model
from garchlab.numerics.elementary import log
from garchlab.numerics.scoring import CONVERGED, OUTCOME, REASONS, VALUE, advance, begin
from garchlab.numerics.sums import gram, invert, project, sandwich, standard_errors

NAMES = ("alpha0", "alpha1", "l1")
LOWER = np.array([1e-10, 0.0, 0.0])


class _Regression(Estimator):
    serves = ("arch_liquidity",)
    needs = ("liquidity",)

    @abstractmethod
    def fit(self, y: Vector, z: Matrix, units: Vector) -> Fit:
        """Fit the standardised series. ``units`` turn its parameters back into the data's."""

    def minimum_n(self, model: Model) -> int:
        return 6

    def estimate(self, data: Data, context: Context) -> Fit:
        liquidity = data.covariates["liquidity"][:-1]
        if liquidity.min() == liquidity.max():
            raise EstimationError("the liquidity is constant")
        size, level = mean_size(data.x), liquidity.mean()
        y = np.square(data.x / size)
        return self.fit(
            y[1:],
            np.array([np.ones(liquidity.size), y[:-1], liquidity / level]),
            np.array([size**2, 1, size**2 / level]),
        )


class LeastSquares(_Regression):
    """The regression (18) of X²ₜ on (1, X²ₜ₋₁, Lₜ₋₁), with sandwich standard errors."""

    name = "least_squares"

    def fit(self, y: Vector, z: Matrix, units: Vector) -> Fit:
        curvature, moments = np.empty((3, 3)), np.empty(3)
        gram(z, np.ones(y.size), curvature)
        project(z, y, moments)
        if not np.linalg.det(curvature) > 1e-13 * curvature.diagonal().prod():
            raise EstimationError("the regressors are collinear")
        theta = invert(curvature) @ moments
        return Fit(units * theta, units * _errors(z, curvature, y - theta @ z))


class Qml(_Regression):
    """Gaussian quasi-maximum likelihood under observed liquidity, with sandwich standard errors."""

    name = "qml"

    def fit(self, y: Vector, z: Matrix, units: Vector) -> Fit:
        slopes, curvature = np.empty(y.size), np.empty((3, 3))
        theta, value, outcome = _minimise(y, z, np.array([0.6 * y.mean(), 0.2, 0.2 * y.mean()]), slopes, curvature)
        on_bound = [name for name, hit in zip(NAMES, theta == LOWER, strict=True) if hit]
        return Fit(
            units * theta,
            units * _errors(z, curvature, slopes),
            converged=outcome == CONVERGED,
            boundary=bool(on_bound),
            reason=REASONS.get(outcome, f"{', '.join(on_bound)} at the lower bound" if on_bound else ""),
            details={"log_likelihood": -y.size / 2 * (value + math.log(2 * math.pi * units[0]))},
        )


def _errors(z: Matrix, curvature: Matrix, slopes: Vector) -> Vector:
    """Return the standard errors of the sandwich A⁻¹E[η²ZZᵀ]A⁻¹/N, where the score is ηZ and A its derivative."""
    spread = np.empty((3, 3))
    gram(z, slopes * slopes, spread)
    return standard_errors(sandwich(invert(curvature), spread, slopes.size))


@summing_kernel
def _loss(y: Vector, z: Matrix, theta: Vector, slopes: Vector, weights: Vector) -> float:
    """Return the mean of Yₜ/σ²ₜ + log σ²ₜ, filling in its derivative and expected second derivative in σ²ₜ."""
    alpha0, alpha1, l1, squares, liquidity, total = theta[0], theta[1], theta[2], z[1], z[2], 0.0
    for t in range(y.size):
        variance = alpha0 + alpha1 * squares[t] + l1 * liquidity[t]
        inverse = 1 / variance
        total += y[t] * inverse + log(variance)
        slopes[t], weights[t] = (1 - y[t] * inverse) * inverse, inverse * inverse
    return total / y.size


@kernel
def _minimise(y: Vector, z: Matrix, start: Vector, slopes: Vector, curvature: Matrix) -> tuple[Vector, float, int]:
    """Return the minimiser, the minimum and the outcome, and leave the derivatives there in the last two arrays."""
    search, weights = begin(start, LOWER.copy(), np.full(3, math.inf)), np.empty(y.size)
    running = True
    while running:
        value = _loss(y, z, search.trial, slopes, weights)
        project(z, slopes, search.trial_gradient)
        gram(z, weights, search.trial_curvature)
        running = advance(search, value)
    _loss(y, z, search.point, slopes, weights)
    gram(z, weights, curvature)
    return search.point, search.figures[VALUE], search.counts[OUTCOME]
