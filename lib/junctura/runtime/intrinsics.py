"""Machine operations that numba lacks, for use inside kernels. None checks bounds."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from junctura.runtime import plain_intrinsics as plain
from junctura.runtime.interpreted import Signed, Unsigned
from junctura.runtime.jit import IS_INTERPRETED, intrinsic

# Casts. Mixing the two kinds in one sum gives a float, and a signed index pays for a test against zero.
signed: Any = Signed if IS_INTERPRETED else np.int64
unsigned: Any = Unsigned if IS_INTERPRETED else np.uint64

_BYTE, _INT, _WORD = ir.IntType(8), ir.IntType(32), ir.IntType(64)


def byte_address(context: Any, builder: Any, array_type: Any, array: Any, offset: Any) -> Any:
    """For writing intrinsics: the address `offset` bytes into a contiguous array."""
    data = context.make_array(array_type)(context, builder, array).data
    return builder.gep(builder.bitcast(data, _BYTE.as_pointer()), [offset])


def _declared(module: Any, prototype: Any, name: str) -> Any:
    return module.globals[name] if name in module.globals else ir.Function(module, prototype, name)


@intrinsic(plain.load_word)
def load_word(_: Any, array: Any, offset: Any) -> Any:
    """The eight bytes at any byte offset, as a little-endian uint64."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = byte_address(context, builder, array, *values)
        return builder.load(builder.bitcast(address, _WORD.as_pointer()), align=1)

    return types.uint64(array, types.int64), generate


@intrinsic(plain.store_word)
def store_word(_: Any, array: Any, offset: Any, word: Any) -> Any:
    """Writes a uint64 at any byte offset."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = byte_address(context, builder, array, values[0], values[1])
        builder.store(values[2], builder.bitcast(address, _WORD.as_pointer()), align=1)

    return types.void(array, types.int64, types.uint64), generate


@intrinsic(plain.copy_bytes)
def copy_bytes(_: Any, target: Any, target_offset: Any, source: Any, source_offset: Any, count: Any) -> Any:
    """memmove: the two ranges may overlap."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        to = byte_address(context, builder, target, values[0], values[1])
        start = byte_address(context, builder, source, values[2], values[3])
        memmove = builder.module.declare_intrinsic("llvm.memmove", [to.type, start.type, _WORD])
        is_volatile = ir.IntType(1)(0)
        builder.call(memmove, [to, start, values[4], is_volatile])

    return types.void(target, types.int64, source, types.int64, types.int64), generate


@intrinsic(plain.find_byte)
def find_byte(_: Any, array: Any, byte: Any, start: Any, end: Any) -> Any:
    """memchr: the offset of the first `byte` in [start, end), or `end`. Needs start <= end."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data, wanted, low, high = values
        first = byte_address(context, builder, array, data, low)
        prototype = ir.FunctionType(_BYTE.as_pointer(), [_BYTE.as_pointer(), _INT, _WORD])
        memchr = _declared(builder.module, prototype, "memchr")
        found = builder.ptrtoint(builder.call(memchr, [first, wanted, builder.sub(high, low)]), _WORD)
        offset = builder.add(low, builder.sub(found, builder.ptrtoint(first, _WORD)))
        return builder.select(builder.icmp_unsigned("==", found, _WORD(0)), high, offset)

    return types.int64(array, types.int32, types.int64, types.int64), generate


@intrinsic(plain.prefetch)
def prefetch(_: Any, array: Any, offset: Any) -> Any:
    """Starts to fetch the cache line at a byte offset. Any offset is safe."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        prototype = ir.FunctionType(ir.VoidType(), [_BYTE.as_pointer(), _INT, _INT, _INT])
        function = _declared(builder.module, prototype, "llvm.prefetch.p0")
        for_reading, keep_in_all_levels, is_data = _INT(0), _INT(3), _INT(1)
        builder.call(
            function, [byte_address(context, builder, array, *values), for_reading, keep_in_all_levels, is_data]
        )

    return types.void(array, types.int64), generate


@intrinsic(plain.count_ones)
def count_ones(_: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda context, builder, signature, values: builder.ctpop(values[0])


@intrinsic(plain.count_trailing_zeros)
def count_trailing_zeros(_: Any, word: Any) -> Any:
    """64 for zero."""
    zero_is_undefined = ir.IntType(1)(0)
    return types.int64(types.uint64), lambda context, builder, _, values: builder.cttz(values[0], zero_is_undefined)
