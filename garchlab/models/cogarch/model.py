"""The COGARCH(1,1) as a model of the laboratory."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from garchlab.arrays import Array, Mask, Matrix, Vector
from garchlab.models.base import Condition, Data, Paths
from garchlab.models.cogarch.filters import first_jump, linear_filter
from garchlab.models.cogarch.simulation import advance, discard
from garchlab.models.cogarch.theory import Sampling, SquaredReturns, forgetting_rate, psi
from garchlab.models.levy_driven import LevyDrivenModel
from garchlab.models.parameters import Parameter, Theta

if TYPE_CHECKING:
    from garchlab.sampling.streams import Streams

PSI_ORDER = {"finite_fourth_moment": 2, "finite_eighth_moment": 4}
"""Each region is where Ψ is negative at this order."""
THESIS_LAGS = 70


class Cogarch(LevyDrivenModel):
    """COGARCH(1,1): dG = σ dL, where dσ² = (β − ησ²)dt + φσ²(ΔL)²."""

    name = "cogarch"
    parameters: ClassVar[Mapping[str, Parameter]] = {
        "beta": Parameter("β, the drift that lifts σ²", gt=0),
        "eta": Parameter("η, the rate at which σ² decays between jumps", gt=0),
        "phi": Parameter("φ, the effect of a squared jump on σ²", ge=0),
    }
    example: ClassVar[Mapping[str, Any]] = {
        "parameters": {"beta": 0.04, "eta": 0.053, "phi": 0.038},
        "driver": {"name": "variance_gamma", "c": 1},
    }
    default_estimator = "pseudo_ml"
    regions: ClassVar[Mapping[str, str]] = {"finite_fourth_moment": "Ψ(2) < 0", "finite_eighth_moment": "Ψ(4) < 0"}

    @property
    def sampling(self) -> Sampling:
        """The constants in the moments of the returns."""
        return Sampling.of(self.levy, self.delta)

    def simulate(self, theta: Theta, n: int, streams: Streams) -> Paths:
        """The latent ``volatility`` is σ at the beginning of each return's interval."""
        beta, eta, phi = _values(theta)
        p = -float(psi(self.levy, eta, phi, 1))
        burn_in = self.burn_in_time(forgetting_rate(self.levy, eta, phi))
        dynamics = np.array([beta]), eta - phi * self.levy.small_jump_variance(), np.array([phi])
        x, volatility = np.empty((len(streams), n)), np.empty((len(streams), n))
        with np.errstate(all="ignore"):
            for row in range(len(streams)):
                stream, v = streams.row(row), np.array([beta / (p if p > 0 else eta)])
                discard(self.levy.stretch(stream.child("burn-in"), burn_in), *dynamics, v)
                end = 0
                for returns, variance in advance(self.levy.pieces(stream, n, self.delta), *dynamics, v):
                    first, end = end, end + len(returns)
                    x[row, first:end], volatility[row, first:end] = returns[:, 0], np.sqrt(variance[:, 0])
        return Paths(x, {"volatility": volatility})

    def memory(self, n: int) -> int:
        return 16 * n + 64 * self.piece_events()

    def conditions(self, theta: Theta) -> list[Condition]:
        _, eta, phi = _values(theta)
        growth = -forgetting_rate(self.levy, eta, phi) if phi >= 0 else math.nan
        first, second, fourth = (float(psi(self.levy, eta, phi, k)) for k in (1, 2, 4))
        return [
            Condition("strict stationarity", "∫log(1 + φx²)ν(dx) − η", growth, 0, "Klüppelberg, Lindner and Maller"),
            Condition("finite variance", "Ψ(1)", first, 0, "Sousa (1.2.5)"),
            Condition("finite fourth moment, for consistency", "Ψ(2)", second, 0, "Sousa (1.2.7)"),
            Condition("finite eighth moment, for asymptotic normality", "Ψ(4)", fourth, 0, "Sousa, section 1.5"),
        ]

    def quantities(self, theta: Theta) -> dict[str, float]:
        beta, eta, phi = _values(theta)
        exponents = {f"Ψ({k})": float(psi(self.levy, eta, phi, k)) for k in range(1, 5)}
        p = -exponents["Ψ(1)"]
        mean = beta / p if p > 0 else math.inf
        values = exponents | {"Eσ²": mean, "μ = EG²": self.levy.variance() * self.delta * mean}
        if (squares := SquaredReturns.at(self.sampling, beta, eta, phi)) is None:
            return values | {"EG⁴": math.inf}
        variance, first = squares.autocovariance(1).tolist()
        coefficients = squares.binding(THESIS_LAGS)[1:-1].tolist()
        values |= {
            "γ(0) = Var G²": variance,
            "γ(1)": first,
            "k": first / variance * math.exp(min(squares.rho, 700)),
            "ρ": squares.rho,
            f"a₁ of the AR({THESIS_LAGS})": coefficients[0],
            f"a₇₀ of the AR({THESIS_LAGS})": coefficients[-1],
            "EG⁴": variance + squares.mu**2,
        }
        from garchlab.models.cogarch.joint_moments import JointMoments  # It loads SciPy, which simulation does not.

        with np.errstate(all="ignore"):
            joint = JointMoments(self.levy, self.delta, beta, eta, phi)
        for name, k in (("EG⁶", 3), ("EG⁸", 4)):
            values[name] = joint.product(k) if exponents[f"Ψ({k})"] < 0 else math.inf
        return values

    def autocorrelation(self, theta: Theta, lags: int) -> Vector | None:
        if (squares := SquaredReturns.at(self.sampling, *_values(theta))) is None:
            return None
        gamma = squares.autocovariance(lags)
        return np.asarray(gamma[1:] / gamma[0])

    def conditional_moments(self, theta: Theta, data: Data) -> tuple[Array, Array] | None:
        """The standard deviation is that of the first-jump filter, started at the sample's mean square."""
        beta, eta, phi = _values(theta)
        p = -float(psi(self.levy, eta, phi, 1))
        if not (p > 0 and beta > 0 and phi >= 0):
            return None
        recursion = first_jump(self.sampling, self.levy.variance() * beta * self.delta / p, p * self.delta, phi)
        squares = data.x**2
        return np.zeros_like(squares), np.sqrt(linear_filter(squares, recursion, float(squares.mean())))

    def in_region(self, region: str, estimates: Matrix) -> Mask:
        exponent = psi(self.levy, estimates[:, 1], estimates[:, 2], PSI_ORDER[region])
        return np.asarray(self.in_range(estimates).all(axis=1) & (exponent < 0))


def _values(theta: Theta) -> tuple[float, float, float]:
    return float(theta["beta"]), float(theta["eta"]), float(theta["phi"])
