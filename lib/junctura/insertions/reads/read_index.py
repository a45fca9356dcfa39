"""The recruited reads, in scratch files that the system pages, and an index from the graph's k-mers to them.

A contig that meets a read along a unitig follows it to the unitig's end. So a read is listed only under the k-mer at
which it enters each unitig, and not under all its k-mers. For example, with k = 3, and a unitig that ends after CAG:

    read 5, forward     ACAGTT     oriented read 10     ACA CAG | AGT GTT     postings: ACA at 0, AGT at 2
    read 5, reversed    AACTGT     oriented read 11     AAC ACT | CTG TGT     postings: AAC at 0, CTG at 2

When a contig of 100 bases ends in AGT, the posting says that oriented read 10 starts at 100 - 3 - 2 = 95. Its mate is
read 4, which lies further on and reversed: oriented read 9, or 10 ^ 3.

Once a read has passed a single-copy k-mer, it is listed under no repeat. That would only bring it to the other copies.
A tandem repeat is the exception, as there the other copies are of its own place.
"""

from typing import NamedTuple

from junctura.arrays import Bytes, Ints
from junctura.dna import UNKNOWN
from junctura.runtime.intrinsics import signed, unsigned
from junctura.runtime.jit import inlined

TRUSTED = 8  # added to the code of a base that a solid k-mer covers
OFFSET_BITS = 12  # of a posting
LONGEST_READ = (1 << OFFSET_BITS) - 1  # longer ones are not kept
BLOCK_BITS = 7  # nodes that differ only in these share an entry of the directory
IN_BLOCK = (1 << BLOCK_BITS) - 1


class ReadIndex(NamedTuple):
    """Reads 2i and 2i + 1 are mates; a missing mate is empty. An *oriented read* is 2 * read, plus 1 if reversed.

    A *node* is an oriented k-mer: 2 * its rank, plus 1 on the reverse strand of its unitig. An oriented read has one
    *posting* for each stretch of it that runs along one unitig, under the first node of that stretch.
    """

    bases: Bytes  # codes, each read followed by UNKNOWN
    starts: Ints
    directory: Ints  # where each block of nodes starts in `nodes`, so that a search stays within a few cache lines
    nodes: Bytes  # sorted; only the bits that differ within a block, as a genome has billions of postings
    postings: Ints  # oriented read << OFFSET_BITS | the k-mer's offset in it


@inlined
def read_length(reads: ReadIndex, oriented: int) -> int:
    return reads.starts[unsigned((oriented >> 1) + 1)] - reads.starts[unsigned(oriented >> 1)] - 1


@inlined
def mate_of(oriented: int) -> int:
    """The mate, oriented so that both read along the same strand of their fragment."""
    return oriented ^ 3


@inlined
def first_base_at(reads: ReadIndex, oriented: int) -> int:
    """The index into `bases` of an oriented read's first base."""
    return reads.starts[unsigned((oriented >> 1) + (oriented & 1))] - 2 * (oriented & 1)


@inlined
def base_from(reads: ReadIndex, oriented: int, first: int, offset: int) -> int:
    """The code, plus TRUSTED if it is. It does not branch, as a read's orientation cannot be predicted."""
    is_reversed = oriented & 1
    base = signed(reads.bases[unsigned(first + (offset ^ -is_reversed) + is_reversed)])
    return base ^ 3 * (is_reversed & (base != UNKNOWN))


@inlined
def base_of(reads: ReadIndex, oriented: int, offset: int) -> int:
    return base_from(reads, oriented, first_base_at(reads, oriented), offset)


@inlined
def posting_at(reads: ReadIndex, index: int) -> tuple[int, int]:
    """The oriented read, and the k-mer's offset in it."""
    return reads.postings[index] >> OFFSET_BITS, reads.postings[index] & LONGEST_READ


@inlined
def postings_under(reads: ReadIndex, node: int) -> range:
    """Indices into `postings`."""
    if node < 0:
        return range(0)
    block, wanted = unsigned(node >> BLOCK_BITS), node & IN_BLOCK
    low, block_end = reads.directory[block], reads.directory[block + unsigned(1)]
    high = block_end
    while low < high:
        middle = low + high >> 1
        low, high = (middle + 1, high) if reads.nodes[unsigned(middle)] < wanted else (low, middle)
    while high < block_end and reads.nodes[unsigned(high)] == wanted:
        high += 1
    return range(low, high)
