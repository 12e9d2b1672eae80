"""A real inverse FFT for the circulant embedding. With NumPy's, the transform is two thirds of an fBm study.

A real transform of length 2M is a complex one of length M, whose outputs are the even and odd real ones. That in turn
is eight interleaved transforms of length L = M/8, done in step as packs, followed by transforms of length 8 across
them. The packs are transformed in place, by decimation in frequency, and are read back in digit-reversed order.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from garchlab.arrays import Integers, Vector
from garchlab.compiled import kernel
from garchlab.numerics.packs import WIDTH, load, mirror, prefetch, store, times_i

Complexes = NDArray[np.complex128]

CACHED_PACKS = 1000
"""A transform this short is finished in one visit, while it is in the cache."""
FINE = 64
"""The twiddles between the two steps are products from two small tables, one with this many packs."""

AHEAD = 24
"""How many packs ahead the final, scattered reads are announced."""

_COS_5, _SIN_5 = math.cos(2 * math.pi / 5), math.sin(2 * math.pi / 5)
_COS_10, _SIN_10 = math.cos(4 * math.pi / 5), math.sin(4 * math.pi / 5)


class Synthesis(NamedTuple):
    """The tables for one length. `synthesise` takes them."""

    turns: Complexes
    coarse_turns: Complexes
    """i·exp(iπk/M) is the product of one of each, which saves reading a table as long as the spectrum."""
    radices: Integers
    roots: Complexes
    positions: Integers
    """Where the pack for each b ends up, and in ``indices`` the b of each pack."""
    indices: Integers
    fine: Complexes
    coarse: Complexes
    across: Complexes


def plan_synthesis(half: int) -> Synthesis:
    """Prepare to transform spectra of M + 1 frequencies, where M/8 has no prime factor above 5."""
    packs = half // WIDTH
    radices: list[int] = []
    for radix in (5, 4, 3, 2):
        while packs % (math.prod(radices) * radix) == 0:
            radices.append(radix)
    if WIDTH * math.prod(radices) != half:
        raise ValueError(f"cannot transform {half} frequencies")
    lanes = np.arange(WIDTH)
    return Synthesis(
        turns=_roots(np.arange(WIDTH * FINE), 2 * half),
        coarse_turns=1j * _roots(np.arange(0, half, WIDTH * FINE), 2 * half),
        radices=np.array(radices, np.int64),
        roots=_roots(np.arange(packs), packs),
        positions=np.arange(0, half, WIDTH).reshape(radices).T.ravel(),
        indices=np.arange(packs).reshape(radices[::-1]).T.ravel(),
        fine=_roots(np.outer(np.arange(FINE), lanes), half),
        coarse=_roots(np.outer(np.arange(0, packs, FINE), lanes), half),
        across=_roots(np.outer(lanes, lanes), WIDTH),
    )


def _roots(powers: Integers, order: int) -> Complexes:
    return np.asarray(np.exp(2j * np.pi / order * (powers % order)).ravel())


@kernel
def synthesise(plan: Synthesis, spectrum: Complexes, out: Vector) -> None:
    """Fill ``out`` with the start of ``irfft(spectrum, norm="forward")``. The spectrum is destroyed."""
    _fold(spectrum, plan.turns, plan.coarse_turns)
    work = spectrum[:-1]
    _transform(plan, work)
    _gather(plan.positions, work, out)


@kernel
def _fold(z: Complexes, turns: Complexes, coarse_turns: Complexes) -> None:
    """Replace Xₖ by (Xₖ + X̄) + i·exp(iπk/M)(Xₖ − X̄), where X̄ is the conjugate at M − k, from both ends at once."""
    half, span = z.size - 1, WIDTH * FINE
    z[0], z[half] = z[0].real, z[half].real
    packed = half // 2 // WIDTH * WIDTH
    for k in range(0, packed, WIDTH):
        near, far = load(z, k), mirror(load(z, half - k - (WIDTH - 1)))
        even, odd = near + far, (near - far) * (load(turns, k % span) * coarse_turns[k // span])
        store(z, k, even + odd)
        store(z, half - k - (WIDTH - 1), mirror(even - odd))
    for k in range(packed, half // 2 + 1):
        low, high = z[k], z[half - k].conjugate()
        total, turned = low + high, (low - high) * turns[k % span] * coarse_turns[k // span]
        z[k], z[half - k] = total + turned, (total - turned).conjugate()


@kernel
def _transform(plan: Synthesis, work: Complexes) -> None:
    """Go depth first: a transform is split just before its first short part is needed."""
    radices, roots = plan.radices, plan.roots
    short, levels = roots.size, 0
    while short > CACHED_PACKS:
        short, levels = short // radices[levels], levels + 1
    for start in range(0, roots.size, short):
        length = roots.size
        for level in range(radices.size):
            if start % length == 0:
                _butterflies(work, WIDTH * start, WIDTH * (start + max(length, short)), length, radices[level], roots)
            length //= radices[level]
        _combine(plan, work, start, start + short)


@kernel
def _butterflies(x: Complexes, start: int, stop: int, length: int, radix: int, roots: Complexes) -> None:
    """Split each transform of ``length`` packs in ``x[start:stop]`` into ``radix`` shorter ones."""
    count, stride = length // radix, roots.size // length
    step = WIDTH * count
    for block in range(start, stop, WIDTH * length):
        for j in range(count):
            i, k = block + WIDTH * j, np.uint64(j * stride)
            a, b = load(x, i), load(x, i + step)
            if radix == 2:
                store(x, i, a + b)
                store(x, i + step, (a - b) * roots[k])
            elif radix == 3:
                c = load(x, i + 2 * step)
                even, odd = a - (b + c) * 0.5, times_i(b - c) * math.sqrt(0.75)
                store(x, i, a + (b + c))
                store(x, i + step, (even + odd) * roots[k])
                store(x, i + 2 * step, (even - odd) * roots[k + k])
            elif radix == 4:
                c, d = load(x, i + 2 * step), load(x, i + 3 * step)
                store(x, i, (a + c) + (b + d))
                store(x, i + step, ((a - c) + times_i(b - d)) * roots[k])
                store(x, i + 2 * step, ((a + c) - (b + d)) * roots[k + k])
                store(x, i + 3 * step, ((a - c) - times_i(b - d)) * roots[k + k + k])
            else:
                c, d, e = load(x, i + 2 * step), load(x, i + 3 * step), load(x, i + 4 * step)
                outer, inner, outer_odd, inner_odd = b + e, c + d, times_i(b - e), times_i(c - d)
                even1, odd1 = a + outer * _COS_5 + inner * _COS_10, outer_odd * _SIN_5 + inner_odd * _SIN_10
                even2, odd2 = a + outer * _COS_10 + inner * _COS_5, outer_odd * _SIN_10 - inner_odd * _SIN_5
                store(x, i, a + outer + inner)
                store(x, i + step, (even1 + odd1) * roots[k])
                store(x, i + 2 * step, (even2 + odd2) * roots[k + k])
                store(x, i + 3 * step, (even2 - odd2) * roots[k + k + k])
                store(x, i + 4 * step, (even1 - odd1) * roots[k + k + k + k])


@kernel
def _combine(plan: Synthesis, work: Complexes, start: int, stop: int) -> None:
    """Turn the eight transforms' values at each b into the complex outputs b, b + L, …, b + 7L."""
    fine, coarse, across = plan.fine, plan.coarse, plan.across
    for first in range(start, stop, FINE):
        group = range(first, min(first + FINE, stop))
        for p in group:
            b = plan.indices[p]
            twiddles = load(fine, WIDTH * (b % FINE)) * load(coarse, WIDTH * (b // FINE))
            store(work, WIDTH * p, load(work, WIDTH * p) * twiddles)
        for p in group:
            at = np.uint64(WIDTH * p)
            total = load(across, 0) * work[at]
            for lane in range(1, WIDTH):
                total = total + load(across, WIDTH * lane) * work[at + np.uint64(lane)]
            store(work, WIDTH * p, total)


@kernel
def _gather(positions: Integers, work: Complexes, out: Vector) -> None:
    """Put the outputs in order, with the even real ones from the real parts and the odd from the imaginary."""
    packs, whole = positions.size, min(out.size // (2 * positions.size), WIDTH)
    for b in range(packs):
        prefetch(work, positions[min(b + AHEAD, packs - 1)])
        for lane in range(whole):
            t, value = np.uint64(2 * (b + lane * packs)), work[np.uint64(positions[b] + lane)]
            out[t], out[t + np.uint64(1)] = value.real, value.imag
    for rest in range(out.size - 2 * packs * whole):
        value = work[np.uint64(positions[rest // 2] + whole)]
        out[2 * packs * whole + rest] = value.imag if rest % 2 else value.real
