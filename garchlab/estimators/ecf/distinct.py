"""Samples of blocks as points with masses. A few hundred distinct values stand for thousands of blocks of counts."""

import numpy as np
from numpy.typing import NDArray

from garchlab.arrays import Integers, Matrix, Vector, Words
from garchlab.compiled import kernel

STRIDE = 32
"""Laws are padded with massless points to a multiple of this, so that vectorised loops have no scalar remainder."""

Law = tuple[Matrix, Vector]
"""Points, a column for each, and their masses."""


def empirical_law(blocks: Matrix, discrete: bool) -> Law:
    """Return the blocks' empirical law, with each point only once if they are ``discrete``."""
    return as_law(blocks, np.full(blocks.shape[1], 1 / blocks.shape[1]), discrete)


def as_law(points: Matrix, masses: Vector, discrete: bool) -> Law:
    """Return the points and masses padded, and with equal points merged if they are ``discrete``."""
    count = masses.size
    if discrete:
        points = np.ascontiguousarray(points, dtype=float)
        slots = np.zeros(1 << (2 * count).bit_length(), np.int32)
        firsts, totals = np.empty(count, np.int64), np.zeros(count)
        count = _tally(points.view(np.uint64), masses, slots, firsts, totals)
        points, masses = points.take(firsts[:count], axis=1), totals[:count]
    padded = np.zeros((len(points) + 1, -(-count // STRIDE) * STRIDE))
    padded[:-1, :count], padded[-1, :count] = points, masses
    return padded[:-1], padded[-1]


@kernel
def _tally(bits: Words, masses: Vector, slots: NDArray[np.int32], firsts: Integers, totals: Vector) -> int:
    """Note each distinct column's first position and total mass, and return their number.

    ``slots`` is a hash table with open addressing. It holds 1 + a value's index, or 0 where it is empty.
    """
    hashes = np.zeros(masses.size, np.uint64)
    for row in range(bits.shape[0]):
        for j in range(masses.size):
            mixed = hashes[j] ^ bits[row, j]
            hashes[j] = (mixed ^ (mixed >> np.uint64(32))) * np.uint64(0x9E3779B97F4A7C15)
    count, mask = 0, np.uint64(slots.size - 1)
    for j in range(masses.size):
        slot = (hashes[j] >> np.uint64(33)) & mask
        while slots[slot]:
            first, difference = np.uint64(firsts[np.uint64(slots[slot] - 1)]), np.uint64(0)
            for row in range(bits.shape[0]):
                difference |= bits[row, first] ^ bits[row, j]
            if not difference:
                break
            slot = (slot + np.uint64(1)) & mask
        if not slots[slot]:
            firsts[count] = j
            count += 1
            slots[slot] = count
        totals[np.uint64(slots[slot] - 1)] += masses[j]
    return count
