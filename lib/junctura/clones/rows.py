"""The rows of 64-bit integers that reading the alignments yields. Column 0 is always a hash. Places are on the Axis.

fragment    the pool's key | start << 16, length << 2, IS_PAIR, IS_AMBIGUOUS
read end    the key that the ends of one pair or split read share | place << 16, homology << 8, and the bits below
pool name   the pool's key | the name's first NAME_BYTES bytes, padded with zeros
"""

FRAGMENT_COLUMNS = 2
START_SHIFT, LENGTH_SHIFT, LONGEST_FRAGMENT = 16, 2, (1 << 14) - 1
IS_PAIR = 2  # two mates that face each other; otherwise one read
IS_AMBIGUOUS = 1  # of a read end too: the mapping quality is low

# A read end is where an alignment stops, facing the junction that its pair or its read crosses.
READ_END_COLUMNS = 2
PLACE_SHIFT, HOMOLOGY_SHIFT, LONGEST_HOMOLOGY = 16, 8, 255  # homology: bases that both parts of a split read claim
IS_START = 2  # the alignment lies to the right of the place; otherwise to the left
IS_SECOND = 4  # the second mate, or the second part of a split read
IS_ALTERNATIVE = 8
IS_SPLIT = 16

NAME_COLUMNS, NAME_BYTES = 8, 56

NO_POOL = 0
FAR = 10_000  # mates or parts of a read that lie closer than this say nothing of a large variant
