"""Random words to uniform, exponential and normal variates, in branch-free loops that vectorise."""

import math

import numpy as np

from garchlab.arrays import Matrix, Vector, Words
from garchlab.compiled import inlined_kernel, kernel
from garchlab.numerics.elementary import horner, log
from garchlab.sampling.generators import next_words

BLOCK = 512
"""Words are made in blocks that stay in the first-level cache. The variates do not depend on the size."""

_SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in reversed(range(8)))
_COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in reversed(range(9)))


@inlined_kernel
def unit(word: np.uint64) -> float:
    """Return (k + ½)/2⁵² for the word's top 52 bits k, which is never 0 or 1."""
    return np.uint64((word >> np.uint64(12)) | np.uint64(0x3FF << 52)).view(np.float64) - (1 - 2.0**-53)


@inlined_kernel
def direction(word: np.uint64) -> tuple[float, float]:
    """Return the cosine and sine of (q + u − ½)π/2, for the word's top two bits q and the `unit` u of the rest."""
    x = (unit(word << np.uint64(2)) - 0.5) * (math.pi / 2)
    cosine, sine = horner(_COSINE, x * x), x * horner(_SINE, x * x)
    odd = word & np.uint64(1 << 62) != 0
    sign = -1.0 if word & np.uint64(1 << 63) != 0 else 1.0
    return sign * (-sine if odd else cosine), sign * (cosine if odd else sine)


@kernel
def box_muller(words: Words, out: Vector) -> None:
    """Turn words 2i and 2i + 1 into normals 2i and 2i + 1. ``out`` has an even length."""
    for i in range(out.size // 2):
        radius = math.sqrt(-2 * log(unit(words[2 * i])))
        cosine, sine = direction(words[2 * i + 1])
        out[2 * i], out[2 * i + 1] = radius * cosine, radius * sine


@inlined_kernel
def normal_block(state: Words, words: Words, tail: Vector, out: Vector) -> None:
    """Fill ``out`` with up to `BLOCK` standard normals. ``words`` and ``tail`` are scratch of that length."""
    next_words(state, words, out.size)
    if out.size == BLOCK:
        box_muller(words, out)
    else:  # Whole vectors into a spare buffer are faster than a scalar remainder loop.
        box_muller(words, tail[: (out.size + 15) // 16 * 16])
        for i in range(out.size):
            out[i] = tail[i]


@kernel
def fill_normal(states: Words, out: Matrix) -> None:
    """Fill each row of ``out`` with standard normals from the same row of ``states``."""
    words, tail = np.empty(BLOCK, np.uint64), np.empty(BLOCK)
    for row in range(out.shape[0]):
        for start in range(0, out.shape[1], BLOCK):
            normal_block(states[row], words, tail, out[row, start : start + BLOCK])


@kernel
def fill_uniform(states: Words, out: Matrix, exponential: bool) -> None:
    """Fill each row of ``out`` with uniforms u on (0, 1), or with the exponentials −log u."""
    words = np.empty(BLOCK, np.uint64)
    for row in range(out.shape[0]):
        for start in range(0, out.shape[1], BLOCK):
            part = out[row, start : start + BLOCK]
            next_words(states[row], words, part.size)
            for i in range(part.size):
                part[i] = unit(words[i])
            if exponential:
                for i in range(part.size):
                    part[i] = -log(part[i])
