"""Philox4x64-10 and eight interleaved SFC64 generators, equal bit for bit to NumPy's.

Philox is from Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3". SFC64 is Doty-Humphrey's.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from garchlab.arrays import Integers, Words
from garchlab.compiled import inlined_kernel, kernel

LANES = 8
WARM_UP = 12


@intrinsic  # type: ignore[untyped-decorator]
def _high_product(_: Any, left: Any, right: Any) -> Any:
    """Return the upper 64 bits of a 128-bit product."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide = ir.IntType(128)
        product = builder.mul(*(builder.zext(argument, wide) for argument in arguments))
        return builder.trunc(builder.lshr(product, wide(64)), ir.IntType(64))

    return types.uint64(types.uint64, types.uint64), generate


@intrinsic  # type: ignore[untyped-decorator]
def _advance(_: Any, state: Any, out: Any, steps: Any) -> Any:
    """Step all lanes at once. It is written in vector instructions because LLVM finds none in the plain loop."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(ir.IntType(64), LANES)
        rows, words = (
            builder.bitcast(context.make_array(kind)(context, builder, array).data, vector.as_pointer())
            for kind, array in zip(signature.args[:2], arguments[:2], strict=True)
        )
        stored = [builder.gep(rows, [ir.IntType(64)(row)]) for row in range(4)]
        held = [cgutils.alloca_once_value(builder, builder.load(pointer, align=8)) for pointer in stored]

        def each(value: int) -> Any:
            return ir.Constant(vector, [value] * LANES)

        with cgutils.for_range(builder, arguments[2]) as loop:
            a, b, c, counter = (builder.load(slot) for slot in held)
            word = builder.add(builder.add(a, b), counter)
            rotated = builder.or_(builder.shl(c, each(24)), builder.lshr(c, each(40)))
            builder.store(builder.xor(b, builder.lshr(b, each(11))), held[0])
            builder.store(builder.add(c, builder.shl(c, each(3))), held[1])
            builder.store(builder.add(rotated, word), held[2])
            builder.store(builder.add(counter, each(1)), held[3])
            builder.store(word, builder.gep(words, [loop.index]), align=8)
        for slot, pointer in zip(held, stored, strict=True):
            builder.store(builder.load(slot), pointer, align=8)
        return context.get_dummy_value()

    return types.void(state, out, types.int64), generate


@inlined_kernel
def next_words(state: Words, out: Words, count: int) -> None:
    """Fill ``out`` with ``count`` words, rounded up to whole steps. Word i comes from lane i mod 8.

    ``state`` is a contiguous 4 × 8 array: SFC64's a, b, c and counter, with a column for each lane.
    """
    _advance(state, out, (count + LANES - 1) // LANES)


@inlined_kernel
def philox(key: Words, block: int, replication: int, out: Words) -> None:
    """Write the four words of Philox4x64-10 at counter (block, replication, 0, 0) to ``out[4·block:]``."""
    c0, c1, c2, c3 = np.uint64(block), np.uint64(replication), np.uint64(0), np.uint64(0)
    k0, k1 = key[0], key[1]
    m0, m1 = np.uint64(0xD2E7470EE14C6C93), np.uint64(0xCA5A826395121157)
    for _ in range(10):
        c0, c1, c2, c3 = _high_product(m1, c2) ^ c1 ^ k0, m1 * c2, _high_product(m0, c0) ^ c3 ^ k1, m0 * c0
        k0 += np.uint64(0x9E3779B97F4A7C15)
        k1 += np.uint64(0xBB67AE8584CAA73B)
    out[4 * block], out[4 * block + 1], out[4 * block + 2], out[4 * block + 3] = c0, c1, c2, c3


@kernel
def seed_lanes(key: Words, replications: Integers, states: Words) -> None:
    """Seed each replication's lanes with its first 24 Philox words, and warm them up as NumPy does."""
    discarded = np.empty(WARM_UP * LANES, np.uint64)
    flat = states.reshape(replications.size, 4 * LANES)
    for row in range(replications.size):
        state = flat[row]
        for block in range(3 * LANES // 4):
            philox(key, block, replications[row], state)
        for lane in range(LANES):
            state[3 * LANES + lane] = 1
        next_words(state, discarded, discarded.size)
