"""Short words of bases as integers, two bits a base."""

from junctura.runtime.jit import inlined


@inlined
def with_base(word: int, code: int, length: int) -> int:
    return (word << 2 | code & 3) & (1 << 2 * length) - 1
