"""GARCH(1,1) and Engle's asymmetric GARCH(1,1), each with an optional constant mean.

Equation numbers are those of Grublytė and Škarnulis, "A generalized nonlinear model for long memory conditional
heteroscedasticity".
"""

import math
from abc import abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from garchlab.arrays import Array, Vector
from garchlab.models.arch_infinity.base import ArchInfinity, times_moment
from garchlab.models.arch_infinity.coefficients import Rational
from garchlab.models.arch_infinity.moments import Moments
from garchlab.models.arch_infinity.recursion import QUADRATIC, Recursion
from garchlab.models.base import Condition, Data, Paths
from garchlab.models.gqarch import fourth_moment_condition, require_volatility
from garchlab.models.parameters import Parameter, Theta
from garchlab.sampling.streams import Streams

MEAN = Parameter("Constant mean; 0 and not estimated if left out", optional=True)


class FirstOrder(ArchInfinity):
    """xₜ = μ + rₜ with rₜ = ζₜσₜ and σ²ₜ = c² + (a + brₜ₋₁)² + γσ²ₜ₋₁ (2.31)."""

    default_estimator = "qml"

    @abstractmethod
    def coefficients(self, theta: Theta) -> tuple[float, float, float, float]:
        """Return a, b, c and γ."""

    def moments(self, theta: Theta) -> Moments:
        a, b, c, gamma = self.coefficients(theta)
        return Moments(a, c, Rational(1.0, (b,)), gamma)

    def simulate(self, theta: Theta, n: int, streams: Streams) -> Paths:
        a, b, c, gamma = self.coefficients(theta)
        m2 = self.moments(theta).variance()
        recursion = Recursion(a, (b,), (gamma,), m2 if math.isfinite(m2) else 0.0, QUADRATIC, c)
        r, variance = recursion.simulate(self.noise, n, self.burn_in, streams)
        r += theta.get("mu", 0.0)
        return Paths(r, {"volatility": np.sqrt(variance, out=variance)})

    def persistences(self, theta: Theta) -> tuple[float, float]:
        """Return b² + γ (2.34) and μ₄b⁴ + 2b²γ + γ² (2.36), which are below 1 when Er² and Er⁴ are finite."""
        _, b, _, gamma = self.coefficients(theta)
        return b**2 + gamma, times_moment(self.noise.absolute_moment(4), b**4) + 2 * b**2 * gamma + gamma**2

    def leverage(self, theta: Theta, lags: int) -> Vector | None:
        """Return m₃(t) = 2abm₂(γ + b²)^(t−1) (2.37). A mean adds 2μ Cov(rₜ, r₀), which is 0."""
        a, b, _, gamma = self.coefficients(theta)
        m2 = self.moments(theta).variance()
        if math.isinf(m2) or math.isinf(self.noise.absolute_moment(3)):
            return None
        return np.asarray(2 * a * b * m2 * (gamma + b**2) ** np.arange(lags))

    def square_autocovariance(self, theta: Theta, lags: int) -> Vector | None:
        """Return ρ(0) = m₄(0) − m₂² (2.39) and ρ(t) = C(γ + b²)^(t−1) (2.38), for r = x − μ."""
        a, b, c, gamma = self.coefficients(theta)
        second, fourth = self.persistences(theta)
        if fourth >= 1:
            return None
        m2 = self.moments(theta).variance()
        m4 = self.noise.absolute_moment(4) * m2 * ((c**2 + a**2) * (1 + second) + (2 * a * b) ** 2) / (1 - fourth)
        constant = b**2 * ((m4 - m2**2) * (1 - gamma * second) + 4 * a**2 * m2 * gamma) / (1 - gamma * (second + b**2))
        return np.append(m4 - m2**2, constant * second ** np.arange(lags))

    def autocorrelation(self, theta: Theta, lags: int) -> Vector | None:
        """A mean adds 2μm₃(t) to the covariances of x², and 4μ²m₂ to its variance."""
        rho, m3, mu = self.square_autocovariance(theta, lags), self.leverage(theta, lags), theta.get("mu", 0.0)
        if rho is None or m3 is None:
            return None
        return np.asarray((rho[1:] + 2 * mu * m3) / (rho[0] + 4 * mu**2 * self.moments(theta).variance()))

    def conditional_moments(self, theta: Theta, data: Data) -> tuple[Array, Array]:
        """Before the sample, r² and σ² are the mean of (x − μ)², and r is 0."""
        from scipy.signal import lfilter

        a, b, c, gamma = self.coefficients(theta)
        mu = theta.get("mu", 0.0)
        r = data.x - mu
        drive = c**2 + np.append(a**2 + (b**2 + gamma) * np.mean(r**2), (a + b * r[:-1]) ** 2)
        return np.full_like(r, mu), np.sqrt(lfilter([1.0], [1.0, -gamma], drive))


class Garch(FirstOrder):
    """GARCH(1,1): xₜ = μ + rₜ with rₜ = ζₜσₜ and σ²ₜ = ω + αr²ₜ₋₁ + βσ²ₜ₋₁."""

    name = "garch"
    parameters: ClassVar = {
        "mu": MEAN,
        "omega": Parameter("Intercept of the variance", gt=0),
        "alpha": Parameter("Coefficient of r²ₜ₋₁", ge=0),
        "beta": Parameter("Coefficient of σ²ₜ₋₁", ge=0, lt=1),
    }
    example: ClassVar = {"parameters": {"omega": 0.1, "alpha": 0.1, "beta": 0.8}}

    def coefficients(self, theta: Theta) -> tuple[float, float, float, float]:
        b, c = (math.sqrt(theta[name]) if theta[name] >= 0 else math.nan for name in ("alpha", "omega"))
        return 0.0, b, c, theta["beta"]

    def conditions(self, theta: Theta) -> list[Condition]:
        second, fourth = self.persistences(theta)
        return [
            Condition("Stationary with finite variance", "α + β", second, 1, "Grublytė and Škarnulis (2.34)"),
            Condition("Finite fourth moment", "μ₄α² + 2αβ + β²", fourth, 1, "Grublytė and Škarnulis (2.36)", False),
        ]


class Agarch(FirstOrder):
    """Asymmetric GARCH(1,1): xₜ = μ + rₜ with rₜ = ζₜσₜ and σ²ₜ = c² + (a + brₜ₋₁)² + γσ²ₜ₋₁."""

    name = "agarch"
    parameters: ClassVar = {
        "mu": MEAN,
        "a": Parameter("Shift; negative for a leverage effect"),
        "b": Parameter("Coefficient of rₜ₋₁; (−a, −b) has the same law as (a, b)", ge=0),
        "c": Parameter("Floor of the volatility", ge=0),
        "gamma": Parameter("Coefficient of σ²ₜ₋₁", ge=0, lt=1),
    }
    example: ClassVar = {"parameters": {"a": -0.2, "b": 0.3, "c": 0.3, "gamma": 0.8}}

    def parse(self, given: Mapping[str, Any]) -> dict[str, float]:
        return require_volatility(super().parse(given))

    def coefficients(self, theta: Theta) -> tuple[float, float, float, float]:
        return theta["a"], theta["b"], theta["c"], theta["gamma"]

    def conditions(self, theta: Theta) -> list[Condition]:
        second, fourth = self.persistences(theta)
        return [
            Condition("Stationary with finite variance", "b² + γ", second, 1, "Grublytė and Škarnulis (2.34)"),
            Condition("Finite fourth moment", "μ₄b⁴ + 2b²γ + γ²", fourth, 1, "Grublytė and Škarnulis (2.36)", False),
            fourth_moment_condition(self.moments(theta).b, theta["gamma"], self.noise),
        ]
