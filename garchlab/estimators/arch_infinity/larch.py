"""The estimators of the LARCH models. Equation numbers are those of Bardet, "A new estimator for LARCH processes".

All take the past before the sample as zero (11), and report the parameters under E|ξ| = 1.
"""

import math
from abc import abstractmethod

import numpy as np
from pydantic import Field

from garchlab.arrays import Vector
from garchlab.errors import EstimationError
from garchlab.estimators.arch_infinity.contrasts import SMOOTHED, SQUARES, Contrast
from garchlab.estimators.arch_infinity.larch_problem import LarchProblem
from garchlab.estimators.arch_infinity.search import Minimum
from garchlab.estimators.base import Context, Estimator
from garchlab.estimators.fits import Fit
from garchlab.models.base import Data, Model

FLOOR = 1 / 4
"""The share of the mean of |X| below which a fitted |Mₜ| is not trusted as a scale."""


class LarchEstimator(Estimator):
    """A minimum of some contrast between Xₜ and Mₜ."""

    serves = ("larch", "glarch", "larch_long_memory")

    @abstractmethod
    def minimum(self, problem: LarchProblem, model: Model) -> Minimum:
        """Return the result of the problem's last `LarchProblem.solve`."""

    def minimum_n(self, model: Model) -> int:
        return 2 * len(model.names) + 2

    def memory(self, model: Model, n: int) -> int:
        return 8 * n * (200 if "d" in model.names else 3 * len(model.names) + 10)

    def estimate(self, data: Data, context: Context) -> Fit:
        problem = LarchProblem(data.x, context.model.names)
        return problem.report(self.minimum(problem, context.model))


class AbsLs(LarchEstimator):
    """Bardet's least squares on absolute values: the minimum of Σ (|Xₜ| − |Mₜ|)².

    See (12).
    """

    name = "abs_ls"

    def minimum(self, problem: LarchProblem, model: Model) -> Minimum:
        return problem.pilot()


class AbsLsTwoStep(LarchEstimator):
    """Least squares on absolute values, refitted with weights 1/Mₜ² estimated from a first fit.

    Remark 4.1's ideal weights become wₜ = 1/(M̂ₜ² + (mean |X|/4)²). They are heaviest where M̂ₜ is near 0, so they hold
    the second fit in the first one's basin: this works only because the first is a global minimum.
    """

    name = "abs_ls_two_step"

    def minimum(self, problem: LarchProblem, model: Model) -> Minimum:
        first = problem.pilot()
        weights = 1 / (problem.fitted(first) ** 2 + FLOOR**2)
        return problem.solve(problem.absolute(weights / weights.mean()), first.phi[None])


class SelfWeighted(LarchEstimator):
    """An estimator that gives less weight to the observations that follow large ones."""

    lags: int | None = Field(
        default=None, ge=1, le=10**9, description="Past values in the weights; by default p, or 1 for long memory"
    )

    def weights(self, problem: LarchProblem, power: int) -> Vector:
        """Return max(1, Σᵢ |Xₜ₋ᵢ| 1{|Xₜ₋ᵢ| > C}/C)^(−power), with mean 1, where C is the 90% quantile of |X|."""
        sizes, lags = problem.sizes, self.lags or problem.predictor.p or 1
        rank, fraction = divmod(0.9 * (sizes.size - 1), 1)
        ordered = np.partition(sizes, int(rank))
        threshold = (1 - fraction) * ordered[int(rank)] + fraction * ordered[int(rank) + 1 :].min()
        if threshold == 0:
            raise EstimationError("over 90% of the series is zero, which leaves the weights undefined")
        totals = np.append(0.0, np.cumsum(sizes[:-1] * (sizes[:-1] > threshold)))
        totals[lags:] -= totals[:-lags].copy()
        weights = (threshold / np.maximum(threshold, totals)) ** power
        return np.asarray(weights / weights.mean())


class AbsLsWeighted(SelfWeighted):
    """Least squares on absolute values, with less weight after large observations.

    See Remark 4.1.
    """

    name = "abs_ls_weighted"

    def minimum(self, problem: LarchProblem, model: Model) -> Minimum:
        starts = np.vstack([problem.pilot().phi, problem.region.starts])
        return problem.solve(problem.absolute(self.weights(problem, 2)), starts)


class WeightedLs(SelfWeighted):
    """Francq and Zakoïan's weighted least squares on squares: the minimum of Σ τₜ(Xₜ² − ‖ξ‖₂²Mₜ²)².

    See (25). It takes ‖ξ‖₂ as known.
    """

    name = "weighted_ls"

    def minimum(self, problem: LarchProblem, model: Model) -> Minimum:
        contrast = Contrast(SQUARES, (problem.sizes * model.noise.absolute_moment(1)) ** 2, self.weights(problem, 4))
        return problem.solve(contrast, np.vstack([problem.pilot().phi, problem.wide_starts()]))


class SmoothedQml(LarchEstimator):
    """Gaussian quasi-likelihood with h added to Xₜ² and to its conditional variance.

    See (24). It takes ‖ξ‖₂ as known.
    """

    name = "smoothed_qml"
    h: float | None = Field(
        default=None, gt=0, description="Smoothing constant, in the units of X²; by default (mean |X|/4)²"
    )
    window_exponent: float = Field(
        default=1, gt=0, le=1, description="β, to keep only the last n^β terms as Beran and Schützner do"
    )

    def window(self, n: int) -> int:
        """Return how many terms the contrast has (Remark 3.5). Their Mₜ still draw on the whole sample."""
        return math.floor(math.pow(n, self.window_exponent) + 1e-9)

    def minimum(self, problem: LarchProblem, model: Model) -> Minimum:
        """A small h makes high ridges, so one start comes from lowering h in stages."""
        n, shrink = problem.sizes.size, model.noise.absolute_moment(1)
        if (window := self.window(n)) < self.minimum_n(model):
            raise EstimationError("the window holds too few observations; raise window_exponent")
        weights = np.zeros(n)
        weights[-window:] = n / window
        h = (shrink * (FLOOR if self.h is None else math.sqrt(self.h) / problem.scale)) ** 2
        contrast = Contrast(SMOOTHED, (problem.sizes * shrink) ** 2, weights, h)
        pilot = smooth = problem.pilot().phi
        for factor in (16, 4):
            smooth = problem.descend(contrast._replace(h=factor * h), smooth[None]).phi
        return problem.solve(contrast, np.vstack([pilot, smooth]), hop=True)
