"""The interfaces of the random inputs that drive a model."""

from __future__ import annotations

from abc import abstractmethod
from typing import TYPE_CHECKING

from garchlab.arrays import Matrix, Vector
from garchlab.component import Component

if TYPE_CHECKING:
    from garchlab.sampling.streams import Streams


class Driver(Component):
    """A random input of a model. Each model names the kind of driver that it takes."""


class LiquidityDriver(Driver):
    """A stationary, non-negative sequence Lₜ whose first two moments are known."""

    @abstractmethod
    def sample(self, streams: Streams, size: int) -> Matrix:
        """Draw L₀, …, L_{size−1} for each stream."""

    @abstractmethod
    def autocovariance(self, lags: Vector) -> Vector:
        """Return s(k) = Cov(L₀, Lₖ) at whole lags k ≥ 0."""

    def expectation(self) -> float:
        """Return EL."""
        return 1.0

    def memory(self, size: int) -> int:
        """Return roughly how many bytes drawing one path takes at its peak."""
        return 32 * size
