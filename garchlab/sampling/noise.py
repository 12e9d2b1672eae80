"""Symmetric laws for the innovations, each standardised to unit variance."""

from __future__ import annotations

import math
from abc import abstractmethod
from typing import TYPE_CHECKING

import numpy as np
from pydantic import Field

from garchlab.arrays import Matrix
from garchlab.component import Component

if TYPE_CHECKING:
    from garchlab.sampling.streams import Streams


class Noise(Component):
    """A symmetric law with unit variance. A model that wants E|ε| = 1 divides by ``absolute_moment(1)``."""

    @abstractmethod
    def sample(self, streams: Streams, size: int) -> Matrix:
        """Draw ``size`` innovations for each stream."""

    @abstractmethod
    def absolute_moment(self, order: float) -> float:
        """Return E|ε|^order for any order > −1, or inf where it does not exist."""

    def mean_log_square(self) -> float:
        """Return E log ε², the derivative of log E|ε|^(2r) at r = 0."""
        step = 1e-5
        return math.log(self.absolute_moment(step) / self.absolute_moment(-step)) / step


class Normal(Noise):
    """The standard normal law."""

    name = "normal"

    def sample(self, streams: Streams, size: int) -> Matrix:
        return streams.normal(size)

    def absolute_moment(self, order: float) -> float:
        return math.pow(2, order / 2) * math.gamma((order + 1) / 2) / math.sqrt(math.pi)


class StudentT(Noise):
    """Student's t law."""

    name = "student_t"
    df: float = Field(gt=2, le=1e6, description="Degrees of freedom")

    def sample(self, streams: Streams, size: int) -> Matrix:
        """Take one coordinate of a spherical bivariate t, whose radius is a function of a normal pair's radius.

        See Bailey, "Polar generation of random variates with the t-distribution". Both coordinates of the normal
        pair are used up, because the two t coordinates are dependent.
        """
        pairs = streams.normal(2 * size)
        first = pairs[:, ::2]
        squared_radius = first**2 + pairs[:, 1::2] ** 2
        return np.asarray(first * np.sqrt((self.df - 2) * np.expm1(squared_radius / self.df) / squared_radius))

    def absolute_moment(self, order: float) -> float:
        if order >= self.df:
            return math.inf
        gammas = math.lgamma((order + 1) / 2) + math.lgamma((self.df - order) / 2) - math.lgamma(self.df / 2)
        return math.pow(self.df - 2, order / 2) * math.exp(gammas) / math.sqrt(math.pi)


class Laplace(Noise):
    """The double exponential law."""

    name = "laplace"

    def sample(self, streams: Streams, size: int) -> Matrix:
        centred = 2 * streams.uniform(size) - 1
        return np.asarray(np.copysign(np.log1p(-np.abs(centred)), centred) / math.sqrt(2))

    def absolute_moment(self, order: float) -> float:
        return math.gamma(order + 1) / math.pow(2, order / 2)


class Uniform(Noise):
    """The uniform law on an interval around zero."""

    name = "uniform"

    def sample(self, streams: Streams, size: int) -> Matrix:
        return (2 * streams.uniform(size) - 1) * math.sqrt(3)

    def absolute_moment(self, order: float) -> float:
        return math.pow(3, order / 2) / (order + 1)
