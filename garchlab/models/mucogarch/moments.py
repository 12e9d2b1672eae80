"""The first two moments of aᵢ = vech(GᵢGᵢᵀ). With Ā = A⊗A, s = σ_L + σ_W and P as in `pairings`:

    𝓑 = B⊗I + I⊗B + σ_LĀ                         m = EV = 𝓑⁻¹(BC + CBᵀ)
    0 = 𝓑Σ + Σ𝓑ᵀ + ĀNĀᵀ, for Σ = Var V            N = ρ_L P(Σ + mmᵀ)
    S = sΣ + ĀN                                   J₁ = ∫₀^Δ e^(𝓑t)dt,  J₂ = ∫₀^Δ (Δ − t)e^(𝓑t)dt
    Ea₁ = sΔm                                     Cov(a₁₊ₕ, a₁) = s·e^(𝓑Δ(h − 1))J₁²S
    Ea₁a₁ᵀ = ΔN + P(D + Dᵀ)                       D = s(sΔ²mmᵀ/2 + J₂S)

They hold because c(t) = Cov(Vₜ, GₜGₜᵀ) solves c′ = 𝓑c + S from c(0) = 0. For d > 1 they differ from (3.4.7) and
(3.4.10), whose proof takes Cov(Yₜ, Yₜ₊ᵤ) for e^(𝓑u)Σ where it is Σe^(𝓑ᵀu).
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from garchlab.arrays import Array, Integers, Matrix, Vector
from garchlab.compiled import inlined_kernel, kernel
from garchlab.drivers.levy import LevyDriver
from garchlab.models.mucogarch.operators import fill_operator, pairings, position
from garchlab.numerics.small_matrices import cholesky_in_place, multiply_into, solve_in_place

TAYLOR_TERMS = 10
TAYLOR_RADIUS = 0.25
ROUNDING = 1e-9
"""How far below zero, relative to m², an eigenvalue of a singular Σ may come out."""


class Sampling(NamedTuple):
    """What is taken as known: Δ, s = σ_L + σ_W, and σ_L and ρ_L of assumptions (a.5) and (a.6)."""

    delta: float
    s: float
    sigma_l: float
    rho_l: float

    @classmethod
    def of(cls, levy: LevyDriver, delta: float) -> Sampling:
        return cls(float(delta), levy.variance(), levy.jump_moment(2), levy.jump_moment(4) / 3)


@dataclass(frozen=True)
class SquaredReturns:
    """The moments of a = vech(GGᵀ). They mean something only where both `moment_exponents` are negative."""

    mean: Vector
    products: Array
    """E[a₁₊ₕa₁ᵀ] for h = 0, 1, …"""
    volatility_variance: Matrix
    """Σ."""

    @classmethod
    def at(cls, sampling: Sampling, matrices: Array, lags: int) -> SquaredReturns:
        """Return the moments at the stacked matrices (A, B, C)."""
        dimension = matrices.shape[1]
        size = dimension * (dimension + 1) // 2
        rows, sigma = moment_rows(np.ascontiguousarray(matrices[None]), lags, pairings(dimension), *sampling)
        return cls(rows[0, :size], rows[0, size:].reshape(lags + 1, size, size), sigma)

    def covariances(self) -> Array:
        """Return Cov(a₁₊ₕ, a₁) for h = 0, 1, …"""
        return self.products - np.outer(self.mean, self.mean)


@kernel
def moment_rows(
    points: Array, lags: int, pairs: Integers, delta: float, s: float, sigma_l: float, rho_l: float
) -> tuple[Matrix, Matrix]:
    """Return k_θ of (3.5.2) in vech form for each point (A, B, C), and the last point's Σ.

    A row holds Ea₁, then E[a₁₊ₕa₁ᵀ] for h = 0, …, lags. It is NaN where C or m is not positive definite or Σ is
    indefinite, as happens outside the stationary region.
    """
    d = points.shape[2]
    size, cells = d * (d + 1) // 2, len(pairs)
    out = np.empty((len(points), size + (lags + 1) * size * size))
    small, work, large = np.zeros((2, d, d)), np.zeros((11, size, size)), np.empty((2, cells, cells))
    a_bar, generator, sigma, big_n, big_s = work[0], work[1], work[2], work[3], work[4]
    exponential, j1, j2, first, second = work[5], work[6], work[7], work[8], work[9]
    m, unknown = np.empty(size), np.empty(cells)
    for row in range(len(points)):
        a, b, c = points[row, 0], points[row, 1], points[row, 2]
        fill_operator(small[0], 1.0, a, a_bar)
        fill_operator(b, sigma_l, a, generator)
        admissible = _mean(b, c, generator, first, small[1], m)
        fill_operator(generator, 0.0, a_bar, large[0])
        fill_operator(work[10], rho_l, a_bar, large[1])
        _variance(large[0], large[1], pairs, m, unknown, sigma, first)
        _pair(first, pairs, rho_l, big_n)
        multiply_into(a_bar, big_n, big_s, size)
        for i in range(size):
            for j in range(size):
                big_s[i, j] += s * sigma[i, j]
                first[i, j] = sigma[i, j]
            first[i, i] += ROUNDING * m[0] * m[-1]
        admissible &= cholesky_in_place(first, size)
        _integrals(generator, delta, exponential, j1, j2, first)

        result = out[row]
        multiply_into(j2, big_s, first, size)
        for i in range(size):
            result[i] = s * delta * m[i]
            for j in range(size):
                second[i, j] = s * (s * delta**2 * m[i] * m[j] + first[i, j] + first[j, i])
        _pair(second, pairs, 1.0, first)
        for i in range(size):
            for j in range(size):
                result[size + i * size + j] = delta * big_n[i, j] + first[i, j]
        multiply_into(j1, big_s, second, size)
        for h in range(1, lags + 1):
            multiply_into(j1 if h == 1 else exponential, second, first, size)
            for i in range(size):
                for j in range(size):
                    second[i, j] = first[i, j]
                    result[size + (h * size + i) * size + j] = s * first[i, j] + result[i] * result[j]
        if not admissible:
            for i in range(result.size):
                result[i] = np.nan
    return out, sigma


@inlined_kernel
def _mean(b: Matrix, c: Matrix, generator: Matrix, system: Matrix, spare: Matrix, m: Vector) -> bool:
    """Solve 𝓑m = BC + CBᵀ, and return whether C and m are positive definite."""
    d = len(b)
    for i in range(d):
        for j in range(i + 1):
            total = 0.0
            for k in range(d):
                total += b[i, k] * c[k, j] + c[i, k] * b[j, k]
            m[position(i, j)], spare[i, j] = total, c[i, j]
    definite = cholesky_in_place(spare, d)
    for i in range(m.size):
        for j in range(m.size):
            system[i, j] = generator[i, j]
    solve_in_place(system, m, m.size)
    for i in range(d):
        for j in range(i + 1):
            spare[i, j] = m[position(i, j)]
    return definite and cholesky_in_place(spare, d)


@inlined_kernel
def _variance(
    system: Matrix, shocks: Matrix, pairs: Integers, m: Vector, unknown: Vector, sigma: Matrix, second_moment: Matrix
) -> None:
    """Solve for Σ and Σ + mmᵀ. ``system`` enters as X ↦ 𝓑X + X𝓑ᵀ, and ``shocks`` is X ↦ ρ_LĀXĀᵀ."""
    for i in range(m.size):
        for j in range(m.size):
            second_moment[i, j] = m[i] * m[j]
    _pair(second_moment, pairs, 1.0, sigma)
    for row in range(unknown.size):
        total, cell = 0.0, 0
        for i in range(m.size):
            for j in range(i + 1):
                total -= shocks[row, cell] * sigma[i, j]
                for term in range(3):
                    system[row, position(pairs[cell, term, 0], pairs[cell, term, 1])] += shocks[row, cell]
                cell += 1
        unknown[row] = total
    solve_in_place(system, unknown, unknown.size)
    for i in range(m.size):
        for j in range(m.size):
            sigma[i, j] = unknown[position(i, j)]
            second_moment[i, j] += sigma[i, j]


@inlined_kernel
def _pair(x: Matrix, pairs: Integers, weight: float, out: Matrix) -> None:
    """Set ``out`` to weight·P(X) for a symmetric X."""
    for i in range(len(x)):
        for j in range(i + 1):
            total = 0.0
            for term in range(3):
                total += x[pairs[position(i, j), term, 0], pairs[position(i, j), term, 1]]
            out[i, j] = out[j, i] = weight * total


@inlined_kernel
def _integrals(generator: Matrix, delta: float, exponential: Matrix, j1: Matrix, j2: Matrix, spare: Matrix) -> None:
    """Fill e^(𝓑Δ), J₁ and J₂ from Taylor series over a short time t, which is then doubled up to Δ."""
    size, norm = len(generator), 0.0
    for i in range(size):
        for j in range(size):
            norm += generator[i, j] ** 2
            exponential[i, j] = 1.0 if i == j else 0.0
    t, doublings = delta, 0
    while math.sqrt(norm) * t > TAYLOR_RADIUS and doublings < 60:
        t, doublings = t / 2, doublings + 1
    for k in range(TAYLOR_TERMS + 2, 0, -1):  # Horner's scheme for the exponential passes through 2J₂/t² and J₁/t.
        multiply_into(generator, exponential, spare, size)
        for i in range(size):
            for j in range(size):
                if k == 1:
                    j1[i, j] = exponential[i, j] * t
                elif k == 2:
                    j2[i, j] = exponential[i, j] * t * t / 2
                exponential[i, j] = spare[i, j] * (t / k) + (1.0 if i == j else 0.0)
    for _ in range(doublings):
        multiply_into(exponential, j2, spare, size)
        for i in range(size):
            for j in range(size):
                j2[i, j] += t * j1[i, j] + spare[i, j]
        multiply_into(exponential, j1, spare, size)
        for i in range(size):
            for j in range(size):
                j1[i, j] += spare[i, j]
        multiply_into(exponential, exponential, spare, size)
        for i in range(size):
            for j in range(size):
                exponential[i, j] = spare[i, j]
        t *= 2
