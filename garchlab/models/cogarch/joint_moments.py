"""Joint moments of squared returns up to total order eight, from the generator of (G, v)."""

from math import comb

import numpy as np
from scipy.linalg import expm

from garchlab.arrays import Array, Matrix, Vector
from garchlab.drivers.levy import LevyDriver
from garchlab.models.cogarch.theory import psi

DEGREE = 4
_MONOMIALS = [(i, j) for i in range(DEGREE + 1) for j in range(DEGREE + 1 - i)]
_INDEX = {monomial: index for index, monomial in enumerate(_MONOMIALS)}


class JointMoments:
    """Moments of W = G² where Ψ(4) < 0. A polynomial in v of degree at most four is its vector of coefficients."""

    def __init__(self, levy: LevyDriver, delta: float, beta: float, eta: float, phi: float) -> None:
        semigroup = expm(delta * _generator(levy, beta, eta, phi))
        self.transfer = np.zeros((DEGREE + 1, DEGREE + 1, DEGREE + 1))
        """Tᵢ maps a polynomial f to E[Wⁱf(v_Δ) | v₀]."""
        for (i, j), column in _INDEX.items():
            self.transfer[i, :, j] = semigroup[: DEGREE + 1, column]
        ratios = [-k * beta / float(psi(levy, eta, phi, k)) for k in range(1, DEGREE + 1)]
        self.stationary = np.cumprod([1.0, *ratios])
        """Evᵏ = −kβEvᵏ⁻¹/Ψ(k)."""

    def product(self, *powers: int) -> float:
        """Return E[W₁^powers[0] W₂^powers[1] …], for powers that add up to at most four."""
        row = self.stationary
        for power in powers:
            row = row @ self.transfer[power]
        return float(row[0])

    def weighted_gram(self, constant: float, weights: Vector) -> Matrix:
        """Return E[ZZᵀe²] for Z = (1, W₁, …, W_m) and e = constant + Σₖ weightsₖWₖ.

        The state holds a polynomial for each of the powers 0, 1, 2 of a partial sum of e. One pass back through
        time and one forward give all entries, in O(m²) operations.
        """
        plain, once, twice = (self._steps(weights, power) for power in range(3))
        m = weights.size
        before = np.empty((m + 1, 3 * (DEGREE + 1)))
        before[0] = np.outer([constant**2, 2 * constant, 1], self.stationary).ravel()
        for k in range(m):
            before[k + 1] = before[k] @ plain[k]
        entering = (before[:m, None] @ once)[:, 0]
        gram = np.zeros((m + 1, m + 1))
        after = np.zeros((before.shape[1], m + 1))  # Column j has met the factor Zⱼ, and column 0 has met none.
        after[0, 0] = 1
        for k in reversed(range(m)):
            gram[k + 1] = entering[k] @ after
            gram[k + 1, k + 1] = before[k] @ twice[k] @ after[:, 0] / 2
            met = once[k] @ after[:, 0]
            after = plain[k] @ after
            after[:, k + 1] = met
        gram[0, 0] = before[m, 0] / 2
        return gram + gram.T

    def _steps(self, weights: Vector, power: int) -> Array:
        """Return, for each time, the matrix that multiplies by W^power and adds weight·W to the partial sum."""
        steps = np.zeros((weights.size, 3, DEGREE + 1, 3, DEGREE + 1))
        for new in range(3):
            for old in range(new + 1):
                factor = comb(new, old) * weights ** (new - old)
                steps[:, new, :, old] = factor[:, None, None] * self.transfer[power + new - old]
        return steps.reshape(weights.size, 3 * (DEGREE + 1), -1)


def _generator(levy: LevyDriver, beta: float, eta: float, phi: float) -> Matrix:
    """Return the generator on the monomials G²ⁱvʲ with i + j ≤ 4, a column for each."""
    moments = [0.0, *(levy.jump_moment(2 * k) for k in range(1, DEGREE + 1))]
    generator = np.zeros((len(_INDEX), len(_INDEX)))
    for (i, j), column in _INDEX.items():
        generator[column, column] = -j * eta
        if j:
            generator[_INDEX[i, j - 1], column] = j * beta
        if i:
            generator[_INDEX[i - 1, j + 1], column] = i * (2 * i - 1) * levy.gaussian_variance()
        for k in range(i + 1):
            jumps = sum(comb(j, power) * phi**power * moments[k + power] for power in range(j + 1))
            generator[_INDEX[i - k, j + k], column] += comb(2 * i, 2 * k) * jumps
    return generator
