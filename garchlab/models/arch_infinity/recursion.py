"""The one simulator of the LARCH, GQARCH and GARCH models."""

import math
from dataclasses import dataclass

import numpy as np

from garchlab.arrays import Matrix, Vector
from garchlab.compiled import summing_kernel
from garchlab.models.arch_infinity.coefficients import PowerLaw
from garchlab.numerics.power_law import exponential_sum
from garchlab.sampling.noise import Noise
from garchlab.sampling.streams import Streams

LINEAR, QUADRATIC, ABSOLUTE, THRESHOLD = range(4)
"""The links: M itself, and Q²(M) for Q = √(c² + M²), c + |M| and max(c, |M|)."""

CHUNK = 2048
"""The burn-in is drawn in pieces of this length, so that its length costs no memory."""

EXACT_LAGS = 3
"""A power law's nearest lags are applied directly, so that a step need not wait for the sum over its exponentials."""


@dataclass(frozen=True)
class Recursion:
    """vₜ = link(a + Σⱼ bⱼxₜ₋ⱼ) + Σⱼ feedbackⱼ vₜ₋ⱼ, from x = 0 and v = ``initial`` before the first step.

    With unit-variance noise ζ, xₜ = ζₜvₜ under the linear link and ζₜ√vₜ under the others.
    """

    a: float
    b: tuple[float, ...] | PowerLaw
    feedback: tuple[float, ...] = ()
    initial: float = 0.0
    link: int = LINEAR
    c: float = 0.0

    def simulate(self, noise: Noise, n: int, burn_in: int, streams: Streams) -> tuple[Matrix, Matrix]:
        """Return x and v. The innovations of the n observations do not depend on the burn-in."""
        near, decay, weights = self._filter(n + burn_in)
        rows, memory = len(streams), max(near.size + 1, len(self.feedback))
        state = (np.zeros((rows, memory)), np.full((rows, memory), self.initial), np.zeros((rows, decay.size)))
        law = (self.a, near, decay, weights, self.link, self.c, np.array(self.feedback, float))
        early = streams.child("burn_in")
        for done in range(0, burn_in, CHUNK):
            _advance(noise.sample(early, min(CHUNK, burn_in - done)), np.empty((rows, 0)), *law, *state)
        x, v = noise.sample(streams, n), np.empty((rows, n))
        _advance(x, v, *law, *state)
        return x, v

    def _filter(self, length: int) -> tuple[Vector, Vector, Vector]:
        """Return b₁ … bₚ, and ρₖ and wₖ such that bₚ₊₁₊ᵢ = Σₖ wₖρₖⁱ."""
        if not isinstance(self.b, PowerLaw):
            return np.array(self.b, float), np.empty(0), np.empty(0)
        first = EXACT_LAGS + 1
        rates, weights = exponential_sum(self.b.d, self.b.c_prime, first, max(length, 100))
        padding = (0, -rates.size % 8)  # Whole vectors are faster than a remainder loop.
        weights = self.b.scale * weights * np.exp(-first * rates)
        return self.b.first(EXACT_LAGS), np.pad(np.exp(-rates), padding), np.pad(weights, padding)


@summing_kernel
def _advance(
    shocks: Matrix,
    out: Matrix,
    a: float,
    near: Vector,
    decay: Vector,
    weights: Vector,
    link: int,
    c: float,
    feedback: Vector,
    past_x: Matrix,
    past_v: Matrix,
    sums: Matrix,
) -> None:
    """Continue each row from its past, which is updated. Unless ``out`` is empty, it gets v and ``shocks`` gets x."""
    n, memory = shocks.shape[1], past_x.shape[1]
    x, v = np.empty(memory + n), np.empty(memory + n)
    one, p = np.uint64(1), np.uint64(near.size)  # Unsigned indices spare the test for a negative one.
    for row in range(shocks.shape[0]):
        for t in range(memory):
            x[t], v[t] = past_x[row, t], past_v[row, t]
        zeta, state = shocks[row], sums[row]
        for step in range(n):
            now = np.uint64(memory + step)
            m, entering = a, x[now - p - one]
            for k in range(decay.size):
                state[k] = decay[k] * state[k] + entering
                m += weights[k] * state[k]
            for j in range(p):
                m += near[p - one - np.uint64(j)] * x[now - p + np.uint64(j)]
            if link == LINEAR:
                level = m
            elif link == QUADRATIC:
                level = c * c + m * m
            elif link == ABSOLUTE:
                level = (c + abs(m)) ** 2
            else:
                level = c * c if abs(m) < c else m * m
            for j in range(feedback.size):
                level += feedback[j] * v[now - one - np.uint64(j)]
            v[now] = level
            x[now] = zeta[step] * (level if link == LINEAR else math.sqrt(level))
        for t in range(memory):
            past_x[row, t], past_v[row, t] = x[n + t], v[n + t]
        for t in range(out.shape[1]):
            zeta[t], out[row, t] = x[memory + t], v[memory + t]
