"""Bases as letters and as codes: A, C, G, T are 0 to 3, so a complement is `3 - code`; all else is UNKNOWN."""

import numpy as np

from junctura.arrays import Bytes, Ints

UNKNOWN = 4
LETTER_OF_CODE = np.frombuffer(b"ACGTN", np.uint8)
CODE_OF_LETTER = np.full(256, UNKNOWN, np.uint8)
CODE_OF_LETTER[list(b"ACGTacgt")] = [0, 1, 2, 3] * 2

_GATHER = 1 << 24 | 1 << 18 | 1 << 12 | 1 << 6  # a product with it has the codes of four bytes in its top byte
# On short sequences, `translate` is several times quicker than numpy.
_TO_CODES, _TO_LETTERS = CODE_OF_LETTER.tobytes(), bytes.maketrans(bytes(range(5)), b"ACGTN")
_TO_OTHER_STRAND = bytes.maketrans(bytes([0, 1, 2, 3]), bytes([3, 2, 1, 0]))
_COMPLEMENT = str.maketrans("ACGTRYKMBDHV", "TGCAYRMKVHDB")


def encode(bases: str) -> Bytes:
    return np.frombuffer(bytearray(bases, "ascii").translate(_TO_CODES), np.uint8)


def decode(codes: Bytes) -> str:
    return codes.astype(np.uint8, copy=False).tobytes().translate(_TO_LETTERS).decode("ascii")


def other_strand(codes: Bytes) -> Bytes:
    return np.frombuffer(bytearray(codes.tobytes()[::-1].translate(_TO_OTHER_STRAND)), np.uint8)


def reverse_complement(bases: str) -> str:
    return bases.translate(_COMPLEMENT)[::-1]


def pack(codes: Bytes) -> Bytes:
    """Four bases to a byte, the first in the lowest two bits. UNKNOWN becomes A."""
    padded = np.zeros(-(-len(codes) // 4) * 4, np.uint8)
    np.bitwise_and(codes, 3, out=padded[: len(codes)])
    return (padded.view("<u4") * _GATHER >> 24).astype(np.uint8)


# Each entry is the four codes of one packed byte.
_UNPACKED = (np.arange(256)[:, None] >> np.arange(0, 8, 2) & 3).astype(np.uint8).view(np.uint32).ravel()


def unpack(packed: Bytes, start: int, end: int) -> Bytes:
    """The codes of bases [start, end) of a packed text."""
    return _UNPACKED.take(packed[start // 4 : -(-end // 4)]).view(np.uint8)[start % 4 : start % 4 + end - start]


def words_of(bases: str, length: int) -> Ints:
    """The word that starts at each base, as an integer. UNKNOWN counts as A."""
    codes = encode(bases).astype(np.int64) & 3
    return np.convolve(codes, 4 ** np.arange(length), "valid") if len(codes) >= length else codes[:0]


def shared_prefix_length(first: str, second: str) -> int:
    return next(
        (i for i, (a, b) in enumerate(zip(first, second, strict=False)) if a != b), min(len(first), len(second))
    )
