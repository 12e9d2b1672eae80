"""The MUCOGARCH(1,1) as a model of the laboratory."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from garchlab.arrays import Array, Mask, Matrix, Vector
from garchlab.compiled import kernel
from garchlab.drivers.levy import CompoundPoisson
from garchlab.errors import InputError
from garchlab.models.base import Condition, Data, Paths
from garchlab.models.levy_driven import LevyDrivenModel
from garchlab.models.mucogarch.conditions import all_conditions, moment_exponents
from garchlab.models.mucogarch.matrices import MATRICES, dimension_of, entry_names, parse_matrices, stack
from garchlab.models.mucogarch.moments import Sampling, SquaredReturns
from garchlab.models.mucogarch.operators import operator, positions, triangle, vech
from garchlab.models.mucogarch.simulation import Simulator
from garchlab.models.parameters import Parameter, Theta

if TYPE_CHECKING:
    from garchlab.sampling.streams import Streams


class Mucogarch(LevyDrivenModel):
    """Multivariate COGARCH(1,1): dG = V^½dL for V = C + Y, where dY = (BY + YBᵀ)dt + A(ΔG)(ΔG)ᵀAᵀ."""

    name = "mucogarch"
    parameters: ClassVar[Mapping[str, Parameter]] = MATRICES
    example: ClassVar[Mapping[str, Any]] = {
        "parameters": {
            "A": [[0.3, 0.05], [-0.05, 0.25]],
            "B": [[-0.05, 0.005], [0.005, -0.04]],
            "C": [[1, 0.5], [0.5, 1.5]],
        },
        "driver": {"name": "compound_poisson", "rate": 0.5, "jump_sd": 1, "brownian_variance": 0.5},
    }
    default_estimator = "gmm"
    multivariate = True
    driver_kind = CompoundPoisson
    regions: ClassVar[Mapping[str, str]] = {"finite_fourth_moment": "max Re σ(𝓒) < 0"}

    @property
    def sampling(self) -> Sampling:
        """The constants in the moments of the returns."""
        return Sampling.of(self.levy, self.delta)

    @property
    def dimension(self) -> int:
        """d, the number of series."""
        return dimension_of(len(self.names))

    def parse(self, given: Mapping[str, Any]) -> dict[str, float]:
        return parse_matrices(given)

    def unparse(self, theta: Theta) -> dict[str, Any]:
        return dict(zip(MATRICES, stack(theta).tolist(), strict=True))

    def names_for(self, order: tuple[int, ...], dimension: int) -> tuple[str, ...]:
        if order:
            raise InputError(f"{self.name} has no order to choose.")
        return entry_names(dimension)

    def simulate(self, theta: Theta, n: int, streams: Streams) -> Paths:
        """The latent ``volatility`` is √diag V at the beginning of each return's interval.

        Where V has no mean, there is no automatic burn-in, and V starts at C.
        """
        matrices = stack(theta)
        d, simulator = matrices.shape[1], Simulator(matrices)
        rate = -float(np.linalg.eigvals(self._generator(matrices)).real.max())
        start = self._mean(matrices)[positions(d)] - matrices[2] if rate > 0 else np.zeros((d, d))
        burn_in = self.burn_in_time(rate)
        x, volatility = np.empty((len(streams), n, d)), np.empty((len(streams), n, d))
        for row in range(len(streams)):
            stream, y = streams.row(row), start.copy()
            for piece in self.levy.stretch(stream.child("burn-in"), burn_in, d):
                simulator.run(piece, y)
            end = 0
            for piece in self.levy.pieces(stream, n, self.delta, d):
                first, end = end, end + piece.ends.size
                x[row, first:end], volatility[row, first:end] = simulator.run(piece, y)
        return Paths(x, {"volatility": volatility})

    def memory(self, n: int) -> int:
        return 16 * self.dimension * (n + 4 * self.piece_events())

    def conditions(self, theta: Theta) -> list[Condition]:
        return all_conditions(self.levy, self.delta, stack(theta))

    def quantities(self, theta: Theta) -> dict[str, float]:
        sampling, matrices = self.sampling, stack(theta)
        first, second = moment_exponents(sampling, *matrices[:2])
        rows, columns = triangle(matrices.shape[1])
        products = [f"G{i + 1}²" if i == j else f"G{j + 1}·G{i + 1}" for i, j in zip(rows, columns, strict=True)]
        mean = sampling.s * self.delta * self._mean(matrices) if first < 0 else np.full(rows.size, math.nan)
        values = {"σ_L": sampling.sigma_l, "σ_W": self.levy.gaussian_variance(), "ρ_L": sampling.rho_l}
        values |= {f"E {name}": float(value) for name, value in zip(products, mean, strict=True)}
        if second < 0:
            squares = SquaredReturns.at(sampling, matrices, 1)
            for label, diagonal in (("E ({})²", squares.products[0]), ("γ(1) of {}", squares.covariances()[1])):
                values |= {label.format(name): float(diagonal[i, i]) for i, name in enumerate(products)}
        return values

    def autocorrelation(self, theta: Theta, lags: int) -> Vector | None:
        matrices = stack(theta)
        if not max(moment_exponents(self.sampling, *matrices[:2])) < 0:
            return None
        gamma = SquaredReturns.at(self.sampling, matrices, lags).covariances()[:, 0, 0]
        return np.asarray(gamma[1:] / gamma[0])

    def conditional_moments(self, theta: Theta, data: Data) -> tuple[Array, Array] | None:
        """Filter Yᵢ = e^(BΔ)(Yᵢ₋₁ + (σ_L/s)AGᵢGᵢᵀAᵀ)e^(BᵀΔ), the analogue of the univariate first-jump filter.

        The next return then has the variance s(Δm + J₁(V − m)).
        """
        from scipy.linalg import expm

        matrices, (delta, s, sigma_l, _) = stack(theta), self.sampling
        (a, b, c), generator = matrices, self._generator(matrices)
        if not np.linalg.eigvals(generator).real.max() < 0:
            return None
        rows, columns = triangle(len(a))
        mean, moved = self._mean(matrices), data.x.reshape(-1, len(a)) @ a.T
        rises = np.ascontiguousarray(sigma_l / s * moved[:, rows] * moved[:, columns])
        v = vech(c) + _filter(expm(delta * operator(b, 0, b)), rises, mean - vech(c))
        j1 = np.linalg.solve(generator, expm(delta * generator) - np.eye(rows.size))
        variance = s * (delta * mean + (v - mean) @ j1.T)[:, rows == columns]
        return np.zeros_like(data.x), np.sqrt(variance).reshape(data.x.shape)

    def in_region(self, region: str, estimates: Matrix) -> Mask:
        stacks = estimates.reshape(len(estimates), 3, self.dimension, self.dimension)
        return np.array(
            [np.isfinite(each).all() and max(moment_exponents(self.sampling, *each[:2])) < 0 for each in stacks], bool
        )

    def _generator(self, matrices: Array) -> Matrix:
        """Return 𝓑 of (3.4.1)."""
        return operator(matrices[1], self.levy.jump_moment(2), matrices[0])

    def _mean(self, matrices: Array) -> Vector:
        """Return m = E vech V."""
        _, b, c = matrices
        return np.asarray(np.linalg.solve(self._generator(matrices), vech(b @ c + c @ b.T)), dtype=float)


@kernel
def _filter(propagator: Matrix, rises: Matrix, start: Vector) -> Matrix:
    out = np.zeros(rises.shape)
    for j in range(start.size):
        out[0, j] = start[j]
    for i in range(1, len(out)):
        for j in range(start.size):
            for k in range(start.size):
                out[i, j] += propagator[j, k] * (out[i - 1, k] + rises[i - 1, k])
    return out
