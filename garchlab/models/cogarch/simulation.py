"""The COGARCH recursion, exact from one jump to the next."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from garchlab.arrays import Integers, Matrix, Vector
from garchlab.compiled import kernel
from garchlab.drivers.levy_path import LevyPath


def advance(
    pieces: Iterable[LevyPath], beta: Vector, eta: float, phi: Vector, v: Vector
) -> Iterator[tuple[Matrix, Matrix]]:
    """Yield each piece's returns, and v = σ² at their beginnings, with a column for each (β, φ). ``v`` moves along.

    ``eta`` is the rate of relaxation between simulated jumps: η less φ times the driver's small-jump variance.
    """
    level = beta / eta
    for piece in pieces:
        returns, variance = np.empty((2, piece.ends.size, phi.size))
        events = np.exp(-eta * piece.gaps), piece.jumps.ravel(), piece.ends, piece.diffusion.ravel(), piece.delta
        _recursion(*events, level, eta, phi, v, returns, variance)
        yield returns, variance


def discard(pieces: Iterable[LevyPath], beta: Vector, eta: float, phi: Vector, v: Vector) -> None:
    """Move ``v`` through the pieces."""
    for _ in advance(pieces, beta, eta, phi, v):
        pass


@kernel
def _recursion(
    decays: Vector,
    jumps: Vector,
    ends: Integers,
    diffusion: Vector,
    delta: float,
    level: Vector,
    eta: float,
    phi: Vector,
    v: Vector,
    returns: Matrix,
    variance: Matrix,
) -> None:
    """Between events v relaxes to ``level`` = β/η. A jump x adds √v·x to G and φx²v to v.

    Given the jumps, the continuous part of a return is normal with a variance proportional to
    ∫v dt = (βΔ + the jumps of v − the change in v)/η.
    """
    width = phi.size
    gain, risen = np.zeros(width), np.zeros(width)
    first = 0
    for i in range(ends.size):
        for k in range(width):
            variance[i, k] = v[k]
        for event in range(first, ends[i] - 1):
            decay, x = decays[event], jumps[event]
            for k in range(width):
                before = level[k] * (1 - decay) + decay * v[k]
                rise = phi[k] * x * x * before
                gain[k] += math.sqrt(before) * x
                risen[k] += rise
                v[k] = before + rise
        first = ends[i]
        decay, shock = decays[first - 1], diffusion[i]
        for k in range(width):
            v[k] = level[k] * (1 - decay) + decay * v[k]
            integral = level[k] * delta + (risen[k] - v[k] + variance[i, k]) / eta
            returns[i, k] = gain[k] + math.sqrt(integral) * shock
            gain[k] = risen[k] = 0.0
