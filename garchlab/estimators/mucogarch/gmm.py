"""The GMM estimator (3.5.3), with the standard errors of (3.5.10)."""

import math
from typing import Literal, Self, cast

import numpy as np
from pydantic import Field, model_validator

from garchlab.arrays import Matrix, Vector
from garchlab.errors import EstimationError
from garchlab.estimators.base import Context, Estimator
from garchlab.estimators.fits import Fit
from garchlab.estimators.levy_driven import derivative, sandwich_errors
from garchlab.estimators.mucogarch.problem import Problem, sample_moments
from garchlab.estimators.mucogarch.search import from_data, from_truth
from garchlab.estimators.screening import mean_square
from garchlab.models.base import Data, Model
from garchlab.models.mucogarch.conditions import moment_exponents
from garchlab.models.mucogarch.matrices import stack
from garchlab.models.mucogarch.model import Mucogarch
from garchlab.numerics.least_squares import Solution

SATURATION = 1e3
"""Identity weights are held to this ratio between second and fourth moments. Beyond it only rounding error changes."""


class Gmm(Estimator):
    """The generalised method of moments on GGᵀ and its autocovariances. It takes B as symmetric and tr A > 0."""

    name = "gmm"
    serves = ("mucogarch",)
    lags: int = Field(default=10, ge=2, le=1000, description="H, the number of lags of the autocovariance")
    weights: Literal["standardised", "identity"] = Field(
        default="standardised",
        description="Ω: the identity for returns of unit mean square, or in the data's units, as in the thesis",
    )
    start: Literal["data", "truth"] = Field(
        default="data", description="Start from a scan of scalar models, or from the true parameter inside a box"
    )
    box: float = Field(
        default=0.3, gt=0, le=1e6, description="With start: truth, how far each entry may move from its true value"
    )
    max_decay: float = Field(
        default=2.0, ge=1e-4, le=100, description="With start: data, the bound on the mean decay rate −2Δ·tr B/d"
    )

    @model_validator(mode="after")
    def _options_suit_the_start(self) -> Self:
        unused, needed = ("box", "truth") if self.start == "data" else ("max_decay", "data")
        if getattr(self, unused) != type(self).model_fields[unused].default:
            raise ValueError(f"{unused} applies only with start: {needed}")
        return self

    def minimum_n(self, model: Model) -> int:
        return 2 * self.lags + len(model.names)

    def memory(self, model: Model, n: int) -> int:
        return 16 * len(model.names) * n

    def estimate(self, data: Data, context: Context) -> Fit:
        model = cast(Mucogarch, context.model)
        problem, blocks, scale = self.problem(model, data.x.reshape(len(data.x), -1))
        units = np.array([1, 1, scale])[:, None, None]
        if context.truth is None:
            solution = from_data(problem)
        else:
            truth = stack(context.truth)
            solution = from_truth(problem, truth / units, np.full_like(truth, self.box) / units)
        if not math.isfinite(solution.loss):
            raise EstimationError("the returns have no fourth moment at the starting values")

        def theta(point: Vector) -> Vector:
            matrices = problem.matrices(point[None])[0] * units
            matrices[0] *= math.copysign(1, sum(matrices[0].diagonal()))
            return np.ravel(matrices)

        first, second = moment_exponents(model.sampling, *problem.matrices(solution.point[None])[0, :2])
        if not max(first, second) < 0:
            raise EstimationError("the search left the region where the fourth moment is finite")
        errors, edge = None, self._edge(problem, solution)
        if not edge:
            to_theta, n = derivative(theta, solution.point), len(data.x) - self.lags
            errors = sandwich_errors(
                solution.jacobian[:, :-1], blocks * problem.root, to_theta, n, -first * model.delta
            )
        reason = edge if solution.converged else ""
        return Fit(theta(solution.point), errors, solution.converged, bool(edge), reason, {"objective": solution.loss})

    def problem(self, model: Mucogarch, x: Matrix) -> tuple[Problem, Matrix, float]:
        """Return the loss for the returns scaled to unit mean square, their block sums, and that mean square."""
        scale = mean_square(x)
        if any((series == series[0]).all() for series in x.T):
            raise EstimationError("a series is constant")
        target, blocks = sample_moments(x / math.sqrt(scale), self.lags)
        weight = min(max(1 / scale, 1 / SATURATION), SATURATION) if self.weights == "identity" else 1.0
        factored = self.start == "data"
        bound = self.max_decay if factored else math.inf
        return Problem(model.sampling, x.shape[1], self.lags, target, factored, weight, bound), blocks, scale

    def _edge(self, problem: Problem, solution: Solution) -> str:
        size = problem.dimension * (problem.dimension + 1) // 2
        if solution.at_bound.any() and self.start == "truth":
            return "the estimate is on the edge of the box"
        if solution.at_bound.any():
            return "C is nearly singular" if solution.at_bound[-size:].any() else "the mean of Y is nearly singular"
        if problem.residuals(solution.point[None])[0, -1] > 0:
            return "B is at the bound max_decay"
        return "C is singular, or the fourth moment is at the edge of existence" if solution.blocked else ""
