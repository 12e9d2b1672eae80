"""Symmetric Lévy processes L, with the moments mⱼ = ∫xʲν(dx) of their Lévy measure ν."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import numpy as np
from pydantic import Field

from garchlab.arrays import Matrix, Vector
from garchlab.compiled import kernel
from garchlab.drivers.base import Driver
from garchlab.drivers.levy_path import LevyPath, merge_events
from garchlab.numerics.elementary import exp

if TYPE_CHECKING:
    from garchlab.sampling.streams import Streams

PIECE_EVENTS = 16_000
_LOG_STEP = 0.05
_NODES = np.exp(np.arange(-30, 8, _LOG_STEP))
"""The trapezoidal rule on this logarithmic grid integrates smooth functions against ν to rounding."""


class LevyDriver(Driver):
    """A centred Lévy process whose law is the same in every direction. Moments are those of one coordinate."""

    @abstractmethod
    def jump_moment(self, order: int) -> float:
        """Return m_order for an even order ≥ 2."""

    @abstractmethod
    def integral(self, function: Callable[[Vector], Vector], dimension: int = 1) -> float:
        """Return ∫f(‖x‖²)ν(dx) for a smooth f of polynomial growth with f(0) = 0."""

    @abstractmethod
    def jump_rate(self) -> float:
        """Return how many jumps are simulated per unit of time."""

    @abstractmethod
    def jump_sizes(self, stream: Streams, count: int, dimension: int) -> Matrix:
        """Draw the sizes of ``count`` simulated jumps from a single stream."""

    def gaussian_variance(self) -> float:
        """Return the variance of the Brownian part: c_L or σ_W."""
        return 0.0

    def small_jump_variance(self) -> float:
        """Return the part of m₂ that is simulated as a Brownian motion in L and as a drift in [L, L]."""
        return 0.0

    def variance(self) -> float:
        """Return s = Var L₁."""
        return self.gaussian_variance() + self.jump_moment(2)

    def pieces(self, stream: Streams, n: int, delta: float, dimension: int = 1) -> Iterator[LevyPath]:
        """Draw n intervals of length ``delta`` from a single stream, in consecutive pieces that fit the cache."""
        length = max(1, int(PIECE_EVENTS / (1 + self.jump_rate() * delta)))
        for first in range(0, n, length):
            yield self._piece(stream, min(length, n - first), delta, dimension)

    def stretch(self, stream: Streams, time: float, dimension: int = 1) -> Iterator[LevyPath]:
        """Draw a stretch of time, such as a burn-in, with as few observations as pieces."""
        count = math.ceil(time * self.jump_rate() / PIECE_EVENTS)
        for _ in range(count):
            yield self._piece(stream, 1, time / count, dimension)

    def _piece(self, stream: Streams, n: int, delta: float, dimension: int) -> LevyPath:
        """Waiting times have no memory, so the one that reaches beyond the piece is dropped."""
        rate = self.jump_rate() * delta
        margin = int(2 * math.sqrt(rate * n)) + 8
        waits = stream.exponential(int(rate * n) + margin)[0]
        while waits.sum() < rate * n:
            waits = np.concatenate([waits, stream.exponential(margin)[0]])
        events = merge_events(waits, rate, self.jump_sizes(stream, waits.size, dimension), n, float(delta))
        diffusion = stream.normal(n * dimension).reshape(n, dimension)
        diffusion *= math.sqrt(self.gaussian_variance() + self.small_jump_variance())
        return LevyPath(delta, *events, diffusion)


class VarianceGamma(LevyDriver):
    """The variance gamma process with unit variance, in one dimension.

    Its Lévy density C|x|⁻¹exp(−√(2C)|x|) is (1.5.1) of do Rêgo Sousa's thesis. It mixes Laplace laws of scale
    u/√(2C) over u in (0, 1) with intensity 2C/u. The scales above ``cutoff`` = δ are simulated exactly, and the rest
    by their variance δ². That keeps m₂ and multiplies m₂ⱼ by 1 − δ²ʲ.
    """

    name = "variance_gamma"
    c: float = Field(default=1.0, ge=1e-6, le=1e4, description="C: a larger value gives more and smaller jumps")
    cutoff: float = Field(
        default=0.1, ge=1e-6, le=0.5, description="Jumps below this relative scale are simulated by their variance"
    )

    def jump_moment(self, order: int) -> float:
        return math.factorial(order - 1) / math.pow(2 * self.c, order / 2 - 1)

    def integral(self, function: Callable[[Vector], Vector], dimension: int = 1) -> float:
        return float(2 * self.c * _LOG_STEP * function(_NODES**2 / (2 * self.c)) @ np.exp(-_NODES))

    def jump_rate(self) -> float:
        return -2 * self.c * math.log(self.cutoff)

    def small_jump_variance(self) -> float:
        return self.cutoff**2

    def jump_sizes(self, stream: Streams, count: int, dimension: int) -> Matrix:
        sizes = stream.exponential(count)[0]
        _mix_scales(sizes, stream.uniform(count)[0], math.log(self.cutoff), 1 / math.sqrt(2 * self.c))
        return np.asarray(sizes[:, None])


@kernel
def _mix_scales(sizes: Vector, uniforms: Vector, log_cutoff: float, scale: float) -> None:
    """Turn each exponential E into ±E·δ^U·scale. One uniform gives both the sign and the uniform U."""
    for j in range(sizes.size):
        centred = 2 * uniforms[j] - 1
        sizes[j] *= math.copysign(scale, centred) * exp(log_cutoff * abs(centred))


class CompoundPoisson(LevyDriver):
    """Normal jumps at the times of a Poisson process, plus a Brownian motion, in any dimension."""

    name = "compound_poisson"
    rate: float = Field(default=1.0, ge=1e-6, le=1e6, description="Expected number of jumps per unit of time")
    jump_sd: float = Field(default=1.0, ge=1e-6, le=1e6, description="Standard deviation of a jump in each coordinate")
    brownian_variance: float = Field(
        default=0.0, ge=0, le=1e6, description="Variance of the Brownian part per unit of time in each coordinate"
    )

    def jump_moment(self, order: int) -> float:
        return self.rate * math.prod(range(1, order, 2)) * self.jump_sd**order

    def integral(self, function: Callable[[Vector], Vector], dimension: int = 1) -> float:
        """Integrate over ‖x‖²/(2·jump_sd²), which has a gamma law of shape d/2."""
        density = np.exp(dimension / 2 * np.log(_NODES) - _NODES - math.lgamma(dimension / 2))
        return float(self.rate * _LOG_STEP * function(2 * self.jump_sd**2 * _NODES) @ density)

    def jump_rate(self) -> float:
        return self.rate

    def gaussian_variance(self) -> float:
        return self.brownian_variance

    def jump_sizes(self, stream: Streams, count: int, dimension: int) -> Matrix:
        return self.jump_sd * stream.normal(count * dimension).reshape(count, dimension)
