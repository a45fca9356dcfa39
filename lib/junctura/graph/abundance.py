"""A k-mer's count in one byte: exact up to 200, then in steps of 11%."""

import numpy as np

from junctura.graph.settings import LARGEST_COUNT

EXACT_UP_TO = 200

COUNT_OF_BYTE = np.r_[
    np.arange(EXACT_UP_TO), np.geomspace(EXACT_UP_TO, LARGEST_COUNT, 256 - EXACT_UP_TO).round()
].astype(np.int64)
# The nearest step, except that no larger count passes for an exact one.
BYTE_OF_COUNT = np.searchsorted((COUNT_OF_BYTE[:-1] + COUNT_OF_BYTE[1:]) / 2, np.arange(LARGEST_COUNT + 1)).astype(
    np.uint8
)
BYTE_OF_COUNT[EXACT_UP_TO + 1 :] = BYTE_OF_COUNT[EXACT_UP_TO + 1 :].clip(EXACT_UP_TO + 1)
