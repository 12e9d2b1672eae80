"""The options and the search coordinates that COGARCH estimators share."""

import math
from collections.abc import Mapping, Sequence
from typing import cast

import numpy as np
from pydantic import Field

from garchlab.arrays import Mask, Vector
from garchlab.estimators.base import Context, Estimator
from garchlab.estimators.fits import Fit
from garchlab.models.base import Model
from garchlab.models.cogarch.model import THESIS_LAGS, Cogarch
from garchlab.models.cogarch.theory import Sampling

MIN_DECAY, MAX_DECAY = 1e-5, 3.0
LOWER = np.array([-5.0, math.log(MIN_DECAY), -14.0])
UPPER = np.array([5.0, math.log(MAX_DECAY), 7.0])
"""Bounds on the coordinates (log μ, log ρ, logit κ), which cover the region Ψ(2) < 0."""
EDGES = (
    ("the mean of G² is at its lower bound", "the mean of G² is at its upper bound"),
    ("the decay rate is at its lower bound", "the decay rate is at its upper bound"),
    ("φ is at zero", "the fourth moment is at the edge of existence, Ψ(2) = 0"),
)


class LaggedEstimator(Estimator):
    """An estimator that works from the first r autocovariances of the squared returns."""

    serves = ("cogarch",)
    lags: int = Field(default=THESIS_LAGS, ge=2, le=1000, description="r, the number of lags of the squared returns")

    def minimum_n(self, model: Model) -> int:
        return 2 * self.lags + 2


def cogarch_of(context: Context) -> Cogarch:
    """Return the model being fitted."""
    return cast(Cogarch, context.model)


def natural(point: Vector) -> tuple[float, float, float]:
    """Return (μ, ρ, κ) from the search coordinates."""
    return math.exp(point[0]), math.exp(point[1]), 1 / (1 + math.exp(-point[2]))


def parameters(sampling: Sampling, point: Vector) -> Vector:
    """Return (β, η, φ) from the search coordinates."""
    mu, rho, kappa = natural(point)
    return sampling.parameters(mu, rho, sampling.phi(rho, kappa))


def edge_reason(point: Vector, lower: Vector, at_bound: Mask, edges: Sequence[tuple[str, str]]) -> str:
    """Return the words for the first bound that a point is on, or nothing."""
    return next((edges[i][int(point[i] > lower[i])] for i, held in enumerate(at_bound) if held), "")


def rescaled_fit(
    theta: Vector, errors: Vector | None, mu: float, converged: bool, edge: str, details: Mapping[str, float]
) -> Fit:
    """Return the fit to the series itself from that to the series divided by √μ̂."""
    units = np.array([mu, 1.0, 1.0])
    errors = None if errors is None else errors * units
    return Fit(theta * units, errors, converged, bool(edge), edge if converged else "", details)
