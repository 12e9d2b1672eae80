"""The COGARCH recursion, exact from one jump to the next."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from garchlab.arrays import Integers, Matrix, Vector
from garchlab.compiled import inlined_kernel, kernel
from garchlab.drivers.levy_path import LevyPath
from garchlab.numerics.elementary import exp


def advance(
    pieces: Iterable[LevyPath], beta: Vector, eta: float, phi: Vector, v: Vector
) -> Iterator[tuple[Matrix, Matrix]]:
    """Yield each piece's returns, and v = σ² at their beginnings, with a column for each (β, φ). ``v`` moves along.

    ``eta`` is the rate of relaxation between simulated jumps: η less φ times the driver's small-jump variance.
    """
    level = beta / eta
    for piece in pieces:
        returns, variance = np.empty((2, piece.ends.size, phi.size))
        events = _decays(piece.gaps, eta), piece.jumps.ravel(), piece.ends, piece.diffusion.ravel(), piece.delta
        if phi.size > 1 or not _one_path(*events, level, eta, phi, v, returns, variance):
            _side_by_side(*events, level, eta, phi, v, returns, variance)
        yield returns, variance


def discard(pieces: Iterable[LevyPath], beta: Vector, eta: float, phi: Vector, v: Vector) -> None:
    """Move ``v`` through the pieces."""
    for _ in advance(pieces, beta, eta, phi, v):
        pass


@kernel
def _decays(gaps: Vector, eta: float) -> Vector:
    out = np.empty(gaps.size)
    for event in range(gaps.size):
        out[event] = exp(-eta * gaps[event])
    return out


@inlined_kernel
def _event(v: float, level: float, decay: float, phi: float, x: float) -> tuple[float, float, float]:
    """Let v relax towards ``level`` = β/η, then meet a jump x. Return the new v, and the jumps √v·x and φx²v."""
    lift, effect = level * (1 - decay), phi * x * x
    before = lift + decay * v
    return decay * (1 + effect) * v + lift * (1 + effect), math.sqrt(before) * x, effect * before


@inlined_kernel
def _continuous_part(change: float, risen: float, level: float, eta: float, delta: float, shock: float) -> float:
    """Given the jumps, it is normal with a variance proportional to ∫v dt = (βΔ + v's jumps − v's change)/η."""
    return math.sqrt(level * delta + (risen - change) / eta) * shock


@kernel
def _one_path(
    decays: Vector,
    jumps: Vector,
    ends: Integers,
    diffusion: Vector,
    delta: float,
    levels: Vector,
    eta: float,
    phis: Vector,
    state: Vector,
    returns: Matrix,
    variance: Matrix,
) -> bool:
    """Run through the events with no branch, keeping running totals. The returns are their differences.

    Give up, returning False, if an excursion of v makes the totals so large that the differences lose eight digits.
    """
    level, phi, v, totals = levels[0], phis[0], state[0], np.empty((3, decays.size + 1))
    vs, gains, rises = totals[0], totals[1], totals[2]
    vs[0] = v
    gains[0] = rises[0] = gained = risen = 0.0
    for event in range(decays.size):
        v, gain, rise = _event(v, level, decays[event], phi, jumps[event])
        gained, risen = gained + gain, risen + rise
        vs[event + 1], gains[event + 1], rises[event + 1] = v, gained, risen
    if not vs[0] + risen < 1e8 * level * min(1.0, eta * delta):
        return False
    state[0], first = v, np.uint64(0)
    for i in range(ends.size):
        end = np.uint64(ends[i])
        continuous = _continuous_part(vs[end] - vs[first], rises[end] - rises[first], level, eta, delta, diffusion[i])
        returns[i, 0], variance[i, 0], first = gains[end] - gains[first] + continuous, vs[first], end
    return True


@kernel
def _side_by_side(
    decays: Vector,
    jumps: Vector,
    ends: Integers,
    diffusion: Vector,
    delta: float,
    levels: Vector,
    eta: float,
    phis: Vector,
    v: Vector,
    returns: Matrix,
    variance: Matrix,
) -> None:
    """Run several (β, φ) through the same events, in loops that vectorise."""
    width = phis.size
    gained, risen = np.zeros(width), np.zeros(width)
    first = 0
    for i in range(ends.size):
        for k in range(width):
            variance[i, k] = v[k]
        for event in range(first, ends[i]):
            decay, x = decays[event], jumps[event]
            for k in range(width):
                v[k], gain, rise = _event(v[k], levels[k], decay, phis[k], x)
                gained[k] += gain
                risen[k] += rise
        first, shock = ends[i], diffusion[i]
        for k in range(width):
            returns[i, k] = gained[k] + _continuous_part(v[k] - variance[i, k], risen[k], levels[k], eta, delta, shock)
            gained[k] = risen[k] = 0.0
