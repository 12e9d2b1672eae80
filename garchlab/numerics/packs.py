"""Eight complex numbers as one value inside kernels, for loops that LLVM does not vectorise by itself.

Packs add, subtract and multiply element by element, and multiply by a real or complex number. LLVM maps them onto
whatever vector registers the processor has.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from garchlab.compiled import watch

WIDTH = 8

_VECTOR = ir.VectorType(ir.DoubleType(), 2 * WIDTH)
_FLAGS = ("contract",)
_PARTS = range(2 * WIDTH)

watch(__name__)


class _PackType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("pack")


_PACK = _PackType()
register_model(_PackType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _shuffle(builder: Any, first: Any, second: Any, picks: Sequence[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(ir.IntType(32), len(picks)), list(picks)))


def _spread(builder: Any, real: Any) -> Any:
    single = builder.insert_element(ir.Constant(_VECTOR, ir.Undefined), real, ir.IntType(32)(0))
    return _shuffle(builder, single, single, [0] * 2 * WIDTH)


def _signed(builder: Any, pack: Any, picks: Sequence[int], signs: list[float]) -> Any:
    return builder.fmul(_shuffle(builder, pack, pack, picks), ir.Constant(_VECTOR, signs * WIDTH), flags=_FLAGS)


def _times_i(builder: Any, pack: Any) -> Any:
    return _signed(builder, pack, [part ^ 1 for part in _PARTS], [-1.0, 1.0])


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), _VECTOR.as_pointer())


@intrinsic  # type: ignore[untyped-decorator]
def load(_: Any, array: Any, index: Any) -> Any:
    """Return ``array[index : index + 8]`` of a contiguous complex array."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, array, *arguments), align=8)

    return _PACK(array, types.intp), generate


@intrinsic  # type: ignore[untyped-decorator]
def store(_: Any, array: Any, index: Any, pack: Any) -> Any:
    """Set ``array[index : index + 8]`` of a contiguous complex array."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, array, *arguments[:2]), align=8)
        return context.get_dummy_value()

    return types.void(array, types.intp, _PACK), generate


@intrinsic  # type: ignore[untyped-decorator]
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start fetching the cache line of ``array[index]``."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word, pointer = ir.IntType(32), ir.IntType(8).as_pointer()
        kind = ir.FunctionType(ir.VoidType(), [pointer, word, word, word])
        address = builder.bitcast(_address(context, builder, array, *arguments), pointer)
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, word(0), word(3), word(1)])
        return context.get_dummy_value()

    return types.void(array, types.intp), generate


@intrinsic  # type: ignore[untyped-decorator]
def times_i(_: Any, pack: Any) -> Any:
    """Return the pack multiplied by the imaginary unit."""
    return _PACK(_PACK), lambda context, builder, signature, arguments: _times_i(builder, arguments[0])


@intrinsic  # type: ignore[untyped-decorator]
def mirror(_: Any, pack: Any) -> Any:
    """Return the conjugates in reverse order."""
    picks = [part ^ (2 * WIDTH - 2) for part in _PARTS]
    return _PACK(_PACK), lambda context, builder, signature, arguments: _signed(
        builder, arguments[0], picks, [1.0, -1.0]
    )


def _multiply(builder: Any, pack: Any, factor: Any, kind: Any) -> Any:
    if kind == types.float64:
        return builder.fmul(pack, _spread(builder, factor), flags=_FLAGS)
    if kind == types.complex128:
        real, imaginary = (_spread(builder, builder.extract_value(factor, part)) for part in (0, 1))
    else:
        real, imaginary = (_shuffle(builder, factor, factor, [part & ~1 | odd for part in _PARTS]) for odd in (0, 1))
    products = (builder.fmul(a, b, flags=_FLAGS) for a, b in ((pack, real), (_times_i(builder, pack), imaginary)))
    return builder.fadd(*products, flags=_FLAGS)


def _define(symbol: Callable[..., Any], emit: Callable[..., Any], right_types: tuple[Any, ...]) -> None:
    @intrinsic  # type: ignore[untyped-decorator]
    def apply(_: Any, left: Any, right: Any) -> Any:
        return _PACK(left, right), lambda context, builder, signature, arguments: emit(builder, *arguments, right)

    @overload(symbol)
    def choose(left, right):  # type: ignore[no-untyped-def]  # Numba compares this signature with the lambda's.
        return (lambda left, right: apply(left, right)) if left == _PACK and right in right_types else None


_define(operator.add, lambda builder, a, b, _: builder.fadd(a, b, flags=_FLAGS), (_PACK,))
_define(operator.sub, lambda builder, a, b, _: builder.fsub(a, b, flags=_FLAGS), (_PACK,))
_define(operator.mul, _multiply, (_PACK, types.float64, types.complex128))
