"""Exact maximum likelihood for `ar1` and `arfima`, the comparison in Table 2.2 of do Rêgo Sousa's thesis."""

import math
from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from garchlab.arrays import Vector
from garchlab.estimators.base import Context, Estimator
from garchlab.estimators.fits import Fit
from garchlab.estimators.screening import require_variation
from garchlab.models.base import Data, Model
from garchlab.models.linear_gaussian import LinearGaussian

_STEP = 5e-5
"""Of the central differences for standard errors. It is less than the gap between a model's limit and its range."""


class Profile(NamedTuple):
    """The log-likelihood at one value of the dependence, maximised over σ and perhaps the mean, and the maximisers."""

    log_likelihood: float
    sigma: float
    mean: float


def profile(model: LinearGaussian, dependence: float, x: Vector, estimate_mean: bool) -> Profile:
    """Return −(n log 2πσ̂² + n + Σ log vₜ)/2, where σ̂² = Σ(eₜ²/vₜ)/n for the innovations e and their variances σ²v.

    Innovations are linear in the data, so the generalised least squares mean is a regression on those of a constant.
    """
    if estimate_mean:
        (errors, constant), variances = model.innovations(dependence, np.stack([x, np.ones(x.size)]))
        mean = float(errors @ (constant / variances) / (constant @ (constant / variances)))
        errors = errors - mean * constant
    else:
        (errors, variances), mean = model.innovations(dependence, x), 0.0
    variance = float(errors @ (errors / variances)) / x.size
    log_likelihood = -(x.size * (math.log(2 * math.pi * variance) + 1) + float(np.log(variances).sum())) / 2
    return Profile(log_likelihood, math.sqrt(variance), mean)


class GaussianMle(Estimator):
    """Exact Gaussian maximum likelihood."""

    name = "mle"
    mean: Literal["estimated", "known"] = Field(
        default="estimated", description="Whether to estimate the series' mean or to take the model's zero as known"
    )

    @classmethod
    def can_fit(cls, model: type[Model]) -> bool:
        return issubclass(model, LinearGaussian)

    def memory(self, model: Model, n: int) -> int:
        return 256 * n

    def estimate(self, data: Data, context: Context) -> Fit:
        from scipy.optimize import minimize_scalar

        model, estimate_mean = context.model, self.mean == "estimated"
        assert isinstance(model, LinearGaussian)
        require_variation(data.x)
        centre = float(data.x.mean()) if estimate_mean else 0.0
        unit = float(np.abs(data.x - centre).max())
        x = (data.x - centre) / unit

        def at(dependence: float) -> Profile:
            return profile(model, dependence, x, estimate_mean)

        limits = (-model.limit, model.limit)
        result = minimize_scalar(lambda value: -at(value).log_likelihood, bounds=limits, options={"xatol": 1e-7})
        dependence = float(result.x)
        below, best, above = at(dependence - _STEP), at(dependence), at(dependence + _STEP)
        estimates = {model.dependence: dependence, "sigma": unit * best.sigma}
        details = {"log_likelihood": best.log_likelihood - x.size * math.log(unit)}
        if estimate_mean:
            details["mean"] = centre + unit * best.mean
        if model.limit - abs(dependence) < 1e-6:
            reason = f"the search ended at the limit of {model.dependence}"
            return Fit(estimates, boundary=True, reason=reason, details=details)
        information = (2 * best.log_likelihood - below.log_likelihood - above.log_likelihood) / _STEP**2
        if not (result.success and information > 0):
            return Fit(estimates, converged=False, details=details)
        slope = (above.sigma - below.sigma) / (2 * _STEP)
        sigma_error = unit * math.sqrt(best.sigma**2 / (2 * x.size) + slope**2 / information)
        return Fit(estimates, {model.dependence: information**-0.5, "sigma": sigma_error}, details=details)
