"""K-mers of any width, for the counter: tuples of one to four uint64, with the first base in the lowest two bits.

Each operation treats the tuple as one wide integer and leaves the carries to LLVM. Numba compiles a kernel once for
each width that it meets, so k = 31 pays nothing for k = 127.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types

from junctura.graph.building import plain_wide as plain
from junctura.runtime.intrinsics import byte_address, unsigned
from junctura.runtime.jit import intrinsic

Kmer = plain.Kmer


def blank_kmer(k: int) -> Kmer:
    """Passed to a kernel to give it the width. As k is odd, the top two bits are never used."""
    return (unsigned(0),) * (k // 32 + 1)


def _operation(result: Any, kmer: Any, others: list[Any], compute: Callable[..., Any]) -> Any:
    """Wraps `compute(builder, wide type, *values)`, which sees k-mers and int64 arguments as wide integers."""
    wide = ir.IntType(64 * kmer.count)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = [
            _join(builder, wide, value) if type_ == kmer else builder.zext(value, wide)
            for type_, value in zip(signature.args, values, strict=True)
        ]
        value = compute(builder, wide, *operands)
        return _split(context, builder, kmer, value) if result == kmer else value

    return result(kmer, *others), generate


def _join(builder: Any, wide: Any, words: Any) -> Any:
    value = wide(0)
    for index in range(wide.width // 64):
        word = builder.zext(builder.extract_value(words, index), wide)
        value = builder.or_(value, builder.shl(word, wide(64 * index)))
    return value


def _split(context: Any, builder: Any, kmer: Any, value: Any) -> Any:
    words = [builder.trunc(builder.lshr(value, value.type(64 * i)), ir.IntType(64)) for i in range(kmer.count)]
    return context.make_tuple(builder, kmer, words)


def _mask(builder: Any, wide: Any, bases: Any) -> Any:
    return builder.sub(builder.shl(wide(1), builder.add(bases, bases)), wide(1))


@intrinsic(plain.load_kmer)
def load_kmer(_: Any, like: Any, array: Any, offset: Any) -> Any:
    """As many words as `like` has, from any byte offset."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = byte_address(context, builder, array, values[1], values[2])
        return builder.load(builder.bitcast(address, context.get_value_type(like).as_pointer()), align=1)

    return like(like, array, types.int64), generate


@intrinsic(plain.first_bases)
def first_bases(_: Any, kmer: Any, count: Any) -> Any:
    return _operation(kmer, kmer, [types.int64], lambda b, wide, x, n: b.and_(x, _mask(b, wide, n)))


@intrinsic(plain.drop_first)
def drop_first(_: Any, kmer: Any) -> Any:
    return _operation(kmer, kmer, [], lambda b, wide, x: b.lshr(x, wide(2)))


@intrinsic(plain.append)
def append(_: Any, kmer: Any, code: Any, k: Any) -> Any:
    """Drops the first base and adds one at the end."""

    def compute(b: Any, wide: Any, x: Any, base: Any, length: Any) -> Any:
        return b.or_(b.lshr(x, wide(2)), b.shl(base, b.sub(b.add(length, length), wide(2))))

    return _operation(kmer, kmer, [types.int64, types.int64], compute)


@intrinsic(plain.prepend)
def prepend(_: Any, kmer: Any, code: Any, k: Any) -> Any:
    """Drops the last base and adds one at the start."""

    def compute(b: Any, wide: Any, x: Any, base: Any, length: Any) -> Any:
        return b.and_(b.or_(b.shl(x, wide(2)), base), _mask(b, wide, length))

    return _operation(kmer, kmer, [types.int64, types.int64], compute)


@intrinsic(plain.other_strand)
def other_strand(_: Any, kmer: Any, k: Any) -> Any:
    def compute(b: Any, wide: Any, x: Any, length: Any) -> Any:
        x = b.bswap(b.not_(x))
        for bits, pattern in ((4, "0f"), (2, "33")):
            mask = wide(int(pattern * (wide.width // 8), 16))
            x = b.or_(b.and_(b.lshr(x, wide(bits)), mask), b.shl(b.and_(x, mask), wide(bits)))
        return b.lshr(x, b.sub(wide(wide.width), b.add(length, length)))

    return _operation(kmer, kmer, [types.int64], compute)


@intrinsic(plain.is_less)
def is_less(_: Any, kmer: Any, other: Any) -> Any:
    return _operation(types.boolean, kmer, [kmer], lambda b, wide, x, y: b.icmp_unsigned("<", x, y))


@intrinsic(plain.is_same)
def is_same(_: Any, kmer: Any, other: Any) -> Any:
    return _operation(types.boolean, kmer, [kmer], lambda b, wide, x, y: b.icmp_unsigned("==", x, y))


@intrinsic(plain.smaller)
def smaller(_: Any, kmer: Any, other: Any) -> Any:
    return _operation(kmer, kmer, [kmer], lambda b, wide, x, y: b.select(b.icmp_unsigned("<", x, y), x, y))
