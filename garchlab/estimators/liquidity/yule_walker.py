"""The closed-form estimators of Ilmonen et al., "On generalized ARCH model with stationary liquidity", section 3.2.

They see X² alone, and take the liquidity's mean and autocovariance s(k) and the noise's fourth moment as known.
"""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Annotated, NamedTuple, cast

import numpy as np
from pydantic import Field, field_validator

from garchlab.arrays import Integers, Matrix, Vector
from garchlab.compiled import summing_kernel
from garchlab.errors import InputError
from garchlab.estimators.base import Context, Estimator
from garchlab.estimators.fits import Fits, Status
from garchlab.models.arch_liquidity import ArchLiquidity
from garchlab.models.base import Data, Model

BLOCK = 2048

Lag = Annotated[int, Field(ge=1, le=10**6)]


class Known(NamedTuple):
    """What the estimators take as known."""

    s: Mapping[int, float]
    mean_liquidity: float
    noise_fourth_moment: float


@summing_kernel
def sample_moments(x: Matrix, lags: Integers, mu: Vector, gamma: Matrix) -> None:
    """Fill in each row's mean μ̂ of X², and γ̂(k) = Σ(X²ₜ − μ̂)(X²ₜ₊ₖ − μ̂)/N with a row for each lag."""
    n = x.shape[1]
    for row in range(x.shape[0]):
        series, total = x[row], 0.0
        for t in range(n):
            total += series[t] * series[t]
        mean = mu[row] = total / n
        for index in range(lags.size):
            gamma[index, row] = 0.0
        for start in range(0, n, BLOCK):  # All the lags read each block while it is in the cache.
            for index in range(lags.size):
                now, later, total = series[start:], series[start + lags[index] : start + lags[index] + BLOCK], 0.0
                for t in range(later.size):
                    total += (now[t] * now[t] - mean) * (later[t] * later[t] - mean)
                gamma[index, row] += total / n


class _ClosedForm(Estimator):
    serves = (ArchLiquidity.name,)

    @abstractmethod
    def equations(self) -> tuple[int, ...]:
        """Return the two lags at which (14) or (15) is used."""

    @abstractmethod
    def roots(self, mu: Vector, gamma: Mapping[int, Vector], known: Known) -> tuple[Vector, Vector, Vector]:
        """Return the discriminant, α₁ (NaN where that is negative), and l₁²."""

    def minimum_n(self, model: Model) -> int:
        return max(self.equations()) + 2

    def prepare(self, context: Context) -> Known:
        liquidity = cast(ArchLiquidity, context.model).liquidity
        s = dict(zip(self.equations(), liquidity.autocovariance(np.array(self.equations(), float)), strict=True))
        return Known(s, liquidity.expectation(), context.model.noise.absolute_moment(4))

    def estimate_batch(self, data: Data, context: Context) -> Fits:
        lags = sorted({abs(lag + step) for lag in self.equations() for step in (-1, 0, 1)})
        mu, gamma = np.empty(len(data.x)), np.empty((len(lags), len(data.x)))
        sample_moments(data.x, np.array(lags), mu, gamma)
        return self.solve(mu, dict(zip(lags, gamma, strict=True)), context.prepared)

    def solve(self, mu: Vector, gamma: Mapping[int, Vector], known: Known) -> Fits:
        """Turn moments into estimates, with α₀ = μ(1 − α₁) − l₁EL (39). Only the complex components are dropped."""
        with np.errstate(invalid="ignore", divide="ignore"):
            discriminant, alpha1, l1_squared = self.roots(mu, gamma, known)
            l1 = np.sqrt(l1_squared)
        fits = Fits.of(np.column_stack([mu * (1 - alpha1) - l1 * known.mean_liquidity, alpha1, l1]))
        fits.mark(l1_squared < 0, Status.COMPLEX, "l1 is complex, and with it alpha0")
        fits.mark(discriminant < 0, Status.COMPLEX, "alpha1 is complex, and with it l1 and alpha0")
        return fits


class YuleWalker(_ClosedForm):
    """The closed form (37)–(39), from the autocovariances of X² at lag 0 and one other lag."""

    name = "yule_walker"
    lag: Lag = Field(default=1, description="The lag n")

    def equations(self) -> tuple[int, ...]:
        return 0, self.lag

    def roots(self, mu: Vector, gamma: Mapping[int, Vector], known: Known) -> tuple[Vector, Vector, Vector]:
        """Take the minus sign in (37), written as 2c/(−b + √(b² − 4ac)) so that it survives a → 0."""
        n, ratio = self.lag, known.s[self.lag] / known.s[0]
        shock_variance = (gamma[0] + mu * mu) * (1 - 1 / known.noise_fourth_moment)
        a = gamma[n] - ratio * gamma[0]
        b = 2 * ratio * gamma[1] - (gamma[n + 1] + gamma[n - 1])
        c = gamma[n] + ratio * (shock_variance - gamma[0])
        discriminant = b * b - 4 * a * c
        alpha1 = 2 * c / (np.sqrt(discriminant) - b)
        return discriminant, alpha1, ((alpha1**2 + 1) * gamma[0] - 2 * alpha1 * gamma[1] - shock_variance) / known.s[0]


class YuleWalkerTwoLags(_ClosedForm):
    """The closed form (40)–(42), from two lags other than 0. It needs a correlated liquidity, but not Eε⁴."""

    name = "yule_walker_two_lags"
    lags: tuple[Lag, Lag] = Field(default=(1, 2), description="The lags n₁ and n₂")

    @field_validator("lags", mode="before")
    @classmethod
    def _two_lags(cls, lags: object) -> object:
        if not isinstance(lags, list | tuple) or len(lags) != 2 or lags[0] == lags[1]:
            raise ValueError("must be two different lags, such as [1, 2].")
        return lags

    def equations(self) -> tuple[int, ...]:
        return self.lags

    def check(self, model: Model) -> None:
        liquidity, n2 = cast(ArchLiquidity, model).liquidity, self.lags[1]
        if liquidity.autocovariance(np.array([float(n2)]))[0] == 0:
            raise InputError(
                f"{self.name} divides by the liquidity's autocovariance s({n2}), which is 0 for this uncorrelated "
                f"{liquidity.name} driver. Use yule_walker."
            )

    def roots(self, mu: Vector, gamma: Mapping[int, Vector], known: Known) -> tuple[Vector, Vector, Vector]:
        """The two roots of (40) are reciprocal. Take the one inside the unit circle."""
        n1, n2 = self.lags
        ratio, beside = known.s[n1] / known.s[n2], gamma[n2 + 1] + gamma[n2 - 1]
        a = gamma[n1] - ratio * gamma[n2]
        b = ratio * beside - (gamma[n1 + 1] + gamma[n1 - 1])
        discriminant = b * b - 4 * a * a
        alpha1 = -2 * a / (b + np.copysign(np.sqrt(discriminant), b))
        return discriminant, alpha1, ((alpha1**2 + 1) * gamma[n2] - alpha1 * beside) / known.s[n2]
